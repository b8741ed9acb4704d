//! The C# frontend. `outline` finds a file's types and members by their brackets, and `draft` leaves out those that hold
//! no function. The hooks are in the files named for what they lower.

mod accesses;
mod creations;
mod definitions;
mod draft;
mod functions;
mod gaps;
mod lexer;
mod literals;
mod operators;
mod outline;
mod patterns;
mod queries;
mod semantics;
mod statements;
mod table;

use std::sync::LazyLock;

use self::lexer::LEXICON;
use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Reader, Role, choose_branches};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| {
    table::TABLE
        .grammar(tree_sitter_c_sharp::LANGUAGE)
        .with_tokens_as(&["this", "base"], Role::Identifier)
        .with_late_failures()
});

pub static CSHARP: Dialect = Dialect {
    semantics: &semantics::CSHARP,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |text, tokens| {
            choose_branches(text, tokens, lexer::known_condition);
            gaps::limit_angles(text, tokens);
        },
        grammar: |_| &GRAMMAR,
        pieces: draft::pieces,
        repairs: gaps::repairs,
        second_draft: |_, _| None,
        stand_in: draft::stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |_, text| definitions::read(text),
        suffixes: &[".cs"],
        nesting: Nesting::Flat,
        sharing: Sharing::Project,
        built_in: "",
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};
