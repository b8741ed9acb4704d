//! Standard input and output for the SDK. A line that is no message gets an error, and the session goes on.

use std::io::{self, Write};

use rmcp::RoleServer;
use rmcp::model::{ClientJsonRpcMessage, ServerJsonRpcMessage};
use rmcp::transport::Transport;
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;

use crate::server::input::{Malformed, id_of, messages, read_line};

pub struct Stdio(mpsc::Receiver<ClientJsonRpcMessage>);

fn write(message: &impl Serialize) -> io::Result<()> {
    let (line, mut output) = (serde_json::to_string(message)? + "\n", io::stdout().lock());
    output.write_all(line.as_bytes()).and_then(|()| output.flush())
}

impl Stdio {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel(16);
        std::thread::spawn(move || {
            let typed = |message: Value| {
                let id = id_of(&message);
                match serde_json::from_value(message) {
                    Ok(message) => Ok(Some(message)),
                    // A notification is never answered.
                    Err(_) if id.is_null() => Ok(None),
                    Err(_) => Err(Malformed::invalid(id, "its parameters do not fit its method")),
                }
            };
            let lines = messages(io::stdin().lock(), read_line);
            lines.filter_map(|message| message.and_then(typed).transpose()).try_for_each(|message| {
                match message {
                    Ok(message) => sender.blocking_send(message).ok(),
                    Err(malformed) => write(&malformed.response()).ok(),
                }
            })
        });
        Self(receiver)
    }
}

impl Transport<RoleServer> for Stdio {
    type Error = io::Error;

    fn send(
        &mut self,
        message: ServerJsonRpcMessage,
    ) -> impl Future<Output = io::Result<()>> + Send + 'static {
        std::future::ready(write(&message))
    }

    async fn receive(&mut self) -> Option<ClientJsonRpcMessage> {
        self.0.recv().await
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}
