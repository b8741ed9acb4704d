//! Which conditions of an `#if` are known in C++.

use crate::frontend::driver::{choose_branches, directive_words};
use crate::frontend::token::Token;

pub fn preprocess(text: &str, tokens: &mut Vec<Token>) {
    choose_branches(text, tokens, known_condition);
}

/// `__cplusplus` is defined, but its value is not known.
fn known_condition(line: &str) -> Option<bool> {
    let (name, condition, code) = directive_words(line);
    match condition[..] {
        ["0"] | ["!defined", "__cplusplus"] => Some(false),
        ["0", "&&", ..] if !code.contains("||") => Some(false),
        ["1"] | ["__cplusplus"] | ["defined", "__cplusplus"] => Some(!name.ends_with("ndef")),
        _ => None,
    }
}
