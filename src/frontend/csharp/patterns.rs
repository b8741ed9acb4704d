//! Patterns, and what tests them: `is`, and the arms of a switch.
//!
//! Only types tell `Point(1, 2)` from a call, or `Red` from a type, so the grammar reads some patterns as expressions.

use crate::frontend::driver::{Labels, Lowering, Node, Role, Unmatched};
use crate::frontend::lower::Lower;
use crate::ir::{Collection, ExprId, Kind, Op, Span, deeper};

/// `value is null` is `value == null`, and `value is not Pattern` is `!(value is Pattern)`.
pub fn test(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.first(), Lowering::expression);
    let whole = this.optional(node, node.last(), pattern);
    let tested = if let (Kind::Not, &[inner]) = this.file.view(whole) { inner } else { whole };
    let kind = match this.file.kind(tested) {
        Kind::Constant(_) => Kind::Binary(Op::InstanceOf),
        literal if literal.is_literal() => Kind::Binary(Op::Equal),
        _ => Kind::Matches,
    };
    let test = this.file.add(kind, node.span(), &[value, tested]);
    if tested == whole { test } else { this.file.add(Kind::Not, node.span(), &[test]) }
}

/// It throws if no arm is taken.
pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    let subject = this.optional(node, node.first(), Lowering::expression);
    this.choice(node.span(), subject, node.children().skip(1), Unmatched::Raises, |this, arm| {
        (labels(this, arm), this.optional(arm, arm.last(), Lowering::expression))
    })
}

/// Those of an arm or a section. `case 1 or 2:` is `case 1: case 2:`.
pub fn labels(this: &mut Lowering, arm: Node) -> Labels {
    let whole = this.optional(arm, arm.first(), pattern);
    let patterns = if let (Kind::Either, any) = this.file.view(whole) { any.to_vec() } else { vec![whole] };
    let guard = arm.children().nth(1).filter(|guard| guard.is("when_clause"));
    Labels { patterns, guard: guard.map(|guard| this.expression(guard)) }
}

pub fn pattern(this: &mut Lowering, node: Node) -> ExprId {
    deeper(|| lower(this, node))
}

fn lower(this: &mut Lowering, node: Node) -> ExprId {
    let span = node.span();
    let last = node.last().unwrap_or(node);
    match node.grammar_kind() {
        "and_pattern" | "or_pattern" | "negated_pattern" => combination(this, node),
        "constant_pattern" | "parenthesized_pattern" | "parenthesized_expression" | "type_pattern" => {
            pattern(this, last)
        }
        "subpattern" | "argument" => match node.first().filter(|_| node.has(":")) {
            Some(path) => {
                let kind = Kind::Member(this.name_of_tokens(path.span()));
                this.list(kind, span, [last], pattern)
            }
            None => pattern(this, last),
        },
        "var_pattern" => designation(this, last),
        "declaration_pattern" | "declaration_expression" => declaration(this, node),
        "invocation_expression" if node.first().is_some_and(|callee| this.source(callee) == "nameof") => {
            this.case_value(node)
        }
        "recursive_pattern" | "invocation_expression" => recursive(this, node),
        "tuple_expression" => this.list(Kind::Tuple, span, node.children(), pattern),
        "list_pattern" => {
            let closing = node.token("]").unwrap_or(node).span();
            let elements = node.children().filter(|element| element.span().end < closing.end);
            let list = this.list(Kind::Collect(Collection::List), span.to(closing), elements, pattern);
            also_bound(this, list, node.last().filter(|last| last.span().start >= closing.end))
        }
        "slice_pattern" if node.first().is_none() => this.file.leaf(Kind::Rest, span),
        "slice_pattern" => this.list(Kind::Splat, span, [last], pattern),
        "relational_pattern" => {
            let kind = this.operator(node.operator(), span, Kind::Unary);
            this.list(kind, span, [last], Lowering::case_value)
        }
        _ if this.source(node) == "_" => this.file.leaf(Kind::Wildcard, span),
        _ if matches!(node.kind(), Role::Identifier | Role::Ignored | Role::Transparent) => {
            constant(this, node)
        }
        _ => this.case_value(node),
    }
}

/// A type, or a constant.
fn constant(this: &mut Lowering, node: Node) -> ExprId {
    let name = this.name_of_tokens(node.span());
    this.file.leaf(Kind::Constant(name), node.span())
}

/// A new variable, `_`, or a tuple of those.
pub fn designation(this: &mut Lowering, node: Node) -> ExprId {
    if node.is("parenthesized_variable_designation") {
        return deeper(|| this.list(Kind::Tuple, node.span(), node.children(), designation));
    }
    if this.source(node) == "_" {
        return this.file.leaf(Kind::Wildcard, node.span());
    }
    let name = this.name(node);
    this.declare_anew(name, node.span())
}

fn also_bound(this: &mut Lowering, test: ExprId, variable: Option<Node>) -> ExprId {
    let Some(variable) = variable.filter(|&variable| this.source(variable) != "_") else { return test };
    let variable = designation(this, variable);
    this.file.add_spanning(Kind::Both, &[test, variable])
}

/// `Point p`
fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    let written = node.first().unwrap_or(node);
    let variable = node.last().unwrap_or(node);
    match (this.source(written), this.source(variable)) {
        ("var", _) => designation(this, variable),
        (_, "_") => constant(this, written),
        _ => {
            let test = this.add_named(Kind::Construct, this.type_name(written), written.span(), &[]);
            also_bound(this, test, Some(variable))
        }
    }
}

/// `Point(1, var y) { Z: > 0 } p`, of which each part is optional.
fn recursive(this: &mut Lowering, node: Node) -> ExprId {
    let is_clause = |part: &Node| {
        matches!(
            part.grammar_kind(),
            "positional_pattern_clause" | "property_pattern_clause" | "argument_list"
        )
    };
    let Some(last_clause) = node.children().filter(is_clause).last() else {
        let inner = this.optional(node, node.first(), pattern);
        return also_bound(this, inner, node.last());
    };
    let written = node.first().filter(|first| !is_clause(first)).map(|written| this.type_name(written));
    let parts = node.children().filter(is_clause).flat_map(Node::children);
    let span = node.span().to(last_clause.span());
    let test = match written {
        Some("var") => this.list(Kind::Tuple, span, parts, variables),
        None if last_clause.is("positional_pattern_clause") => this.list(Kind::Tuple, span, parts, pattern),
        _ => {
            let kind = Kind::Construct(this.file.names.intern(written.unwrap_or_default()));
            this.list(kind, span, parts, pattern)
        }
    };
    also_bound(this, test, node.last().filter(|last| !is_clause(last)))
}

/// A part of `var (a, (b, c))`, where the grammar has taken `var` for a name.
fn variables(this: &mut Lowering, node: Node) -> ExprId {
    match (node.first(), node.children().nth(1)) {
        (_, Some(_)) => deeper(|| this.list(Kind::Tuple, node.span(), node.children(), variables)),
        (Some(only), _) if node.kind() != Role::Identifier => deeper(|| variables(this, only)),
        _ => designation(this, node),
    }
}

/// `not` binds tightest and `or` loosest. The grammar lets a `not` take all that follows, so this reads them in order.
fn combination(this: &mut Lowering, node: Node) -> ExprId {
    let mut alternatives = Vec::new();
    let mut required = Vec::new();
    let mut negations: Vec<Span> = Vec::new();
    let mut unread = vec![node];
    while let Some(part) = unread.pop() {
        match part.grammar_kind() {
            "and_pattern" | "or_pattern" | "negated_pattern" => {
                unread.extend(Vec::from_iter(part.parts()).into_iter().rev())
            }
            "and" => {}
            "not" => negations.push(part.span()),
            "or" => alternatives.push(joined(this, Kind::Both, &std::mem::take(&mut required))),
            _ => {
                let mut operand = pattern(this, part);
                while let Some(not) = negations.pop() {
                    operand = this.file.add(Kind::Not, not.to(part.span()), &[operand]);
                }
                required.push(operand);
            }
        }
    }
    alternatives.push(joined(this, Kind::Both, &required));
    joined(this, Kind::Either, &alternatives)
}

/// There is at least one.
fn joined(this: &mut Lowering, kind: Kind, patterns: &[ExprId]) -> ExprId {
    if let &[only] = patterns { only } else { this.file.add_spanning(kind, patterns) }
}
