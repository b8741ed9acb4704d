//! The operators that fit no role, and the targets of assignments.

use super::patterns;
use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, deeper};

pub fn assignment(this: &mut Lowering, node: Node) -> ExprId {
    let (Some(left), Some(right), true) = (node.first(), node.last(), node.has("=")) else {
        return this.assignment(node);
    };
    let value = match left.grammar_kind() {
        "member_access_expression" => this.bound_to(left.last().unwrap_or(left), right),
        _ => this.bound_to(left, right),
    };
    let target = target(this, left);
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

/// A place, a declaration, or a tuple of those. `_` takes nothing, unless a variable has that name.
pub fn target(this: &mut Lowering, node: Node) -> ExprId {
    let last = node.last().unwrap_or(node);
    match node.grammar_kind() {
        "tuple_expression" => deeper(|| this.list(Kind::Tuple, node.span(), node.children(), target)),
        "argument" | "parenthesized_expression" => deeper(|| target(this, last)),
        "declaration_expression" => patterns::designation(this, last),
        _ => match this.expression(node) {
            place if this.file.free_name(place) == Some("_") => this.file.leaf(Kind::Wildcard, node.span()),
            place => this.assigned(place, node.span()),
        },
    }
}

pub fn prefix(this: &mut Lowering, node: Node) -> ExprId {
    match node.operator() {
        "++" | "--" => this.increment(node),
        "^" => named(this, "^", node, node.first()),
        _ => this.unary(node),
    }
}

/// `value!` only tells the compiler that it is not null.
pub fn postfix(this: &mut Lowering, node: Node) -> ExprId {
    if node.has("!") { this.optional(node, node.first(), Lowering::expression) } else { this.postfix(node) }
}

/// `value as Type`
pub fn conversion(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.first(), Lowering::expression);
    let written = node.last().unwrap_or(node).span();
    let wanted = Kind::Constant(this.name_of_tokens(written));
    let wanted = this.file.leaf(wanted, written);
    this.safe_cast(node.span(), value, wanted)
}

pub fn range(this: &mut Lowering, node: Node) -> ExprId {
    let dots = node.token("..").unwrap_or(node).span();
    let start = node.first().filter(|first| first.span().end <= dots.start);
    let end = node.last().filter(|last| last.span().start >= dots.end);
    let parts = [start, end].map(|bound| this.optional(node, bound, Lowering::expression));
    this.file.add(Kind::Range { inclusive: false }, node.span(), &parts)
}

/// One that is written as a word. The type in `typeof(Point)` counts as any name from outside does.
pub fn keyword(this: &mut Lowering, node: Node) -> ExprId {
    match (node.child(Role::Token).map_or("", Node::spelling), node.field(Field::Type)) {
        ("unchecked", _) => this.optional(node, node.first(), Lowering::expression),
        (word @ ("typeof" | "sizeof"), Some(written)) => {
            let name = this.name_of_tokens(written.span());
            let operand = this.global(name, written.span());
            this.add_named(Kind::Operator, word, node.span(), &[operand])
        }
        (word, _) => named(this, word, node, node.first().filter(|first| first.field_name() != Field::Type)),
    }
}

fn named(this: &mut Lowering, name: &str, node: Node, operand: Option<Node>) -> ExprId {
    let kind = Kind::Operator(this.file.names.intern(name));
    this.list(kind, node.span(), operand, Lowering::expression)
}
