//! What holds code: files, namespaces, members, local functions and lambdas. An accessor is a function, named `Size.get`.
//! A body after `=>` is one statement, which returns its value if the function has one.

use super::statements::initial_value;
use crate::frontend::driver::{Header, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Function, Kind, Receiver, Span};

/// Only a file with top-level statements has top-level code.
pub fn file(this: &mut Lowering, node: Node) -> ExprId {
    let mark = this.file.open();
    this.ending_guards(|this| this.statements_of(node));
    let body = this.file.close(mark, Kind::Block { tail: false }, node.span());
    if node.children().any(|child| child.is("global_statement")) {
        this.file.functions.push(Function::module(node.span(), body));
    }
    this.absent(node)
}

/// It is no part of the names of its functions, so they are the same under `namespace A;`.
pub fn namespace(this: &mut Lowering, node: Node) -> ExprId {
    let body = node.field(Field::Body).unwrap_or(node);
    this.note_item(node, body);
    this.members(body)
}

/// Its receiver is the first parameter of each member, as in a method with a `this` parameter.
pub fn extension(this: &mut Lowering, node: Node) -> ExprId {
    let body = node.last().unwrap_or(node);
    this.note_item(node, body);
    let receiver = node.child_called("receiver_parameter");
    for member in body.children() {
        let is_static = has_modifier(this, member, "static");
        member_of(this, member, receiver.filter(|_| !is_static));
    }
    this.absent(node)
}

pub fn member(this: &mut Lowering, node: Node) -> ExprId {
    member_of(this, node, None)
}

/// What a function's header says.
struct Signature<'n> {
    /// The nodes that have its parameters' names.
    parameters: Vec<Node<'n>>,
    /// Its first parameter is what it is called on.
    is_extension: bool,
    is_method: bool,
    /// It has the parameter `value`, which is not written.
    is_setter: bool,
    gives_value: bool,
}

impl<'n> Signature<'n> {
    fn of(this: &Lowering, node: Node<'n>, receiver: Option<Node<'n>>) -> Self {
        // A list has the parts of a parameter with `params` for its own children.
        let listed = node.fields(Field::Parameters).flat_map(|list| list.children().chain([list]));
        let is_parameter = |node: &Node| matches!(node.kind(), Role::Identifier) || node.is("parameter");
        let own = listed.filter(|node| is_parameter(node) && node.field_name() != Field::Type);
        let parameters = Vec::from_iter(receiver.into_iter().chain(own));
        let is_this = |first: &Node| first.children().any(|part| this.source(part) == "this");
        let gives_nothing = |written: Node| match this.source(written) {
            "void" => true,
            "Task" | "ValueTask" => written.field_name() != Field::Name && has_modifier(this, node, "async"),
            _ => false,
        };
        let mut header = node.children().take_while(|child| child.field_name() != Field::Parameters);
        Self {
            is_extension: receiver.is_some() || parameters.first().is_some_and(is_this),
            parameters,
            is_method: false,
            is_setter: false,
            gives_value: !node.is("constructor_declaration")
                && !node.is("destructor_declaration")
                && !header.any(gives_nothing),
        }
    }
}

/// The draft may lack it.
fn has_modifier(this: &Lowering, node: Node, modifier: &str) -> bool {
    let stream = this.stream;
    let first = node.children().find(|child| !child.is("modifier") && !child.is("attribute_list"));
    let prefix = stream.within(Span { end: first.unwrap_or(node).span().start, ..node.span() });
    stream.unbracketed(prefix).any(|index| stream.is(index, modifier))
}

fn member_of(this: &mut Lowering, node: Node, receiver: Option<Node>) -> ExprId {
    let mut signature = Signature { is_method: true, ..Signature::of(this, node, receiver) };
    let lower = |this: &mut Lowering| function(this, node, node.field(Field::Body), &signature);
    let name = node.field(Field::Name).map_or("this[]", |name| this.source(name));
    match (node.token("operator"), node.field(Field::Parameters)) {
        (Some(keyword), Some(list)) => {
            let sign = Span { start: keyword.span().end, end: list.span().start }.of(this.stream.text).trim();
            this.named("operator", node, |this| this.named(sign, node, lower))
        }
        _ if node.has("~") => this.named("Finalize", node, lower),
        (_, Some(list)) if list.is("parameter_list") => this.named(name, node, lower),
        _ => {
            this.named(name, node, |this| accessors(this, node, &mut signature));
            this.absent(node)
        }
    }
}

/// Those of a property, an indexer or an event.
fn accessors(this: &mut Lowering, node: Node, signature: &mut Signature) {
    let value = node.field(Field::Value);
    let Some(list) = node.child_called("accessor_list") else {
        this.named("get", node, |this| function(this, node, value, signature));
        return;
    };
    this.note_item(node, list);
    for (position, accessor) in list.children().enumerate() {
        // No indexer has a third, and declaring the parameters for each of many would take quadratic time.
        if position == 2 {
            signature.parameters.clear();
        }
        let name = ["get", "set", "init", "add", "remove"].into_iter().find(|name| accessor.has(name));
        signature.gives_value = name == Some("get");
        signature.is_setter = !signature.gives_value;
        let body = accessor.field(Field::Body);
        this.named(name.unwrap_or("get"), accessor, |this| function(this, accessor, body, signature));
    }
    if let Some(value) = value {
        this.named("init", value, |this| this.expression(value));
    }
}

/// The functions in its value are named after it.
pub fn field(this: &mut Lowering, node: Node) -> ExprId {
    for declarator in node.children().flat_map(Node::children) {
        if let Some((name, value)) = declarator.field(Field::Name).zip(initial_value(declarator)) {
            this.bound_to(name, value);
        }
    }
    this.absent(node)
}

/// Its block has declared its name. At the top level that is global.
pub fn local_function(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.field(Field::Name).unwrap_or(node);
    let signature = Signature::of(this, node, None);
    let value =
        this.named(this.source(name), node, |this| function(this, node, node.field(Field::Body), &signature));
    if this.context.depth == 0 || this.file.present(value).is_none() {
        return this.absent(node);
    }
    let target = this.declare(name);
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

pub fn lambda(this: &mut Lowering, node: Node) -> ExprId {
    let signature = Signature { gives_value: true, ..Signature::of(this, node, None) };
    function(this, node, node.last(), &signature)
}

/// Absent if it has no body.
fn function(this: &mut Lowering, node: Node, body: Option<Node>, signature: &Signature) -> ExprId {
    let Some(body) = body else { return this.absent(node) };
    let body = body.first().filter(|_| body.is("arrow_expression_clause")).unwrap_or(body);
    let other_constructor = node.child_called("constructor_initializer");
    let header = Header { node, name: node.field(Field::Name), body, is_method: signature.is_method };
    let value = this.function_by(header, |this| {
        let mut parameters = Vec::from_iter(signature.parameters.iter().map(|&own| parameter(this, own)));
        if signature.is_setter {
            let name = this.file.names.intern("value");
            parameters.push(this.declare_anew(name, node.span().beginning()));
        }
        for &parameter in &parameters {
            this.mark_parameter(parameter);
        }
        (parameters, statements(this, other_constructor, body, signature.gives_value))
    });
    let is_async = has_modifier(this, node, "async");
    if let Some(lowered) = this.just_lowered(value) {
        lowered.is_async = is_async;
        lowered.receiver = if signature.is_extension { Receiver::Value } else { Receiver::None };
        lowered.body_span.start = other_constructor.map_or(lowered.body_span, Node::span).start;
    }
    value
}

fn parameter(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.field(Field::Name).unwrap_or(node);
    let pattern = this.declare(name);
    // The caller reads what is stored in it.
    if let Kind::Bind(symbol) = this.file.kind(pattern) {
        let is_reference = node.children().any(|part| matches!(this.source(part), "ref" | "out"));
        let symbol = this.file.symbol_mut(symbol);
        symbol.shared |= is_reference;
        symbol.is_alias = is_reference;
    }
    if let Some(default) = initial_value(node) {
        let default = this.without_branches(|this| this.expression(default));
        this.context.defaults.push((pattern, default));
    }
    pattern
}

/// The `: base(size)` of a constructor is its first statement.
fn statements(this: &mut Lowering, other_constructor: Option<Node>, body: Node, gives_value: bool) -> ExprId {
    let mark = this.file.open();
    if let Some((call, callee)) = other_constructor.zip(other_constructor.and_then(Node::first)) {
        let callee = this.identifier(callee);
        let arguments = call.last().into_iter().flat_map(Node::children);
        let parts = Vec::from_iter([callee].into_iter().chain(arguments.map(|own| this.expression(own))));
        let call = this.file.add(Kind::Call, call.span(), &parts);
        this.file.push(call);
    }
    let tail = gives_value && body.kind() != Role::Block;
    match body.kind() {
        Role::Block => this.statements_of(body),
        _ if tail => this.push_all([body], Lowering::expression),
        _ => this.statement(body),
    }
    this.file.close(mark, Kind::Block { tail }, other_constructor.unwrap_or(body).span().to(body.span()))
}
