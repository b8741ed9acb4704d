//! Declarations of variables, and their patterns.

use crate::frontend::driver::{Binding, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::ir::{Collection, ExprId, Kind};

/// Declares a name, `(first, second)`, or `(val width, val depth = height)`, which takes properties by their names.
pub fn pattern(this: &mut Lowering, node: Node) -> ExprId {
    if !node.is("multi_variable_declaration") {
        return this.pattern(node.child(Role::Identifier).unwrap_or(node), Binding::Declare);
    }
    let property = |part| Node::children(part).filter(|name| name.kind() == Role::Identifier).last();
    let is_by_name = node.has("(")
        && node.children().any(|part| part.has("=") || part.child_called("binding_pattern_kind").is_some());
    let parts = Vec::from_iter(node.children().map(|part| {
        let variable = pattern(this, part);
        let name = property(part).filter(|_| is_by_name).map(|name| this.name(name));
        name.map_or(variable, |name| this.file.add(Kind::Member(name), part.span(), &[variable]))
    }));
    this.file.add(if is_by_name { Kind::Collect(Collection::Map) } else { Kind::Tuple }, node.span(), &parts)
}

/// The pattern of a declaration, and its value if it has one.
pub fn pattern_and_value<'n>(this: &mut Lowering, node: Node<'n>) -> (Node<'n>, Option<ExprId>) {
    let mut parts = node.children().filter(|part| !part.is("binding_pattern_kind"));
    let declared = parts.next().unwrap_or(node);
    let value =
        parts.next().map(|value| this.bound_to(declared.child(Role::Identifier).unwrap_or(declared), value));
    (declared, value)
}

pub fn variable(this: &mut Lowering, node: Node) -> ExprId {
    let (declared, value) = pattern_and_value(this, node);
    let target = pattern(this, declared);
    match value {
        Some(value) => this.file.add(Kind::Assign, node.span(), &[target, value]),
        None => this.absent(node),
    }
}

pub fn delegate(this: &mut Lowering, node: Node) -> ExprId {
    let by = this.file.names.intern("by");
    this.list(Kind::Operator(by), node.span(), node.first(), Lowering::expression)
}
