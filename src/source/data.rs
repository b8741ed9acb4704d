//! Reads other programs' settings and CI files as plain data.

use serde_json::{Map, Value};
use yaml_rust2::parser::{Event, Parser};

/// No CI file nests nearly as deep.
const MOST_LEVELS: usize = 64;

/// The first document. Every scalar is text, and an alias is not followed, since its anchor is read anyway.
pub fn parse_yaml(text: &str) -> Result<Value, String> {
    let mut parser = Parser::new_from_str(text);
    // The items of each open list. Those of a mapping are its keys and values in turn.
    let mut open: Vec<Vec<Value>> = Vec::new();
    loop {
        let (event, _) = parser.next_token().map_err(|error| format!("it is not valid YAML: {error}"))?;
        let value = match event {
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MOST_LEVELS => {
                return Err(format!("it nests more than {MOST_LEVELS} levels deep"));
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                open.push(Vec::new());
                continue;
            }
            Event::SequenceEnd => Value::Array(open.pop().unwrap_or_default()),
            Event::MappingEnd => mapping(open.pop().unwrap_or_default()),
            Event::Scalar(text, ..) => Value::String(text),
            Event::Alias(_) | Event::StreamEnd => Value::Null,
            _ => continue,
        };
        match open.last_mut() {
            Some(items) => items.push(value),
            None => return Ok(value),
        }
    }
}

fn mapping(items: Vec<Value>) -> Value {
    let mut items = items.into_iter();
    let mut map = Map::new();
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        map.insert(key.as_str().unwrap_or_default().to_owned(), value);
    }
    Value::Object(map)
}

/// The texts of a list, or the one text.
pub fn texts(value: &Value) -> Vec<String> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter_map(Value::as_str).map(str::to_owned).collect()
}

pub fn parse_json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| format!("it is not valid JSON: {error}"))
}
