//! Kotlin's tokens.

use super::boundaries::starts_statement;
use super::types::IS_MODIFIER;
use crate::frontend::driver::{Boundaries, InString, Lexer, Lexicon, is_word_start, kind_of_word};
use crate::frontend::token::{TokenKind, any_of, run_of, word_end};
use crate::ir::Span;

pub static LEXICON: Lexicon = Lexicon {
    tokens: |text| {
        let mut comments_nest = true;
        Lexer::run(text, IS_KEYWORD, |lexer| match lexer.mode() {
            Some(quotes) => template(lexer, quotes),
            None => code(lexer, &mut comments_nest),
        })
    },
    boundaries: Boundaries { starts_statement, holds_literal: |_, _| false, ..Boundaries::BRACES },
};

/// The words that are never names.
const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "as" "break" "class" "continue" "do" "else" "false" "for" "fun" "if" "in" "interface" "is" "null"
    "object" "package" "return" "super" "this" "throw" "true" "try" "typealias" "val" "var" "when" "while"
);

/// How far back the start of a field is looked for.
const MAX_FIELD: usize = 100;

/// How a string was opened.
#[derive(Clone, Copy)]
struct Quotes {
    /// With `"""`.
    is_raw: bool,
    /// How many `$` start a field.
    dollars: usize,
}

impl Quotes {
    /// [`InString::Other`] is a field without braces, or a line break in a string of one line.
    fn read(self, rest: &[u8]) -> InString {
        match rest {
            [b'"', ..] if !self.is_raw => InString::End(1),
            // Only the last three close it.
            [b'"', b'"', b'"', b'"', ..] => InString::Text(1),
            [b'"', b'"', b'"', ..] => InString::End(3),
            [b'\n', ..] if !self.is_raw => InString::Other,
            [b'\\', b'"' | b'\\' | b'$', ..] if !self.is_raw => InString::Text(2),
            [b'$', ..] => {
                let dollars = run_of(b'$', rest);
                let next = rest.get(dollars).copied().unwrap_or(0);
                if dollars < self.dollars
                    || !(next == b'{' || is_word_start(next) && starts_name(&rest[dollars..]))
                {
                    InString::Text(dollars)
                } else if dollars > self.dollars {
                    InString::Text(dollars - self.dollars)
                } else if next == b'{' {
                    InString::Field(dollars + 1)
                } else {
                    InString::Other
                }
            }
            _ => InString::Text(1),
        }
    }
}

/// The character that some text starts with.
fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

fn starts_name(text: &[u8]) -> bool {
    first_character(text).is_some_and(|first| first.is_alphabetic() || first == '_')
}

/// `comments_nest` ends with the first comment that is never closed, so that the search for its end is not repeated.
fn code(lexer: &mut Lexer<Quotes>, comments_nest: &mut bool) {
    let rest = lexer.skip_blanks();
    let at = lexer.at;
    match rest {
        [b'"' | b'$', ..] if rest.get(run_of(b'$', rest)) == Some(&b'"') => string(lexer, rest),
        [b'/', b'*', ..] if *comments_nest => match comment_length(rest) {
            Some(length) => lexer.push(TokenKind::Comment, at + length),
            None => *comments_nest = false,
        },
        [b'`', name @ ..] => match memchr::memchr2(b'`', b'\n', name) {
            Some(length) if name[length] == b'`' && length > 0 => word(lexer, at + length + 2),
            _ => lexer.push(TokenKind::Invalid, lexer.line_end(at)),
        },
        [b'@', first, ..] if follows_jump_or_receiver(lexer) && (is_word_start(*first) || *first == b'`') => {
            let quoted = memchr::memchr2(b'`', b'\n', &rest[2..]).filter(|_| *first == b'`');
            let end =
                quoted.map_or_else(|| word_end(lexer.text.as_bytes(), at + 1), |length| at + length + 3);
            lexer.push(TokenKind::Label, end);
        }
        [first, ..] if is_word_start(*first) => word(lexer, lexer.word_end()),
        [b'0'..=b'9', ..] => {
            // The point of `1..2` and of `1.inc()` is no part of the number.
            let number = &rest[..lexer.number_end(|_| false) - at];
            let is_fraction = |point: &usize| number.get(point + 1).is_some_and(u8::is_ascii_digit);
            let length = memchr::memchr(b'.', number).filter(|point| !is_fraction(point));
            lexer.push(TokenKind::Number, at + length.unwrap_or(number.len()));
        }
        _ => lexer.slash_comment_or_plain_token(),
    }
}

/// Whether an `@` at the cursor starts the label of `return@outer` or of `super<Base>@Outer`.
fn follows_jump_or_receiver(lexer: &Lexer<Quotes>) -> bool {
    lexer.tokens.last().is_some_and(|last| {
        last.span.end as usize == lexer.at
            && match last.span.of(lexer.text) {
                ">" => !lexer.text[..lexer.at].ends_with("->"),
                word => matches!(word, "return" | "break" | "continue" | "this" | "super"),
            }
    })
}

/// A name, a keyword, or the label in `outer@ for`.
fn word(lexer: &mut Lexer<Quotes>, end: usize) {
    let kind = kind_of_word(IS_KEYWORD, lexer.text, Span::new(lexer.at, end));
    // `@First@Second` is two annotations.
    if kind == TokenKind::Word && lexer.byte(end) == b'@' && !lexer.byte(end + 1).is_ascii_uppercase() {
        return lexer.push(TokenKind::Label, end + 1);
    }
    let modifies = IS_MODIFIER(&lexer.text[lexer.at..end]) && starts_declaration(&lexer.text[end..]);
    lexer.push(if modifies { TokenKind::Keyword } else { kind }, end);
}

/// Whether the next word of a line shows that the one before it is a modifier, and no name.
fn starts_declaration(rest: &str) -> bool {
    let rest = rest.trim_start_matches([' ', '\t']);
    let next = &rest[..word_end(rest.as_bytes(), 0)];
    IS_MODIFIER(next)
        || matches!(
            next,
            "class" | "constructor" | "fun" | "interface" | "object" | "typealias" | "val" | "var"
        )
}

/// Comments nest.
fn comment_length(comment: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let mut at = 0;
    loop {
        at += memchr::memchr2(b'/', b'*', &comment[at..])?;
        match comment[at..] {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// A string without fields is one token. One that is never closed costs its line.
fn string(lexer: &mut Lexer<Quotes>, rest: &[u8]) {
    let prefix = run_of(b'$', rest);
    let quotes = Quotes { is_raw: rest[prefix..].starts_with(b"\"\"\""), dollars: prefix.max(1) };
    let opening = prefix + if quotes.is_raw { 3 } else { 1 };
    let may_close = !quotes.is_raw || lexer.find("\"\"\"", lexer.at + opening).is_some();
    let mut length = opening;
    while may_close && length < rest.len() && (quotes.is_raw || rest[length] != b'\n') {
        match quotes.read(&rest[length..]) {
            InString::Text(more) => length += more,
            InString::End(more) => return lexer.push(TokenKind::Text, lexer.at + length + more),
            InString::Field(_) | InString::Other => {
                return lexer.enter(quotes, TokenKind::FormatStart, opening);
            }
        }
    }
    // In `"${size"`, the second quote was meant to close the string around it.
    let mut earlier = lexer.tokens.iter().rev().take(MAX_FIELD).map(|token| token.span.of(lexer.text));
    if earlier.find(|word| word.ends_with(['{', '}'])).is_some_and(|brace| brace.ends_with("${")) {
        lexer.leave();
        lexer.leave();
    }
    lexer.push(TokenKind::Invalid, lexer.line_end(lexer.at));
}

fn template(lexer: &mut Lexer<Quotes>, quotes: Quotes) {
    if lexer.string_token(|rest| quotes.read(rest)) {
        return;
    }
    if lexer.byte(lexer.at) == b'\n' {
        lexer.leave();
        return lexer.push(TokenKind::Invalid, lexer.at);
    }
    lexer.push(TokenKind::FieldStart, lexer.at + quotes.dollars);
    let rest = &lexer.text[lexer.at..];
    let length = rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len());
    let end = lexer.at + length;
    lexer.push(kind_of_word(IS_KEYWORD, lexer.text, Span::new(lexer.at, end)), end);
}
