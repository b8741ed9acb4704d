//! The C++ frontend. Like C's, it runs no preprocessor, reads no header, and parses each function on its own.
//!
//! The grammar cannot tell a type from a value, so it follows both readings, slowly and not always rightly. Types are
//! therefore read from tokens (`angles`, `names`, `declarators`), as are the declarations outside functions (`members`).
//! The `draft` that the grammar sees has none of them, and the `hooks` read what they need from the source again.

mod angles;
mod declarators;
mod definitions;
mod draft;
mod hooks;
mod lexer;
mod members;
mod names;
mod repairs;
mod semantics;
mod table;

use std::sync::LazyLock;

use super::c;
use super::definitions::ModuleSystem;
use super::driver::{Dialect, Reader, Role, choose_branches, directive_words};
use super::syntax::Grammar;
use super::token::Token;

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| table::TABLE.grammar(tree_sitter_cpp::LANGUAGE));

pub static CPP: Dialect = Dialect {
    semantics: &semantics::CPP,
    lexicon: &lexer::LEXICON,
    reader: Reader {
        preprocess,
        grammar: |_| &GRAMMAR,
        pieces: draft::pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in: draft::stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem { read: definitions::read, ..c::MODULE_SYSTEM },
    reread: |_, _, _| None,
    syntax_error_hint: c::SYNTAX_ERROR_HINT,
    is_other_language: |_, _| false,
};

fn preprocess(text: &str, tokens: &mut Vec<Token>) {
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
