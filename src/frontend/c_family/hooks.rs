//! The constructs of both grammars that fit no role.

use crate::frontend::driver::{Labels, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

/// A declarator and those inside it, down to the name: `*rows[3]`, `rows[3]`, `rows`.
pub fn declarators(outermost: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(Some(outermost), |node| {
        node.field(Field::Declarator).or_else(|| node.first().filter(|_| node.kind() == Role::Ignored))
    })
}

pub fn labels(this: &mut Lowering, case: Node) -> Labels {
    if case.is("case_statement") { this.values(case, case.fields(Field::Value)) } else { Labels::default() }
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
