//! What a language says of its text before any grammar reads it: its tokens, and where its statements lie.

use super::stream::{Boundaries, Stream, Tokenise};
use crate::frontend::token::TokenKind;

pub struct Lexicon {
    /// With the comments. A [`super::Lexer`] has the parts for it.
    pub tokens: Tokenise,
    pub boundaries: Boundaries,
}

impl<'a> Stream<'a> {
    /// The code of a file, for a reader that needs no tree. `None` if it is beyond the limits.
    pub fn of_code(text: &'a str, lexicon: &Lexicon) -> Option<Self> {
        let mut tokens = (lexicon.tokens)(text);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        Self::new(text, tokens, lexicon.boundaries).ok().map(|(stream, _)| stream)
    }
}

impl Boundaries {
    /// A statement ends with `;` or `}`.
    pub const BRACES: Self = Self {
        starts_statement: |stream, index| starts_statement_if(stream, index, stream.before(index) == "}"),
        holds_statements: |stream, opening| stream.is(opening, "{"),
        holds_literal: |stream, opening| matches!(stream.before(opening), "=" | "(" | "[" | "," | ":"),
        closer: |_| "}",
        header_start: |_, offset| offset,
        are_lines_significant: false,
        file_tokens: None,
        continues_line: |_, _| false,
        divides_body: |_| false,
    };
}

/// Whether a statement starts at a token: after a `;`, or where the one before `may_have_ended` without one.
pub fn starts_statement_if(stream: &Stream, index: usize, may_have_ended: bool) -> bool {
    let own = stream.word(index);
    if stream.before(index) == ";" {
        return !matches!(own, "else" | ";");
    }
    let may_start = stream.is_word_or_keyword(index)
        || own == "@"
        || matches!(stream.kind(index), Some(TokenKind::Text | TokenKind::Directive));
    may_have_ended && may_start && !matches!(own, "else" | "catch" | "finally")
}
