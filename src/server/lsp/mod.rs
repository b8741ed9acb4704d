//! The language server: the protocol's life cycle, and when to publish.
//!
//! One thread reads messages. The other handles all that have come before it looks at the project again, so a burst of
//! keys costs one search. While nothing comes, it looks at the disk.

mod actions;
mod client;
mod diagnostics;
mod document;
mod uri;
mod view;
mod workspace;

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::client::{APPLY_COMMAND, ActionForm, Client};
use self::workspace::{Progress, Workspace};
use super::input::{Malformed, id_of, is_response, read_frame};
use crate::jobs::Configure;

/// How long the disk is left alone while nothing happens: so many times as long as the last look took, within limits.
const IDLE_SHARE: u32 = 40;
const POLL: Duration = Duration::from_millis(500);
const LONGEST_POLL: Duration = Duration::from_secs(3);
/// How long code with a syntax error must rest before its diagnostics change.
const TYPING: Duration = Duration::from_millis(700);

type Failure = (ErrorCode, String);

enum Stage<'a> {
    Starting,
    Serving(Box<Workspace<'a>>),
    ShutDown,
}

struct Server<'a> {
    /// Those from the command line.
    folders: &'a [PathBuf],
    configure: Configure<'a>,
    stage: Stage<'a>,
    /// When to look at the project next.
    due: Instant,
    /// The client's process, if that started the server. Another id may be from outside the server's container.
    parent: Option<u32>,
    /// How many the server has sent.
    requests: i32,
}

/// It changes when that process ends. On Windows it would not.
fn parent() -> Option<u32> {
    #[cfg(unix)]
    return Some(std::os::unix::process::parent_id());
    #[cfg(not(unix))]
    None
}

/// A client that has gone closes our input too, and that ends the server.
fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

fn parameters<T: DeserializeOwned>(method: &str, value: Value) -> Result<T, Failure> {
    serde_json::from_value(value)
        .map_err(|error| (ErrorCode::InvalidParams, format!("the parameters of {method} are wrong: {error}")))
}

fn is_cancelled(id: &RequestId, waiting: &VecDeque<Result<Message, Malformed>>) -> bool {
    waiting.iter().flatten().any(|later| match later {
        Message::Notification(later) => later.method == "$/cancelRequest" && later.params["id"] == json!(id),
        _ => false,
    })
}

/// Serves until the client says `exit` or goes. Says whether it asked for a shutdown first.
pub fn serve(folders: &[PathBuf], configure: Configure) -> bool {
    let (sender, receiver) = mpsc::sync_channel(256);
    std::thread::spawn(move || {
        let typed = |message: Value| {
            let id = id_of(&message);
            let typed = if id.is_null() {
                serde_json::from_value(message).map(Message::Notification)
            } else {
                serde_json::from_value(message).map(Message::Request)
            };
            typed.map_err(|error| Malformed::invalid(id, error))
        };
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| read_frame(&mut input))
            .filter(|message| !message.as_ref().is_ok_and(is_response))
            .map(|message| message.and_then(typed))
            .try_for_each(|message| sender.send(message))
            .ok()
    });
    let due = Instant::now() + POLL;
    let mut server = Server { folders, configure, stage: Stage::Starting, due, parent: None, requests: 0 };
    let mut waiting = VecDeque::new();
    loop {
        waiting.extend(receiver.try_iter());
        match waiting.pop_front() {
            Some(Ok(Message::Notification(notification))) if notification.method == "exit" => break,
            Some(Ok(Message::Notification(notification))) => server.notice(notification),
            Some(Ok(Message::Request(Request { id, method, params }))) => {
                let answer = if is_cancelled(&id, &waiting) && method == "textDocument/codeAction" {
                    Err((ErrorCode::RequestCanceled, "the request was cancelled".to_owned()))
                } else {
                    server.answer(&method, params)
                };
                send(match answer {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, message)) => Response::new_err(id, code as i32, message),
                });
            }
            Some(Ok(Message::Response(_))) => {}
            // The crate's responses cannot have a null id.
            Some(Err(malformed)) => {
                let (body, mut output) = (malformed.response().to_string(), io::stdout().lock());
                _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
                    .and_then(|()| output.flush());
            }
            None => match receiver.recv_timeout(server.due.saturating_duration_since(Instant::now())) {
                Ok(message) => waiting.push_back(message),
                // A process that the client left behind may keep our input open.
                Err(RecvTimeoutError::Timeout) if server.parent.is_some() && server.parent != parent() => {
                    break;
                }
                Err(RecvTimeoutError::Timeout) => server.catch_up(),
                Err(RecvTimeoutError::Disconnected) => break,
            },
        }
    }
    matches!(server.stage, Stage::ShutDown)
}

impl Server<'_> {
    fn catch_up(&mut self) {
        let (started, mut pause) = (Instant::now(), POLL);
        if let Stage::Serving(workspace) = &mut self.stage {
            pause = match workspace.catch_up() {
                Progress::Published => (IDLE_SHARE * started.elapsed()).clamp(POLL, LONGEST_POLL),
                Progress::HalfTyped => TYPING,
            };
            workspace.outbox.drain(..).for_each(send);
        }
        self.due = Instant::now() + pause;
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Failure> {
        let invalid = |reason: &str| Err((ErrorCode::InvalidRequest, reason.to_owned()));
        match (&mut self.stage, method) {
            (Stage::Starting, "initialize") => self.initialize(params),
            (Stage::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "send `initialize` first".to_owned()))
            }
            (Stage::ShutDown, _) => invalid("the server has shut down; send `exit`"),
            (Stage::Serving(_), "initialize") => invalid("the server is already initialized"),
            (Stage::Serving(_), "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving(workspace), "textDocument/codeAction") => {
                Ok(json!(workspace.actions(&parameters(method, params)?)))
            }
            (Stage::Serving(workspace), "workspace/executeCommand")
                if workspace.client.actions == ActionForm::Command =>
            {
                self.execute(parameters(method, params)?)
            }
            _ => Err((ErrorCode::MethodNotFound, format!("clonecfg has no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: Value) -> Result<Value, Failure> {
        if !params.is_object() {
            let message = "the parameters of initialize must be an object";
            return Err((ErrorCode::InvalidParams, message.to_owned()));
        }
        let client = Client::new(&params["capabilities"]);
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let mut uris = Vec::from_iter(folders.filter_map(|folder| folder["uri"].as_str()));
        if uris.iter().all(|uri| uri::to_path(uri).is_none()) {
            uris.extend(params["rootUri"].as_str());
        }
        let mut workspace = Workspace::new(self.configure, client);
        uris.iter().for_each(|uri| workspace.add_folder_at(uri));
        let root = params["rootPath"].as_str().filter(|_| uris.is_empty()).map(PathBuf::from);
        let given = self.folders.iter().filter_map(|folder| std::path::absolute(folder).ok());
        root.into_iter().chain(given).for_each(|folder| workspace.add_folder(folder));
        self.stage = Stage::Serving(Box::new(workspace));
        self.parent = parent().filter(|&parent| params["processId"] == parent);
        Ok(json!({
            "serverInfo": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")},
            "capabilities": client.server_capabilities(),
        }))
    }

    /// The client tells the user if the edit fails, so its response is not waited for.
    fn execute(&mut self, command: lsp::ExecuteCommandParams) -> Result<Value, Failure> {
        let (APPLY_COMMAND, Some([edit])) = (command.command.as_str(), command.arguments.as_deref()) else {
            let message =
                format!("the only command is `{APPLY_COMMAND}`, with the argument from a code action");
            return Err((ErrorCode::InvalidParams, message));
        };
        let edit: lsp::WorkspaceEdit = parameters(APPLY_COMMAND, edit.clone())?;
        self.requests += 1;
        send(Request::new(self.requests.into(), "workspace/applyEdit".to_owned(), json!({"edit": edit})));
        Ok(Value::Null)
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        let Stage::Serving(workspace) = &mut self.stage else { return };
        let outcome = match method.as_str() {
            "textDocument/didOpen" => parameters(&method, params).map(|opened| workspace.open(opened)),
            "textDocument/didChange" => parameters(&method, params).map(|changed| workspace.change(changed)),
            "textDocument/didClose" => parameters(&method, params).map(|closed| workspace.close(&closed)),
            "workspace/didChangeWorkspaceFolders" => {
                parameters(&method, params).map(|changed| workspace.change_folders(&changed))
            }
            "initialized" | "textDocument/didSave" | "workspace/didChangeWatchedFiles" => Ok(()),
            _ => return,
        };
        // A notification cannot be answered.
        if let Err((_, message)) = outcome {
            let params = lsp::LogMessageParams { kind: lsp::MessageType::Error, message };
            send(Notification::new("window/logMessage".to_owned(), params));
        }
        self.due = Instant::now();
    }
}
