//! Branches, loops and jumps.

use super::arrays::target;
use super::calls::class_constant;
use super::variables::share_place;
use crate::frontend::driver::{Caught, Level, Lowering, Node, Role, SWITCH, Unmatched};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

pub fn if_chain(this: &mut Lowering, node: Node) -> ExprId {
    let mark = this.file.open();
    for link in std::iter::once(node).chain(node.fields(Field::Alternative)) {
        this.push_all(link.field(Field::Condition), Lowering::condition);
        this.push_all(link.field(Field::Body), Lowering::block);
    }
    this.file.close(mark, Kind::If, node.span())
}

pub fn while_loop(this: &mut Lowering, node: Node) -> ExprId {
    this.level(Level::Loop, |this| this.while_loop(node))
}

pub fn do_while(this: &mut Lowering, node: Node) -> ExprId {
    this.level(Level::Loop, |this| this.do_while(node))
}

pub fn counting(this: &mut Lowering, node: Node) -> ExprId {
    this.level(Level::Loop, |this| this.counting(node, node))
}

/// `as $key => $value` takes a pair apart.
pub fn each(this: &mut Lowering, node: Node) -> ExprId {
    let iterable = this.optional(node, node.first(), Lowering::expression);
    let written = node.children().nth(1).unwrap_or(node);
    let is_pair = written.is("pair");
    let item = if is_pair {
        this.list(Kind::Tuple, written.span(), written.children(), target)
    } else {
        target(this, written)
    };
    if written.is("by_ref") || (is_pair && written.last().is_some_and(|value| value.is("by_ref"))) {
        share_place(this, iterable);
    }
    let each =
        this.file.add(Kind::Each { is_async: false }, node.span().to(written.span()), &[iterable, item]);
    this.level(Level::Loop, |this| this.repetition(Kind::For { label: None }, node, each))
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.level(Level::Switch, |this| {
        this.falling_switch(SWITCH, node, |this, case| this.values(case, case.fields(Field::Value)))
    })
}

/// `break 2` or `continue 2`
pub fn jump(this: &mut Lowering, node: Node) -> ExprId {
    let count =
        node.first().and_then(|count| this.source(count.unwrapped(&[Role::Parenthesised])).parse().ok());
    let count = count.unwrap_or(1);
    let kind = if node.has("break") { this.counted_break(count) } else { this.counted_continue(count) };
    this.file.leaf(kind, node.span())
}

/// Without a default, a value that no arm has raises an error.
pub fn match_value(this: &mut Lowering, node: Node) -> ExprId {
    let subject = this.optional(node, node.field(Field::Condition), Lowering::condition);
    // The labels of `match (true)` are conditions.
    let subject = if this.file.kind(subject) == Kind::Bool(true) { this.absent(node) } else { subject };
    this.choice(node.span(), subject, node.children_in(Field::Body), Unmatched::Raises, |this, arm| {
        let values = arm.children().filter(|child| child.is("match_condition_list")).flat_map(Node::children);
        (this.values(arm, values), this.optional(arm, arm.last(), Lowering::expression))
    })
}

pub fn try_statement(this: &mut Lowering, node: Node) -> ExprId {
    let body = this.block_in(node, Field::Body);
    this.try_statement(node, body, |this, clause| {
        let list = clause.field(Field::Type).unwrap_or(clause);
        let types = Vec::from_iter(list.children().map(|caught| class_constant(this, caught)));
        let types = this.file.add_unless_single(Kind::Tuple, list.span(), &types);
        Caught { types, target: this.optional(clause, clause.field(Field::Name), target), filter: None }
    })
}
