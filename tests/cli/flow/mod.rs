//! Data flow, and what is built on it: `explain`, `reordered` groups and `inconsistent-rename`.

mod advice_python;
mod advice_rust;
mod blockers;
mod explain;
mod facts;
mod ownership;
mod paths;
mod renames;
mod reordered;
mod twins;

use serde_json::Value;

use crate::project::{Project, list};

/// The output of `cfg --flow` for the function `f`.
fn analysed(path: &str, source: &str) -> Value {
    Project::new(&[(path, source)]).json(&["cfg", &format!("{path}::f"), "--flow"])
}

/// One text field of each object in a list.
fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    list(rows).iter().map(|row| row[key].as_str().unwrap()).collect()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("not a number: {value}")) as usize
}

/// Fails with every fault, so that one does not hide the others.
fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}
