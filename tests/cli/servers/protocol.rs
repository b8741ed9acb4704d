//! JSON-RPC 2.0, and the life cycles that LSP 3.17 and MCP prescribe.

use serde_json::{Value, json};

use super::clients::{Editor, Server};
use super::{INVOICE, QUOTE};
use crate::project::Project;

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
