//! The value that a variable, a member or a capture starts with.

use super::is_made_up;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::ir::{Collection, ExprId, Kind};

/// The brackets of `name(a, b)` or `name{a, b}`, which the draft has as a call of nothing.
pub fn brackets(value: Node) -> Option<Node> {
    let is_call = value.is("call_expression") || value.is("compound_literal_expression");
    value.last().filter(|_| is_call && value.first().is_some_and(is_made_up))
}

/// The value of what has no class, or none that is known. One value in brackets stands for itself.
pub fn first_value(this: &mut Lowering, value: Node) -> ExprId {
    let Some(list) = brackets(value) else { return this.expression(value) };
    match (list.first(), list.children().nth(1)) {
        (Some(only), None) if !only.is("initializer_pair") => this.expression(only),
        _ => elements(this, list),
    }
}

pub fn elements(this: &mut Lowering, list: Node) -> ExprId {
    this.list(Kind::Collect(Collection::List), list.span(), list.children(), Lowering::expression)
}
