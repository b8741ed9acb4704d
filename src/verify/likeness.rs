//! Whether a helper looks like the code that a change took away. This only chooses what to compare, and proves nothing.

use std::collections::BTreeMap;

use super::routine::{Passage, Routine};
use crate::ir::{ExprId, File, Kind};

/// What a node is, in words that are the same in every file.
pub fn description(file: &File, node: ExprId) -> String {
    let kind = file.kind(node);
    let debugged = format!("{kind:?}");
    let variant = debugged.split('(').next().unwrap_or_default();
    match kind {
        Kind::Var(_) | Kind::Bind(_) => variant.to_owned(),
        _ => kind
            .name()
            .map_or_else(|| debugged.clone(), |name| format!("{variant} {}", file.names.text(name))),
    }
}

/// How often some code has each name, literal, operator and kind of control flow.
#[derive(Clone, Default)]
pub struct Traits(BTreeMap<String, usize>);

fn trait_of(file: &File, node: ExprId) -> Option<String> {
    use Kind::*;
    match file.kind(node) {
        Var(_) | Path(_) | Constant(_) => {
            file.free_name(node).map(|name| file.semantics.names.last_part(name).to_owned())
        }
        Field(name) | Method(name) | Own(name) => Some(file.names.text(name).to_owned()),
        Update(op) => Some(format!("{:?}", Binary(op))),
        Absent
        | Bind(_)
        | Block { .. }
        | Assign
        | Return
        | Call
        | Tuple
        | Not
        | Borrow { .. }
        | Deref
        | Arm
        | Each { .. }
        | Wildcard => Option::None,
        _ => Some(description(file, node)),
    }
}

impl Traits {
    pub fn of<'a>(routines: impl IntoIterator<Item = Routine<'a>>) -> Self {
        Self::counted(routines.into_iter().map(|routine| (routine.file(), routine.nodes())))
    }

    pub fn within(passage: Passage) -> Self {
        Self::counted([(passage.routine.file(), passage.nodes())])
    }

    fn counted<'a>(parts: impl IntoIterator<Item = (&'a File, Vec<ExprId>)>) -> Self {
        let mut counts = BTreeMap::new();
        for (file, nodes) in parts {
            nodes
                .into_iter()
                .filter_map(|node| trait_of(file, node))
                .for_each(|found| *counts.entry(found).or_default() += 1);
        }
        Self(counts)
    }

    /// Those that it has more often than `other` does.
    pub fn less(mut self, other: &Self) -> Self {
        self.0.retain(|found, count| other.0.get(found).is_none_or(|theirs| theirs < count));
        self
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// How many different ones both have.
    pub fn common(&self, other: &Self) -> usize {
        self.0.keys().filter(|found| other.0.contains_key(*found)).count()
    }

    /// The share of its own that `other` has too.
    pub fn share_in(&self, other: &Self) -> f64 {
        self.common(other) as f64 / self.count().max(1) as f64
    }
}
