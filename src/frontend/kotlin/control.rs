//! Branches, loops and jumps. `if`, `when` and `try` have a value unless they stand as a statement.

use super::head::unquoted;
use super::nodes::{braces, label_before, type_constant};
use super::variables::{pattern, variable};
use crate::frontend::driver::{Labels, Lowering, Node, Role, Unmatched};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name, Op, Span};

fn loop_label(this: &mut Lowering, node: Node) -> Option<Name> {
    label_before(this, node).map(|label| this.file.names.intern(label))
}

/// The body of a branch or a loop, which may have none.
fn body(this: &mut Lowering, parent: Node, body: Option<Node>) -> ExprId {
    match body {
        Some(body) => this.block(body),
        None => {
            this.file.leaf(Kind::Block { tail: false }, Span { start: parent.span().end, ..parent.span() })
        }
    }
}

pub fn if_chain(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let mut parts = Vec::new();
        let mut link = node;
        loop {
            parts.push(this.optional(link, link.field(Field::Condition), Lowering::expression));
            parts.push(body(this, link, link.field(Field::Consequence)));
            let Some(otherwise) = link.field(Field::Alternative) else { break };
            // An `if` goes on with the chain, even if it has braces around it.
            let list = otherwise.child_called("statements").unwrap_or(otherwise);
            match list.child_called("if_expression").filter(|_| list.children().nth(1).is_none()) {
                Some(next) => link = next,
                None => break parts.push(this.block(otherwise)),
            }
        }
        this.file.add(Kind::If, node.span(), &parts)
    })
}

pub fn when(this: &mut Lowering, node: Node) -> ExprId {
    let unmatched = if this.is_statement(node) { Unmatched::GoesOn } else { Unmatched::CannotHappen };
    let lower = |this: &mut Lowering| {
        let written = node.child_called("when_subject");
        let arms = node.children().filter(|child| child.is("when_entry"));
        // `when (val size = f())` is `val size = f()` and `when (size)`.
        let declared = written.and_then(|subject| subject.child_called("variable_declaration"));
        let assignment = written.filter(|_| declared.is_some()).map(|subject| variable(this, subject));
        let subject = this.optional(node, declared.or(written).and_then(Node::first), Lowering::expression);
        let has_subject = written.is_some();
        let choice = this.choice(node.span(), subject, arms, unmatched, |this, arm| {
            (labels(this, arm, has_subject), body(this, arm, arm.child(Role::Block)))
        });
        match assignment {
            Some(assignment) => {
                this.file.add(Kind::Block { tail: false }, node.span(), &[assignment, choice])
            }
            None => choice,
        }
    };
    this.with_value_if_used(node, |this| this.scoped(node, lower))
}

fn labels(this: &mut Lowering, arm: Node, has_subject: bool) -> Labels {
    let conditions = arm.children().filter(|child| child.is("when_condition")).filter_map(Node::first);
    let mut patterns = Vec::new();
    for condition in conditions {
        patterns.extend(match this.source(condition) {
            "else" => None,
            _ if condition.is("type_test") || condition.is("range_test") => Some(test(this, condition)),
            _ if has_subject => Some(this.case_value(condition)),
            _ => Some(this.expression(condition)),
        });
    }
    if patterns.is_empty() {
        patterns = this.values(arm, std::iter::empty()).patterns;
    }
    Labels { patterns, guard: arm.child_called("guard_condition").map(|guard| this.expression(guard)) }
}

/// `is Leaf` or `!in 1..9`, before an arrow.
fn test(this: &mut Lowering, node: Node) -> ExprId {
    let operand = node.last().unwrap_or(node);
    let pattern = if node.has("is") {
        this.add_named(Kind::Construct, this.type_name(operand), node.span(), &[])
    } else {
        this.list(Kind::Unary(Op::In), node.span(), [operand], Lowering::expression)
    };
    if node.has("!") { this.file.add(Kind::Not, node.span(), &[pattern]) } else { pattern }
}

pub fn try_expression(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let mut parts = vec![braces(this, node), this.absent(node), this.absent(node)];
        for clause in node.children() {
            if clause.is("catch_block") {
                parts.push(this.scoped(clause, |this| handler(this, clause)));
            } else if clause.is("finally_block") {
                parts[2] = braces(this, clause);
            }
        }
        this.file.add(Kind::Try, node.span(), &parts)
    })
}

fn handler(this: &mut Lowering, clause: Node) -> ExprId {
    let caught = this.optional(clause, clause.child_called("user_type"), type_constant);
    let parts = [caught, pattern(this, clause), braces(this, clause)];
    this.file.add(Kind::Handler { group: false }, clause.span(), &parts)
}

pub fn each(this: &mut Lowering, node: Node) -> ExprId {
    let label = loop_label(this, node);
    let iterable = this.optional(node, node.children().nth(1), Lowering::expression);
    this.scoped(node, |this| {
        let target = this.optional(node, node.first(), pattern);
        let head = node.span().to(this.file.span(iterable));
        let each = this.file.add(Kind::Each { is_async: false }, head, &[iterable, target]);
        let parts = [
            each,
            this.in_open_loop(label, |this| body(this, node, node.child(Role::Block))),
            this.absent(node),
        ];
        this.file.add(Kind::For { label }, node.span(), &parts)
    })
}

pub fn while_loop(this: &mut Lowering, node: Node) -> ExprId {
    let label = loop_label(this, node);
    let parts = [
        this.loop_condition(node, node.first()),
        this.in_open_loop(label, |this| body(this, node, node.child(Role::Block))),
        this.absent(node),
    ];
    this.file.add(Kind::While { label }, node.span(), &parts)
}

/// The condition sees the variables of the body.
pub fn do_while(this: &mut Lowering, node: Node) -> ExprId {
    let label = loop_label(this, node);
    this.scoped(node, |this| {
        let parts = [
            this.in_open_loop(label, |this| body(this, node, node.child(Role::Block).and_then(Node::first))),
            this.loop_condition(node, node.last()),
        ];
        this.file.add(Kind::DoWhile { label }, node.span(), &parts)
    })
}

pub fn jump(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let written =
        node.child_called("label").map(|label| unquoted(this.source(label).trim_start_matches('@')));
    let label = written.map(|label| this.file.names.intern(label));
    let value = node.children().find(|child| !child.is("label")).map(|value| this.expression(value));
    match node.operator().trim_end_matches('@') {
        "break" => this.loop_jump(Kind::Break { label }, span),
        "continue" => this.loop_jump(Kind::Continue { label }, span),
        "throw" => this.file.add(Kind::Raise, span, value.as_slice()),
        _ => this.return_to(written, span, value),
    }
}
