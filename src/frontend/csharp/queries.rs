//! A query is a comprehension that runs when its result is read.
//!
//! ```text
//! from row in rows where row.IsOpen select row.Size        (row.Size for row in rows if row.IsOpen)
//! ```

use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Op};

const EACH: Kind = Kind::Each { is_async: false };

pub fn query(this: &mut Lowering, node: Node) -> ExprId {
    this.scoped(node, |this| this.without_branches(|this| clauses(this, node)))
}

fn clauses(this: &mut Lowering, node: Node) -> ExprId {
    let mut parts = Vec::new();
    let mut result = this.absent(node);
    for clause in node.children() {
        let span = clause.span();
        let last = clause.last().unwrap_or(clause);
        match clause.grammar_kind() {
            "from_clause" => parts.push(each(this, clause, last)),
            "join_clause" => join(this, clause, &mut parts),
            "let_clause" => {
                let value = this.expression(last);
                let target = variable(this, clause);
                parts.push(this.file.add(Kind::Assign, span, &[target, value]));
            }
            "where_clause" => parts.push(this.expression(last)),
            "order_by_clause" => parts.push(ordering(this, clause)),
            // What follows `into` is a query of the one before.
            "identifier" => {
                let target = variable(this, clause);
                parts.push(this.file.add_spanning(EACH, &[result, target]));
            }
            _ => {
                let values = Vec::from_iter(clause.children().map(|value| this.expression(value)));
                parts.push(match values[..] {
                    [selected] => selected,
                    _ => this.add_named(Kind::Operator, "group", span, &values),
                });
                let kind = Kind::Comprehension(Collection::Generator);
                result = this.file.add(kind, node.span().to(span), &std::mem::take(&mut parts));
            }
        }
    }
    result
}

/// The one that a clause declares.
fn variable(this: &mut Lowering, clause: Node) -> ExprId {
    let written = clause.field(Field::Name).unwrap_or(clause);
    let name = this.name(written);
    this.declare_anew(name, written.span())
}

fn each(this: &mut Lowering, clause: Node, source: Node) -> ExprId {
    let parts = [this.expression(source), variable(this, clause)];
    this.file.add(EACH, clause.span().to(source.span()), &parts)
}

/// A loop and a filter. With `into`, a further variable gathers what passes.
fn join(this: &mut Lowering, clause: Node, parts: &mut Vec<ExprId>) {
    let mut values = clause.children().filter(|part| !matches!(part.field_name(), Field::Type | Field::Name));
    let (Some(source), Some(outer), Some(inner)) = (values.next(), values.next(), values.next()) else {
        return;
    };
    parts.push(each(this, clause, source));
    let keys = outer.span().to(inner.span());
    parts.push(this.list(Kind::Binary(Op::Equal), keys, [outer, inner], Lowering::expression));
    if let Some(into) = values.next() {
        let gathered = this.add_named(Kind::Operator, "into", into.span(), &[]);
        let target = variable(this, into);
        parts.push(this.file.add(Kind::Assign, into.span(), &[target, gathered]));
    }
}

fn ordering(this: &mut Lowering, clause: Node) -> ExprId {
    let mut keys = Vec::new();
    for part in clause.parts() {
        if part.kind() != Role::Token {
            keys.push(this.expression(part));
        } else if let Some(key) = keys.pop_if(|_| part.spelling() == "descending") {
            keys.push(this.add_named(
                Kind::Operator,
                "descending",
                this.file.span(key).to(part.span()),
                &[key],
            ));
        }
    }
    this.add_named(Kind::Operator, "orderby", clause.span(), &keys)
}
