//! The parts that answers are made of. Every list is cut to a page, and every text to a few lines, to spare a model's context.

use serde_json::{Value, json};

use super::tools::Page;
use crate::error::Warning;
use crate::output::{at_most, clipped};
use crate::report::{Drift, Edited, Group, Member};

const MOST_ITEMS: usize = 50;
/// Of one item: how many entries of a list or of a longer one, and how many lines of code with how many columns.
pub const IN_LIST: usize = 5;
pub const IN_LONG_LIST: usize = 20;
const LINES: usize = 40;
pub const COLUMNS: usize = 160;

impl Page {
    /// An answer with one page of `items` under `key`, and what leads to the next.
    pub fn of<T>(&self, key: &str, items: &[T], usual: usize, show: impl Fn(usize, &T) -> Value) -> Value {
        let shown =
            items.iter().enumerate().skip(self.offset).take(self.limit.unwrap_or(usual).clamp(1, MOST_ITEMS));
        let shown = Vec::from_iter(shown.map(|(position, item)| show(position, item)));
        let next = Some(self.offset.saturating_add(shown.len())).filter(|&next| next < items.len());
        json!({key: shown, "total": items.len(), "next_offset": next})
    }
}

/// Both objects' fields, without those that are null or empty lists in the second.
pub fn joined(mut answer: Value, more: Value) -> Value {
    if let (Some(answer), Value::Object(more)) = (answer.as_object_mut(), more) {
        answer.extend(more.into_iter().filter(|(_, value)| !value.is_null() && value != &json!([])));
    }
    answer
}

pub fn excerpt<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines = Vec::from_iter(lines);
    let more = (lines.len() > LINES).then(|| format!("… and {} more lines", lines.len() - LINES));
    Vec::from_iter(lines.iter().take(LINES).map(|line| clipped(line, COLUMNS)).chain(more)).join("\n")
}

pub fn warnings(warnings: &[Warning]) -> Vec<String> {
    at_most(IN_LIST, warnings.iter().map(Warning::with_place))
}

pub fn copy(Member { path, name, start_line, end_line, new, .. }: &Member) -> Value {
    let place =
        json!({"path": path, "name": clipped(name, COLUMNS), "start_line": start_line, "end_line": end_line});
    joined(place, json!({"new": new.then_some(true)}))
}

pub fn group(group: &Group) -> Value {
    let mut members = Vec::from_iter(&group.members);
    members.sort_by_key(|member| !member.new);
    let Group {
        id, scope, kind, similarity, confidence, removable_lines, status, in_tests, marginal, ..
    } = group;
    let shown = Vec::from_iter(members.into_iter().take(IN_LIST).map(copy));
    joined(
        json!({"id": id, "scope": scope, "matched_by": group.matched_by, "kind": kind, "similarity": similarity, "confidence": confidence, "removable_lines": removable_lines, "copies": group.members.len(), "members": shown}),
        json!({"status": status, "in_tests": in_tests.then_some(true), "marginal": marginal.then_some(true)}),
    )
}

pub fn drift(Drift { id, relevance, edited, twins, .. }: &Drift) -> Value {
    let edit = |Edited { member, added, removed, .. }: &Edited| {
        let [added, removed] = [added, removed].map(|lines| {
            Vec::from_iter(lines.iter().take(IN_LIST).map(|line| clipped(line.text.trim(), COLUMNS)))
        });
        joined(copy(member), json!({"added": added, "removed": removed}))
    };
    let edited = Vec::from_iter(edited.iter().take(IN_LIST).map(edit));
    let twins = Vec::from_iter(twins.iter().take(IN_LIST).map(copy));
    json!({"id": id, "status": "drifted", "relevance": relevance, "edited": edited, "twins": twins})
}
