//! Conditions, loops and handlers.

use super::declaration::{declare, in_condition};
use super::{is_made_up, written};
use crate::frontend::c_family;
use crate::frontend::driver::{Caught, Lowering, Node, SWITCH};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

/// What is tested in the parentheses of a statement. Their initializer is lowered before.
pub fn condition(this: &mut Lowering, node: Node) -> ExprId {
    match node.field(Field::Value) {
        Some(value) if value.is("declaration") => in_condition(this, value),
        Some(value) if is_made_up(value) => {
            let variable = node.descendants(|_| true).find(|part| part.is("init_declarator"));
            this.optional(node, variable.and_then(Node::first), Lowering::expression)
        }
        value => this.optional(node, value, Lowering::expression),
    }
}

/// A variable of its condition ends with it.
pub fn while_loop(this: &mut Lowering, node: Node) -> ExprId {
    this.scoped(node, |this| this.while_loop(node))
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.after_initializer(node, |this, span| {
        let switch = this.falling_switch(SWITCH, node, c_family::hooks::labels);
        this.file.respan(switch, span);
        switch
    })
}

pub fn range_loop(this: &mut Lowering, node: Node) -> ExprId {
    this.after_initializer(node, |this, span| {
        let iterable = this.optional(node, node.field(Field::Right), Lowering::expression);
        let target = this.optional(node, node.field(Field::Declarator), declare);
        let each = this.file.add(
            Kind::Each { is_async: false },
            span.to(this.file.span(iterable)),
            &[iterable, target],
        );
        let repetition = this.repetition(Kind::For { label: None }, node, each);
        this.file.respan(repetition, span);
        repetition
    })
}

pub fn try_statement(this: &mut Lowering, node: Node) -> ExprId {
    let body = this.block_in(node, Field::Body);
    this.try_statement(node, body, |this, clause| {
        let Some(parameter) = clause.children_in(Field::Parameters).next() else {
            return Caught { types: this.absent(clause), target: this.absent(clause), filter: None };
        };
        let caught = parameter.field(Field::Type).unwrap_or(parameter);
        let types =
            this.add_named(Kind::Constant, written(this, caught).last(this.stream), caught.span(), &[]);
        let target = this.optional(parameter, parameter.field(Field::Declarator), Lowering::declare);
        Caught { types, target, filter: None }
    })
}

/// `co_await` and `co_yield`, and a `throw` in an expression.
pub fn suspension(this: &mut Lowering, node: Node) -> ExprId {
    let operand = node.first().filter(|&operand| !is_made_up(operand));
    let kind = match this.stream.word(this.stream.at(node.span().start)) {
        "throw" => return this.throw(node.span(), operand),
        "co_yield" => Kind::Yield,
        _ => Kind::Await,
    };
    this.list(kind, node.span(), operand, Lowering::expression)
}
