//! Several messages on one line, whose answers go back on one line. One version of the protocol has that, and the SDK does not.

use serde_json::Value;

use crate::server::input::{Malformed, checked, id_of, is_response};

const VERSION_WITH_BATCHES: &str = "2025-03-26";

struct Batch {
    /// The ids of the requests that are still to be answered.
    waiting: Vec<Value>,
    answers: Vec<Value>,
}

/// Sees every message that comes or goes.
#[derive(Default)]
pub struct Batches {
    are_agreed: bool,
    open: Vec<Batch>,
}

impl Batches {
    /// The requests and notifications on a line.
    pub fn unpack(&mut self, line: Value) -> Vec<Result<Value, Malformed>> {
        let messages = match line {
            Value::Array(messages) if self.are_agreed && !messages.is_empty() => self.start(messages),
            message => vec![checked(message)],
        };
        for message in messages.iter().flatten() {
            let params = &message["params"];
            match message["method"].as_str() {
                // The server agrees to any version that it knows, and a client need not wait to hear so.
                Some("initialize") => self.are_agreed = params["protocolVersion"] == VERSION_WITH_BATCHES,
                // A cancelled request gets no answer.
                Some("notifications/cancelled") => _ = self.stop_waiting(&params["requestId"]),
                _ => {}
            }
        }
        messages.into_iter().filter(|message| !message.as_ref().is_ok_and(is_response)).collect()
    }

    fn start(&mut self, messages: Vec<Value>) -> Vec<Result<Value, Malformed>> {
        let mut batch = Batch { waiting: Vec::new(), answers: Vec::new() };
        let mut valid = Vec::new();
        for message in messages.into_iter().map(checked) {
            let message = match message {
                Ok(message) if !is_response(&message) => message,
                Ok(_) => continue,
                Err(malformed) => {
                    batch.answers.push(malformed.response());
                    continue;
                }
            };
            let id = id_of(&message);
            if message["method"] == "initialize" {
                batch.answers.push(Malformed::invalid(id, "`initialize` must come alone").response());
            } else if batch.waiting.contains(&id) {
                batch.answers.push(Malformed::invalid(id, "another request has its id").response());
            } else {
                batch.waiting.extend(Some(id).filter(|id| !id.is_null()));
                valid.push(Ok(message));
            }
        }
        self.open.push(batch);
        valid
    }

    fn stop_waiting(&mut self, id: &Value) -> Option<&mut Batch> {
        let batch = self.open.iter_mut().find(|batch| batch.waiting.contains(id))?;
        batch.waiting.retain(|other| other != id);
        Some(batch)
    }

    /// The lines to write, now that there is this `answer` or none.
    pub fn pack(&mut self, answer: Option<Value>) -> Vec<Value> {
        let mut lines = Vec::new();
        if let Some(answer) = answer {
            self.stop_waiting(&id_of(&answer)).map_or(&mut lines, |batch| &mut batch.answers).push(answer);
        }
        let done = self.open.extract_if(.., |batch| batch.waiting.is_empty());
        lines.extend(done.filter(|batch| !batch.answers.is_empty()).map(|batch| Value::Array(batch.answers)));
        lines
    }
}

#[test]
fn a_batch_does_not_wait_for_a_request_that_was_cancelled() {
    use serde_json::json;
    let mut batches = Batches { are_agreed: true, open: Vec::new() };
    batches.unpack(json!([1, 2].map(|id| json!({"jsonrpc": "2.0", "id": id, "method": "ping"}))));
    assert!(batches.pack(Some(json!({"id": 2}))).is_empty());
    assert_eq!(batches.pack(Some(json!({"id": 3}))), [json!({"id": 3})]);
    batches
        .unpack(json!({"jsonrpc": "2.0", "method": "notifications/cancelled", "params": {"requestId": 1}}));
    assert_eq!(batches.pack(None), [json!([{"id": 2}])]);
}
