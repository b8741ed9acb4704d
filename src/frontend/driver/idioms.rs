//! Shapes of code from which languages tell their idioms.

use crate::ir::{ExprId, File, Kind, Op};

/// The condition and the jump of `if (condition) jump;`.
pub fn guard(file: &File, statement: ExprId) -> Option<(ExprId, ExprId)> {
    let (Kind::If, &[condition, branch]) = file.view(statement) else { return None };
    let &[jump] = file.children(branch) else { return None };
    file.kind(jump).is_jump().then_some((condition, jump))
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
