//! What code does with a variable or a field: reads it, changes it or moves it.

use super::lexemes::format_position;
use super::site::Site;
use crate::ir::{ExprId, Kind, Op, SymbolId};
use crate::refactor::interface::Pass;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Usage {
    Read,
    /// A method of which nothing is known, or a macro.
    MayChange,
    Change,
    /// Its value is taken, and its type may be `Copy`.
    MayMove,
    Move,
}

/// Whether a macro only looks at its arguments, apart from the writer of `write!`.
pub fn only_reads(name: &str) -> bool {
    format_position(name).is_some()
        || name.starts_with("assert")
        || name.starts_with("debug_assert")
        || matches!(name, "trace" | "debug" | "info" | "warn" | "error")
}

impl Site<'_> {
    pub fn usage(&self, node: ExprId) -> Usage {
        let copy = self.copy;
        let file = copy.file;
        let crates = self.crates;
        let is_part = |&(parent, child): &(ExprId, ExprId)| {
            matches!(file.kind(parent), Kind::Field(_) | Kind::Index | Kind::Deref)
                && file.children(parent)[0] == child
        };
        let place = copy.ancestors(node).take_while(is_part).last().map_or(node, |(parent, _)| parent);
        let Some(parent) = copy.parent(place) else { return Usage::Read };
        let is_first = file.children(parent)[0] == place;
        let ty = self.value(place);
        let taken = || match (crates.is_copied_if_known(&ty), ty.reference()) {
            (Some(true), _) => Usage::Read,
            (_, Some(_)) => Usage::Change,
            _ if place != node && self.value(node).is_reference() => Usage::MayChange,
            (Some(false), _) => Usage::Move,
            (None, _) => Usage::MayMove,
        };
        let method = |name: &str| match (crates.method(&ty, name, &[]).and_then(|found| found.receiver), name)
        {
            (Some(Pass::Shared), _) => Usage::Read,
            (Some(Pass::Mutable), _) => Usage::Change,
            (Some(Pass::Value), _) => taken(),
            (None, name) if name.starts_with("into") => taken(),
            _ if ty.reference() == Some(false) || ty.is_number() => Usage::Read,
            _ => Usage::MayChange,
        };
        match file.kind(parent) {
            Kind::Assign | Kind::Update(_) if is_first => Usage::Change,
            Kind::Borrow { mutable: true } => Usage::Change,
            Kind::Borrow { mutable: false } => Usage::Read,
            Kind::Method(name) | Kind::Own(name) if is_first => method(file.names.text(name)),
            Kind::Call if is_first => Usage::MayChange,
            Kind::Binary(Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual)
            | Kind::Assert => Usage::Read,
            Kind::Macro(name) if is_first && file.names.text(name).starts_with("write") => Usage::Change,
            Kind::Macro(name) if only_reads(file.names.text(name)) => Usage::Read,
            Kind::Macro(name) if file.names.text(name) != "vec" => {
                Usage::MayChange.max(taken().min(Usage::MayMove))
            }
            Kind::Tokens => Usage::MayMove,
            Kind::Match { .. } | Kind::Matches | Kind::LetElse => {
                let bound = file.descendants(parent).filter_map(|inner| {
                    if let Kind::Bind(symbol) = file.kind(inner) { Some(file.symbol(symbol)) } else { None }
                });
                let usages = bound.map(|symbol| match (symbol.by_reference, symbol.mutable) {
                    (true, true) => Usage::Change,
                    (true, false) => Usage::Read,
                    _ => taken().min(Usage::MayMove),
                });
                usages.max().filter(|&usage| usage != Usage::MayChange).unwrap_or(Usage::Read)
            }
            _ => taken(),
        }
    }

    /// Whether a variable may be needed once the copy has run.
    pub fn is_used_after(&self, symbol: SymbolId) -> bool {
        let (copy, declaration) = (self.copy, self.copy.file.symbol(symbol).declaration);
        copy.enclosing_loops().any(|around| !around.contains(declaration))
            || copy.uses(symbol).iter().any(|&used| copy.file.span(used).start >= copy.span.end)
    }
}
