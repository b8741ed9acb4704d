//! The Go frontend.

mod definitions;
mod hooks;
mod lexer;
mod repairs;
mod semantics;
mod table;

use std::sync::LazyLock;

use self::lexer::LEXICON;
use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Piece, Reader, Role, Stream, plain_stand_in};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| table::TABLE.grammar(tree_sitter_go::LANGUAGE));

pub static GO: Dialect = Dialect {
    semantics: &semantics::GO,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar: |_| &GRAMMAR,
        pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in: plain_stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |_, text| {
            Stream::of_code(text, &LEXICON).map(|stream| definitions::read(&stream)).unwrap_or_default()
        },
        suffixes: &[],
        nesting: Nesting::Flat,
        sharing: Sharing::Folder,
        built_in: definitions::BUILT_IN,
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};

/// Each declaration that can hold a function.
fn pieces(stream: &Stream) -> Vec<Piece> {
    let is_start = |&index: &usize| {
        let is_first = stream.starts_line(index) || matches!(stream.before(index), "" | ";");
        let follows_operator = matches!(stream.before(index), "=" | ",");
        is_first
            && !follows_operator
            && (stream.is_word_or_keyword(index)
                && matches!(stream.word(index), "func" | "var" | "const" | "type" | "import")
                || stream.before(index) == "}")
    };
    let starts = Vec::from_iter(
        [0].into_iter()
            .chain(stream.unbracketed(0..stream.tokens.len()).skip(1).filter(is_start))
            .chain([stream.tokens.len()]),
    );
    let declarations = starts.array_windows().map(|&[start, end]| start..end);
    let holds_code = |tokens: &std::ops::Range<usize>| match stream.word(tokens.start) {
        "type" => false,
        "package" | "import" | "const" | "var" => tokens.clone().any(|index| stream.is(index, "func")),
        _ => true,
    };
    let piece = |tokens: std::ops::Range<usize>| Piece {
        patches: Vec::from_iter(repairs::generic_method(stream, tokens.start)),
        tokens,
    };
    declarations.filter(holds_code).map(piece).collect()
}
