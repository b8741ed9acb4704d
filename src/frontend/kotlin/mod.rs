//! The Kotlin frontend.

mod boundaries;
mod control;
mod declarations;
mod definitions;
mod expressions;
mod functions;
mod head;
mod lexer;
mod nodes;
mod plain;
mod semantics;
mod strings;
mod table;
mod types;
mod variables;

use std::sync::LazyLock;

use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Reader, Role, Stream};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_kotlin_sg::LANGUAGE));

pub static KOTLIN: Dialect = Dialect {
    semantics: &semantics::KOTLIN,
    lexicon: &lexer::LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar: |_| &GRAMMAR,
        pieces: plain::pieces,
        repairs: |_, _| Vec::new(),
        second_draft: |_, _| None,
        stand_in: plain::stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |path, text| {
            Stream::of_code(text, &lexer::LEXICON)
                .map(|stream| definitions::read(path, &stream))
                .unwrap_or_default()
        },
        suffixes: &[".kt"],
        nesting: Nesting::Classes,
        sharing: Sharing::Folder,
        built_in: definitions::BUILT_IN,
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};
