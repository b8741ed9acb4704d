//! Branches, loops, handlers and jumps. Each has a value where one is needed.

use super::patterns::{pattern, target};
use super::values::values;
use crate::frontend::driver::{Labels, Lowering, Node, Unmatched};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name, Span};

const BLOCK: Kind = Kind::Block { tail: false };
/// The target that a loop is, of both `break` and `next`.
const LOOP: &str = "loop";

/// Some statements of `parent`. The grammar's own lists start with the line break before them, so the span is made here.
fn block_of<'n>(this: &mut Lowering, parent: Node, statements: impl IntoIterator<Item = Node<'n>>) -> ExprId {
    let mark = this.file.open();
    let mut span: Option<Span> = None;
    for statement in statements {
        let own = statement.span();
        span = Some(span.map_or(own, |span| Span { end: span.end.max(own.end), ..span }));
        this.statement(statement);
    }
    this.file.close(mark, BLOCK, span.unwrap_or(Span { start: parent.span().end, ..parent.span() }))
}

/// The statements in a field, which holds a list of them or, before a modifier, one.
fn block_in(this: &mut Lowering, node: Node, field: Field) -> ExprId {
    match node.field(field) {
        Some(list) if list.is("then") || list.is("do") => block_of(this, list, list.children()),
        one => block_of(this, node, one),
    }
}

/// The `condition`, or its opposite after `unless` and `until`.
fn condition(this: &mut Lowering, node: Node) -> ExprId {
    let test = this.optional(node, node.field(Field::Condition), Lowering::expression);
    let is_negated = node.has("unless") || node.has("until");
    if is_negated { this.file.add(Kind::Not, this.file.span(test), &[test]) } else { test }
}

/// Parentheses, or a field of a string.
pub fn parenthesised(this: &mut Lowering, node: Node) -> ExprId {
    match node.children().count() {
        0 => this.file.leaf(Kind::None, node.span()),
        1 if node.is("interpolation") => this.optional(node, node.first(), Lowering::expression),
        1 => this.parenthesised(node, Lowering::expression),
        _ => this.with_value_if_used(node, |this| {
            let block = block_of(this, node, node.children());
            this.file.respan(block, node.span());
            block
        }),
    }
}

pub fn branches(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let mut parts = Vec::new();
        for link in std::iter::successors(Some(node), |link| link.field(Field::Alternative)) {
            if link.is("else") {
                parts.push(block_of(this, link, link.children()));
            } else {
                parts.extend([condition(this, link), block_in(this, link, Field::Consequence)]);
            }
        }
        this.file.add(Kind::If, node.span(), &parts)
    })
}

/// What stands before a modifier is lowered first, since the condition sees the variables that it assigns.
pub fn modified(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let branch = block_in(this, node, Field::Body);
        let test = condition(this, node);
        this.file.add(Kind::If, node.span(), &[test, branch])
    })
}

pub fn while_loop(this: &mut Lowering, node: Node) -> ExprId {
    let parts = [condition(this, node), loop_body(this, node), this.absent(node)];
    this.file.add(Kind::While { label: None }, node.span(), &parts)
}

/// `begin ... end while more` runs once before its test.
pub fn repeated(this: &mut Lowering, node: Node) -> ExprId {
    let body = loop_body(this, node);
    let test = condition(this, node);
    if node.first().is_some_and(|body| body.is("begin")) {
        return this.file.add(Kind::DoWhile { label: None }, node.span(), &[body, test]);
    }
    let otherwise = this.absent(node);
    this.file.add(Kind::While { label: None }, node.span(), &[test, body, otherwise])
}

pub fn for_loop(this: &mut Lowering, node: Node) -> ExprId {
    let item = this.optional(node, node.field(Field::Pattern), target);
    let items = this.optional(node, node.field(Field::Value).and_then(Node::first), Lowering::expression);
    let each =
        this.file.add(Kind::Each { is_async: false }, node.span().to(this.file.span(items)), &[items, item]);
    let parts = [each, loop_body(this, node), this.absent(node)];
    this.file.add(Kind::For { label: None }, node.span(), &parts)
}

fn loop_body(this: &mut Lowering, node: Node) -> ExprId {
    this.as_target_of(LOOP, |this| redoable(this, |this| block_in(this, node, Field::Body))).0
}

/// The block that `lower` gives, which a `redo` starts again.
pub fn redoable(this: &mut Lowering, lower: impl FnOnce(&mut Lowering) -> ExprId) -> ExprId {
    let (block, label) = this.as_target_of("redo", lower);
    label.map_or(block, |label| this.after_label(label, block))
}

/// `case` with `when`, or with `in`, which raises if no pattern matches.
pub fn case(this: &mut Lowering, node: Node) -> ExprId {
    let unmatched = match (node.is("case_match"), this.is_statement(node)) {
        (true, _) => Unmatched::Raises,
        (false, true) => Unmatched::GoesOn,
        (false, false) => Unmatched::GivesNull,
    };
    this.with_value_if_used(node, |this| {
        let subject = this.optional(node, node.field(Field::Value), Lowering::expression);
        let has_subject = this.file.present(subject).is_some();
        let arms = node.children().filter(|child| child.field_name() != Field::Value);
        this.choice(node.span(), subject, arms, unmatched, |this, arm| {
            if arm.is("else") {
                return (this.values(arm, std::iter::empty()), block_of(this, arm, arm.children()));
            }
            let label = |label| match has_subject {
                _ if arm.is("in_clause") => pattern(this, label),
                true => this.case_value(label),
                false => this.expression(label),
            };
            let patterns = arm.fields(Field::Pattern).map(label).collect();
            let guard = arm.field(Field::Guard).map(|guard| condition(this, guard));
            (Labels { patterns, guard }, block_in(this, arm, Field::Body))
        })
    })
}

pub fn begin(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let block = body(this, node);
        let whole = if let &[only] = this.file.children(block)
            && this.file.kind(only) == Kind::Try
        {
            only
        } else {
            block
        };
        this.file.respan(whole, node.span());
        whole
    })
}

/// A block of the statements of a `begin`, a method or a block, under their `rescue`, `else` and `ensure`.
pub fn body(this: &mut Lowering, node: Node) -> ExprId {
    let is_clause = |child: &Node| child.is("rescue") || child.is("else") || child.is("ensure");
    let statements = block_of(this, node, node.children().take_while(|child| !is_clause(child)));
    let clauses = Vec::from_iter(node.children().filter(is_clause));
    if clauses.is_empty() {
        return statements;
    }
    let (handlers, retry) = this.as_target_of("retry", |this| {
        Vec::from_iter(
            clauses.iter().filter(|clause| clause.is("rescue")).map(|&clause| handler(this, clause)),
        )
    });
    let [otherwise, finally] = ["else", "ensure"].map(|keyword| {
        let clause = clauses.iter().copied().find(|clause| clause.is(keyword));
        this.optional(node, clause, |this, clause| block_of(this, clause, clause.children()))
    });
    attempt(this, node, [statements, otherwise, finally], &handlers, retry)
}

/// A block of one [`Kind::Try`], which a `retry` starts again without running its `ensure`.
fn attempt(
    this: &mut Lowering,
    node: Node,
    parts: [ExprId; 3],
    handlers: &[ExprId],
    retry: Option<Name>,
) -> ExprId {
    let [statements, otherwise, finally] = parts;
    if retry.is_some() && this.file.present(finally).is_some() {
        let nothing = this.absent(node);
        let inner = attempt(this, node, [statements, otherwise, nothing], handlers, retry);
        return attempt(this, node, [inner, nothing, finally], &[], None);
    }
    let statement = this.file.add(Kind::Try, node.span(), &[&parts, handlers].concat());
    let block = this.file.add(BLOCK, node.span(), &[statement]);
    retry.map_or(block, |label| this.after_label(label, block))
}

fn handler(this: &mut Lowering, clause: Node) -> ExprId {
    let listed = clause.child_called("exceptions");
    let caught = match listed {
        Some(listed) => {
            let classes = Vec::from_iter(listed.children().map(|class| this.case_value(class)));
            this.file.add_unless_single(Kind::Tuple, listed.span(), &classes)
        }
        None => usual_errors(this, clause),
    };
    let variable = clause.child_called("exception_variable").and_then(Node::first);
    let parts = [caught, this.optional(clause, variable, target), block_in(this, clause, Field::Body)];
    this.file.add(Kind::Handler { group: false }, clause.span(), &parts)
}

/// What a `rescue` takes that names no class.
fn usual_errors(this: &mut Lowering, clause: Node) -> ExprId {
    this.add_named(Kind::Constant, "StandardError", clause.token("rescue").unwrap_or(clause).span(), &[])
}

pub fn rescued(this: &mut Lowering, node: Node) -> ExprId {
    this.with_value_if_used(node, |this| {
        let statement = block_in(this, node, Field::Body);
        let caught = usual_errors(this, node);
        let nothing = this.absent(node);
        let (fallback, retry) = this.as_target_of("retry", |this| block_of(this, node, node.last()));
        let span = this.file.span(caught).to(this.file.span(fallback));
        let handler = this.file.add(Kind::Handler { group: false }, span, &[caught, nothing, fallback]);
        let block = attempt(this, node, [statement, nothing, nothing], &[handler], retry);
        if let &[only] = this.file.children(block) { only } else { block }
    })
}

/// In a block, `next` gives the block's result, `break` ends the call that took it, and `return` ends the method.
pub fn jump(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let value = node.first().and_then(|list| values(this, list));
    match node.operator() {
        "return" => this.return_to(None, span, value),
        "break" if this.has_target(LOOP) => {
            this.file.add(Kind::Break { label: None }, span, value.as_slice())
        }
        "break" => this.break_from_call(span, value),
        "next" if this.has_target(LOOP) => {
            let jump = this.file.leaf(Kind::Continue { label: None }, span);
            value.map_or(jump, |value| this.file.add(BLOCK, span, &[value, jump]))
        }
        "next" => this.file.add(Kind::Return, span, value.as_slice()),
        keyword => {
            let label = this.label_of_target(keyword, span);
            this.file.leaf(Kind::Goto(label), span)
        }
    }
}
