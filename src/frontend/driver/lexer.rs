//! A cursor that collects tokens, with the kinds of token that most languages spell alike. A language steps it, and
//! takes its own kinds first. Punctuation comes one character at a time.
//!
//! A baseline's digests are made by lexing a part of a file, so lexing asks no grammar and needs no whole file.

use memchr::memmem;

use crate::frontend::token::{Token, TokenKind, word_end};
use crate::ir::Span;
use crate::source::line_end_in;

/// `Mode` is what a language has beside code, such as the text of a string with interpolation.
pub struct Lexer<'a, Mode = ()> {
    pub text: &'a str,
    pub at: usize,
    pub tokens: Vec<Token>,
    is_keyword: fn(&str) -> bool,
    /// What the cursor is inside of. `None` is code between braces.
    modes: Vec<Option<Mode>>,
    has_endless_comment: bool,
}

pub fn is_word_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// After a dot, no word is a keyword.
pub fn kind_of_word(is_keyword: fn(&str) -> bool, text: &str, word: Span) -> TokenKind {
    let before = &text[..word.start as usize];
    let is_member = before.ends_with('.') && !before.ends_with("..");
    if !is_member && is_keyword(word.of(text)) { TokenKind::Keyword } else { TokenKind::Word }
}

impl<'a, Mode: Copy> Lexer<'a, Mode> {
    /// Calls `step` until the text is used up. Each call must move the cursor or leave a mode.
    pub fn run(text: &'a str, is_keyword: fn(&str) -> bool, mut step: impl FnMut(&mut Self)) -> Vec<Token> {
        let mut lexer = Self {
            text,
            at: 0,
            tokens: Vec::with_capacity(text.len() / 8),
            is_keyword,
            modes: Vec::new(),
            has_endless_comment: false,
        };
        if text.starts_with("#!") {
            lexer.push(TokenKind::Comment, lexer.line_end(0));
        }
        while lexer.at < text.len() {
            step(&mut lexer);
        }
        lexer.tokens
    }

    /// 0 after the end.
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    pub fn find(&self, wanted: &str, from: usize) -> Option<usize> {
        memmem::find(self.text.as_bytes().get(from..)?, wanted.as_bytes()).map(|length| from + length)
    }

    pub fn line_end(&self, at: usize) -> usize {
        line_end_in(self.text.as_bytes(), at)
    }

    /// The kind and the spelling of an earlier token that is no comment. The last is 0.
    pub fn previous(&self, back: usize) -> (Option<TokenKind>, &'a str) {
        let token = self.tokens.iter().rev().filter(|token| token.kind != TokenKind::Comment).nth(back);
        (token.map(|token| token.kind), token.map_or("", |token| token.span.of(self.text)))
    }

    /// Moves to the next token, and gives the rest of the text.
    pub fn skip_blanks(&mut self) -> &'a [u8] {
        let bytes = self.text.as_bytes();
        self.at += bytes[self.at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
        &bytes[self.at..]
    }

    /// Takes the text from the cursor to `end` as a token.
    pub fn push(&mut self, kind: TokenKind, end: usize) {
        self.tokens.push(Token { kind, span: Span::new(self.at, end) });
        self.at = end;
    }

    /// `None` in code.
    pub fn mode(&self) -> Option<Mode> {
        self.modes.last().copied().flatten()
    }

    /// Takes the token that starts a mode.
    pub fn enter(&mut self, mode: Mode, kind: TokenKind, length: usize) {
        self.modes.push(Some(mode));
        self.push(kind, self.at + length);
    }

    /// Takes a bracket such as `${`, which opens code up to its `}`.
    pub fn enter_code(&mut self, length: usize) {
        self.modes.push(None);
        self.push(TokenKind::Open, self.at + length);
    }

    pub fn leave(&mut self) {
        self.modes.pop();
    }

    /// Takes a word, a number, a bracket, a string of one line, or punctuation, if the text goes on.
    pub fn plain_token(&mut self) {
        let at = self.at;
        let (kind, end) = match self.text.as_bytes()[at..] {
            [] => return,
            [first, ..] if is_word_start(first) => {
                let end = self.word_end();
                (kind_of_word(self.is_keyword, self.text, Span::new(at, end)), end)
            }
            [b'(' | b'[', ..] => (TokenKind::Open, at + 1),
            [b')' | b']', ..] => (TokenKind::Close, at + 1),
            [b'{', ..] => return self.enter_code(1),
            [b'}', ..] => {
                self.leave();
                (TokenKind::Close, at + 1)
            }
            _ if self.is_at_number() => (TokenKind::Number, self.number_end(|_| false)),
            [b'"' | b'\'', ..] => self.string(at),
            [b'`' | ..b' ' | 0x7f, ..] => (TokenKind::Invalid, at + 1),
            _ => (TokenKind::Punctuation, at + 1),
        };
        self.push(kind, end);
    }

    /// Takes a comment that starts with a slash, or else a plain token.
    pub fn slash_comment_or_plain_token(&mut self) {
        match self.slash_comment(self.at) {
            Some((kind, end)) => self.push(kind, end),
            None => self.plain_token(),
        }
    }

    pub fn word_end(&self) -> usize {
        let mut end = word_end(self.text.as_bytes(), self.at);
        while self.byte(end) == b'$' {
            end = word_end(self.text.as_bytes(), end + 1);
        }
        end
    }

    pub fn is_at_number(&self) -> bool {
        match self.text.as_bytes()[self.at..] {
            [b'.', b'0'..=b'9', ..] => !self.text[..self.at].ends_with('.'),
            [first, ..] => first.is_ascii_digit(),
            [] => false,
        }
    }

    /// The end of the number at the cursor. `is_separator` is asked of the position of any other character in it.
    pub fn number_end(&self, is_separator: impl Fn(usize) -> bool) -> usize {
        let exponent = if matches!(self.byte(self.at + 1), b'x' | b'X') { b'p' } else { b'e' };
        let mut end = self.at;
        let mut has_point = false;
        loop {
            end = word_end(self.text.as_bytes(), end);
            match self.byte(end) {
                b'.' if !has_point => has_point = true,
                b'+' | b'-' if self.byte(end - 1).to_ascii_lowercase() == exponent => has_point = true,
                _ if is_separator(end) => {}
                _ => return end,
            }
            end += 1;
        }
    }

    /// The kind and the end of a string of one line with escapes. One that is never closed costs its line.
    pub fn string(&self, opening: usize) -> (TokenKind, usize) {
        let bytes = self.text.as_bytes();
        let mut at = opening + 1;
        while let Some(length) =
            bytes.get(at..).and_then(|rest| memchr::memchr3(bytes[opening], b'\\', b'\n', rest))
        {
            match bytes[at + length] {
                b'\\' => at += length + 2,
                b'\n' => return (TokenKind::Invalid, at + length),
                _ => return (TokenKind::Text, at + length + 1),
            }
        }
        (TokenKind::Invalid, bytes.len())
    }

    /// The kind and the end of a `//` or a `/* */` that starts at `at`. One that is never closed costs its line.
    pub fn slash_comment(&mut self, at: usize) -> Option<(TokenKind, usize)> {
        match [self.byte(at), self.byte(at + 1)] {
            [b'/', b'/'] => Some((TokenKind::Comment, self.line_end(at))),
            [b'/', b'*'] => {
                let close = if self.has_endless_comment { None } else { self.find("*/", at + 2) };
                self.has_endless_comment = close.is_none();
                Some(close.map_or_else(
                    || (TokenKind::Invalid, self.line_end(at)),
                    |close| (TokenKind::Comment, close + 2),
                ))
            }
            _ => None,
        }
    }
}
