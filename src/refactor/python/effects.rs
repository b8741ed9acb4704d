//! Which top-level statements do more than to define things.

use super::standard::QUIET_CALLS;
use crate::frontend::TokenKind;
use crate::frontend::python::Statement;
use crate::refactor::interface::is_among;

pub fn has_effect(statement: &Statement) -> bool {
    let word = |index: usize| statement.word(index);
    let is_loud_call = |index: usize| {
        word(index + 1) == "("
            && statement.tokens[index].kind == TokenKind::Word
            && !is_among(QUIET_CALLS, word(index))
    };
    let is_store =
        || word(1) == "[" || statement.targets().iter().any(|&target| word(target.wrapping_sub(1)) == ".");
    match word(0) {
        "@" => {
            let decorator = statement.outermost().map(word).take_while(|&word| word != "(").last();
            !decorator.is_some_and(|name| is_among(QUIET_CALLS, name))
        }
        "def" | "class" | "async" => (3..statement.tokens.len()).any(is_loud_call),
        "raise" | "assert" => true,
        _ => (0..statement.tokens.len()).any(is_loud_call) || is_store(),
    }
}
