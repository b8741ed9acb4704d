//! Functions inside a copy, whose names others can see, and variables that a copy takes from a function around its own.

use super::habits::Habit;
use super::lexemes::lexemes;
use super::modules::Modules;
use crate::ir::{ExprId, Function, Kind, SymbolId, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Fragment, is_loop};

/// Whether a use of a variable is the name after `def`.
pub fn defines_function(copy: &Fragment, used: ExprId) -> bool {
    let file = copy.file;
    let assignment = copy.parent(used).map(|parent| file.view(parent));
    matches!(assignment, Some((Kind::Assign, &[target, value])) if target == used && file.kind(value) == Kind::Function)
}

/// Whether a use of a variable declares a parameter of a lambda that may be called with keywords.
fn is_lambda_keyword(copy: &Fragment, used: ExprId) -> bool {
    let file = copy.file;
    let is_lambda = |&(around, _): &(ExprId, ExprId)| {
        matches!(file.kind(around), Kind::Lambda { .. } | Kind::Region { .. })
    };
    let Some((lambda, part)) = copy.ancestors(used).find(is_lambda) else { return false };
    let is_called_by_position = copy.parent(lambda).is_some_and(|parent| match file.view(parent) {
        (Kind::Keyword(name), _) => file.names.text(name) == "key",
        (Kind::Call, &[callee, ..]) => matches!(file.builtin_name(callee), Some("map" | "filter")),
        _ => false,
    });
    file.children(lambda)[0] == part && matches!(file.kind(used), Kind::Bind(_)) && !is_called_by_position
}

/// Whether code outside a copy can see what it calls a variable.
fn has_public_name(copy: &Fragment, symbol: SymbolId) -> bool {
    let own = copy.file.symbol(symbol);
    (own.kind == SymbolKind::Parameter && copy.span.contains(own.declaration))
        || copy.uses_inside(symbol).any(|used| defines_function(copy, used) || is_lambda_keyword(copy, used))
}

/// Whether a function that the copy defines goes elsewhere, where its `__qualname__` can be read.
fn hands_on_function(copy: &Fragment, symbol: SymbolId) -> bool {
    let is_handed_on = |used: ExprId| !defines_function(copy, used) && copy.led_by(used) != Some(Kind::Call);
    copy.uses_inside(symbol).any(|used| defines_function(copy, used))
        && copy.uses(symbol).into_iter().any(is_handed_on)
}

/// Whether a captured variable can be read at the start of the copy: it has a value by then, and keeps it.
fn is_settled_capture(design: &Design, copy: &Fragment, name: &str) -> bool {
    let file = copy.file;
    let is_around = |outer: &&Function| {
        !outer.is_module() && outer.span != copy.function.span && outer.span.contains(copy.function.span)
    };
    let own_variable = |outer: &Function| {
        (0..file.symbols.len()).map(SymbolId::new).find(|&id| {
            let symbol = file.symbol(id);
            matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Local)
                && outer.span.contains(symbol.scope)
                && symbol.scope.contains(outer.body_span)
                && file.symbol_name(id) == name
        })
    };
    let owners =
        file.functions.iter().filter(is_around).filter_map(|outer| Some((outer, own_variable(outer)?)));
    let Some((outer, symbol)) = owners.min_by_key(|(outer, _)| outer.span.range().len()) else {
        return false;
    };
    let outer = Fragment::empty(0, copy.parsed, outer, lexemes);
    let is_store = |&node: &ExprId| outer.assigned_by(node) == Some(symbol);
    let stores = Vec::from_iter(file.descendants(outer.function.body).filter(is_store));
    let is_earlier =
        |store: ExprId| file.span(store).start <= copy.function.keyword.max(copy.function.body_span.start);
    let always_precedes = |&store: &ExprId| {
        let block =
            outer.ancestors(store).find(|&(around, _)| matches!(file.kind(around), Kind::Block { .. }));
        is_earlier(store) && block.is_some_and(|(block, _)| file.span(block).contains(copy.span))
    };
    let has_value = file.symbol(symbol).kind == SymbolKind::Parameter || stores.iter().any(always_precedes);
    let is_deleted = stores.iter().any(|&store| outer.parent_kind(store) == Some(Kind::Delete));
    // While the copy waits, the function around it may run on.
    let may_change = stores.iter().any(|&store| !is_earlier(store) || outer.kinds_around(store).any(is_loop));
    has_value && !is_deleted && !(may_change && (design.awaits || design.yields))
}

pub fn check(modules: &Modules, design: &Design) -> Result<(), Blocker> {
    for row in &design.variables {
        let names = design.names_of(row);
        for (copy, &symbol) in design.copies.iter().zip(row) {
            let name = copy.name(symbol);
            let is_captured = copy.file.symbol(symbol).kind == SymbolKind::Captured && copy.is_outer(symbol);
            let (kind, what) = if name != names[0] && has_public_name(copy, symbol) {
                (
                    BlockerKind::Difference,
                    "has another name in another copy, which callers can see; give both one name",
                )
            } else if modules.has(Habit::Member("__qualname__")) && hands_on_function(copy, symbol) {
                (
                    BlockerKind::Context,
                    "would get another `__qualname__` in a helper; define it outside the copy",
                )
            } else if is_captured && !is_settled_capture(design, copy, name) {
                (
                    BlockerKind::Variable,
                    "may be set by the outer function after a call has passed it; make it a parameter",
                )
            } else {
                continue;
            };
            let first = copy.lexemes.iter().find(|lexeme| lexeme.variable() == Some(symbol));
            let place = first.map_or(copy.span, |lexeme| lexeme.span);
            return Err(copy.blocker_at(kind, place, format!("`{name}` {what}")));
        }
    }
    Ok(())
}
