//! Arrays, as values and as the targets that take one apart.

use super::variables::{reference, share_place};
use crate::frontend::driver::{Binding, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::ir::{Collection, ExprId, Kind, deeper};

/// An array with a key is a map.
pub fn array(this: &mut Lowering, node: Node) -> ExprId {
    let has_keys = node.children().any(|element| element.has("=>"));
    this.list(collection(has_keys), node.span(), node.children(), Lowering::expression)
}

fn collection(has_keys: bool) -> Kind {
    Kind::Collect(if has_keys { Collection::Map } else { Collection::List })
}

/// `value` or `key => value`, in an array or after `yield`.
pub fn element(this: &mut Lowering, node: Node) -> ExprId {
    let value = node.last().unwrap_or(node);
    let key = node.first().filter(|_| node.has("=>"));
    keyed(this, key, value, |this| match key {
        _ if value.is("by_ref") => {
            let place = this.expression(value);
            reference(this, place, value.span())
        }
        Some(key) if key.kind() == Role::Text => this.bound_to(key, value),
        _ => this.expression(value),
    })
}

/// What `lower` gives for the `value`, under its key if it has one.
fn keyed(
    this: &mut Lowering,
    key: Option<Node>,
    value: Node,
    lower: impl FnOnce(&mut Lowering) -> ExprId,
) -> ExprId {
    let Some(key) = key else { return lower(this) };
    let span = key.span().to(value.span());
    if key.kind() == Role::Text {
        let value = lower(this);
        return this.add_named(Kind::Member, &this.text_of([key]), span, &[value]);
    }
    let parts = [this.expression(key), lower(this)];
    this.file.add(Kind::Pair, span, &parts)
}

/// What is assigned to: a place, with or without `&`, or `[$a, , 'key' => $b]`.
pub fn target(this: &mut Lowering, node: Node) -> ExprId {
    if node.is("list_literal") || node.is("array_creation_expression") {
        return deeper(|| destructuring(this, node));
    }
    let place = this.pattern(node, Binding::Assign);
    if node.is("by_ref") {
        share_place(this, place);
    }
    place
}

fn destructuring(this: &mut Lowering, node: Node) -> ExprId {
    let mark = this.file.open();
    let mut has_keys = false;
    // The key, if there is one, and the target, since the last comma.
    let mut element: Vec<Node> = Vec::new();
    for part in node.parts() {
        match part.spelling() {
            "" if part.is("array_element_initializer") => element.extend(part.children()),
            "" => element.push(part),
            "," if element.is_empty() => {
                let skipped = this.file.leaf(Kind::Wildcard, part.span().beginning());
                this.file.push(skipped);
            }
            "," | "]" | ")" if let Some(value) = element.pop() => {
                let key = element.pop();
                has_keys |= key.is_some();
                let lowered = keyed(this, key, value, |this| target(this, value));
                this.file.push(lowered);
            }
            _ => {}
        }
    }
    this.file.close(mark, collection(has_keys), node.span())
}

/// `$array[key]`, or `$array[]`, whose index is absent.
pub fn index(this: &mut Lowering, node: Node) -> ExprId {
    let array = this.object(node);
    let index =
        this.in_chain(node.span(), |this| this.optional(node, node.children().nth(1), Lowering::expression));
    this.file.add(Kind::Index, node.span(), &[array, index])
}
