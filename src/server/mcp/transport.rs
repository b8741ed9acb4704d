//! Standard input and output for the SDK. A line that is no message gets an error, and the session goes on.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rmcp::RoleServer;
use rmcp::model::{ClientJsonRpcMessage, ServerJsonRpcMessage};
use rmcp::transport::Transport;
use serde_json::Value;
use tokio::sync::mpsc;

use super::batches::Batches;
use crate::server::input::{Malformed, id_of, read_line};

pub struct Stdio {
    messages: mpsc::Receiver<ClientJsonRpcMessage>,
    output: Output,
    /// The ids of the calls of tools that are neither answered nor cancelled.
    calls: Vec<Value>,
}

#[derive(Clone, Default)]
struct Output(Arc<Mutex<Batches>>);

impl Output {
    fn batches(&self) -> MutexGuard<'_, Batches> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes an answer, unless its batch waits for another, and each batch that waits no more.
    fn write(&self, answer: Option<Value>) -> io::Result<()> {
        let lines = String::from_iter(self.batches().pack(answer).iter().map(|line| format!("{line}\n")));
        let mut output = io::stdout().lock();
        output.write_all(lines.as_bytes()).and_then(|()| output.flush())
    }
}

/// `None` for a notification that is wrong, since that is never answered.
fn typed(message: Value) -> Result<Option<ClientJsonRpcMessage>, Malformed> {
    let id = id_of(&message);
    // The SDK would drop a cursor that is no string, and give the first page.
    if message["method"] == "tools/list" && !id.is_null() && !message["params"]["cursor"].is_null() {
        return Err(Malformed::parameters(id, "no cursor was given out, since all tools fit one page"));
    }
    match serde_json::from_value(message) {
        Ok(message) => Ok(Some(message)),
        Err(_) if id.is_null() => Ok(None),
        Err(_) => Err(Malformed::parameters(id, "they do not fit the method")),
    }
}

/// Ends with the input, or when nobody listens.
fn read(sender: &mpsc::Sender<ClientJsonRpcMessage>, output: &Output) -> Option<()> {
    let mut input = io::stdin().lock();
    loop {
        let messages = match read_line(&mut input)? {
            Ok(line) => output.batches().unpack(line),
            Err(malformed) => vec![Err(malformed)],
        };
        for message in messages.into_iter().filter_map(|message| message.and_then(typed).transpose()) {
            match message {
                Ok(message) => sender.blocking_send(message).ok()?,
                Err(malformed) => output.write(Some(malformed.response())).ok()?,
            }
        }
        output.write(None).ok()?;
    }
}

impl Stdio {
    pub fn new() -> Self {
        let (sender, messages) = mpsc::channel(16);
        let output = Output::default();
        let shared = output.clone();
        std::thread::spawn(move || read(&sender, &shared));
        Self { messages, output, calls: Vec::new() }
    }

    /// Keeps `calls` up to date with a message that comes or goes.
    fn note(&mut self, message: &Value) {
        let id = &message["id"];
        match message["method"].as_str() {
            Some("tools/call") if !id.is_null() => self.calls.push(id.clone()),
            Some("notifications/cancelled") => {
                self.calls.retain(|call| *call != message["params"]["requestId"])
            }
            Some(_) => {}
            None => self.calls.retain(|call| call != id),
        }
    }
}

impl Transport<RoleServer> for Stdio {
    type Error = io::Error;

    fn send(
        &mut self,
        message: ServerJsonRpcMessage,
    ) -> impl Future<Output = io::Result<()>> + Send + 'static {
        let message = serde_json::to_value(message).map_err(io::Error::from);
        message.iter().for_each(|message| self.note(message));
        std::future::ready(message.and_then(|message| self.output.write(Some(message))))
    }

    /// Once the SDK hears that the input has ended, it gives a call only five seconds more. So it is not told until all
    /// are answered. It asks anew after each message that it sends.
    async fn receive(&mut self) -> Option<ClientJsonRpcMessage> {
        let message = self.messages.recv().await;
        match &message {
            Some(message) => self.note(&serde_json::to_value(message).unwrap_or_default()),
            None if self.calls.is_empty() => {}
            None => std::future::pending().await,
        }
        message
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_input_does_not_end_before_each_call_is_answered_or_cancelled() {
    use std::task::{Context, Waker};

    use serde_json::json;
    let (sender, messages) = mpsc::channel(3);
    let call = |id| json!({"jsonrpc": "2.0", "id": id, "method": "tools/call", "params": {"name": "any"}});
    let cancel = json!({"jsonrpc": "2.0", "method": "notifications/cancelled", "params": {"requestId": 1}});
    for message in [call(1), call(2), cancel] {
        sender.try_send(serde_json::from_value(message).unwrap()).unwrap();
    }
    drop(sender);
    let mut stdio = Stdio { messages, output: Output::default(), calls: Vec::new() };
    let next = |stdio: &mut Stdio| {
        let message = std::pin::pin!(stdio.receive()).poll(&mut Context::from_waker(Waker::noop()));
        message.map(|message| message.is_some())
    };
    (0..3).for_each(|_| assert_eq!(next(&mut stdio), true.into()));
    assert!(next(&mut stdio).is_pending());
    stdio.note(&json!({"jsonrpc": "2.0", "id": 2, "result": {}}));
    assert_eq!(next(&mut stdio), false.into());
}
