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
        Self { messages, output }
    }
}

impl Transport<RoleServer> for Stdio {
    type Error = io::Error;

    fn send(
        &mut self,
        message: ServerJsonRpcMessage,
    ) -> impl Future<Output = io::Result<()>> + Send + 'static {
        let message = serde_json::to_value(message).map_err(io::Error::from);
        std::future::ready(message.and_then(|message| self.output.write(Some(message))))
    }

    async fn receive(&mut self) -> Option<ClientJsonRpcMessage> {
        self.messages.recv().await
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}
