//! A file's tokens without its comments, with each bracket paired with its partner.

use std::ops::Range;

use super::token::{Token, TokenKind, span_of, token_at};
use crate::ir::Span;

/// Positions of tokens.
pub type Tokens = Range<usize>;

pub struct Paired<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// For a bracket, the position of its partner. For any other token, its own.
    pub(super) partners: Vec<u32>,
}

impl<'a> Paired<'a> {
    /// The frontend pairs the brackets, since each has its own way with those that do not match.
    pub(super) fn unpaired(text: &'a str, tokens: Vec<Token>) -> Self {
        Self { text, partners: (0..tokens.len() as u32).collect(), tokens }
    }

    /// The text of a token. Empty outside the file.
    pub fn word(&self, index: usize) -> &'a str {
        match self.tokens.get(index) {
            // Only the indentation shows this one.
            Some(Token { kind: TokenKind::Close, span }) if span.start == span.end => "}",
            // And only the end of a line this one.
            Some(Token { kind: TokenKind::Punctuation, span }) if span.start == span.end => ";",
            Some(token) => self.text.get(token.span.range()).unwrap_or_default(),
            None => "",
        }
    }

    /// The text of the token before.
    pub fn before(&self, index: usize) -> &'a str {
        self.word(index.wrapping_sub(1))
    }

    pub fn is(&self, index: usize, word: &str) -> bool {
        self.word(index) == word
    }

    pub fn kind(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub fn has_kind(&self, index: usize, kind: TokenKind) -> bool {
        self.kind(index) == Some(kind)
    }

    pub fn is_word(&self, index: usize) -> bool {
        self.has_kind(index, TokenKind::Word)
    }

    pub fn partner(&self, index: usize) -> usize {
        self.partners.get(index).map_or(index, |&partner| partner as usize)
    }

    /// The position after a token, or after all that it opens.
    pub fn after(&self, index: usize) -> usize {
        self.partner(index).max(index) + 1
    }

    /// The tokens between a bracket and its partner.
    pub fn inside(&self, open: usize) -> Tokens {
        open + 1..self.partner(open).max(open + 1)
    }

    /// The tokens of a range that are not inside brackets, with each opening bracket.
    pub fn unbracketed(&self, tokens: Tokens) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(tokens.start), |&index| Some(self.after(index)))
            .take_while(move |&index| index < tokens.end)
    }

    /// The same, up to a token that closes a bracket around them.
    pub fn outside_brackets(&self, tokens: Tokens) -> impl Iterator<Item = usize> {
        self.unbracketed(tokens).take_while(|&index| !self.has_kind(index, TokenKind::Close))
    }

    pub fn at(&self, offset: u32) -> usize {
        token_at(&self.tokens, offset)
    }

    pub fn within(&self, span: Span) -> Tokens {
        self.at(span.start)..self.at(span.end)
    }

    pub fn span(&self, tokens: Tokens) -> Span {
        span_of(self.tokens.get(tokens).unwrap_or_default())
    }

    /// The text between a token and the one before it.
    pub fn gap(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(0, |previous| self.tokens[previous].span.end);
        self.tokens.get(index).map_or("\n", |token| &self.text[start as usize..token.span.start as usize])
    }
}
