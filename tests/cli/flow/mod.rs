//! Data flow, and what is built on it: `reordered` groups and `inconsistent-rename`.

mod facts;
mod ownership;
mod paths;
mod renames;
mod reordered;
#[cfg(feature = "typescript")]
mod traces;

use serde_json::Value;

use crate::project::{Project, assert_none, column};

/// The output of `cfg --flow` for the function `f`.
fn analysed(path: &str, source: &str) -> Value {
    Project::new(&[(path, source)]).json(&["cfg", &format!("{path}::f"), "--flow"])
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("not a number: {value}")) as usize
}
