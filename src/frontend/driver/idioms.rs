//! Shapes of code from which languages tell their idioms.

use crate::ir::{ExprId, File, Kind, Op};

/// `if (condition) { report; exit; }`, with at most two simple statements before the last.
pub struct Guard {
    pub condition: ExprId,
    pub branch: ExprId,
    pub exit: ExprId,
}

/// `None` unless the last statement leaves: it jumps, or calls what never returns.
pub fn guard(file: &File, statement: ExprId) -> Option<Guard> {
    let (Kind::If, &[condition, branch]) = file.view(statement) else { return None };
    let (&exit, reports) = file.children(branch).split_last()?;
    let leaves = file.kind(exit).is_jump()
        || file.called_name(exit).is_some_and(|name| file.semantics.library.diverging.contains(&name));
    (leaves && reports.len() <= 2 && reports.iter().all(|&report| !file.expr(report).has_control))
        .then_some(Guard { condition, branch, exit })
}

/// Whether it is `variable == null`, or the opposite.
pub fn is_null_test(file: &File, condition: ExprId) -> bool {
    match file.view(condition) {
        (Kind::Not, &[operand]) if file.kind(operand) != Kind::Not => is_null_test(file, operand),
        (Kind::Binary(Op::Equal), &[left, right]) => {
            matches!((file.kind(left), file.kind(right)), (Kind::Var(_), Kind::None))
        }
        _ => false,
    }
}

/// Whether the start or the step of a counting loop is the usual one: `i = 0`, or `i++`.
pub fn is_plain_counting(file: &File, part: ExprId) -> bool {
    let &[only] = file.children(part) else { return false };
    let is = |number: ExprId, wanted: &str| matches!(file.kind(number), Kind::Integer(value) if file.names.text(value) == wanted);
    match file.view(only) {
        (Kind::Assign, &[_, value]) => is(value, "0"),
        (Kind::Update(Op::Add), &[_, value]) => is(value, "1"),
        _ => false,
    }
}
