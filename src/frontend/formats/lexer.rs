//! The tokens of any format. Punctuation comes one character at a time.
//!
//! Nothing is invalid: what opens a string or a comment that has no end is punctuation, and so is a bracket without a
//! partner. No search for an end is made
//! twice over the same text, so the time is linear.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexis::{Content, Quirk, Rules};
use crate::frontend::token::{Token, TokenKind, word_end};
use crate::ir::Span;

/// How many brackets that were left open a `}` may close too.
const MAX_UNCLOSED: usize = 8;

/// A search that may fail, far from where it began.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Search {
    /// For the end of the enclosure at this position in the rules.
    Enclosure(usize),
    Interpolation,
    Regex,
    NamedRawString,
    EndOfComment,
    Attribute(u8),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Code,
    /// Between tags.
    Text,
    Tag,
}

pub struct Lexer<'a> {
    pub rules: &'a Rules,
    /// While code in markup is read, it ends where that code does.
    pub text: &'a str,
    pub at: usize,
    pub tokens: Vec<Token>,
    /// The positions among the tokens of the brackets that are not closed yet.
    open_brackets: Vec<usize>,
    pub mode: Mode,
    /// The text in which each search last failed.
    failed: FxHashMap<Search, Range<usize>>,
    /// The names of the here-documents that start after this line.
    pub heredocs: Vec<&'a str>,
    /// For each word that has a line to itself, where it does. Made for the first here-document.
    pub lone_words: Option<FxHashMap<&'a str, Vec<usize>>>,
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

impl<'a> Lexer<'a> {
    pub fn new(rules: &'a Rules, text: &'a str) -> Self {
        Self {
            rules,
            text,
            at: 0,
            tokens: Vec::new(),
            open_brackets: Vec::new(),
            mode: if rules.lexis.has(Quirk::Tags) { Mode::Text } else { Mode::Code },
            failed: FxHashMap::default(),
            heredocs: Vec::new(),
            lone_words: None,
        }
    }

    pub fn all(mut self) -> Vec<Token> {
        while self.step() {}
        self.give_up_brackets(0);
        self.tokens
    }

    /// Reads a token or a few. False at the end of the text.
    pub fn step(&mut self) -> bool {
        if !self.skip_blanks() {
            return false;
        }
        match self.mode {
            Mode::Code => self.code(),
            Mode::Text => self.between_tags(),
            Mode::Tag => self.in_tag(),
        }
        true
    }

    /// False at the end of the text.
    pub fn skip_blanks(&mut self) -> bool {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            if byte > b' ' {
                return true;
            }
            self.at += 1;
            if byte == b'\n' && !self.heredocs.is_empty() {
                self.heredoc_bodies();
            }
        }
        false
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.rules.lexis.has(quirk)
    }

    /// Zero outside the text.
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    pub fn byte_before(&self, at: usize) -> u8 {
        self.byte(at.wrapping_sub(1))
    }

    pub fn is_at(&self, at: usize, wanted: &str) -> bool {
        self.text.as_bytes().get(at..).is_some_and(|rest| rest.starts_with(wanted.as_bytes()))
    }

    pub fn push(&mut self, kind: TokenKind, end: usize) {
        self.tokens.push(Token { kind, span: Span::new(self.at, end) });
        self.at = end;
    }

    /// Makes a search from `start`, unless one of its kind has failed there. Its error is how far it looked.
    pub fn search(
        &mut self,
        search: Search,
        start: usize,
        find: impl FnOnce(&mut Self) -> Result<usize, usize>,
    ) -> Option<usize> {
        if self.failed.get(&search).is_some_and(|searched| searched.contains(&start)) {
            return None;
        }
        find(self).inspect_err(|&reached| _ = self.failed.insert(search, start..reached)).ok()
    }

    pub fn code(&mut self) {
        if self.heredoc_start() {
            return;
        }
        if let Some(end) = self.url_end() {
            return self.push(TokenKind::Text, end);
        }
        match self.enclosed(self.at, |content| content != Content::Code) {
            Some((enclosure, end)) if enclosure.content == Content::Comment => {
                self.push(TokenKind::Comment, end)
            }
            Some((_, end)) => self.push(TokenKind::Text, end),
            None => match self.literal_end() {
                Some(end) => self.push(TokenKind::Text, end),
                None => self.plain_token(),
            },
        }
    }

    /// A word, a number, a bracket or punctuation.
    pub fn plain_token(&mut self) {
        let at = self.at;
        match self.byte(at) {
            b'(' | b'[' | b'{' => {
                self.open_brackets.push(self.tokens.len());
                self.push(TokenKind::Open, at + 1);
            }
            b')' => self.close_bracket(b'('),
            b']' => self.close_bracket(b'['),
            b'}' => self.close_bracket(b'{'),
            // What is escaped opens nothing.
            b'\\' if b"\"'`#%;/\\".contains(&self.byte(at + 1)) => {
                self.push(TokenKind::Punctuation, at + 1);
                self.push(TokenKind::Punctuation, at + 2);
            }
            _ => self.word_or_mark(),
        }
    }

    /// One that closes nothing is punctuation, as after a pattern of the shell's `case`.
    fn close_bracket(&mut self, open: u8) {
        let is_match = |&index: &usize| self.byte(self.tokens[index].span.start as usize) == open;
        let reach = if open == b'{' { MAX_UNCLOSED } else { 0 };
        match self.open_brackets.iter().rev().take(reach + 1).position(is_match) {
            Some(unclosed) => {
                self.give_up_brackets(self.open_brackets.len() - unclosed);
                self.open_brackets.pop();
                self.push(TokenKind::Close, self.at + 1);
            }
            None => self.push(TokenKind::Punctuation, self.at + 1),
        }
    }

    /// Makes punctuation of the open brackets but the first `kept`.
    pub fn give_up_brackets(&mut self, kept: usize) {
        for index in self.open_brackets.drain(kept..) {
            self.tokens[index].kind = TokenKind::Punctuation;
        }
    }

    pub fn word_or_mark(&mut self) {
        let at = self.at;
        let first = self.byte(at);
        if first.is_ascii_digit() {
            self.push(TokenKind::Number, self.number_end());
        } else if is_word_byte(first) {
            self.push(TokenKind::Word, self.word_end());
        } else if let Some(word) = self.rules.marked_words.iter().find(|word| self.is_word_at(at, word)) {
            self.push(TokenKind::Word, at + word.len());
        } else {
            self.push(TokenKind::Punctuation, at + 1);
        }
    }

    pub fn is_word_at(&self, at: usize, word: &str) -> bool {
        self.is_at(at, word) && !is_word_byte(self.byte(at + word.len()))
    }

    fn word_end(&self) -> usize {
        let marks = self.rules.lexis.word_marks.as_bytes();
        let mut end = word_end(self.text.as_bytes(), self.at);
        while marks.contains(&self.byte(end)) {
            end = word_end(self.text.as_bytes(), end + 1);
        }
        end
    }

    fn number_end(&self) -> usize {
        let mut end = word_end(self.text.as_bytes(), self.at);
        // `1.5`, and `1'000`.
        while matches!(self.byte(end), b'.' | b'\'') && self.byte(end + 1).is_ascii_digit() {
            end = word_end(self.text.as_bytes(), end + 1);
        }
        end
    }
}
