//! What a language says of its text before any grammar reads it: its tokens, and where its statements lie.

use super::stream::Stream;
use crate::frontend::token::{Token, TokenKind};

type Tokenise = fn(&str) -> Vec<Token>;

pub struct Lexicon {
    /// With the comments. A [`super::Lexer`] has the parts for it.
    pub tokens: Tokenise,
    pub boundaries: Boundaries,
}

/// Where statements start and end, as well as can be told from tokens. A syntax error costs one such statement.
#[derive(Clone, Copy)]
pub struct Boundaries {
    /// Asked of each token but the first between two brackets, outside any further brackets.
    pub starts_statement: fn(&Stream, usize) -> bool,
    /// Whether an opening bracket holds statements or members. A word may be a bracket, and another word closes it.
    pub holds_statements: fn(&Stream, usize) -> bool,
    /// Whether it holds the members of a literal, each of which starts a line after a comma.
    pub holds_literal: fn(&Stream, usize) -> bool,
    /// What closes the bracket of this spelling, where only the indentation shows its end.
    pub closer: fn(&str) -> &'static str,
    /// Where the decorators start that stand before the declaration at an offset, if its node lacks them.
    pub header_start: fn(&Stream, u32) -> u32,
    /// The end of a line may end a statement, so a draft keeps it.
    pub are_lines_significant: bool,
    /// The tokens of a whole file, if its code starts only after a tag. A part of a file starts in code.
    pub file_tokens: Option<Tokenise>,
    /// Whether the first token of a line goes on with the line before, so that a draft joins the two.
    pub continues_line: fn(&Stream, usize) -> bool,
    /// Whether a line that starts so divides what a word has opened, and is indented as that word is.
    pub divides_body: fn(&str) -> bool,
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
