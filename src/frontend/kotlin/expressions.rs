//! Calls, accesses and operators.

use super::head::unquoted;
use super::nodes::type_constant;
use crate::frontend::driver::{CallSite, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::token::TokenKind;
use crate::ir::{ExprId, Kind, Op, Span};

fn is_receiver(this: &Lowering, value: ExprId) -> bool {
    this.file.free_name(value) == Some("this")
}

/// `this`, `super`, or one of them with a label or a type.
pub fn receiver(this: &mut Lowering, node: Node) -> ExprId {
    let name = this.name_of_tokens(node.span());
    this.global(name, node.span())
}

/// An operand with any number of `.name`, `[index]` and `!!` after it.
pub fn access(this: &mut Lowering, node: Node) -> ExprId {
    let mut parts = node.parts();
    let first = parts.next().unwrap_or(node);
    // The draft writes a string with fields as an index.
    let mut value = if first.kind() == Role::Identifier && this.source(first).ends_with('"') {
        super::strings::template(this, first, parts.next().unwrap_or(node))
    } else {
        this.expression(first)
    };
    for part in parts {
        value = suffix(this, value, part, node.span().to(part.span()));
    }
    value
}

fn suffix(this: &mut Lowering, object: ExprId, suffix: Node, span: Span) -> ExprId {
    if suffix.is("indexing_suffix") {
        let indices = Vec::from_iter(suffix.children().map(|index| this.expression(index)));
        let index = this.file.add_unless_single(Kind::Tuple, suffix.span(), &indices);
        return this.file.add(Kind::Index, span, &[object, index]);
    }
    if suffix.kind() == Role::Token {
        return this.add_named(Kind::Cast, suffix.spelling(), span, &[object]);
    }
    let member = suffix.parts().last().unwrap_or(suffix);
    if suffix.has("::") {
        return reference(this, Some(object), member, span);
    }
    let object = null_checked(this, object, suffix);
    if member.kind() == Role::Parenthesised {
        let function = this.expression(member);
        return this.file.add(Kind::Pair, span, &[object, function]);
    }
    let name = this.name(member);
    // `this.size` is `size`, where no variable hides it.
    if is_receiver(this, object) {
        this.global(name, span)
    } else {
        this.file.add(Kind::Field(name), span, &[object])
    }
}

fn null_checked(this: &mut Lowering, object: ExprId, suffix: Node) -> ExprId {
    if suffix.has("?.") { this.file.add(Kind::Optional, this.file.span(object), &[object]) } else { object }
}

pub fn callable_reference(this: &mut Lowering, node: Node) -> ExprId {
    let owner = node.child_called("type_identifier").map(|owner| this.identifier(owner));
    reference(this, owner, node.parts().last().unwrap_or(node), node.span())
}

/// `Row::size`, `row::class` or `::total`.
fn reference(this: &mut Lowering, owner: Option<ExprId>, member: Node, span: Span) -> ExprId {
    let name = this.name(member);
    let named = match owner {
        Some(owner) => this.file.add(Kind::Method(name), span, &[owner]),
        None => this.identifier(member),
    };
    this.add_named(Kind::Operator, "::", span, &[named])
}

/// The arguments in a node's parentheses, and its trailing lambda.
fn arguments(node: Node) -> impl Iterator<Item = Node> {
    node.children()
        .filter(|part| part.is("value_arguments") || part.is("annotated_lambda"))
        .flat_map(Node::children)
}

pub fn argument(this: &mut Lowering, node: Node) -> ExprId {
    let mut value = this.optional(node, node.last(), Lowering::expression);
    if let Some(star) = node.token("*") {
        value = this.file.add(Kind::Splat, star.span().to(node.span()), &[value]);
    }
    match node.first().filter(|_| node.has("=")) {
        Some(name) => this.named_argument(unquoted(this.source(name)), node.span(), value),
        None => value,
    }
}

/// A node of `kind` over `first` and the `arguments`, whose lambdas are named after the `callee`.
fn with_arguments<'a>(
    this: &mut Lowering<'a>,
    head: (Kind, Option<ExprId>),
    callee: &'a str,
    arguments: &[Node],
    span: Span,
) -> ExprId {
    let title = arguments.first().map(|&first| this.source(first)).filter(|first| first.starts_with('"'));
    let site = CallSite { callee: unquoted(callee), title: title.unwrap_or_default() };
    at_site(this, head, site, arguments, span)
}

fn at_site<'a>(
    this: &mut Lowering<'a>,
    (kind, first): (Kind, Option<ExprId>),
    site: CallSite<'a>,
    arguments: &[Node],
    span: Span,
) -> ExprId {
    let push_arguments =
        |this: &mut Lowering<'a>| this.push_all(arguments.iter().copied(), Lowering::expression);
    this.running_closures(|this| this.call_with(kind, first, site, span, push_arguments))
}

pub fn call(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let mut callee = node.first().unwrap_or(node);
    let mut suffixes = Vec::from_iter(node.last());
    // The grammar may read `f(a) { b }` as a call of what `f(a)` gives.
    let has_only =
        |call: Node, kind| call.last().is_some_and(|suffix| suffix.children().all(|part| part.is(kind)));
    if callee.is("call_expression")
        && has_only(node, "annotated_lambda")
        && has_only(callee, "value_arguments")
    {
        suffixes.splice(..0, callee.last());
        callee = callee.first().unwrap_or(callee);
    }
    let arguments = Vec::from_iter(suffixes.into_iter().flat_map(arguments));
    let access = callee.last().filter(|suffix| suffix.is("navigation_suffix") && !suffix.has("::"));
    let name = if callee.kind() == Role::Identifier {
        Some(callee)
    } else {
        access.and_then(|access| access.child(Role::Identifier))
    };
    let Some(name) = name else {
        let function = this.expression(callee);
        // `"adds up" { ... }` is a test.
        let title = if callee.is("string_literal") { this.source(callee) } else { "" };
        return at_site(this, (Kind::Call, Some(function)), CallSite { callee: "", title }, &arguments, span);
    };
    let object = access.map(|access| {
        let object = this.optional(callee, callee.first(), Lowering::expression);
        null_checked(this, object, access)
    });
    let (kind, first) = this.callee_named(object.filter(|&object| !is_receiver(this, object)), name, span);
    let fails = access.is_none() && never_returns(this, node, first, &arguments);
    let call = with_arguments(this, (kind, Some(first)), this.source(name), &arguments, span);
    if fails { this.file.add(Kind::Raise, span, &[call]) } else { call }
}

/// Whether a call is one of `error(message)` or `TODO()`. With a statement after it, it must be another function's.
fn never_returns(this: &Lowering, call: Node, callee: ExprId, arguments: &[Node]) -> bool {
    let stream = this.stream;
    let may_fail = match this.file.free_name(callee) {
        Some("error") => matches!(arguments, [message] if message.is("value_argument")),
        name => name == Some("TODO"),
    };
    may_fail && {
        let tokens = stream.within(call.span());
        let starts_statement =
            tokens.start == 0 || stream.before(tokens.start) == "{" || stream.starts_statement(tokens.start);
        let next = tokens.end + usize::from(stream.is(tokens.end, ";"));
        !starts_statement || stream.has_kind(next, TokenKind::Close)
    }
}

/// `a to b` is `a.to(b)`.
pub fn infix(this: &mut Lowering, node: Node) -> ExprId {
    let left = this.optional(node, node.first(), Lowering::expression);
    let name = node.children().nth(1).unwrap_or(node);
    let kind = Kind::Method(this.name(name));
    with_arguments(this, (kind, Some(left)), this.source(name), node.last().as_slice(), node.span())
}

/// The call of a base's constructor, or of `this` or `super`.
pub fn other_constructor(this: &mut Lowering, node: Node) -> ExprId {
    let callee = this.type_name(node.parts().next().unwrap_or(node));
    let kind = Kind::Construct(this.file.names.intern(callee));
    with_arguments(this, (kind, None), callee, &Vec::from_iter(arguments(node)), node.span())
}

/// `++size` is an update, under an operator that gives the value where one is used.
pub fn prefix(this: &mut Lowering, node: Node) -> ExprId {
    if !matches!(node.operator(), "++" | "--") {
        return this.unary(node);
    }
    let is_statement = this.is_statement(node);
    let update = this.increment(node);
    if is_statement { update } else { this.add_named(Kind::Operator, "prefix", node.span(), &[update]) }
}

pub fn postfix(this: &mut Lowering, node: Node) -> ExprId {
    if node.has("!!") { access(this, node) } else { this.postfix(node) }
}

pub fn assignment(this: &mut Lowering, node: Node) -> ExprId {
    assign(this, node, node.operator(), node.last().unwrap_or(node))
}

/// `sign` is `=`, or starts with an operator.
fn assign(this: &mut Lowering, node: Node, sign: &str, value: Node) -> ExprId {
    let place = node.first().unwrap_or(node);
    if sign != "=" {
        let kind = this.operator(sign.trim_end_matches('='), node.span(), Kind::Update);
        return this.list(kind, node.span(), [place, value], Lowering::expression);
    }
    // A lambda is named after the variable or the property.
    let last = place.last().unwrap_or(place);
    let value = this.bound_to(last.child(Role::Identifier).unwrap_or(last), value);
    let target = this.expression(place);
    let target = this.assigned(target, place.span());
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

/// The draft also writes some assignments so.
pub fn elvis(this: &mut Lowering, node: Node) -> ExprId {
    let written = this.stream.word(this.stream.at(node.token("?:").unwrap_or(node).span().start));
    match node.last().and_then(Node::first).filter(|_| written != "?") {
        Some(value) => assign(this, node, written, value),
        None => this.list(Kind::Coalesce, node.span(), node.children(), Lowering::expression),
    }
}

pub fn range(this: &mut Lowering, node: Node) -> ExprId {
    this.list(Kind::Range { inclusive: node.has("..") }, node.span(), node.children(), Lowering::expression)
}

pub fn check(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.first(), Lowering::expression);
    let (op, operand) = if node.has("is") {
        (Op::InstanceOf, this.optional(node, node.last(), type_constant))
    } else {
        (Op::In, this.optional(node, node.last(), Lowering::expression))
    };
    let check = this.file.add(Kind::Binary(op), node.span(), &[value, operand]);
    if node.has("!") { this.file.add(Kind::Not, node.span(), &[check]) } else { check }
}

pub fn cast(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.first(), Lowering::expression);
    let target = node.last().unwrap_or(node);
    if node.has("as") {
        return this.add_named(Kind::Cast, this.type_name(target), node.span(), &[value]);
    }
    let target = type_constant(this, target);
    this.safe_cast(node.span(), value, target)
}

pub fn boolean(this: &mut Lowering, node: Node) -> ExprId {
    this.file.leaf(Kind::Bool(node.has("true")), node.span())
}
