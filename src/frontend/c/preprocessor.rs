//! Which conditions of an `#if` are known in C.

use crate::frontend::driver::{self, directive_words};
use crate::frontend::token::Token;

pub fn choose_branches(text: &str, tokens: &mut Vec<Token>) {
    driver::choose_branches(text, tokens, known_condition);
}

fn known_condition(line: &str) -> Option<bool> {
    let (name, condition, code) = directive_words(line);
    match condition[..] {
        _ if code.contains("||") || code.contains('<') => None,
        ["0"]
        | ["0", "&&", ..]
        | ["__cplusplus", ..]
        | ["defined", "__cplusplus", ..]
        | [_, "&&", "defined", "__cplusplus"] => Some(name.ends_with("ndef")),
        ["1"] | ["!defined", "__cplusplus"] => Some(true),
        _ => None,
    }
}
