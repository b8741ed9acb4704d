//! The constructs of Go that fit no role.

use crate::frontend::driver::{Binding, CaseEnd, Labels, Lowering, Node, Role, SWITCH};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Span};

pub fn method(this: &mut Lowering, node: Node) -> ExprId {
    let receiver =
        node.field(Field::Receiver).and_then(Node::first).and_then(|receiver| receiver.field(Field::Type));
    this.method_of(receiver.map_or("", |receiver| this.type_name(receiver)), node)
}

/// `var a, b = 1, 2`. Without a value, `var a T` is `a := T{}`.
pub fn specification(this: &mut Lowering, node: Node) -> ExprId {
    let names = Vec::from_iter(node.fields(Field::Name));
    let value = match (node.field(Field::Value), node.field(Field::Type)) {
        (Some(value), _) => this.bound_to(names.first().copied().unwrap_or(node), value),
        (None, Some(declared)) => construction(this, declared, declared.span(), &[]),
        (None, None) => this.absent(node),
    };
    let targets = Vec::from_iter(names.iter().map(|&name| this.pattern(name, Binding::Declare)));
    let target = match (&names[..], &targets[..]) {
        ([first, .., last], _) => this.file.add(Kind::Tuple, first.span().to(last.span()), &targets),
        (_, only) => only.first().copied().unwrap_or(value),
    };
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

pub fn repetition(this: &mut Lowering, node: Node) -> ExprId {
    match node.first().filter(|header| header.field_name() != Field::Body) {
        Some(clause) if clause.is("for_clause") => this.counting(node, clause),
        Some(clause) if clause.is("range_clause") => {
            let iterable = this.optional(clause, clause.field(Field::Right), Lowering::expression);
            let binding = if clause.has(":=") { Binding::Declare } else { Binding::Assign };
            this.each(node, iterable, clause.field(Field::Left), binding)
        }
        condition => {
            let condition = this.loop_condition(node, condition);
            this.repetition(Kind::While { label: None }, node, condition)
        }
    }
}

fn cases(node: Node) -> Vec<Node> {
    node.children().filter(|child| child.has(":") && (child.has("case") || child.has("default"))).collect()
}

/// The labels of an arm that is taken if any of the `conditions` holds, or that is the default if there is none.
fn guarded(this: &mut Lowering, case: Node, conditions: Vec<ExprId>) -> Labels {
    let either = |left, right| this.file.add_spanning(Kind::Or, &[left, right]);
    Labels { guard: conditions.into_iter().reduce(either), ..this.values(case, std::iter::empty()) }
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.scoped(node, |this| {
        let span = this.initializer(node);
        let subject = this.optional(node, node.field(Field::Value), Lowering::expression);
        this.switch(SWITCH, span, subject, &cases(node), CaseEnd::Breaks, |this, case| {
            let values = case.fields(Field::Value).flat_map(Node::children);
            if node.is("type_switch_statement") {
                type_labels(this, node, case)
            } else if this.file.present(subject).is_some() {
                this.values(case, values)
            } else {
                let conditions = values.map(|value| this.expression(value)).collect();
                guarded(this, case, conditions)
            }
        })
    })
}

/// Each arm of `switch x := value.(type)` has an `x` of its own.
fn type_labels(this: &mut Lowering, node: Node, case: Node) -> Labels {
    let types = case.fields(Field::Type).map(|tested| construction(this, tested, tested.span(), &[]));
    let types = Vec::from_iter(types);
    let head = Span { end: case.token(":").unwrap_or(case).span().start, ..case.span() };
    let tested = types.first().map_or(head, |&first| Span { start: this.file.span(first).start, ..head });
    let kind = if types.is_empty() { Kind::Wildcard } else { Kind::Either };
    let mut pattern = this.file.add_unless_single(kind, tested, &types);
    if let Some(alias) = node.field(Field::Alias).and_then(Node::first) {
        let variable = this.declare(alias);
        this.file.respan(variable, tested);
        pattern = this.file.add(Kind::Both, tested, &[pattern, variable]);
    }
    Labels { patterns: vec![pattern], guard: None }
}

/// Each case is a test of whether its channel is ready. Without a default, `select` waits until one is.
pub fn select(this: &mut Lowering, node: Node) -> ExprId {
    let subject = this.absent(node);
    let kind = Kind::Switch { label: None, total: true };
    this.switch(kind, node.span(), subject, &cases(node), CaseEnd::Breaks, |this, case| {
        let ready = case.first().filter(|_| case.has("case")).map(|communication| {
            let exchange = this.expression(communication);
            this.add_named(Kind::Effect, "select", communication.span(), &[exchange])
        });
        guarded(this, case, Vec::from_iter(ready))
    })
}

pub fn fall_through(this: &mut Lowering, node: Node) -> ExprId {
    this.file.leaf(Kind::FallThrough, node.span())
}

/// `defer`, `go`, or a send. The call of `defer` is a step where it is written, since its arguments are evaluated there.
pub fn effect(this: &mut Lowering, node: Node) -> ExprId {
    let name = this.file.names.intern(node.operator());
    this.list(Kind::Effect(name), node.span(), node.children(), Lowering::expression)
}

pub fn receive(this: &mut Lowering, node: Node) -> ExprId {
    match node.field(Field::Left) {
        Some(_) => this.assignment(node),
        None => this.optional(node, node.first(), Lowering::expression),
    }
}

/// The grammar cannot tell `Map[int](x)` from `handlers[i](x)`, so both index their callee.
pub fn call(this: &mut Lowering, node: Node) -> ExprId {
    let callee = node.first().unwrap_or(node);
    let Some(index) = node.field(Field::TypeArguments) else {
        let call = this.call(node, callee);
        let panics = this.source(callee) == "panic";
        return if panics { this.file.add(Kind::Raise, node.span(), &[call]) } else { call };
    };
    let indexed =
        this.list(Kind::Index, callee.span().to(index.span()), [callee, index], Lowering::expression);
    this.with_arguments(node, Kind::Call, Some(indexed), "")
}

pub fn conversion(this: &mut Lowering, node: Node) -> ExprId {
    let target = node.first().unwrap_or(node);
    if target.kind() != Role::Ignored {
        return this.list(Kind::Call, node.span(), node.children(), Lowering::expression);
    }
    let name = this.name_of_tokens(target.span());
    this.list(Kind::Cast(name), node.span(), node.last(), Lowering::expression)
}

pub fn slice(this: &mut Lowering, node: Node) -> ExprId {
    let [object, bounds @ ..] = [Field::Operand, Field::Start, Field::End, Field::Capacity]
        .map(|field| this.optional(node, node.field(field), Lowering::expression));
    let slice = this.file.add(Kind::Slice, node.token("[").unwrap_or(node).span().to(node.span()), &bounds);
    this.file.add(Kind::Index, node.span(), &[object, slice])
}

/// A value of a type, or a pattern on it.
fn construction(this: &mut Lowering, made: Node, span: Span, elements: &[ExprId]) -> ExprId {
    let kind = match made.kind() {
        _ if made.is("map_type") => Kind::Collect(Collection::Map),
        _ if made.is("struct_type") => Kind::Construct(this.file.names.intern("struct")),
        _ => Kind::Construct(this.name_of_tokens(made.span())),
    };
    this.file.add(kind, span, elements)
}

/// A key that is a name is taken for a field, unless the type is written as a map.
pub fn composite(this: &mut Lowering, node: Node) -> ExprId {
    let made = node.field(Field::Type);
    let is_map = made.is_some_and(|made| made.is("map_type"));
    let element = |element: Node| {
        let (key, value) = (element.first().and_then(Node::first), element.last());
        let (Some(key), Some(value), true) = (key, value, element.is("keyed_element")) else {
            return this.expression(element);
        };
        if key.kind() == Role::Identifier && !is_map {
            let (name, value) = (this.name(key), this.bound_to(key, value));
            return this.file.add(Kind::Member(name), element.span(), &[value]);
        }
        let parts = [this.expression(key), this.bound_to(key, value)];
        this.file.add(Kind::Pair, element.span(), &parts)
    };
    let elements = Vec::from_iter(node.field(Field::Body).unwrap_or(node).children().map(element));
    match made {
        Some(made) => construction(this, made, node.span(), &elements),
        None => this.file.add(Kind::Collect(Collection::List), node.span(), &elements),
    }
}
