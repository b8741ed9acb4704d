//! The constructs of C that fit no role.

use crate::frontend::driver::{Labels, Lowering, Node, Role, SWITCH};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

/// A declarator and those inside it, down to the name: `*rows[3]`, `rows[3]`, `rows`.
pub fn declarators(outermost: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(Some(outermost), |node| {
        node.field(Field::Declarator).or_else(|| node.first().filter(|_| node.kind() == Role::Ignored))
    })
}

pub fn function(this: &mut Lowering, node: Node) -> ExprId {
    let parts = || node.fields(Field::Declarator).flat_map(declarators);
    let (Some(name), Some(body)) = (parts().last(), node.field(Field::Body)) else {
        return this.absent(node);
    };
    let signature = parts().filter(|part| part.is("function_declarator")).last();
    this.named(this.source(name), node, |this| this.function_with(node, body, signature))
}

pub fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    for declarator in node.fields(Field::Declarator) {
        let is_prototype = |part: Node| {
            part.is("function_declarator") && part.first().is_some_and(|name| name.kind() == Role::Identifier)
        };
        let name = declarators(declarator).last().filter(|name| name.kind() == Role::Identifier);
        let Some(name) = name.filter(|_| !declarators(declarator).any(is_prototype)) else { continue };
        let target = this.declare(name);
        // The next call reads what this one stores.
        let is_static = node.children().any(|part| this.source(part) == "static");
        if is_static && let Kind::Bind(symbol) = this.file.kind(target) {
            this.file.symbol_mut(symbol).shared = true;
        }
        if let Some(value) = declarator.field(Field::Value).map(|value| this.expression(value)) {
            let assignment = this.file.add(Kind::Assign, declarator.span(), &[target, value]);
            this.file.push(assignment);
        }
    }
    this.absent(node)
}

pub fn labels(this: &mut Lowering, case: Node) -> Labels {
    if case.is("case_statement") { this.values(case, case.fields(Field::Value)) } else { Labels::default() }
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.falling_switch(SWITCH, node, labels)
}

/// A case that is no child of its switch, as in Duff's device.
pub fn inner_case(this: &mut Lowering, node: Node) -> ExprId {
    let labels = labels(this, node);
    this.inner_case(node, labels);
    let statements = node.children().filter(|child| child.field_name() != Field::Value);
    statements.for_each(|child| this.statement(child));
    this.absent(node)
}

/// The label of the body of a `__try`.
const LEAVE: &str = "__leave";

pub fn leave(this: &mut Lowering, node: Node) -> ExprId {
    this.add_named(|label| Kind::Break { label: Some(label) }, LEAVE, node.span(), &[])
}

/// `__try`, with `__except` or `__finally`.
pub fn structured_exceptions(this: &mut Lowering, node: Node) -> ExprId {
    let (body, absent, clause) =
        (this.block_in(node, Field::Body), this.absent(node), node.last().unwrap_or(node));
    let body = this.add_named(Kind::Labelled, LEAVE, this.file.span(body), &[body]);
    if clause.is("seh_finally_clause") {
        let cleanup = this.block_in(clause, Field::Body);
        return this.file.add(Kind::Try, node.span(), &[body, absent, cleanup]);
    }
    let filter = this.optional(clause, clause.first(), Lowering::condition);
    let parts = [filter, absent, this.block_in(clause, Field::Body)];
    let handler = this.file.add(Kind::Handler { group: false }, clause.span(), &parts);
    this.file.add(Kind::Try, node.span(), &[body, absent, absent, handler])
}

/// `"%" PRIu64 " bytes"` is one text.
pub fn joined_text(this: &mut Lowering, node: Node) -> ExprId {
    this.add_named(Kind::Text, &this.text_of(node.children()), node.span(), &[])
}

/// `.size = 3` or `[3] = x`
pub fn designated(this: &mut Lowering, node: Node) -> ExprId {
    let key = node.first().unwrap_or(node);
    let value = this.optional(node, node.field(Field::Value), Lowering::expression);
    if key.kind() == Role::Ignored {
        return this.add_named(Kind::Member, this.source(key.first().unwrap_or(key)), node.span(), &[value]);
    }
    let key = this.expression(key);
    this.file.add(Kind::Pair, node.span(), &[key, value])
}
