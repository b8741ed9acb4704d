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
mod preprocessor;
mod repairs;
mod semantics;
mod table;

use std::sync::LazyLock;

use super::c_family::definitions::module_system;
use super::c_family::macros::SYNTAX_ERROR_HINT;
use super::driver::{Dialect, Reader, Role};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| table::TABLE.grammar(tree_sitter_cpp::LANGUAGE));

pub static CPP: Dialect = Dialect {
    semantics: &semantics::CPP,
    lexicon: &lexer::LEXICON,
    reader: Reader {
        preprocess: preprocessor::preprocess,
        grammar: |_| &GRAMMAR,
        pieces: draft::pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in: draft::stand_in,
    },
    table: &table::TABLE,
    module_system: module_system(definitions::read),
    reread: |_, _, _| None,
    syntax_error_hint: SYNTAX_ERROR_HINT,
    is_other_language: |_, _| false,
};
