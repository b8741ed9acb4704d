//! An editor and a coding agent, as far as the tests need them.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::project::{Project, list};

pub struct Server {
    pub process: Child,
    messages: Receiver<Value>,
    has_headers: bool,
    requests: u32,
    /// The notifications so far.
    pub heard: Vec<Value>,
}

impl Server {
    pub fn start(project: &Project, arguments: &[&str]) -> Self {
        let mut process =
            project.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, has_headers) =
            (BufReader::new(process.stdout.take().unwrap()), arguments[0] == "lsp");
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            while let Some(Ok(line)) = (&mut output).lines().next() {
                let mut body = line.clone().into_bytes();
                if has_headers {
                    body =
                        vec![0; 2 + line.strip_prefix("Content-Length: ").unwrap().parse::<usize>().unwrap()];
                    output.read_exact(&mut body).unwrap();
                }
                _ = sender.send(serde_json::from_slice::<Value>(&body).unwrap());
            }
        });
        Self { process, messages, has_headers, requests: 0, heard: Vec::new() }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn framed(&self, body: &[u8]) -> Vec<u8> {
        if self.has_headers {
            [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
        } else {
            [body, b"\n"].concat()
        }
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.write(&self.framed(message.to_string().as_bytes()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn receive(&mut self) -> Value {
        let message = self
            .messages
            .recv_timeout(Duration::from_secs(60))
            .unwrap_or_else(|error| panic!("{error}, after {:#?}", self.heard.last()));
        assert_eq!(message.get(0).unwrap_or(&message)["jsonrpc"], "2.0");
        self.heard.extend(message.get("method").map(|_| message.clone()));
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        let response = self.response();
        assert_eq!(response["id"], self.requests, "{response}");
        response
    }

    pub fn agent(project: &Project, flags: &[&str]) -> Self {
        Self::agent_of("2025-06-18", project, flags)
    }

    pub fn agent_of(version: &str, project: &Project, flags: &[&str]) -> Self {
        let mut server = Self::start(project, &[&["mcp"], flags].concat());
        server.request("initialize", json!({"protocolVersion": version, "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}}));
        server.notify("notifications/initialized", json!({}));
        server
    }

    /// A tool's answer, or else its complaint as a string.
    pub fn call(&mut self, tool: &str, arguments: Value) -> Value {
        let result = &self.request("tools/call", json!({"name": tool, "arguments": arguments}))["result"];
        if result["isError"] == true {
            result["content"][0]["text"].clone()
        } else {
            result["structuredContent"].clone()
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// The capabilities for code actions that editors have.
pub fn with_literals() -> Value {
    json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}})
}

pub struct Editor<'a> {
    pub server: Server,
    project: &'a Project,
    /// The open files, by name.
    pub texts: BTreeMap<String, String>,
    version: u32,
}

impl<'a> Editor<'a> {
    pub fn new(project: &'a Project) -> Self {
        Self::with(project, &[""], json!({"textDocument": {"codeAction": with_literals()}}))
    }

    pub fn with(project: &'a Project, folders: &[&str], capabilities: Value) -> Self {
        let mut editor =
            Self { server: Server::start(project, &["lsp"]), project, texts: BTreeMap::new(), version: 0 };
        let folders =
            Vec::from_iter(folders.iter().map(|folder| json!({"uri": editor.uri(folder), "name": folder})));
        editor
            .server
            .request("initialize", json!({"capabilities": capabilities, "workspaceFolders": folders}));
        editor.server.notify("initialized", json!({}));
        editor.settle();
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.project.path(name).display()).replace(' ', "%20")
    }

    fn tell(&mut self, event: &str, name: &str, mut params: Value) {
        self.version += 1;
        (params["textDocument"]["uri"], params["textDocument"]["version"]) =
            (self.uri(name).into(), self.version.into());
        self.server.notify(&format!("textDocument/{event}"), params);
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        self.tell("didOpen", name, json!({"textDocument": {"languageId": "python", "text": text}}));
        self.texts.insert(name.to_owned(), text.to_owned());
    }

    pub fn open(&mut self, name: &str) {
        self.open_as(name, &self.project.read(name));
    }

    pub fn close(&mut self, name: &str) {
        self.tell("didClose", name, json!({}));
        self.texts.remove(name);
    }

    pub fn set(&mut self, name: &str, text: &str) {
        self.change(name, json!({"text": text}), text);
    }

    /// `text` is what the change leads to.
    pub fn change(&mut self, name: &str, change: Value, text: &str) {
        self.tell("didChange", name, json!({"contentChanges": [change]}));
        self.texts.insert(name.to_owned(), text.to_owned());
    }

    /// Waits until the server has looked at all that happened. It publishes in the order of the URIs, and always for a
    /// file that was just opened.
    pub fn settle(&mut self) {
        self.open_as("~last.txt", "");
        self.texts.remove("~last.txt");
        while self.server.receive()["params"]["version"] != self.version {}
    }

    pub fn diagnostics(&self, name: &str) -> &[Value] {
        let latest = self.server.heard.iter().rfind(|message| message["params"]["uri"] == self.uri(name));
        latest.map_or(&[], |message| list(&message["params"]["diagnostics"]))
    }

    /// As `warning 4, hint 9`, with lines from 1.
    pub fn shown(&mut self, name: &str) -> String {
        self.settle();
        let brief = |diagnostic: &Value| {
            let severity = ["", "error", "warning", "information", "hint"]
                [diagnostic["severity"].as_u64().unwrap() as usize];
            format!("{severity} {}", diagnostic["range"]["start"]["line"].as_u64().unwrap() + 1)
        };
        Vec::from_iter(self.diagnostics(name).iter().map(brief)).join(", ")
    }

    pub fn actions(&mut self, name: &str, line: u32) -> Vec<Value> {
        let at = json!({"line": line - 1, "character": 0});
        let params = json!({"textDocument": {"uri": self.uri(name)}, "range": {"start": at, "end": at}, "context": {"diagnostics": []}});
        list(&self.server.request("textDocument/codeAction", params)["result"]).to_vec()
    }

    /// Applies the action whose title starts so, and opens the files that it changes.
    pub fn apply(&mut self, name: &str, line: u32, title: &str) {
        let actions = self.actions(name, line);
        let action = actions.iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
        for (uri, edits) in action.unwrap_or_else(|| panic!("no `{title}` in {actions:?}"))["edit"]["changes"]
            .as_object()
            .unwrap()
        {
            let name = &uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ");
            if !self.texts.contains_key(name) {
                self.open(name);
            }
            for edit in list(edits).iter().rev() {
                let mut text = self.texts[name].clone();
                let [start, end] = ["start", "end"].map(|end| offset(&text, &edit["range"][end]));
                text.replace_range(start..end, edit["newText"].as_str().unwrap());
                self.change(name, json!({"range": edit["range"], "text": edit["newText"]}), &text);
            }
        }
    }
}

/// Of a position in UTF-16.
fn offset(text: &str, position: &Value) -> usize {
    let start: usize =
        text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let before =
        Vec::from_iter(text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize));
    start + String::from_utf16(&before).unwrap().len()
}
