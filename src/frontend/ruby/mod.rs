//! The Ruby frontend. `lexer`, `quoted`, `state` and `words` make the tokens, and `draft` shows them to the grammar. The hooks are in
//! `calls`, `control`, `functions`, `names`, `patterns`, `strings` and `values`.

mod annotations;
mod boundaries;
mod calls;
mod control;
mod definitions;
mod draft;
mod functions;
mod lexer;
mod names;
mod patterns;
mod quoted;
mod semantics;
mod state;
mod strings;
mod table;
mod values;
mod words;

use std::sync::LazyLock;

use self::boundaries::LEXICON;
use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Reader, Role, Stream};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| table::TABLE.grammar(tree_sitter_ruby::LANGUAGE));

pub static RUBY: Dialect = Dialect {
    semantics: &semantics::RUBY,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar: |_| &GRAMMAR,
        pieces: draft::pieces,
        repairs: draft::repairs,
        second_draft: |_, _| None,
        stand_in: draft::stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |_, text| {
            Stream::of_code(text, &LEXICON).map(|stream| definitions::read(&stream)).unwrap_or_default()
        },
        suffixes: &[".rb"],
        nesting: Nesting::Flat,
        sharing: Sharing::Project,
        built_in: definitions::BUILT_IN,
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};
