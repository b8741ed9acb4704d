//! Names, calls and the other expressions that fit no role. `std::` and `this->` leave no trace, nor does `std::move`.

use super::first_values::first_value;
use super::{is_made_up, written};
use crate::frontend::cpp::names::{Written, is_number_type};
use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::TokenKind;
use crate::ir::{ExprId, Kind, Name, Op, Span};

/// How many of the last parts of a qualified name are compared.
const MAX_PARTS: usize = 8;

/// Some tokens that the draft has as one name.
pub fn compound_name(this: &mut Lowering, span: Span) -> ExprId {
    let stream = this.stream;
    let tokens = stream.within(span);
    let first = stream.word(tokens.start);
    if matches!(first, "sizeof" | "alignof" | "typeid" | "noexcept") && stream.before(tokens.end) == ")" {
        let operand = this.opaque(stream.span(stream.inside(stream.partner(tokens.end - 1))));
        return this.add_named(Kind::Operator, first, span, &[operand]);
    }
    let is_text = |index: usize| stream.has_kind(index, TokenKind::Text);
    if tokens.clone().any(is_text) && tokens.clone().all(|index| is_text(index) || stream.is_word(index)) {
        let mut value = String::new();
        tokens.for_each(|index| (this.table.push_text)(stream.word(index), &mut value));
        return this.add_named(Kind::Text, &value, span, &[]);
    }
    let name = Written::of(stream, tokens);
    if name.has_more || name.parts.is_empty() || name.arguments.is_some() {
        return this.opaque(span);
    }
    let path = path_of(this, &name);
    let kind = if this.file.names.text(path) == "nullopt" { Kind::None } else { Kind::Path(path) };
    this.file.leaf(kind, span)
}

/// One that the draft has left as it is.
pub fn qualified_name(this: &mut Lowering, node: Node) -> ExprId {
    compound_name(this, node.span())
}

fn path_of(this: &mut Lowering, name: &Written) -> Name {
    let stream = this.stream;
    let parts = match &name.parts[..] {
        [first, rest @ ..] if stream.is(first.start, "std") && !rest.is_empty() => rest,
        all => all,
    };
    let parts = parts[parts.len().saturating_sub(MAX_PARTS)..]
        .iter()
        .map(|part| String::from_iter(part.clone().map(|index| stream.word(index))));
    this.file.names.intern(&Vec::from_iter(parts).join("::"))
}

/// The name after a `.` or a `->`, without its qualifiers.
fn member_name(this: &mut Lowering, member: &Written) -> Name {
    let last = member.parts.last().cloned().unwrap_or_default();
    this.name_of_tokens(this.stream.span(last))
}

pub fn field(this: &mut Lowering, node: Node) -> ExprId {
    let member = written(this, node.last().unwrap_or(node));
    let name = member_name(this, &member);
    this.field_or_member(node, name)
}

/// A call, or `Type{arguments}`.
pub fn call(this: &mut Lowering, node: Node) -> ExprId {
    let callee = node.first().unwrap_or(node);
    if is_made_up(callee) {
        return first_value(this, node);
    }
    if node.has("(") {
        // `(struct point){1, 2}`
        let name = written(this, callee);
        return call_of(this, &name, callee.span(), Some(node), node.span());
    }
    if callee.is("field_expression") {
        return method_call(this, node, callee);
    }
    let is_name =
        matches!(callee.kind(), Role::Identifier | Role::Ignored) || callee.is("qualified_identifier");
    let name = if is_name { written(this, callee) } else { Written::default() };
    if name.parts.is_empty() || name.has_more {
        let callee = this.argument(callee);
        return with_arguments(this, Kind::Call, callee, &name, Some(node), node.span());
    }
    conversion(this, node, &name)
        .unwrap_or_else(|| call_of(this, &name, callee.span(), Some(node), node.span()))
}

/// A cast in the form of a call, or what only changes how its argument is passed.
fn conversion(this: &mut Lowering, call: Node, name: &Written) -> Option<ExprId> {
    let stream = this.stream;
    let mut arguments = call.last()?.children();
    let only = arguments.next().filter(|_| arguments.next().is_none())?;
    let target = match (name.last(stream), &name.arguments) {
        ("move" | "forward", _) if stream.is(name.parts[0].start, "std") => {
            return Some(this.expression(only));
        }
        ("static_cast" | "const_cast" | "reinterpret_cast", Some(target)) => target.start + 1..target.end - 1,
        (last, None) if is_number_type(last) => name.parts.last()?.clone(),
        _ => return None,
    };
    let target = this.name_of_tokens(stream.span(target));
    Some(this.list(Kind::Cast(target), call.span(), [only], Lowering::expression))
}

/// A call of a function or a class. `call` ends with the arguments.
pub fn call_of(this: &mut Lowering, name: &Written, callee: Span, call: Option<Node>, span: Span) -> ExprId {
    let path = path_of(this, name);
    let callee = name
        .parts
        .first()
        .zip(name.parts.last())
        .map(|(first, last)| this.stream.span(first.start..last.end))
        .filter(|&own| callee.contains(own))
        .unwrap_or(callee);
    let callee = if name.parts.len() == 1 {
        let variable = this.variable(path, callee);
        or_own(this, variable, path)
    } else {
        this.file.leaf(Kind::Path(path), callee)
    };
    with_arguments(this, Kind::Call, callee, name, call, span)
}

/// A function that calls itself keeps its fingerprint under another name.
fn or_own(this: &mut Lowering, callee: ExprId, name: Name) -> ExprId {
    let is_own = this.context.function == Some(name) && this.file.free_name(callee).is_some();
    if is_own { this.file.leaf(Kind::Own(name), this.file.span(callee)) } else { callee }
}

fn method_call(this: &mut Lowering, call: Node, callee: Node) -> ExprId {
    let member = written(this, callee.last().unwrap_or(callee));
    let name = member_name(this, &member);
    let (kind, first) = match callee.first() {
        Some(object) if object.is("this") => {
            let function = this.global(name, callee.span());
            (Kind::Call, or_own(this, function, name))
        }
        object => (Kind::Method(name), this.optional(callee, object, Lowering::expression)),
    };
    with_arguments(this, kind, first, &member, Some(call), call.span())
}

fn with_arguments(
    this: &mut Lowering,
    kind: Kind,
    first: ExprId,
    name: &Written,
    call: Option<Node>,
    span: Span,
) -> ExprId {
    let parts = [vec![first], arguments(this, name, call, span)].concat();
    this.file.add(kind, span, &parts)
}

/// Those of a template come before the others, as one that is compared by its spelling.
fn arguments(this: &mut Lowering, name: &Written, call: Option<Node>, span: Span) -> Vec<ExprId> {
    let types =
        name.arguments.clone().map(|types| this.stream.span(types)).filter(|&types| span.contains(types));
    let mut arguments = Vec::from_iter(types.map(|types| this.opaque(types)));
    match call.and_then(Node::last).zip(call) {
        Some((list, call)) if list.kind() == Role::Arguments => {
            let values = this.with_arguments(call, Kind::Tuple, None, name.last(this.stream));
            arguments.extend(this.file.children(values));
        }
        Some((list, _)) if list.kind() == Role::List => {
            arguments.extend(list.children().map(|element| this.expression(element)))
        }
        _ => {}
    }
    arguments
}

pub fn new_object(this: &mut Lowering, node: Node) -> ExprId {
    let made = node.field(Field::Type).unwrap_or(node);
    let name = written(this, made);
    let class = Kind::Construct(member_name(this, &name));
    let place = node.first().filter(|first| first.kind() == Role::Arguments);
    let mut parts = Vec::from_iter(place.map(|place| this.expression(place)));
    if let Some(first_bound) = node.field(Field::Declarator) {
        parts.push(this.file.leaf(class, made.span()));
        let bounds = std::iter::successors(Some(first_bound), |bound| {
            bound.last().filter(|it| it.is("new_declarator"))
        });
        let rest = bounds.filter_map(Node::first).chain(node.children_in(Field::Arguments));
        parts.extend(rest.map(|part| this.expression(part)));
        return this.file.add(Kind::Repeat, node.span(), &parts);
    }
    parts.extend(arguments(this, &name, Some(node), node.span()));
    this.file.add(class, node.span(), &parts)
}

pub fn delete(this: &mut Lowering, node: Node) -> ExprId {
    let name = this.file.names.intern(if node.has("[") { "delete[]" } else { "delete" });
    this.list(Kind::Effect(name), node.span(), node.children(), Lowering::expression)
}

/// The draft has `>=` for `<`, and `xor` for `.*` and `->*`.
pub fn binary(this: &mut Lowering, node: Node) -> ExprId {
    let kind = match node.operator() {
        "xor" => Kind::Operator(this.file.names.intern(".*")),
        ">=" if node.token(">=").is_some_and(|sign| this.source(sign) == "<") => Kind::Binary(Op::Less),
        _ => return this.binary(node),
    };
    this.list(kind, node.span(), node.children(), Lowering::expression)
}

/// `(values + ...)`
pub fn fold(this: &mut Lowering, node: Node) -> ExprId {
    let operator = node.parts().map(Node::spelling).find(|part| !matches!(*part, "" | "(" | "..."));
    let name = this.file.names.intern(&format!("{} ...", operator.unwrap_or_default()));
    this.without_branches(|this| {
        this.list(Kind::Operator(name), node.span(), node.children(), Lowering::expression)
    })
}
