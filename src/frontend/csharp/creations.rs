//! New objects and arrays, with their initializers.

use super::accesses::{key, member_name};
use crate::frontend::driver::{CallSite, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, deeper};

pub fn object(this: &mut Lowering, node: Node) -> ExprId {
    object_of(this, node, node.field(Field::Type))
}

/// The arguments, and then the members of the initializer. `Point p = new()` is `var p = new Point()`.
pub fn object_of(this: &mut Lowering, node: Node, made: Option<Node>) -> ExprId {
    let made = made.map_or("new", |made| this.type_name(made));
    let kind = Kind::Construct(this.file.names.intern(made));
    this.call_with(kind, None, CallSite { callee: made, title: "" }, node.span(), |this| {
        this.push_all(node.child(Role::Arguments).into_iter().flat_map(Node::children), Lowering::expression);
        this.push_all(node.child(Role::List).into_iter().flat_map(Node::children), initializer);
    })
}

/// `Size = 3`, `[key] = 3`, `{ key, 3 }`, or an element.
fn initializer(this: &mut Lowering, node: Node) -> ExprId {
    let parts = match (node.grammar_kind(), node.first(), node.last()) {
        ("assignment_expression", Some(name), Some(value)) if name.kind() == Role::Identifier => {
            return member(this, name, value);
        }
        ("assignment_expression", Some(index), Some(value)) if index.is("element_binding_expression") => {
            [key(this, index), initial(this, value)]
        }
        ("initializer_expression", Some(key), Some(value)) if node.children().count() == 2 => {
            [this.expression(key), this.expression(value)]
        }
        _ => return this.expression(node),
    };
    this.file.add(Kind::Pair, node.span(), &parts)
}

/// The value of a member, which may be an initializer for what the member holds already.
fn initial(this: &mut Lowering, value: Node) -> ExprId {
    if !value.is("initializer_expression") {
        return this.expression(value);
    }
    deeper(|| this.list(Kind::Collect(Collection::List), value.span(), value.children(), initializer))
}

fn member(this: &mut Lowering, name: Node, value: Node) -> ExprId {
    let lowered = this.named(this.source(name), value, |this| initial(this, value));
    this.add_named(Kind::Member, this.source(name), name.span().to(value.span()), &[lowered])
}

/// `new { Size = 3, row.Name }`
pub fn anonymous_object(this: &mut Lowering, node: Node) -> ExprId {
    let mark = this.file.open();
    let parts = Vec::from_iter(node.parts());
    for written in parts.split(|part| matches!(part.spelling(), "{" | "," | "}")) {
        let lowered = match *written {
            [name, _, value] => member(this, name, value),
            [value] if value.is("assignment_expression") => initializer(this, value),
            [value] if value.kind() != Role::Token => {
                let path = this.expression(value);
                this.add_named(Kind::Member, this.source(member_name(value)), value.span(), &[path])
            }
            _ => continue,
        };
        this.file.push(lowered);
    }
    this.file.close(mark, Kind::Collect(Collection::Map), node.span())
}

/// `point with { X = 3 }`
pub fn changed_copy(this: &mut Lowering, node: Node) -> ExprId {
    let original = node.first().unwrap_or(node);
    let mut parts = vec![this.list(Kind::Splat, original.span(), [original], Lowering::expression)];
    for change in node.children().skip(1) {
        parts.push(member(this, change.first().unwrap_or(change), change.last().unwrap_or(change)));
    }
    this.add_named(Kind::Construct, "with", node.span(), &parts)
}

/// The first element of `[with(capacity), 1, 2]`.
pub fn collection_arguments(this: &mut Lowering, node: Node) -> ExprId {
    let kind = Kind::Operator(this.file.names.intern("with"));
    this.with_arguments(node, kind, None, "")
}

/// With elements it is their list, whatever its type.
pub fn array(this: &mut Lowering, node: Node) -> ExprId {
    if let Some(elements) = node.child(Role::List) {
        return this.list(
            Kind::Collect(Collection::List),
            node.span(),
            elements.children(),
            Lowering::expression,
        );
    }
    // The first brackets of `new int[size][]` lie innermost.
    let inner = |array: &Node<'_>| array.field(Field::Type).is_some_and(|inner| inner.is("array_type"));
    let mut array = node.field(Field::Type).unwrap_or(node);
    while inner(&array) {
        array = array.field(Field::Type).unwrap_or(array);
    }
    let element = array.field(Field::Type).unwrap_or(array);
    let element = this.add_named(Kind::Type, this.type_name(element), element.span(), &[]);
    let parts = [element, key(this, array.last().unwrap_or(array))];
    this.file.add(Kind::Repeat, node.span(), &parts)
}
