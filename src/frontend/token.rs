//! Tokens, as the lexers give them.

use std::ops::Range;

use crate::ir::Span;

/// `list` has words that are parted by spaces.
pub fn is_among(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Keyword,
    Number,
    /// A whole string or character literal.
    Text,
    /// A lifetime or a loop label.
    Label,
    Comment,
    /// One character of punctuation.
    Punctuation,
    Open,
    Close,
    /// `<`, `</`, `>` or `/>` in markup.
    Tag,
    /// A whole line for a preprocessor.
    Directive,
    /// The end of a logical line.
    Newline,
    /// The prefix and quotes that open a string with interpolation.
    FormatStart,
    /// Literal text between its fields, in a field's format specification, or between tags.
    FormatText,
    /// The `{` of a field.
    FieldStart,
    /// What follows a field's expression: `=`, `!r`, `:`. It may be empty.
    FieldOptions,
    /// The `}` of a field.
    FieldEnd,
    FormatEnd,
    /// An unterminated string or comment, or a character that the language does not have.
    Invalid,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl Token {
    pub fn is_comment(&self) -> bool {
        self.kind == TokenKind::Comment
    }
}

/// A test for any of these words.
macro_rules! any_of {
    ($($word:literal)*) => { |word| matches!(word, $($word)|*) };
}
pub(super) use any_of;

/// The index of the first token that starts at or after `offset`.
pub(super) fn token_at(tokens: &[Token], offset: u32) -> usize {
    tokens.partition_point(|token| token.span.start < offset)
}

/// Empty if there are none.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
}

/// The parts of a range between the positions of some separators.
pub(super) fn between(
    range: Range<usize>,
    separators: impl Iterator<Item = usize>,
) -> impl Iterator<Item = Range<usize>> {
    let mut start = range.start;
    separators.chain([range.end]).map(move |end| std::mem::replace(&mut start, end + 1)..end)
}

/// How often a byte stands at the start of a text.
pub(super) fn run_of(byte: u8, text: &[u8]) -> usize {
    text.iter().take_while(|&&own| own == byte).count()
}

/// Whether a name may start so, in a language where a `$` is no part of it.
pub(super) fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | 0x80..)
}

/// The end of the identifier, keyword or number suffix that continues at `at`.
pub(super) fn word_end(text: &[u8], at: usize) -> usize {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || *byte >= 0x80;
    at + text[at..].iter().take_while(|byte| is_part(byte)).count()
}
