//! Calls. `order.total` is one as much as `order.total()` is, and a block is its last argument.

use super::annotations::{annotated_value, is_signature};
use super::functions::{block, signature_block};
use super::names::{callee, is_raise};
use super::values::{pair, passed_on};
use super::words::is_constant;
use crate::frontend::driver::{CallSite, Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name};

pub fn call(this: &mut Lowering, node: Node) -> ExprId {
    let method = node.field(Field::Method);
    let written = method.map_or("call", |method| this.source(method));
    let receiver = node.field(Field::Receiver).filter(|receiver| !receiver.is("self") || method.is_none());
    if receiver.is_none() && is_raise(written) {
        return raise(this, node);
    }
    if let Some(value) = annotated_value(this, node) {
        return this.expression(value);
    }
    this.running_closures(|this| {
        let (kind, first) = match receiver {
            None => (Kind::Call, Some(callee(this, method.unwrap_or(node)))),
            Some(class)
                if written == "new"
                    && let Some(class) = class_name(this, class) =>
            {
                (Kind::Construct(class), None)
            }
            Some(_) => {
                let object = this.object(node);
                let calls_closure = written == "call" && is_variable(this, object);
                let kind =
                    if calls_closure { Kind::Call } else { Kind::Method(this.file.names.intern(written)) };
                (kind, Some(object))
            }
        };
        with_arguments(this, node, kind, first, written)
    })
}

fn is_variable(this: &Lowering, value: ExprId) -> bool {
    matches!(this.file.kind(value), Kind::Var(symbol) if this.file.symbol(symbol).is_variable())
}

/// A node of `kind` over `first`, the arguments of `node`, and its block.
fn with_arguments<'a>(
    this: &mut Lowering<'a>,
    node: Node,
    kind: Kind,
    first: Option<ExprId>,
    callee: &'a str,
) -> ExprId {
    let arguments = node.children().filter(|child| child.is("argument_list")).flat_map(Node::children);
    let is_title = |first: &Node| {
        ["string", "simple_symbol", "constant", "scope_resolution"].contains(&first.grammar_kind())
    };
    let title = arguments.clone().next().filter(is_title).map_or("", |title| this.source(title));
    this.call_with(kind, first, CallSite { callee, title }, node.span(), |this| {
        this.in_chain(node.span(), |this| this.push_all(arguments, argument));
        if let Some(written) = node.field(Field::Block) {
            let has_own_return = matches!(callee, "lambda" | "define_method" | "define_singleton_method");
            let function = if is_signature(this, callee, written) {
                signature_block(this, written)
            } else {
                block(this, written, has_own_return)
            };
            this.file.push(function);
        }
    })
}

fn argument(this: &mut Lowering, node: Node) -> ExprId {
    if node.is("pair") { pair(this, node, Kind::Keyword) } else { this.expression(node) }
}

/// `&block`. In `&:size`, the name counts as that of a call.
pub fn block_argument(this: &mut Lowering, node: Node) -> ExprId {
    match node.first().filter(|method| method.is("simple_symbol")) {
        Some(method) => {
            this.add_named(Kind::Constant, this.source(method).trim_start_matches(':'), node.span(), &[])
        }
        None => passed_on(this, node),
    }
}

/// It calls the parameter that its method has for the block.
pub fn yielded(this: &mut Lowering, node: Node) -> ExprId {
    let keyword = node.parts().next().unwrap_or(node);
    let name = this.name(keyword);
    let block = this.variable(name, keyword.span());
    with_arguments(this, node, Kind::Call, Some(block), "yield")
}

/// Without parentheses it passes on the method's parameters, and so differs from `super()`.
pub fn parent(this: &mut Lowering, node: Node) -> ExprId {
    let callee = callee(this, node);
    let parameters = this.file.leaf(Kind::Rest, node.span());
    this.file.add(Kind::Call, node.span(), &[callee, parameters])
}

pub fn index(this: &mut Lowering, node: Node) -> ExprId {
    this.running_closures(|this| {
        let object = this.optional(node, node.first(), Lowering::expression);
        let lower = |key: Node| {
            if key.field_name() == Field::Block { block(this, key, false) } else { argument(this, key) }
        };
        let keys = Vec::from_iter(node.children().skip(1).map(lower));
        let key = this.file.add_unless_single(
            Kind::Tuple,
            node.token("[").unwrap_or(node).span().to(node.span()),
            &keys,
        );
        this.file.add(Kind::Index, node.span(), &[object, key])
    })
}

/// The name of a constant, or of a path of them, with dots between its parts.
fn class_name(this: &mut Lowering, node: Node) -> Option<Name> {
    let is_path = node.is("constant") || node.is("scope_resolution");
    let mut parts = this.source(node).trim_start_matches("::").split("::");
    let is_part = |part: &str| {
        is_constant(part) && part.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    (is_path && parts.all(is_part)).then(|| {
        let path = this.source(node).trim_start_matches("::").replace("::", ".");
        this.file.names.intern(&path)
    })
}

/// `raise Invalid, "why"` is `raise Invalid.new("why")`.
fn raise(this: &mut Lowering, node: Node) -> ExprId {
    let list = node.field(Field::Arguments);
    let arguments = node.children_in(Field::Arguments);
    let Some((list, class)) = list.zip(list.and_then(Node::first).and_then(|first| class_name(this, first)))
    else {
        return with_arguments(this, node, Kind::Raise, None, "raise");
    };
    if node.field(Field::Block).is_some() {
        return with_arguments(this, node, Kind::Raise, None, "raise");
    }
    let error = this.list(Kind::Construct(class), list.span(), arguments.skip(1), argument);
    this.file.add(Kind::Raise, node.span(), &[error])
}
