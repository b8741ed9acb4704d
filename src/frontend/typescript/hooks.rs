//! The constructs of TypeScript and JavaScript that fit no role.

use crate::frontend::driver::{Binding, Caught, Lowering, Node, Role, SWITCH};
use crate::frontend::literal::{Escapes, unescape};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

pub fn export(this: &mut Lowering, node: Node) -> ExprId {
    for child in node.children() {
        if child.field_name() == Field::Value && child.field(Field::Name).is_none() {
            return this.named("default", child, |this| this.expression(child));
        }
        this.statement(child);
    }
    this.absent(node)
}

pub fn namespace(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.field(Field::Name).unwrap_or(node);
    this.note_namespace(node, node.field(Field::Body).unwrap_or(node));
    this.named(this.source(name), name, |this| this.block_in(node, Field::Body))
}

/// `for (key in object)` goes over the keys of the object.
pub fn each(this: &mut Lowering, node: Node) -> ExprId {
    let mut iterable = this.optional(node, node.field(Field::Right), Lowering::expression);
    if node.has("in") {
        iterable = this.add_named(Kind::Operator, "keys", this.file.span(iterable), &[iterable]);
    }
    let declares = node.has("const") || node.has("let") || (node.has("var") && this.context.depth == 0);
    let binding = if declares { Binding::Declare } else { Binding::Assign };
    this.each(node, iterable, node.field(Field::Left), binding)
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.falling_switch(SWITCH, node, |this, case| this.values(case, case.fields(Field::Value)))
}

pub fn try_statement(this: &mut Lowering, node: Node) -> ExprId {
    let body = this.block_in(node, Field::Body);
    this.try_statement(node, body, |this, clause| {
        let target = this.optional(clause, clause.field(Field::Parameter), |this, target| {
            this.pattern(target, Binding::Declare)
        });
        Caught { types: this.absent(clause), target, filter: None }
    })
}

pub fn new_object(this: &mut Lowering, node: Node) -> ExprId {
    let written = node.first().unwrap_or(node);
    let class = this.expression(written);
    match this.file.free_name(class).map(str::to_owned) {
        Some(name) => {
            let name = this.file.names.intern(&name);
            this.with_arguments(node, Kind::Construct(name), None, this.source(written))
        }
        None => {
            let class = this.add_named(Kind::Operator, "new", written.span(), &[class]);
            this.with_arguments(node, Kind::Call, Some(class), "")
        }
    }
}

pub fn yielded(this: &mut Lowering, node: Node) -> ExprId {
    let kind = if node.has("*") { Kind::YieldFrom } else { Kind::Yield };
    this.list(kind, node.span(), node.first(), Lowering::expression)
}

pub fn template(this: &mut Lowering, node: Node) -> ExprId {
    let is_field = |part: &Node| part.kind() == Role::Transparent;
    let mut value = String::new();
    for part in node.children() {
        unescape(if is_field(&part) { "{}" } else { this.source(part) }, Escapes::C, &mut value);
    }
    let name = this.file.names.intern(&value);
    this.list(Kind::Text(name), node.span(), node.children().filter(is_field), Lowering::expression)
}
