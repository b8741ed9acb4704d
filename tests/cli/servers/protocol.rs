//! JSON-RPC 2.0, and the life cycles that LSP 3.17 and MCP prescribe.

use serde_json::{Value, json};

use super::clients::{Editor, Server};
use super::{INVOICE, QUOTE};
use crate::project::{Project, column, list};

fn code(response: &Value) -> i64 {
    response["error"]["code"].as_i64().unwrap_or_else(|| panic!("no error: {response}"))
}

#[test]
fn a_malformed_or_oversized_message_gets_an_error_and_the_server_lives() {
    let project = Project::new(&[("a.py", INVOICE)]);
    let oversized = format!(r#"{{"jsonrpc":"2.0","id":9,"method":"x","params":"{}"}}"#, "x".repeat(33 << 20));
    let nested = "[".repeat(100_000);
    let cases: [(&[u8], i64); 9] = [
        (b"{not json", -32700),
        (b"\xff\xfe", -32700),
        (nested.as_bytes(), -32700),
        (b"[]", -32600),
        (b"7", -32600),
        (br#"{"id":1,"method":"x"}"#, -32600),
        (br#"{"jsonrpc":"2.0","id":1}"#, -32600),
        (br#"{"jsonrpc":"2.0","id":{},"method":"x"}"#, -32600),
        (oversized.as_bytes(), -32600),
    ];
    for mut server in [Editor::new(&project).server, Server::agent(&project, &[])] {
        for (body, expected) in cases {
            server.write(&server.framed(body));
            assert_eq!(code(&server.response()), expected);
            assert_eq!(code(&server.request("no/such", json!({}))), -32601);
        }
        // Neither of these is answered.
        server.notify("no/such", json!({}));
        server.send(json!({"id": 99, "result": null}));
        assert_eq!(code(&server.request("no/such", json!({}))), -32601);
    }
}

#[test]
fn the_language_server_finds_the_next_message_after_wrong_headers() {
    let project = Project::new(&[]);
    let mut server = Editor::new(&project).server;
    for bytes in [
        "Content-Type: x\r\n\r\n{}",
        "Content-Length: 30\r\nContent-Type: a/b; charset=latin1\r\n\r\n{\"jsonrpc\":\"2.0\",\"method\":\"x\"}",
        "Content-Length: -1\r\n\r\n",
        "Content-Length: 99999999999\r\n\r\n{}",
        "Content-Length: 3\r\n\r\n{\"a\":1}",
    ] {
        server.write(bytes.as_bytes());
        assert!(server.response()["id"].is_null());
        assert_eq!(code(&server.request("textDocument/codeAction", json!({"range": 1}))), -32602);
    }
    server.notify("textDocument/didOpen", json!({"textDocument": 1}));
    assert_eq!(server.receive()["method"], "window/logMessage");
}

#[test]
fn the_language_server_keeps_its_life_cycle() {
    let project = Project::new(&[]);
    let mut server = Server::start(&project, &["lsp", "--stdio"]);
    assert_eq!(code(&server.request("shutdown", Value::Null)), -32002);
    let capabilities = &server.request("initialize", json!({"capabilities": {}}))["result"]["capabilities"];
    assert_eq!(
        (&capabilities["positionEncoding"], &capabilities["textDocumentSync"]["change"]),
        (&json!("utf-16"), &json!(2))
    );
    assert_eq!(code(&server.request("initialize", json!({"capabilities": {}}))), -32600);
    assert_eq!(server.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(&server.request("textDocument/codeAction", json!({}))), -32600);
    server.notify("exit", Value::Null);
    assert_eq!(server.process.wait().unwrap().code(), Some(0));

    let mut server = Editor::new(&project).server;
    server.notify("exit", Value::Null);
    assert_eq!(server.process.wait().unwrap().code(), Some(1));
}

#[test]
fn both_end_when_their_client_goes() {
    let project = Project::new(&[]);
    assert_eq!([project.run(&["lsp"]).code, project.run(&["mcp"]).code], [1, 0]);
}

#[test]
fn a_cancelled_request_is_answered_as_such() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    let at = json!({"line": 5, "character": 0});
    let params = json!({"textDocument": {"uri": editor.uri("b.py")}, "range": {"start": at, "end": at}, "context": {"diagnostics": []}});
    // The first requests keep the server busy until it has read the rest.
    let requests = (0..20)
        .map(|id| json!({"jsonrpc": "2.0", "id": id, "method": "textDocument/codeAction", "params": params}));
    let messages =
        requests.chain([json!({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": 19}})]);
    let bytes =
        Vec::from_iter(messages.flat_map(|message| editor.server.framed(message.to_string().as_bytes())));
    editor.server.write(&bytes);
    (0..19).for_each(|_| assert!(editor.server.response()["result"].is_array()));
    assert_eq!(code(&editor.server.response()), -32800);
}

#[test]
fn the_mcp_server_outlives_what_comes_before_its_handshake() {
    let project = Project::new(&[]);
    let mut server = Server::start(&project, &["mcp"]);
    server.send(json!({"id": 5, "result": {}}));
    assert!(server.request("tools/list", json!({}))["error"].is_object());
    let params = json!({"protocolVersion": "2024-11-05", "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}});
    assert_eq!(server.request("initialize", params)["result"]["protocolVersion"], "2024-11-05");
    assert_eq!(code(&server.request("tools/call", json!({"name": "nothing"}))), -32602);
    assert!(server.request("tools/call", json!({"name": 1}))["error"].is_object());
    assert_eq!(server.request("ping", json!({}))["result"], json!({}));
}

#[test]
fn a_cursor_that_was_never_given_is_refused() {
    let project = Project::new(&[]);
    let mut agent = Server::agent(&project, &[]);
    for params in [json!({"cursor": "2"}), json!({"cursor": 2}), json!([2])] {
        assert_eq!(code(&agent.request("tools/list", params)), -32602);
    }
    assert!(agent.request("tools/list", json!({"cursor": null}))["result"]["tools"].is_array());
}

#[test]
fn a_batch_is_answered_on_one_line_in_the_version_that_has_batches() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let request = |id: &str, method: &str, params: Value| json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
    let notice = json!({"jsonrpc": "2.0", "method": "no/such"});
    let batch = json!([
        request("a", "tools/call", json!({"name": "list_groups"})),
        notice,
        request("b", "no/such", json!({})),
        request("c", "initialize", json!({})),
        request("d", "tools/list", json!({"cursor": "2"})),
        request("d", "ping", json!({})),
        7,
    ]);
    let mut agent = Server::agent_of("2025-03-26", &project, &[]);
    agent.write(format!("[{notice}]\n{batch}\n").as_bytes());
    let mut answers = list(&agent.response()).to_vec();
    answers.sort_by_key(|answer| answer["id"].to_string());
    assert_eq!(answers[0]["result"]["structuredContent"]["total"], 1);
    assert_eq!(Vec::from_iter(answers[1..].iter().map(code)), [-32601, -32600, -32600, -32602, -32600]);
    agent.write(b"[]\n[1]\n");
    assert_eq!([code(&agent.response()), code(&agent.response()[0])], [-32600; 2]);

    let mut later = Server::agent(&project, &[]);
    later.write(format!("{batch}\n").as_bytes());
    assert_eq!(code(&later.response()), -32600);
}

#[test]
fn a_client_without_action_literals_gets_commands_if_it_can_apply_edits() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let offered = |capabilities: &Value| {
        let answer =
            Server::start(&project, &["lsp"]).request("initialize", json!({"capabilities": capabilities}));
        let mut editor = Editor::with(&project, &[""], capabilities.clone());
        editor.open("b.py");
        (answer["result"]["capabilities"].clone(), json!(editor.actions("b.py", 5)), editor)
    };
    let (provided, actions, _) = offered(&json!({}));
    assert_eq!((&provided["codeActionProvider"], actions), (&json!(true), json!([])));

    let (provided, actions, mut editor) = offered(&json!({"workspace": {"applyEdit": true}}));
    assert_eq!(
        column(&actions, "command"),
        [provided["executeCommandProvider"]["commands"][0].as_str().unwrap(); 2]
    );
    assert!(actions[0].get("edit").is_none());
    assert_eq!(
        editor.server.request("workspace/executeCommand", actions[0].clone()).get("result"),
        Some(&Value::Null)
    );
    let asked =
        editor.server.heard.iter().find(|message| message["method"] == "workspace/applyEdit").unwrap();
    assert!(asked["params"]["edit"]["changes"][editor.uri("b.py")].is_array());
    assert_eq!(code(&editor.server.request("workspace/executeCommand", json!({"command": "other"}))), -32602);
}

#[test]
fn a_file_is_one_file_however_its_uri_is_spelled() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    project.write("+page.py", QUOTE);
    let mut editor = Editor::new(&project);
    let last_heard = |editor: &mut Editor| {
        editor.settle();
        let mut all = editor.server.heard.iter().map(|message| &message["params"]);
        let last = all.rfind(|params| params["uri"].as_str().is_some_and(|uri| uri.ends_with("page.py")));
        list(&last.unwrap()["diagnostics"]).len()
    };
    editor.open("+page.py");
    assert_eq!((last_heard(&mut editor), editor.diagnostics("%2Bpage.py").len()), (1, 0));
    assert_eq!(editor.actions("%2bpage.py", 5).len(), 2);
    editor.close("+page.py");
    assert_eq!((last_heard(&mut editor), editor.diagnostics("+page.py").len()), (1, 0));
    editor.open("+page.py");
    editor.set("%2bpage.py", "");
    assert_eq!(last_heard(&mut editor), 0);
}

#[cfg(unix)]
#[test]
fn a_file_that_has_no_path_here_is_named_in_the_log() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    for uri in ["untitled:a.py", "file:a.py"] {
        let document = json!({"uri": uri, "languageId": "python", "version": 0, "text": ""});
        editor.server.notify("textDocument/didOpen", json!({"textDocument": document}));
    }
    editor.settle();
    let logged = Vec::from_iter(
        editor.server.heard.iter().filter_map(|message| message["params"]["message"].as_str()),
    );
    assert!(matches!(logged[..], [message] if message.starts_with("file:a.py is not scanned")), "{logged:?}");
}

#[cfg(unix)]
#[test]
fn the_language_server_ends_with_the_process_that_started_it() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::process::{Command, Stdio};

    let project = Project::new(&[]);
    let mut shell = Command::new("sh");
    shell.args(["-c", r#""$0" lsp; true"#, env!("CARGO_BIN_EXE_clonecfg")]).current_dir(project.path(""));
    let mut shell = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = shell.stdin.take().unwrap();
    let mut output = BufReader::new(shell.stdout.take().unwrap());
    let body =
        json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"processId": shell.id()}})
            .to_string();
    write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    output.read_line(&mut String::new()).unwrap();
    shell.kill().and_then(|()| shell.wait()).unwrap();
    let (sender, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(output.read_to_end(&mut Vec::new()).is_ok()));
    assert_eq!(ended.recv_timeout(std::time::Duration::from_secs(60)), Ok(true));
}
