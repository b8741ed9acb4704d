//! Values whose address the code looks at. One that is passed to a helper or returned from it gets another.

use super::site::Site;
use super::ty::Ty;
use crate::ir::{ExprId, Kind};
use crate::refactor::interface::{Blocker, BlockerKind, excerpt, is_among};

/// Methods and macros that give the address of their operand with no `&` before it.
const ADDRESS_TAKERS: &str = "addr_of addr_of_mut as_mut_ptr as_mut_ptr_range as_ptr as_ptr_range";

/// Whether the copy's function has a raw pointer, compares addresses or prints one.
fn observes_addresses(site: &Site) -> bool {
    let contents = site.contents;
    contents.within(site.copy.function.span).any(|index| match contents.word(index) {
        "const" | "mut" => matches!(contents.before(index), "*" | "raw"),
        "ptr" | "NonNull" => contents.is(index + 1, ":") && contents.is(index + 2, ":"),
        word => is_among(ADDRESS_TAKERS, word) || word.contains(":p}") || word.contains(":#p}"),
    })
}

/// Whether the code takes the address of a value, or of a part of it.
fn is_addressed(site: &Site, node: ExprId) -> bool {
    let file = site.copy.file;
    let is_taken = match site.copy.parent_kind(site.place(node)) {
        Some(Kind::Macro(name) | Kind::Method(name)) => is_among(ADDRESS_TAKERS, file.names.text(name)),
        kind => matches!(kind, Some(Kind::Borrow { .. } | Kind::Tokens)),
    };
    // What a reference or a vector leads to stays where it is.
    let leads_elsewhere = |ty: Ty| match site.copy.parent_kind(node) {
        Some(Kind::Borrow { .. } | Kind::Macro(_)) => false,
        _ => ty.is_reference() || matches!(ty.foreign(), Some("Vec" | "String")),
    };
    is_taken && !matches!(file.kind(node), Kind::Var(symbol) if leads_elsewhere(site.variable(symbol)))
}

/// Fails if an expression's address may be seen, so that no parameter can hold its value.
pub fn check_value(site: &Site, node: ExprId) -> Result<(), Blocker> {
    let copy = site.copy;
    if !is_addressed(site, node) || !observes_addresses(site) {
        return Ok(());
    }
    let what = "may have its address looked at, and would have another in a helper; use a reference to it in the copy";
    let message = format!("`{}` {what}", excerpt(copy.source(node)));
    Err(copy.blocker_at(BlockerKind::Variable, copy.file.span(node), message))
}

/// Fails if the copy shares a function with code that could see one of its variables move.
pub fn check(site: &Site) -> Result<(), Blocker> {
    let copy = site.copy;
    if copy.is_whole_function() || !observes_addresses(site) {
        return Ok(());
    }
    copy.variables_in(copy.span)
        .flat_map(|symbol| copy.uses(symbol))
        .try_for_each(|used| check_value(site, used))
}
