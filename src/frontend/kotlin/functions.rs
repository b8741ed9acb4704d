//! Functions, lambdas, classes and variables.

use super::boundaries::{backward, is_accessor};
use super::head::{Declared, Head, unquoted};
use super::nodes::{braces, label_before};
use super::semantics::TAKES_NO_PARAMETER;
use super::types::{MAX_LIST, is_context_list, items, mark, modifiers_end, simple_name, type_end};
use super::variables::{pattern, pattern_and_value};
use crate::frontend::driver::{Header, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Item, Kind, Span};

/// What the draft has left out of a declaration is read from its tokens.
fn head_of(this: &Lowering, node: Node) -> Option<Head> {
    Head::member(this.stream, this.stream.within(node.span()))
}

/// A declaration that stands as a statement. Inside a function, it assigns a variable.
pub fn local(this: &mut Lowering, node: Node) -> ExprId {
    this.definition_by(node, node.child(Role::Identifier), |this| {
        if node.is("class_declaration") { class(this, node) } else { function(this, node, false) }
    })
}

/// A function with a name, an accessor or an `init` block.
fn function<'a>(this: &mut Lowering<'a>, node: Node, is_member: bool) -> ExprId {
    let stream = this.stream;
    let Some(head) = head_of(this, node) else { return with_signature(this, node, is_member) };
    let name = match head.declared {
        Declared::Initializer => "<initializer>",
        _ => head.name.map_or("", |name| unquoted(stream.word(name))),
    };
    // An accessor is named after its property, and an extension after its receiver.
    let holder = if head.declared == Declared::Accessor {
        property_of(this, &head, node)
    } else {
        head.receiver(stream).and_then(|receiver| simple_name(stream, receiver))
    };
    let is_method = is_member || holder.is_some();
    let lower =
        |this: &mut Lowering<'a>| this.named(name, node, |this| with_signature(this, node, is_method));
    let Some(holder) = holder.map(|holder| unquoted(stream.word(holder))) else { return lower(this) };
    let function = this.named(holder, node, lower);
    let receiver = this.file.names.intern(holder);
    if let Some(extension) = this.just_lowered(function).filter(|_| head.declared == Declared::Function) {
        extension.owner.get_or_insert(receiver);
    }
    function
}

/// The name of the property above an accessor. A comment above that suppresses both accessors.
fn property_of(this: &mut Lowering, head: &Head, accessor: Node) -> Option<usize> {
    let stream = this.stream;
    let mut earlier = backward(stream, head.keyword).take(MAX_LIST);
    let keyword = earlier.find(|&index| matches!(mark(stream, index), "val" | "var"))?;
    let is_first =
        |&index: &usize| index == 0 || stream.before(index) == "{" || stream.starts_statement(index);
    let start = [keyword].into_iter().chain(earlier).find(is_first).unwrap_or(keyword);
    let mut end = stream.at(accessor.span().end);
    if is_accessor(stream, end) {
        let rest = stream.outside_brackets(end + 1..stream.tokens.len());
        end = rest
            .take_while(|&index| !stream.starts_statement(index))
            .last()
            .map_or(end, |last| stream.after(last));
    }
    this.file.items.push(Item { header: stream.span(start..keyword + 1), end: stream.span(start..end).end });
    Head::local(stream, keyword..head.keyword)?.name
}

pub fn anonymous(this: &mut Lowering, node: Node) -> ExprId {
    with_signature(this, node, false)
}

/// Absent if it has no body.
fn with_signature(this: &mut Lowering, node: Node, is_method: bool) -> ExprId {
    let Some(body) = node.child_called("function_body") else {
        // A default may still be a lambda.
        defaults_of(node).for_each(|default| _ = this.expression(default));
        return this.absent(node);
    };
    let name = node.child(Role::Identifier);
    let label = name.map(|name| this.source(name)).unwrap_or_else(|| label_of(this, node));
    this.function_by(Header { node, name, body, is_method }, |this| {
        let parameters = parameters(this, node);
        let lower = |this: &mut Lowering| match body.first().filter(|_| body.has("=")) {
            Some(value) => {
                let result = this.list(Kind::Return, value.span(), [value], Lowering::expression);
                this.file.add(Kind::Block { tail: false }, value.span(), &[result])
            }
            None => this.block(body),
        };
        (parameters, this.returning_here(None, |this| this.returning_here(Some(label), lower)))
    })
}

/// `constructor(size: Int) : this(size, 0) { ... }` starts with the call.
fn constructor(this: &mut Lowering, node: Node) -> ExprId {
    let call = node.child_called("constructor_delegation_call");
    let Some(body) = node.token("{") else {
        let parts = Vec::from_iter(defaults_of(node).chain(call));
        return this.list(Kind::Sequence, node.span(), parts, Lowering::expression);
    };
    let function = this.named("constructor", node, |this| {
        this.function_by(Header { node, name: None, body, is_method: true }, |this| {
            let parameters = parameters(this, node);
            let first = call.map(|call| this.expression(call));
            let block = this.returning_here(None, |this| braces(this, node));
            let statements =
                Vec::from_iter(first.into_iter().chain(this.file.children(block).iter().copied()));
            (
                parameters,
                this.file.add(
                    Kind::Block { tail: false },
                    call.unwrap_or(body).span().to(node.span()),
                    &statements,
                ),
            )
        })
    });
    let statements = node.child_called("statements");
    set_body_span(
        this,
        function,
        call.or(statements).unwrap_or(body).span().to(statements.or(call).unwrap_or(node).span()),
    );
    function
}

/// For a body that has no node in the grammar.
fn set_body_span(this: &mut Lowering, function: ExprId, span: Span) {
    if let Some(function) = this.just_lowered(function) {
        function.body_span = span;
    }
}

fn defaults_of(function: Node) -> impl Iterator<Item = Node> {
    function
        .child_called("function_value_parameters")
        .into_iter()
        .flat_map(Node::children)
        .filter(|part| !part.is("parameter"))
}

/// Context parameters are declared, but no call passes them.
fn parameters(this: &mut Lowering, function: Node) -> Vec<ExprId> {
    let stream = this.stream;
    let start = stream.at(function.span().start);
    for list in
        stream.unbracketed(start..modifiers_end(stream, start)).filter(|&list| is_context_list(stream, list))
    {
        for parameter in
            items(stream, stream.inside(list)).filter(|parameter| stream.is(parameter.start + 1, ":"))
        {
            let variable = this
                .declare_named(unquoted(stream.word(parameter.start)), stream.tokens[parameter.start].span);
            this.mark_parameter(variable);
        }
    }
    let mut patterns = Vec::new();
    for part in function.child_called("function_value_parameters").into_iter().flat_map(Node::children) {
        if part.is("parameter") {
            let mut variable = pattern(this, part);
            if stream.before(stream.at(part.span().start)) == "vararg" {
                variable = this.file.add(Kind::Splat, part.span(), &[variable]);
            }
            patterns.push(this.mark_parameter(variable));
        } else {
            let default = this.expression(part);
            this.context.defaults.extend(patterns.last().map(|&pattern| (pattern, default)));
        }
    }
    patterns
}

/// What `return@label` calls a function without a name: its own label, or the function that it is given to.
fn label_of<'a>(this: &Lowering<'a>, function: Node) -> &'a str {
    label_before(this, function).unwrap_or(this.callee())
}

pub fn lambda(this: &mut Lowering, node: Node) -> ExprId {
    let stream = this.stream;
    let label = label_of(this, node);
    // Only its type says whether a lambda has an `it` of its own.
    let has_it = !node.has("->")
        && !TAKES_NO_PARAMETER(this.callee())
        && stream.within(node.span()).any(|index| mark(stream, index) == "it");
    let opening = node.token("{").unwrap_or(node);
    let function = this.function_by(Header { node, name: None, body: opening, is_method: false }, |this| {
        let written = node
            .child_called("lambda_parameters")
            .into_iter()
            .flat_map(Node::children)
            .filter(|part| !part.is("user_type"));
        let mut patterns = Vec::from_iter(written.map(|parameter| pattern(this, parameter)));
        patterns.extend(has_it.then(|| this.declare_named("it", opening.span())));
        patterns.iter().for_each(|&pattern| _ = this.mark_parameter(pattern));
        let body = this.returning_here(Some(label), |this| braces(this, node));
        (patterns, this.with_value(body))
    });
    set_body_span(this, function, node.child_called("statements").unwrap_or(node).span());
    function
}

/// An object without a name is named after its first base. The members of a companion are called as those of its class.
pub fn class(this: &mut Lowering, node: Node) -> ExprId {
    let stream = this.stream;
    let base = || {
        let colon = stream.at(node.token(":")?.span().start);
        simple_name(stream, colon + 1..type_end(stream, colon + 1)?)
    };
    let is_companion = head_of(this, node).is_some_and(|head| head.is_companion(stream));
    let name = match node.child(Role::Identifier) {
        Some(_) if is_companion => None,
        Some(name) => Some(unquoted(this.source(name))),
        None => Some(base().map_or("object", |base| unquoted(stream.word(base)))),
    };
    let body = node.child_called("class_body");
    let parts = node.children().filter(|part| part.kind() != Role::Identifier).flat_map(Node::children);
    this.class_by(name, node, body, parts, member)
}

/// A member, a parameter of the class, or a base.
fn member(this: &mut Lowering, node: Node) -> ExprId {
    if node.is("function_declaration") {
        function(this, node, true)
    } else if node.is("class_declaration") {
        class(this, node)
    } else if node.is("secondary_constructor") {
        constructor(this, node)
    } else if node.is("property_declaration") {
        let (declared, value) = pattern_and_value(this, node);
        let name = this.name(declared.first().unwrap_or(declared));
        match value {
            Some(value) => this.file.add(Kind::Member(name), node.span(), &[value]),
            None => this.absent(node),
        }
    } else if node.is("class_parameter") {
        let default = node.child(Role::Identifier).zip(node.last()).filter(|_| node.has("="));
        match default {
            Some((name, value)) => this.bound_to(name, value),
            None => this.absent(node),
        }
    } else {
        this.expression(node)
    }
}
