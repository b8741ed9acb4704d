//! What a name means. The first assignment to one makes a variable of its method or block.

use super::words::is_constant;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Span};

/// A plain name is a variable from its first assignment on, and otherwise a call.
pub fn name(this: &mut Lowering, node: Node) -> ExprId {
    let written = this.source(node);
    let name = this.name(node);
    if written.starts_with(['@', '$'])
        || is_constant(written)
        || matches!(written, "self" | "__FILE__" | "__LINE__" | "__ENCODING__")
    {
        this.global(name, node.span())
    } else if this.visible_variable(name).is_some() {
        this.variable(name, node.span())
    } else {
        bare_call(this, node)
    }
}

/// `Net::HTTP`, or `::File`.
pub fn constant_path(this: &mut Lowering, node: Node) -> ExprId {
    let last = this.name(node.last().unwrap_or(node));
    match node.first().filter(|scope| scope.field_name() != Field::Name) {
        Some(scope) => this.list(Kind::Field(last), node.span(), [scope], Lowering::expression),
        None => this.global(last, node.span()),
    }
}

/// A name alone that is no variable.
fn bare_call(this: &mut Lowering, name: Node) -> ExprId {
    if is_raise(this.source(name)) {
        return this.file.leaf(Kind::Raise, name.span());
    }
    let callee = callee(this, name);
    this.file.add(Kind::Call, name.span(), &[callee])
}

pub fn is_raise(method: &str) -> bool {
    matches!(method, "raise" | "fail")
}

/// A method of the object itself. One that calls itself keeps its fingerprint under another name.
pub fn callee(this: &mut Lowering, method: Node) -> ExprId {
    let name = this.name(method);
    if this.context.function == Some(name) {
        this.file.leaf(Kind::Own(name), method.span())
    } else {
        this.global(name, method.span())
    }
}

/// The place that a name means where it is assigned, as one that is read.
pub fn variable(this: &mut Lowering, written: &str, span: Span) -> ExprId {
    let name = this.file.names.intern(written);
    if written.starts_with(['@', '$']) || is_constant(written) {
        return this.global(name, span);
    }
    if this.visible_variable(name).is_none() {
        this.declare_named(written, span);
    }
    this.variable(name, span)
}

/// Gives a name a value.
pub fn bound(this: &mut Lowering, written: &str, span: Span) -> ExprId {
    let place = variable(this, written, span);
    this.assigned(place, span)
}
