//! The tokens of the languages with braces. Punctuation comes one character at a time.
//!
//! A baseline's digests are made by lexing a part of a file, so lexing asks no grammar and needs no whole file.

use memchr::memmem;
use rustc_hash::FxHashSet;

use crate::frontend::token::{Token, TokenKind, word_end};
use crate::ir::Span;
use crate::source::line_end_in;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Backticks {
    Invalid,
    RawString,
    /// A string with `${}`.
    Template,
}

pub struct Lexicon {
    pub is_keyword: fn(&str) -> bool,
    pub backticks: Backticks,
    /// `"""` opens a string of several lines.
    pub has_text_blocks: bool,
    /// `#` opens a line for a preprocessor, a string may have a prefix, and `'` may part digits.
    pub has_preprocessor: bool,
    /// Where a value may start, `/` opens a regular expression and `<` may open markup.
    pub has_regexes_and_markup: bool,
    /// The end of a line may end a statement.
    pub ends_statements_at_lines: bool,
}

/// What the lexer is inside of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Braces,
    Template,
    OpeningTag,
    ClosingTag,
    /// Between two tags.
    Markup,
}

pub(super) struct Lexer<'a> {
    pub lexicon: &'a Lexicon,
    pub text: &'a str,
    pub at: usize,
    tokens: Vec<Token>,
    pub modes: Vec<Mode>,
    /// The names in the file's closing tags, once they are needed.
    pub closed_tags: Option<FxHashSet<&'a str>>,
    /// For each open parenthesis, whether it holds the condition of a statement.
    parentheses: Vec<bool>,
    pub after_condition: bool,
    /// A search for the end of a regular expression has failed up to here, and is not made again.
    pub no_regex_before: usize,
    has_endless_comment: bool,
}

impl Lexicon {
    pub const PLAIN: Self = Self {
        is_keyword: |_| false,
        backticks: Backticks::Invalid,
        has_text_blocks: false,
        has_preprocessor: false,
        has_regexes_and_markup: false,
        ends_statements_at_lines: false,
    };

    /// After a dot, no word is a keyword.
    pub fn kind_of_word(&self, text: &str, word: Span) -> TokenKind {
        let before = &text[..word.start as usize];
        let is_member = before.ends_with('.') && !before.ends_with("..");
        if !is_member && (self.is_keyword)(word.of(text)) { TokenKind::Keyword } else { TokenKind::Word }
    }

    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut lexer = Lexer {
            lexicon: self,
            text,
            at: 0,
            tokens: Vec::with_capacity(text.len() / 8),
            modes: Vec::new(),
            closed_tags: None,
            parentheses: Vec::new(),
            after_condition: false,
            no_regex_before: 0,
            has_endless_comment: false,
        };
        if text.starts_with("#!") {
            lexer.push(TokenKind::Comment, line_end_in(text.as_bytes(), 0));
        }
        while lexer.at < text.len() {
            match lexer.modes.last() {
                Some(Mode::Template) => lexer.template(),
                Some(Mode::Markup) => lexer.markup(),
                Some(Mode::OpeningTag | Mode::ClosingTag) => lexer.tag(),
                Some(Mode::Braces) | None => lexer.code(),
            }
        }
        lexer.tokens
    }
}

pub(super) fn is_word_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'$' | 0x80..)
}

impl<'a> Lexer<'a> {
    pub(super) fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    fn find(&self, wanted: &str, from: usize) -> Option<usize> {
        memmem::find(self.text.as_bytes().get(from..)?, wanted.as_bytes()).map(|length| from + length)
    }

    pub(super) fn push(&mut self, kind: TokenKind, end: usize) {
        self.tokens.push(Token { kind, span: Span::new(self.at, end) });
        self.at = end;
    }

    pub(super) fn enter(&mut self, mode: Mode, kind: TokenKind, length: usize) {
        self.modes.push(mode);
        self.push(kind, self.at + length);
    }

    pub(super) fn code(&mut self) {
        let bytes = self.text.as_bytes();
        self.at += bytes[self.at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
        let (at, lexicon) = (self.at, self.lexicon);
        let (Some(&first), next) = (bytes.get(at), self.byte(at + 1)) else { return };
        let (kind, end) = match first {
            _ if is_word_start(first) => self.word(),
            b'(' => {
                let opens_condition =
                    lexicon.has_regexes_and_markup && matches!(self.previous(0).1, "if" | "while" | "for");
                self.parentheses.push(opens_condition);
                (TokenKind::Open, at + 1)
            }
            b')' => {
                self.after_condition = self.parentheses.pop() == Some(true);
                (TokenKind::Close, at + 1)
            }
            b'[' => (TokenKind::Open, at + 1),
            b']' => (TokenKind::Close, at + 1),
            b'{' => return self.enter(Mode::Braces, TokenKind::Open, 1),
            b'}' => {
                self.modes.pop();
                (TokenKind::Close, at + 1)
            }
            b'0'..=b'9' => (TokenKind::Number, self.number_end()),
            b'.' if next.is_ascii_digit() && (at == 0 || bytes[at - 1] != b'.') => {
                (TokenKind::Number, self.number_end())
            }
            b'"' if lexicon.has_text_blocks && self.text[at..].starts_with("\"\"\"") => self.text_block(),
            b'"' | b'\'' => self.string(at),
            b'`' if lexicon.backticks == Backticks::Template => {
                return self.enter(Mode::Template, TokenKind::FormatStart, 1);
            }
            b'`' if lexicon.backticks == Backticks::RawString => self
                .find("`", at + 1)
                .map_or((TokenKind::Invalid, line_end_in(bytes, at)), |close| (TokenKind::Text, close + 1)),
            b'/' if matches!(next, b'/' | b'*') => self.comment(at),
            b'/' if self.expects_value()
                && let Some(end) = self.regex_end() =>
            {
                (TokenKind::Text, end)
            }
            b'<' if self.expects_value() && self.opens_markup() => {
                return self.enter(Mode::OpeningTag, TokenKind::Tag, 1);
            }
            b'#' if lexicon.has_preprocessor => (TokenKind::Directive, self.directive_end()),
            b'\\' if next == b'\n' && lexicon.has_preprocessor => return self.at += 2,
            b'`' | ..b' ' | 0x7f => (TokenKind::Invalid, at + 1),
            _ => (TokenKind::Punctuation, at + 1),
        };
        self.push(kind, end);
    }

    fn word(&self) -> (TokenKind, usize) {
        let mut end = word_end(self.text.as_bytes(), self.at);
        while self.byte(end) == b'$' {
            end = word_end(self.text.as_bytes(), end + 1);
        }
        let word = &self.text[self.at..end];
        if self.lexicon.has_preprocessor
            && matches!(self.byte(end), b'"' | b'\'')
            && matches!(word, "L" | "u" | "U" | "u8")
        {
            return self.string(end);
        }
        (self.lexicon.kind_of_word(self.text, Span::new(self.at, end)), end)
    }

    fn number_end(&self) -> usize {
        let is_hexadecimal = matches!(self.byte(self.at + 1), b'x' | b'X');
        let (mut end, mut has_point) = (self.at, false);
        loop {
            end = word_end(self.text.as_bytes(), end);
            let is_exponent =
                || self.byte(end - 1).to_ascii_lowercase() == if is_hexadecimal { b'p' } else { b'e' };
            match self.byte(end) {
                b'.' if !has_point => has_point = true,
                b'+' | b'-' if is_exponent() => has_point = true,
                b'\'' if self.lexicon.has_preprocessor && self.byte(end + 1).is_ascii_hexdigit() => {}
                _ => return end,
            }
            end += 1;
        }
    }

    /// One that is never closed costs its line.
    fn string(&self, opening: usize) -> (TokenKind, usize) {
        let (bytes, mut at) = (self.text.as_bytes(), opening + 1);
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

    fn text_block(&self) -> (TokenKind, usize) {
        let mut at = self.at + 3;
        while let Some(close) = self.find("\"\"\"", at) {
            if self.text[..close].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 0 {
                return (TokenKind::Text, close + 3);
            }
            at = close + 1;
        }
        (TokenKind::Invalid, self.text.len())
    }

    fn comment(&mut self, at: usize) -> (TokenKind, usize) {
        if self.byte(at + 1) == b'/' {
            return (TokenKind::Comment, line_end_in(self.text.as_bytes(), at));
        }
        let close = if self.has_endless_comment { None } else { self.find("*/", at + 2) };
        self.has_endless_comment = close.is_none();
        close.map_or_else(
            || (TokenKind::Invalid, line_end_in(self.text.as_bytes(), at)),
            |close| (TokenKind::Comment, close + 2),
        )
    }

    /// A directive goes on after a backslash, and through a comment.
    fn directive_end(&mut self) -> usize {
        let mut at = self.at;
        loop {
            at = match (self.byte(at), self.byte(at + 1)) {
                (b'\n' | 0, _) => return at.min(self.text.len()),
                (b'\\', b'\n') => at + 2,
                (b'"' | b'\'', _) => self.string(at).1,
                (b'/', b'/' | b'*') => self.comment(at).1,
                _ => at + 1,
            };
        }
    }

    /// The kind and the spelling of an earlier token that is no comment. The last is 0.
    pub(super) fn previous(&self, back: usize) -> (Option<TokenKind>, &'a str) {
        let token = self.tokens.iter().rev().filter(|token| token.kind != TokenKind::Comment).nth(back);
        (token.map(|token| token.kind), token.map_or("", |token| token.span.of(self.text)))
    }
}
