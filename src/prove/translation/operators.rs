//! What operators mean, whatever the engine.

use crate::ir::{Builtin, Collection, ExprId, File, Kind, Op};
use crate::prove::solver::{Formula, Formulas, Sum};

/// The comparison that says the same of the operands in the other order.
pub fn reversed(op: Op) -> Op {
    match op {
        Op::Less => Op::Greater,
        Op::LessOrEqual => Op::GreaterOrEqual,
        Op::GreaterOrEqual => Op::LessOrEqual,
        Op::Greater => Op::Less,
        symmetric => symmetric,
    }
}

/// When a comparison holds of an integer and zero.
pub fn compare_with_zero(formulas: &mut Formulas, op: Op, sum: &Sum) -> Formula {
    match op {
        Op::Less => formulas.between(None, sum, Some(-1)),
        Op::LessOrEqual => formulas.between(None, sum, Some(0)),
        Op::Greater => formulas.between(Some(1), sum, None),
        Op::GreaterOrEqual => formulas.between(Some(0), sum, None),
        _ => formulas.between(Some(0), sum, Some(0)),
    }
}

/// The result of an operator on two integers, if it is linear in them.
pub fn linear(op: Op, left: &Sum, right: &Sum) -> Option<Sum> {
    match op {
        Op::Add => left.clone().plus(1, right),
        Op::Subtract => left.clone().plus(-1, right),
        Op::Multiply if left.weights.is_empty() => Sum::default().plus(left.constant, right),
        Op::Multiply if right.weights.is_empty() => Sum::default().plus(right.constant, left),
        _ => None,
    }
}

/// The least or the greatest value of a type, if `name` is what the language calls one of those.
pub fn integer_limit(file: &File, builtin: Builtin, name: &str) -> Option<i128> {
    let Builtin::Integer(low, high) = builtin else { return None };
    [low, high][file.semantics.library.integer_limits?.iter().position(|limit| *limit == name)?]
}

pub fn is_spread(file: &File, parts: &[ExprId]) -> bool {
    parts.iter().any(|&part| file.kind(part) == Kind::Splat)
}

/// The members of a collection that is written out, as in `x in (1, 2)`.
pub fn listed(file: &File, collection: ExprId) -> Option<&[ExprId]> {
    let (kind, members) = file.view(collection);
    let is_listed = matches!(kind, Kind::Tuple | Kind::Collect(Collection::List | Collection::Set));
    (is_listed && !is_spread(file, members)).then_some(members)
}

/// One step of `a < b < c`, such as `< c`.
pub struct Link {
    pub op: Op,
    pub right: ExprId,
    pub is_negated: bool,
}

impl Link {
    pub fn of(file: &File, link: ExprId) -> Option<Self> {
        match file.view(link) {
            (Kind::Not, &[inner]) => Some(Self { is_negated: true, ..Self::of(file, inner)? }),
            (Kind::Unary(op), &[right]) => Some(Self { op, right, is_negated: false }),
            _ => None,
        }
    }
}
