//! The frontend for TypeScript and JavaScript. Types leave no trace, so a copy may be in either.

mod definitions;
mod hooks;
mod markup;
mod pieces;
mod repairs;
mod second_opinion;
mod semantics;
mod table;

use std::sync::LazyLock;

use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Backticks, Dialect, Lexicon, Reader, Role, Stream};
use super::syntax::Grammar;
use super::token::{TokenKind, any_of};

static PLAIN: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_typescript::LANGUAGE_TYPESCRIPT));
static WITH_MARKUP: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_typescript::LANGUAGE_TSX));

static LEXICON: Lexicon = Lexicon {
    backticks: Backticks::Template,
    has_regexes_and_markup: true,
    ends_statements_at_lines: true,
    is_keyword: any_of!(
        "await" "break" "case" "catch" "class" "const" "continue" "debugger" "default" "delete" "do" "else"
        "enum" "export" "extends" "false" "finally" "for" "function" "if" "import" "in" "instanceof" "let"
        "new" "null" "return" "super" "switch" "this" "throw" "true" "try" "typeof" "var" "void" "while"
        "with" "yield"
    ),
    ..Lexicon::PLAIN
};

pub static TYPESCRIPT: Dialect = Dialect {
    semantics: &semantics::TYPESCRIPT,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar,
        pieces: pieces::pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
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
