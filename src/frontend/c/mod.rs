//! The C frontend. It runs no preprocessor and reads no header. Functions are found by their brackets, and each is
//! parsed on its own, so a macro that the grammar cannot read costs at most the code that it stands in.

mod declarations;
mod definitions;
mod functions;
mod hooks;
mod lexer;
mod plain;
mod preprocessor;
mod semantics;
mod table;

use std::sync::LazyLock;

use self::lexer::LEXICON;
use super::c_family::definitions::module_system;
use super::c_family::macros;
use super::driver::{Dialect, Reader, Role, plain_stand_in};
use super::syntax::Grammar;
use super::token::{Token, TokenKind};

static GRAMMAR: LazyLock<Grammar<Role>> = LazyLock::new(|| table::TABLE.grammar(tree_sitter_c::LANGUAGE));

pub static C: Dialect = Dialect {
    semantics: &semantics::C,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: preprocessor::choose_branches,
        grammar: |_| &GRAMMAR,
        pieces: functions::pieces,
        repairs: macros::repairs,
        second_draft: plain::second_draft,
        stand_in: plain_stand_in,
    },
    table: &table::TABLE,
    module_system: module_system(definitions::read),
    reread: |_, _, _| None,
    syntax_error_hint: macros::SYNTAX_ERROR_HINT,
    is_other_language,
};

/// C++ and Objective-C name their headers `.h` too. A part that is under `#ifdef __cplusplus` does not count.
fn is_other_language(path: &str, text: &str) -> bool {
    if path.ends_with(".C") {
        return true;
    }
    let mentions = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    if path.ends_with(".c")
        || !["::", "class", "namespace", "template", "public:", "@interface", "@protocol", "operator"]
            .into_iter()
            .any(mentions)
    {
        return false;
    }
    let mut tokens = (LEXICON.tokens)(text);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    preprocessor::choose_branches(text, &mut tokens);
    drop_attributes(text, &mut tokens);
    tokens.array_windows().any(|window: &[_; 4]| {
        let is_word = |index: usize| window[index].kind == TokenKind::Word;
        match window.map(|token| token.span.of(text)) {
            [_, ":", ":", _] => is_word(0) && is_word(3),
            ["class" | "namespace", _, "{" | ":", _] => is_word(1),
            [_, "template", "<", "class" | "typename" | ">"]
            | [";" | "{" | "}", "public" | "private" | "protected", ":", _] => true,
            ["using", "namespace", ..] | ["@", "interface" | "protocol", ..] | [_, "operator", "(", ")"] => {
                true
            }
            _ => false,
        }
    })
}

/// The `::` of `[[gnu::cold]]` is C too.
fn drop_attributes(text: &str, tokens: &mut Vec<Token>) {
    let mut is_inside = false;
    tokens.retain(|token| {
        let rest = &text[token.span.start as usize..];
        is_inside = (is_inside || rest.starts_with("[[")) && !rest.starts_with("]]");
        !is_inside
    });
}
