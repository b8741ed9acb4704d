//! Assignments, their targets, and the patterns of `in`.

use super::names::{bound, name, variable};
use super::strings::key_name;
use super::values::values;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Span, deeper};

/// What stands before `=` or `+=`, as it is read.
fn place(this: &mut Lowering, node: Node) -> ExprId {
    match node.field(Field::Method) {
        Some(attribute) => {
            let object = this.object(node);
            let name = this.name(attribute);
            this.file.add(Kind::Field(name), node.span(), &[object])
        }
        None if node.is("identifier") => variable(this, this.source(node), node.span()),
        None => this.expression(node),
    }
}

pub fn target(this: &mut Lowering, node: Node) -> ExprId {
    let kind = if node.is("rest_assignment") {
        Kind::Splat
    } else if node.is("left_assignment_list") || node.is("destructured_left_assignment") {
        Kind::Tuple
    } else {
        let place = place(this, node);
        return this.assigned(place, node.span());
    };
    deeper(|| this.list(kind, node.span(), node.children(), target))
}

/// The target comes first, since the value already sees a new variable.
pub fn assignment(this: &mut Lowering, node: Node) -> ExprId {
    let left = node.first().unwrap_or(node);
    let right = node.last().unwrap_or(node);
    let target = target(this, left);
    let lower = |this: &mut Lowering| match right {
        _ if right.is("right_assignment_list") => values(this, right).unwrap_or(target),
        _ => this.expression(right),
    };
    let is_name = left.parts().next().is_none();
    let value = if is_name { this.named(this.source(left), right, lower) } else { lower(this) };
    if let (Kind::Tuple, (Kind::Collect(Collection::List), items)) =
        (this.file.kind(target), this.file.view(value))
    {
        let items = items.to_vec();
        let values = this.file.add(Kind::Tuple, right.span(), &items);
        return this.file.add(Kind::Assign, node.span(), &[target, values]);
    }
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

pub fn update(this: &mut Lowering, node: Node) -> ExprId {
    let target = this.optional(node, node.first(), place);
    this.update(node, target)
}

/// `value in pattern` says whether it matches, and `value => pattern` raises unless it does.
pub fn one_line_match(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let value = this.optional(node, node.field(Field::Value), Lowering::expression);
    let pattern = this.optional(node, node.field(Field::Pattern), pattern);
    if node.is("test_pattern") {
        return this.file.add(Kind::Matches, span, &[value, pattern]);
    }
    let failure = this.file.leaf(Kind::Raise, Span { start: span.end, ..span });
    this.file.add(Kind::LetElse, span, &[pattern, value, failure])
}

pub fn pattern(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let class = node.field(Field::Class);
    let kind = match node.grammar_kind() {
        "identifier" if this.source(node).starts_with("__") && this.source(node).ends_with("__") => {
            return name(this, node);
        }
        "identifier" => return bound(this, this.source(node), span),
        "parenthesized_pattern" => return deeper(|| this.optional(node, node.first(), pattern)),
        "variable_reference_pattern" | "expression_reference_pattern" => {
            return this.without_branches(|this| this.optional(node, node.first(), Lowering::expression));
        }
        "keyword_pattern" => return keyword_pattern(this, node),
        "array_pattern" | "find_pattern" | "hash_pattern" if let Some(class) = class => {
            Kind::Construct(this.name_of_tokens(class.span()))
        }
        "array_pattern" | "find_pattern" => Kind::Collect(Collection::List),
        "hash_pattern" => Kind::Collect(Collection::Map),
        "alternative_pattern" => Kind::Either,
        "as_pattern" => Kind::Both,
        "splat_parameter" => Kind::Splat,
        "hash_splat_parameter" => Kind::SplatMap,
        "hash_splat_nil" => Kind::None,
        _ => return this.case_value(node),
    };
    let parts = node.children().filter(|part| part.field_name() != Field::Class);
    deeper(|| this.list(kind, span, parts, pattern))
}

/// `size:` alone binds `size`.
fn keyword_pattern(this: &mut Lowering, node: Node) -> ExprId {
    let key = node.first().unwrap_or(node);
    let name = key_name(this, node, key).unwrap_or_default();
    let value = match node.field(Field::Value) {
        Some(value) => pattern(this, value),
        None => bound(this, &name, key.span()),
    };
    this.add_named(Kind::Member, &name, node.span(), &[value])
}
