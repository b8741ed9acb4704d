//! The frontend for TypeScript and JavaScript. Types leave no trace, so a copy may be in either.

mod boundaries;
mod definitions;
mod hooks;
mod lexer;
mod markup;
mod pieces;
mod repairs;
mod second_opinion;
mod semantics;
mod table;

use std::sync::LazyLock;

use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Lexicon, Reader, Role, Stream, plain_stand_in};
use super::syntax::Grammar;
use super::token::TokenKind;

static PLAIN: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_typescript::LANGUAGE_TYPESCRIPT));
static WITH_MARKUP: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_typescript::LANGUAGE_TSX));

static LEXICON: Lexicon = Lexicon { tokens: lexer::tokens, boundaries: boundaries::BOUNDARIES };

pub static TYPESCRIPT: Dialect = Dialect {
    semantics: &semantics::TYPESCRIPT,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar,
        pieces: pieces::pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |path, text| {
            Stream::of_code(text, &LEXICON).map(|stream| definitions::read(path, &stream)).unwrap_or_default()
        },
        suffixes: &[".ts", ".tsx", ".js", ".jsx", "/index.ts", "/index.tsx", "/index.js", ""],
        nesting: Nesting::Flat,
        sharing: Sharing::None,
        built_in: definitions::BUILT_IN,
    },
    reread: second_opinion::reread,
    syntax_error_hint: "",
    // Qt keeps its translations in `.ts` files.
    is_other_language: |_, text| ["<?xml", "<!DOCTYPE"].iter().any(|start| text.starts_with(start)),
};

/// The text decides, and not the extension, since much JSX is in files named `.js`.
fn grammar(stream: &Stream) -> &'static Grammar<Role> {
    if stream.tokens.iter().any(|token| token.kind == TokenKind::Tag) { &WITH_MARKUP } else { &PLAIN }
}

fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let is_regex = stream.has_kind(index, TokenKind::Text) && stream.word(index).starts_with('/');
    if is_regex { Some("/x/ ") } else { plain_stand_in(stream, index) }
}
