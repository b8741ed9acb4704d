//! Reads the messages of both protocols, with a bound on their size. The readers of the protocols' crates have
//! none, and they end the session, or stay silent, on a message that is not well formed.

use std::io::{BufRead, Read};

use serde_json::{Value, json};

/// Room for the largest file that is analysed, as a JSON string.
const MAX_MESSAGE_BYTES: u64 = 32 << 20;
const MAX_HEADER_BYTES: u64 = 4096;

/// The error codes of JSON-RPC 2.0.
const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const INVALID_PARAMS: i32 = -32602;

/// Why a message cannot be served.
pub struct Malformed {
    /// Null if it cannot be told.
    pub id: Value,
    code: i32,
    message: String,
}

impl Malformed {
    pub fn invalid(id: Value, reason: impl std::fmt::Display) -> Self {
        Self { id, code: INVALID_REQUEST, message: format!("this is no valid message: {reason}") }
    }

    pub fn parameters(id: Value, reason: &str) -> Self {
        Self { id, code: INVALID_PARAMS, message: format!("the parameters are wrong: {reason}") }
    }

    pub fn response(&self) -> Value {
        json!({"jsonrpc": "2.0", "id": self.id, "error": {"code": self.code, "message": self.message}})
    }

    /// Clients mostly write the id before the parameters, so the `start` of the message may have it.
    fn oversized(start: &[u8]) -> Self {
        let envelope = &start[..memchr::memmem::find(start, b"\"params\"").unwrap_or(0)];
        let envelope =
            serde_json::from_slice::<Value>(&[envelope, b"\"params\":0}"].concat()).unwrap_or_default();
        let reason = format!("it is larger than {} MiB; send less at a time", MAX_MESSAGE_BYTES >> 20);
        Self::invalid(id_of(&envelope), reason)
    }
}

pub fn id_of(message: &Value) -> Value {
    message.get("id").filter(|id| id.is_string() || id.is_number()).cloned().unwrap_or_default()
}

fn parse(bytes: &[u8]) -> Result<Value, Malformed> {
    serde_json::from_slice(bytes).map_err(|error| Malformed {
        id: Value::Null,
        code: PARSE_ERROR,
        message: format!("this is no JSON in UTF-8: {error}"),
    })
}

/// The same, if it is an object of JSON-RPC 2.0.
pub fn checked(message: Value) -> Result<Value, Malformed> {
    let fault = match (message.get("method"), message.get("id")) {
        _ if message["jsonrpc"] != "2.0" => "it must be one object with \"jsonrpc\": \"2.0\"",
        (Some(method), _) if !method.is_string() => "its method must be a string",
        (Some(_), Some(id)) if !id.is_string() && !id.is_i64() => "its id must be a string or an integer",
        (None, _) if !is_response(&message) => "it has no method",
        _ => return Ok(message),
    };
    Err(Malformed::invalid(id_of(&message), fault))
}

/// Neither server waits for a response, so those are passed over.
pub fn is_response(message: &Value) -> bool {
    message.get("method").is_none() && (message.get("result").is_some() || message.get("error").is_some())
}

/// The start of the next line, up to `limit` bytes and one more. `None` at the end of the input.
fn line(input: &mut impl BufRead, limit: u64) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    input.take(limit + 1).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
    Some(line)
}

/// The last bytes of the next line, however long that is.
fn end_of_line(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut end = line(input, MAX_HEADER_BYTES)?;
    while !end.ends_with(b"\n") {
        end.drain(..end.len().saturating_sub(MAX_HEADER_BYTES as usize));
        end.extend(line(input, MAX_HEADER_BYTES)?);
    }
    Some(end)
}

/// The next line of MCP, which may hold several messages.
pub fn read_line(input: &mut impl BufRead) -> Option<Result<Value, Malformed>> {
    let line =
        std::iter::from_fn(|| line(input, MAX_MESSAGE_BYTES)).find(|line| !line.trim_ascii().is_empty())?;
    if line.len() as u64 > MAX_MESSAGE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n').ok()?;
        return Some(Err(Malformed::oversized(&line)));
    }
    Some(parse(&line))
}

/// The next message of LSP: headers, an empty line, and as many bytes as the headers say.
pub fn read_frame(input: &mut impl BufRead) -> Option<Result<Value, Malformed>> {
    const LENGTH: &str = "content-length:";
    let mut length = None;
    let mut has_header = false;
    let mut charset = None;
    loop {
        let header = String::from_utf8_lossy(&end_of_line(input)?).trim().to_ascii_lowercase();
        if header.is_empty() && has_header {
            break;
        }
        has_header |= !header.is_empty();
        if let Some((_, name)) =
            header.strip_prefix("content-type:").and_then(|kind| kind.split_once("charset="))
        {
            charset = name.split(';').next().map(|name| name.trim_matches([' ', '"']).to_owned());
        }
        // After a wrong length, the rest of that message stands before the next one's header.
        length = header.rsplit_once(LENGTH).map_or(length, |(_, value)| value.trim().parse::<u64>().ok());
    }
    let Some(length) = length else {
        return Some(Err(Malformed::invalid(Value::Null, "it needs a Content-Length header with a number")));
    };
    if length > MAX_MESSAGE_BYTES {
        // The length may be a lie, so the answer must not wait for the body. That is passed over as stray headers are.
        return Some(Err(Malformed::oversized(&[])));
    }
    let mut bytes = Vec::new();
    input.take(length).read_to_end(&mut bytes).ok().filter(|&count| count as u64 == length)?;
    let message = parse(&bytes).and_then(checked);
    if charset.is_some_and(|name| name != "utf-8" && name != "utf8") {
        let id = message.as_ref().map(id_of).unwrap_or_default();
        return Some(Err(Malformed::invalid(id, "its charset must be utf-8")));
    }
    Some(message)
}
