//! The statements that fit no role.

use rustc_hash::FxHashSet;

use super::{creations, operators, patterns};
use crate::frontend::driver::{Binding, Caught, Labels, Lowering, Node, Role, SWITCH};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name, Span};

/// What follows the `=` of a variable or a parameter.
pub fn initial_value(node: Node) -> Option<Node> {
    node.last().filter(|_| node.has("="))
}

/// Declares the variables of a `variable_declaration`. Gives the span, the target and the value of each that has one.
fn declared(this: &mut Lowering, node: Node) -> Vec<(Span, ExprId, ExprId)> {
    let written_type = node.field(Field::Type).unwrap_or(node);
    let mut variables = Vec::new();
    for declarator in node.children().filter(|child| child.is("variable_declarator")) {
        let name = declarator.field(Field::Name).unwrap_or(declarator);
        let value = initial_value(declarator).map(|value| match value.grammar_kind() {
            "implicit_object_creation_expression" => creations::object_of(this, value, Some(written_type)),
            _ => this.bound_to(name, value),
        });
        let target = this.declare(name);
        if written_type.is("ref_type") {
            this.share(target);
        }
        variables.extend(value.map(|value| (declarator.span(), target, value)));
    }
    variables
}

pub fn variables(this: &mut Lowering, node: Node) -> ExprId {
    for (span, target, value) in declared(this, node) {
        let assignment = this.file.add(Kind::Assign, span, &[target, value]);
        this.file.push(assignment);
    }
    this.absent(node)
}

/// With `using`, it guards the rest of its block.
pub fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    let list = node.last().unwrap_or(node);
    if !node.has("using") {
        return variables(this, list);
    }
    for (span, target, value) in declared(this, list) {
        let guard = this.guard_rest(span, value, target, node.has("await"));
        this.file.push(guard);
    }
    this.absent(node)
}

pub fn using(this: &mut Lowering, node: Node) -> ExprId {
    let kind = Kind::With { is_async: node.has("await") };
    this.scoped(node, |this| {
        let resources = match node.first() {
            Some(list) if list.is("variable_declaration") => declared(this, list),
            value => vec![(node.span(), this.absent(node), this.optional(node, value, Lowering::expression))],
        };
        let body = this.block_in(node, Field::Body);
        resources.into_iter().rfold(body, |body, (start, target, manager)| {
            this.file.add(kind, start.to(node.span()), &[manager, target, body])
        })
    })
}

pub fn lock(this: &mut Lowering, node: Node) -> ExprId {
    let manager = this.optional(node, node.first(), Lowering::expression);
    let parts = [manager, this.absent(node), this.optional(node, node.last(), Lowering::block)];
    this.file.add(Kind::With { is_async: false }, node.span(), &parts)
}

/// Like `using`, it holds on to something while its body runs.
pub fn fixed(this: &mut Lowering, node: Node) -> ExprId {
    this.scoped(node, |this| {
        let pointers = declared(this, node.first().unwrap_or(node));
        let mut body = this.optional(node, node.last(), Lowering::block);
        for (start, pointer, pinned) in pointers.into_iter().rev() {
            let pinned = this.add_named(Kind::Operator, "fixed", this.file.span(pinned), &[pinned]);
            body = this.file.add(
                Kind::With { is_async: false },
                start.to(node.span()),
                &[pinned, pointer, body],
            );
        }
        body
    })
}

pub fn each(this: &mut Lowering, node: Node) -> ExprId {
    let iterable = this.optional(node, node.field(Field::Right), Lowering::expression);
    let variable = node.field(Field::Left);
    this.each_by(node, iterable, |this| {
        let target = match variable {
            Some(name) if name.kind() == Role::Identifier => this.pattern(name, Binding::Declare),
            parts => this.optional(node, parts, operators::target),
        };
        if node.field(Field::Type).is_some_and(|written| written.is("ref_type")) {
            this.share(target);
        }
        target
    })
}

pub fn yield_statement(this: &mut Lowering, node: Node) -> ExprId {
    let kind = if node.has("break") { Kind::Return } else { Kind::Yield };
    this.list(kind, node.span(), node.first(), Lowering::expression)
}

pub fn try_statement(this: &mut Lowering, node: Node) -> ExprId {
    let body = this.block_in(node, Field::Body);
    this.try_statement(node, body, |this, clause| {
        let caught = clause.child_called("catch_declaration").unwrap_or(clause);
        let types = this.optional(clause, caught.field(Field::Type), |this, written| {
            this.add_named(Kind::Constant, this.type_name(written), written.span(), &[])
        });
        let target = this.optional(clause, caught.field(Field::Name), Lowering::declare);
        Caught {
            types,
            target,
            filter: clause.child(Role::Transparent).map(|filter| this.expression(filter)),
        }
    })
}

/// The label to which a `goto case` leads, given the `goto` or the section, and the start of their switch.
fn case_label(this: &mut Lowering, node: Node, switch: u32) -> Name {
    let value = node.first().filter(|_| node.has("case")).map(|value| this.name_of_tokens(value.span()));
    let label = format!("case {} at {switch}", value.map_or("", |value| this.file.names.text(value)));
    this.file.names.intern(&label)
}

fn leads_to_case(node: Node) -> bool {
    node.is("goto_statement") && (node.has("case") || node.has("default"))
}

pub fn goto(this: &mut Lowering, node: Node) -> ExprId {
    let label = if leads_to_case(node) {
        case_label(this, node, this.context.switch_start)
    } else {
        this.name(node.first().unwrap_or(node))
    };
    this.file.leaf(Kind::Goto(label), node.span())
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    let lowered = this.falling_switch(SWITCH, node, |this, section| match section.first() {
        Some(_) if section.has("case") => patterns::labels(this, section),
        _ => {
            Labels { patterns: vec![this.file.leaf(Kind::Wildcard, section.span().beginning())], guard: None }
        }
    });
    let start = node.span().start;
    let jumps = node.descendants(|inner| !inner.is("switch_statement")).filter(|&inner| leads_to_case(inner));
    let mut wanted = FxHashSet::from_iter(jumps.map(|jump| case_label(this, jump, start)));
    if wanted.is_empty() {
        return lowered;
    }
    let mut parts = this.file.children(lowered).to_vec();
    for section in node.children_in(Field::Body) {
        let label = case_label(this, section, start);
        let arms = parts[1..].partition_point(|&arm| this.file.span(arm).start <= section.span().start);
        if wanted.remove(&label) && arms > 0 {
            parts[arms] = with_label(this, parts[arms], label);
        }
    }
    this.file.add(SWITCH, node.span(), &parts)
}

/// The same arm, with a label at the start of its body.
fn with_label(this: &mut Lowering, arm: ExprId, label: Name) -> ExprId {
    let &[pattern, guard, body] = this.file.children(arm) else { return arm };
    let body = this.after_label(label, body);
    this.file.add(Kind::Arm, this.file.span(arm), &[pattern, guard, body])
}
