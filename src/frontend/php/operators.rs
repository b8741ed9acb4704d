//! The operators and literals that fit no role.

use super::arrays::target;
use super::calls::{CALLABLE, class_constant};
use super::keywords;
use super::variables::{reference, share_place};
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Op};

pub fn boolean(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.source(node).eq_ignore_ascii_case("true");
    this.file.leaf(Kind::Bool(value), node.span())
}

pub fn cast(this: &mut Lowering, node: Node) -> ExprId {
    let written = this.source(node.first().unwrap_or(node));
    let name = this.file.names.intern(keywords::cast(written).unwrap_or(written));
    this.list(Kind::Cast(name), node.span(), node.field(Field::Value), Lowering::expression)
}

pub fn binary(this: &mut Lowering, node: Node) -> ExprId {
    let left = node.first().unwrap_or(node);
    let right = node.last().unwrap_or(node);
    match node.operator() {
        "|>" => pipe(this, node, left, right),
        "instanceof" if right.is("name") => {
            let parts = [this.expression(left), class_constant(this, right)];
            this.file.add(Kind::Binary(Op::InstanceOf), node.span(), &parts)
        }
        _ => {
            let value = this.binary(node);
            put_literal_last(this, value);
            value
        }
    }
}

/// `null === $a` is `$a === null`. Each style has its rule in the formatters.
fn put_literal_last(this: &mut Lowering, mut test: ExprId) {
    if let (Kind::Not, &[positive]) = this.file.view(test) {
        test = positive;
    }
    let is_literal = |mut value: ExprId| {
        if let (Kind::Unary(Op::Subtract), &[magnitude]) = this.file.view(value) {
            value = magnitude;
        }
        this.file.kind(value).is_literal() && this.file.children(value).is_empty()
    };
    if let (Kind::Binary(Op::Equal | Op::LooselyEqual), &[left, right]) = this.file.view(test)
        && is_literal(left)
        && !is_literal(right)
    {
        this.file.rearrange(test, &[right, left]);
    }
}

/// `$value |> trim(...)` is `trim($value)`.
fn pipe(this: &mut Lowering, node: Node, left: Node, right: Node) -> ExprId {
    let value = this.expression(left);
    let function = this.expression(right);
    let (kind, callee) = match this.file.view(function) {
        (Kind::Operator(name), &[call]) if this.file.names.text(name) == CALLABLE => {
            (this.file.kind(call), this.file.children(call)[0])
        }
        _ => (Kind::Call, function),
    };
    this.file.add(kind, node.span(), &[callee, value])
}

/// After `$a = &$b`, each variable changes with the other.
pub fn reference_assignment(this: &mut Lowering, node: Node) -> ExprId {
    let right = node.last().unwrap_or(node);
    let place = this.expression(right);
    let value = reference(this, place, node.token("&").unwrap_or(right).span().to(right.span()));
    let alias = target(this, node.first().unwrap_or(node));
    share_place(this, alias);
    this.file.add(Kind::Assign, node.span(), &[alias, value])
}

pub fn yielded(this: &mut Lowering, node: Node) -> ExprId {
    let kind = if node.has("yield from") { Kind::YieldFrom } else { Kind::Yield };
    this.list(kind, node.span(), node.first(), Lowering::expression)
}
