//! The PHP frontend. The grammar sees only code: `template` first rewrites the HTML around it, and the `endif` forms.

mod arrays;
mod calls;
mod control;
mod dangling;
mod definitions;
mod draft;
mod keywords;
mod lexer;
mod operators;
mod quoted;
mod repairs;
mod semantics;
mod strings;
mod table;
mod template;
mod variables;

use std::sync::LazyLock;

use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Lexicon, Reader, Role, Stream, first_unbalanced};
use super::syntax::Grammar;
use super::token::{Token, TokenKind};

static GRAMMAR: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_php::LANGUAGE_PHP_ONLY));

static LEXICON: Lexicon = Lexicon { tokens: lexer::of_part, boundaries: draft::BOUNDARIES };

pub static PHP: Dialect = Dialect {
    semantics: &semantics::PHP,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess,
        grammar: |_| &GRAMMAR,
        pieces: draft::pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in: draft::stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: definitions::read,
        suffixes: &[".php"],
        nesting: Nesting::Classes,
        sharing: Sharing::Folder,
        built_in: definitions::BUILT_IN,
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};

fn preprocess(text: &str, tokens: &mut Vec<Token>) {
    template::rewrite(text, tokens);
    let opens_branch = |pair: &[Token]| {
        pair[0].kind == TokenKind::Close
            && pair[0].span.of(text) == ")"
            && dangling::may_end_open(keywords::keyword_of(text, &pair[1]))
    };
    // Unmatched brackets are mended and reported later.
    if tokens.windows(2).any(opens_branch)
        && first_unbalanced(text, tokens).is_none()
        && let Ok((stream, _)) = Stream::new(text, tokens.clone(), draft::BOUNDARIES)
    {
        *tokens = dangling::enclosed(&stream);
    }
}
