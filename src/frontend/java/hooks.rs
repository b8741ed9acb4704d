//! The constructs of Java that fit no role.

use crate::frontend::driver::{Binding, Caught, Labels, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Op};

pub fn each(this: &mut Lowering, node: Node) -> ExprId {
    let iterable = this.optional(node, node.field(Field::Value), Lowering::expression);
    this.each(node, iterable, node.field(Field::Name), Binding::Declare)
}

/// The label of a switch that gives a value, to which `yield` breaks.
const YIELD: &str = "yield";

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    let has_value = !this.is_statement(node);
    let kind = Kind::Switch { label: has_value.then(|| this.file.names.intern(YIELD)), total: has_value };
    this.falling_switch(kind, node, labels)
}

fn labels(this: &mut Lowering, case: Node) -> Labels {
    let mut labels = Labels::default();
    for label in case.children().filter(|child| child.is("switch_label")) {
        // `case null, default` is a default.
        let is_default = label.parts().any(|part| this.source(part) == "default");
        let values = label.children().filter(|value| !value.is("guard") && !is_default);
        labels.patterns.extend(this.values(label, values).patterns);
        labels.guard = label.last().filter(|last| last.is("guard")).map(|guard| this.expression(guard));
    }
    labels
}

pub fn switch_value(this: &mut Lowering, node: Node) -> ExprId {
    let label = Some(this.file.names.intern(YIELD));
    this.list(Kind::Break { label }, node.span(), node.first(), Lowering::expression)
}

/// Resources are contexts around the body, and inside the handlers.
pub fn try_statement(this: &mut Lowering, node: Node) -> ExprId {
    let body = this.scoped(node.field(Field::Body).unwrap_or(node), |this| {
        let resource = |resource: Node| {
            let value = resource.field(Field::Value).or(resource.last());
            let manager = this.optional(resource, value, Lowering::expression);
            let target = this.optional(resource, resource.field(Field::Name), Lowering::declare);
            (resource.span(), manager, target)
        };
        let resources = Vec::from_iter(node.fields(Field::Resources).flat_map(Node::children).map(resource));
        let body = this.block_in(node, Field::Body);
        resources.into_iter().rfold(body, |body, (start, manager, target)| {
            let span = start.to(this.file.span(body));
            this.file.add(Kind::With { is_async: false }, span, &[manager, target, body])
        })
    });
    if node.last().is_some_and(|last| last.field_name() == Field::Body) {
        return body;
    }
    this.try_statement(node, body, |this, clause| {
        let parameter = clause.first().unwrap_or(clause);
        let list = parameter.children().find(|child| child.is("catch_type")).unwrap_or(parameter);
        let types = Vec::from_iter(list.children().map(|caught| type_constant(this, caught)));
        let types = this.file.add_unless_single(Kind::Tuple, list.span(), &types);
        let target = this.optional(parameter, parameter.field(Field::Name), Lowering::declare);
        Caught { types, target, filter: None }
    })
}

fn type_constant(this: &mut Lowering, node: Node) -> ExprId {
    this.add_named(Kind::Constant, this.type_name(node), node.span(), &[])
}

pub fn assertion(this: &mut Lowering, node: Node) -> ExprId {
    this.without_branches(|this| this.list(Kind::Assert, node.span(), node.children(), Lowering::expression))
}

pub fn field(this: &mut Lowering, node: Node) -> ExprId {
    let name = this.name(node.last().unwrap_or(node));
    this.field_or_member(node, name)
}

pub fn call(this: &mut Lowering, node: Node) -> ExprId {
    let receiver =
        node.field(Field::Object).filter(|object| !object.is("this")).map(|object| this.expression(object));
    this.call_by_name(node, receiver, node.field(Field::Name).unwrap_or(node))
}

/// `this(...)` or `super(...)`
pub fn other_constructor(this: &mut Lowering, node: Node) -> ExprId {
    let outer = node.field(Field::Object).map(|outer| this.expression(outer));
    let constructor = node.children().filter(|child| child.kind() == Role::Identifier).last();
    this.call_by_name(node, outer, constructor.unwrap_or(node))
}

pub fn method_reference(this: &mut Lowering, node: Node) -> ExprId {
    let owner = this.optional(node, node.first(), Lowering::argument);
    let name = this.name(node.parts().last().unwrap_or(node));
    let method = this.file.add(Kind::Method(name), node.span(), &[owner]);
    this.add_named(Kind::Operator, "::", node.span(), &[method])
}

/// The methods of an anonymous class are functions in the one that makes it.
pub fn new_object(this: &mut Lowering, node: Node) -> ExprId {
    let made = this.type_name(node.field(Field::Type).unwrap_or(node));
    let outer =
        node.parts().next().filter(|first| first.kind() != Role::Token).map(|outer| this.expression(outer));
    let name = this.file.names.intern(made);
    let object = this.with_arguments(node, Kind::Construct(name), outer, made);
    let Some(body) = node.child(Role::Members) else { return object };
    let members = this.anonymous_class(made, body);
    let parts = Vec::from_iter(this.file.children(object).iter().copied().chain(this.file.present(members)));
    this.file.add(Kind::Construct(name), node.span(), &parts)
}

pub fn new_array(this: &mut Lowering, node: Node) -> ExprId {
    if let Some(elements) = node.field(Field::Value) {
        let list = this.expression(elements);
        this.file.respan(list, node.span());
        return list;
    }
    let is_part = |child: &Node| child.field_name() == Field::Type || child.kind() == Role::Transparent;
    this.list(Kind::Repeat, node.span(), node.children().filter(is_part), Lowering::argument)
}

pub fn instance_test(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.first(), Lowering::expression);
    let (kind, test) = match (node.field(Field::Right), node.field(Field::Name)) {
        (Some(tested), None) => (Kind::Binary(Op::InstanceOf), type_constant(this, tested)),
        (Some(tested), Some(name)) => (Kind::Matches, typed(this, tested, name)),
        (None, _) => (Kind::Matches, this.optional(node, node.last(), pattern)),
    };
    this.file.add(kind, node.span(), &[value, test])
}

/// `Point p`, `Point(int x, int y)`, or `_`.
pub fn pattern(this: &mut Lowering, node: Node) -> ExprId {
    let mut parts = node.children().filter(|child| !child.is("modifiers"));
    match (parts.next(), parts.last()) {
        (Some(record), Some(body)) if body.is("record_pattern_body") => {
            let name = this.file.names.intern(this.type_name(record));
            this.list(Kind::Construct(name), node.span(), body.children(), Lowering::expression)
        }
        (Some(tested), Some(name)) => typed(this, tested, name),
        _ => this.file.leaf(Kind::Wildcard, node.span()),
    }
}

fn typed(this: &mut Lowering, tested: Node, name: Node) -> ExprId {
    let variable = this.pattern(name, Binding::Declare);
    this.add_named(Kind::Construct, this.type_name(tested), tested.span().to(name.span()), &[variable])
}
