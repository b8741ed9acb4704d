//! Functions, lambdas, and the classes and namespaces around them.

use super::declaration::declare;
use super::first_values::first_value;
use super::written;
use crate::frontend::driver::{Header, Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

/// How many of the qualifiers before a function's name go into that.
const MAX_QUALIFIERS: usize = 8;

/// The draft has a class as an empty namespace.
pub fn container(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.field(Field::Name).map(|name| written(this, name).last(this.stream));
    this.open_container(name, node, node.field(Field::Body).unwrap_or(node))
}

pub fn function(this: &mut Lowering, node: Node) -> ExprId {
    let signature = node.field(Field::Declarator);
    let name = signature.and_then(|signature| signature.field(Field::Declarator));
    let (Some(name), Some(body)) = (name, node.field(Field::Body)) else { return this.absent(node) };
    let stream = this.stream;
    let whole = written(this, name);
    let mut parts = Vec::from_iter(whole.parts.into_iter().map(|part| stream.source(part)));
    if whole.has_more || parts.is_empty() {
        // `TEST(suite, name)`
        parts = vec![this.source(name)];
    }
    let parts = &parts[parts.len().saturating_sub(MAX_QUALIFIERS + 1)..];
    let header = Header { node, name: Some(name), body, is_method: true };
    let function = under(this, parts, node, &|this| with_signature(this, header, signature));
    if let [.., owner, _] = parts {
        let owner = Some(this.file.names.intern(owner));
        this.just_lowered(function).into_iter().for_each(|method| method.owner = owner);
    }
    function
}

/// Lowers `node` under some more parts of the qualified name.
fn under<'a>(
    this: &mut Lowering<'a>,
    parts: &[&'a str],
    node: Node,
    lower: &dyn Fn(&mut Lowering<'a>) -> ExprId,
) -> ExprId {
    match parts {
        [first, rest @ ..] => this.named(first, node, |this| under(this, rest, node, lower)),
        [] => lower(this),
    }
}

fn with_signature(this: &mut Lowering, header: Header, signature: Option<Node>) -> ExprId {
    this.function_by(header, |this| {
        let list = signature.into_iter().flat_map(|signature| signature.children_in(Field::Parameters));
        let parameters = Vec::from_iter(list.filter_map(|node| parameter(this, node)));
        (parameters, this.block(header.body))
    })
}

fn parameter(this: &mut Lowering, node: Node) -> Option<ExprId> {
    let name = node.field(Field::Declarator)?;
    let default = node.last().filter(|last| last.span().start >= name.span().end);
    let default = default.map(|default| this.without_branches(|this| this.expression(default)));
    let pattern = declare(this, name);
    this.mark_parameter(pattern);
    if let Kind::Bind(symbol) = this.file.kind(pattern) {
        let symbol = this.file.symbol_mut(symbol);
        symbol.is_alias = symbol.shared;
    }
    this.context.defaults.extend(default.map(|default| (pattern, default)));
    Some(pattern)
}

/// A capture with a value is a variable, which is set where the lambda is made.
pub fn lambda(this: &mut Lowering, node: Node) -> ExprId {
    let Some(body) = node.field(Field::Body) else { return this.absent(node) };
    this.scoped(node, |this| {
        let captures = node.first().into_iter().flat_map(Node::children);
        let mut parts = Vec::from_iter(captures.filter_map(|capture| {
            let value =
                this.without_branches(|this| Some(first_value(this, capture.field(Field::Right)?)))?;
            let target = declare(this, capture.field(Field::Left)?);
            Some(this.file.add(Kind::Assign, capture.span(), &[target, value]))
        }));
        let header = Header { node, name: None, body, is_method: false };
        parts.push(with_signature(this, header, node.field(Field::Declarator)));
        this.file.add_unless_single(Kind::Sequence, node.span(), &parts)
    })
}
