//! Chains of members, elements and calls, and their arguments. `this.size` is `size`, where no variable hides it.
//!
//! The grammar puts all that a `?.` may skip under one node, so `a?.b.c()` is `a` and `.b.c()`. The tree has one chain.

use super::operators;
use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, deeper};

pub fn access(this: &mut Lowering, node: Node) -> ExprId {
    link(this, node, None)
}

/// The name of a member, without its type arguments.
pub fn member_name(node: Node) -> Node {
    node.last().unwrap_or(node).unwrapped(&[Role::Transparent])
}

/// `start` is what stands before the `?` whose rest has the node.
fn link(this: &mut Lowering, node: Node, start: Option<ExprId>) -> ExprId {
    let span = start.map_or(node.span(), |start| this.file.span(start).to(node.span()));
    match node.grammar_kind() {
        "invocation_expression" if let Some(callee) = configured_task(this, node) => {
            earlier(this, callee, start)
        }
        "invocation_expression" => {
            let call = call(this, node, start);
            this.file.respan(call, span);
            call
        }
        "element_access_expression" => {
            let parts = [earlier(this, node, start), this.optional(node, node.last(), Lowering::expression)];
            this.file.add(Kind::Index, span, &parts)
        }
        "element_binding_expression" => match start {
            Some(object) => {
                let parts = [object, key(this, node)];
                this.file.add(Kind::Index, span, &parts)
            }
            None => this.list(Kind::Collect(Collection::List), span, node.children(), Lowering::expression),
        },
        "conditional_access_expression" => {
            let object = earlier(this, node, start);
            let object = this.file.add(Kind::Optional, this.file.span(object), &[object]);
            let rest = node.last().unwrap_or(node);
            this.without_branches(|this| deeper(|| link(this, rest, Some(object))))
        }
        "postfix_unary_expression" => earlier(this, node, start),
        _ => {
            let name = this.name(member_name(node));
            match owner(this, node, start) {
                Some(object) => this.file.add(Kind::Field(name), span, &[object]),
                None => this.global(name, span),
            }
        }
    }
}

/// The callee of `task.ConfigureAwait(false)`. A library writes that after every task, so it leaves no trace.
fn configured_task<'n>(this: &Lowering, call: Node<'n>) -> Option<Node<'n>> {
    let callee = call.first().filter(|callee| callee.is("member_access_expression"))?;
    let is_usual = || call.children_in(Field::Arguments).map(|argument| this.source(argument)).eq(["false"]);
    (this.source(member_name(callee)) == "ConfigureAwait" && is_usual()).then_some(callee)
}

/// What is between the brackets of `?[row, column]`, or of `[row, column] = value` in an initializer.
pub fn key(this: &mut Lowering, node: Node) -> ExprId {
    let parts = Vec::from_iter(node.children().map(|part| this.expression(part)));
    this.file.add_unless_single(Kind::Tuple, node.span(), &parts)
}

/// The chain before a link.
fn earlier(this: &mut Lowering, node: Node, start: Option<ExprId>) -> ExprId {
    match node.first() {
        Some(first) if start.is_some() => deeper(|| link(this, first, start)),
        first => this.optional(node, first, Lowering::expression),
    }
}

/// What has the member that a node names. `None` for `this`, and for the `global` of `global::System`.
fn owner(this: &mut Lowering, node: Node, start: Option<ExprId>) -> Option<ExprId> {
    if node.is("member_binding_expression") {
        return start;
    }
    let is_implied = node.first().is_some_and(|first| first.is("this")) || node.is("alias_qualified_name");
    (!is_implied).then(|| earlier(this, node, start))
}

fn call(this: &mut Lowering, node: Node, start: Option<ExprId>) -> ExprId {
    let callee = node.first().unwrap_or(node).unwrapped(&[Role::Transparent]);
    match callee.grammar_kind() {
        "member_access_expression" | "member_binding_expression" | "qualified_name" => {
            let receiver = owner(this, callee, start);
            this.call_by_name(node, receiver, member_name(callee))
        }
        "identifier" if this.source(callee) == "nameof" => {
            let kind = Kind::Operator(this.name(callee));
            this.with_arguments(node, kind, None, "")
        }
        "identifier" => this.call_by_name(node, None, callee),
        _ => {
            let callee = earlier(this, node, start);
            this.with_arguments(node, Kind::Call, Some(callee), "")
        }
    }
}

/// `ref size` lends a variable, and `out size` lends it to be assigned.
pub fn argument(this: &mut Lowering, node: Node) -> ExprId {
    let written = node.last().unwrap_or(node);
    let borrow = Kind::Borrow { mutable: true };
    let value = match (node.token("out"), node.token("ref")) {
        (Some(out), _) => this.list(borrow, out.span().to(node.span()), [written], operators::target),
        (_, Some(lent)) => this.list(borrow, lent.span().to(node.span()), [written], Lowering::expression),
        // The grammar may also take the `ref` for a part of the value.
        _ if written.is("ref_expression") => {
            this.list(borrow, written.span(), written.first(), Lowering::expression)
        }
        _ => this.expression(written),
    };
    match node.field(Field::Name) {
        Some(name) => this.named_argument(this.source(name), node.span(), value),
        None => value,
    }
}

/// `ref size` as a value, which a variable may keep.
pub fn reference(this: &mut Lowering, node: Node) -> ExprId {
    let place = this.optional(node, node.first(), Lowering::expression);
    this.share(place);
    this.file.add(Kind::Borrow { mutable: true }, node.span(), &[place])
}
