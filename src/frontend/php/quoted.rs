//! The tokens of strings, heredocs and nowdocs. One without fields is a single token.
//!
//! Any string may run over several lines, so a missing quote would turn the rest of the file inside out. A string that
//! ends where no value can is therefore taken back, and costs only its first line.

use super::keywords::{first_word, is_infix, keyword};
use crate::frontend::driver::{InString, Lexer};
use crate::frontend::token::{TokenKind, is_name_start, word_end};
use crate::ir::Span;

/// Taking a string back may mean reading the rest of the file again, so only so many are.
const MAX_BROKEN_STRINGS: usize = 16;

pub type Cursor<'a> = Lexer<'a, Quoted>;

/// A string that the lexer is inside of.
#[derive(Clone, Copy)]
pub struct Quoted {
    closer: Closer,
    has_fields: bool,
    /// The position of its first token.
    first: usize,
}

#[derive(Clone, Copy)]
enum Closer {
    Quote(u8),
    /// A line that starts with this word.
    Label(Span),
}

/// `length` is that of the quote with its prefix.
pub fn open_string(lexer: &mut Cursor, length: usize) {
    let quote = lexer.byte(lexer.at + length - 1);
    let string =
        Quoted { closer: Closer::Quote(quote), has_fields: quote != b'\'', first: lexer.tokens.len() };
    lexer.enter(string, TokenKind::FormatStart, length);
}

pub fn open_heredoc(lexer: &mut Cursor) {
    let start = lexer.at;
    let arrows_end = start + usize::from(lexer.byte(start) != b'<') + "<<<".len();
    let rest = lexer.text[arrows_end..].trim_start_matches([' ', '\t']);
    let quote = usize::from(rest.starts_with(['\'', '"']));
    let label_start = lexer.text.len() - rest.len() + quote;
    let label_end = word_end(lexer.text.as_bytes(), label_start);
    if label_end == label_start || !matches!(lexer.byte(label_end + quote), b'\n' | b'\r') {
        return lexer.push(TokenKind::Invalid, arrows_end);
    }
    let closer = Closer::Label(Span::new(label_start, label_end));
    let string = Quoted { closer, has_fields: !rest.starts_with('\''), first: lexer.tokens.len() };
    lexer.enter(string, TokenKind::FormatStart, label_end + quote - start);
}

impl Quoted {
    fn read(self, text: &str, rest: &[u8]) -> InString {
        match (rest, self.closer) {
            ([first, ..], Closer::Quote(quote)) if *first == quote => InString::End(1),
            ([b'\n', line @ ..], Closer::Label(label)) => {
                let start = 1 + line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                let end = word_end(rest, start);
                if rest[start..end] == *label.of(text).as_bytes() {
                    InString::End(end)
                } else {
                    InString::Text(start)
                }
            }
            ([b'\\', next, ..], _) if *next != b'\n' => InString::Text(2),
            ([b'{', b'$', ..], _) if self.has_fields => InString::Field(1),
            ([b'$', next, ..], _) if self.has_fields && (*next == b'{' || is_name_start(*next)) => {
                InString::Other
            }
            _ => InString::Text(1),
        }
    }
}

/// Takes the next tokens of a string. `broken_strings` counts those that were taken back.
pub fn step(lexer: &mut Cursor, string: Quoted, broken_strings: &mut usize) {
    let text = lexer.text;
    if !lexer.string_token(|rest| string.read(text, rest)) {
        return bare_field(lexer);
    }
    let span = Span { end: lexer.at as u32, ..lexer.tokens[string.first].span };
    let is_closed = lexer.tokens.last().is_some_and(|last| last.kind == TokenKind::FormatEnd);
    let is_broken = if is_closed {
        starts_value(&text[lexer.at..])
            && span.of(text).contains('\n')
            && matches!(string.closer, Closer::Quote(_))
    } else {
        lexer.at == text.len()
    };
    let is_plain = || {
        let inside = &lexer.tokens[string.first + 1..lexer.tokens.len() - 1];
        inside.iter().all(|token| token.kind == TokenKind::FormatText)
            && !matches!(string.closer, Closer::Quote(b'`'))
    };
    let (kind, end) = if is_broken && *broken_strings < MAX_BROKEN_STRINGS {
        *broken_strings += 1;
        (TokenKind::Invalid, lexer.line_end(span.start as usize))
    } else if is_closed && is_plain() {
        (TokenKind::Text, lexer.at)
    } else {
        return;
    };
    if !is_closed {
        lexer.leave();
    }
    lexer.tokens.truncate(string.first);
    lexer.at = span.start as usize;
    lexer.push(kind, end);
}

/// Whether some code starts with what cannot follow a value.
fn starts_value(code: &str) -> bool {
    let code = code.trim_ascii_start();
    match first_word(code) {
        "" => code.starts_with(['$', '\\', '\'', '"']),
        word => !keyword(word).is_some_and(is_infix),
    }
}

/// Takes the start of `${name}`, or all of `$name`, `$name->field` or `$name[key]`, between two empty brackets.
fn bare_field(lexer: &mut Cursor) {
    let bytes = lexer.text.as_bytes();
    if lexer.byte(lexer.at + 1) == b'{' {
        lexer.push(TokenKind::Punctuation, lexer.at + 1);
        return lexer.enter_code(1);
    }
    lexer.push(TokenKind::FieldStart, lexer.at);
    lexer.push(TokenKind::Word, word_end(bytes, lexer.at + 1));
    let arrow = ["->", "?->"].into_iter().find(|arrow| lexer.text[lexer.at..].starts_with(arrow));
    if let Some(arrow) = arrow.filter(|arrow| is_name_start(lexer.byte(lexer.at + arrow.len()))) {
        arrow.bytes().for_each(|_| lexer.push(TokenKind::Punctuation, lexer.at + 1));
        lexer.push(TokenKind::Word, word_end(bytes, lexer.at));
    } else if lexer.byte(lexer.at) == b'[' {
        bare_index(lexer);
    }
    lexer.push(TokenKind::FieldEnd, lexer.at);
}

/// A key that is a name is a string without its quotes.
fn bare_index(lexer: &mut Cursor) {
    let first = lexer.byte(lexer.at + 1);
    let start = lexer.at + 1 + usize::from(matches!(first, b'$' | b'-'));
    let end = word_end(lexer.text.as_bytes(), start);
    if end == start || lexer.byte(end) != b']' {
        return;
    }
    lexer.push(TokenKind::Open, lexer.at + 1);
    if first == b'-' {
        lexer.push(TokenKind::Punctuation, start);
    }
    let kind = match first {
        b'$' => TokenKind::Word,
        b'-' | b'0'..=b'9' => TokenKind::Number,
        _ => TokenKind::Text,
    };
    lexer.push(kind, end);
    lexer.push(TokenKind::Close, end + 1);
}
