//! A file's tokens without its comments, with each bracket paired with its partner.

use std::ops::Range;

use super::balance::{balance, first_unbalanced};
use crate::frontend::limits::{MAX_NESTING, Refusal, too_deep};
use crate::frontend::token::{Token, TokenKind, token_at};
use crate::ir::Span;

/// A grammar follows both readings of `a < b`, as a comparison and as a type, which takes kilobytes for each.
const MAX_ANGLES: usize = 100_000;

pub struct Stream<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// For a bracket, the other one of its pair. For any other token, itself.
    partners: Vec<u32>,
    pub ends_statements_at_lines: bool,
}

impl<'a> Stream<'a> {
    /// Also gives the offsets of the brackets that did not match.
    pub fn new(
        text: &'a str,
        mut tokens: Vec<Token>,
        ends_statements_at_lines: bool,
    ) -> Result<(Self, Vec<u32>), Refusal> {
        let faults =
            if first_unbalanced(text, &tokens).is_some() { balance(text, &mut tokens) } else { Vec::new() };
        if let Some(token) = tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Punctuation && token.span.of(text) == "<")
            .nth(MAX_ANGLES)
        {
            let message = format!(
                "more than {MAX_ANGLES} times `<`, so the file is not analysed; split it or exclude it"
            );
            return Err(Refusal { offset: token.span.start, message });
        }
        let (mut partners, mut open) = (Vec::from_iter(0..tokens.len() as u32), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Open if open.len() == MAX_NESTING => {
                    return Err(too_deep(token.span.start, "brackets are nested", MAX_NESTING));
                }
                TokenKind::Open => open.push(index),
                TokenKind::Close if let Some(opening) = open.pop() => partners.swap(opening, index),
                _ => {}
            }
        }
        Ok((Self { text, tokens, partners, ends_statements_at_lines }, faults))
    }

    /// Empty outside the file.
    pub fn spelling(&self, index: usize) -> &'a str {
        match self.tokens.get(index) {
            Some(Token { kind: TokenKind::Close, span }) if span.start == span.end => "}",
            Some(token) => &self.text[token.span.range()],
            None => "",
        }
    }

    /// The spelling of the token before.
    pub fn before(&self, index: usize) -> &'a str {
        self.spelling(index.wrapping_sub(1))
    }

    pub fn kind(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub fn is_word(&self, index: usize) -> bool {
        self.kind(index) == Some(TokenKind::Word)
    }

    pub fn is_word_or_keyword(&self, index: usize) -> bool {
        matches!(self.kind(index), Some(TokenKind::Word | TokenKind::Keyword))
    }

    pub fn partner(&self, index: usize) -> usize {
        self.partners.get(index).map_or(index, |&partner| partner as usize)
    }

    /// The token after this one or, if this one opens a bracket, after that.
    pub fn after(&self, index: usize) -> usize {
        self.partner(index).max(index) + 1
    }

    /// The tokens of a range that are in none of its brackets, and those that open one.
    pub fn outer(&self, range: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(range.start), |&index| Some(self.after(index)))
            .take_while(move |&index| index < range.end)
    }

    /// The opening brackets around a token, innermost first.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        let earlier = std::iter::successors(index.checked_sub(1), |&index| {
            self.partner(index).min(index).checked_sub(1)
        });
        earlier.filter(|&index| self.tokens[index].kind == TokenKind::Open)
    }

    pub fn inside(&self, opening: usize) -> Range<usize> {
        opening + 1..self.partner(opening)
    }

    /// The parts of a list that commas separate.
    pub fn items(&self, list: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = list.start;
        let ends = self.outer(list.clone()).filter(|&index| self.spelling(index) == ",").chain([list.end]);
        ends.map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    pub fn within(&self, span: Span) -> Range<usize> {
        token_at(&self.tokens, span.start)..token_at(&self.tokens, span.end)
    }

    /// Where the decorators start that stand before the code at an offset, with any `export` between.
    pub fn with_decorators(&self, offset: u32) -> u32 {
        let (mut start, mut index) = (offset, token_at(&self.tokens, offset));
        // Backward over `@name.name(...)`, which is known for a decorator only at its `@`.
        while let Some(previous) = index.checked_sub(1) {
            let spelling = self.spelling(previous);
            let is_called_name = self.is_word(previous) && matches!(self.before(previous), "@" | ".");
            if matches!(spelling, "@" | "export") {
                start = self.tokens[previous].span.start;
            } else if !(is_called_name
                || matches!(spelling, "." | "default")
                || (spelling == ")" && self.spelling(index) != "."))
            {
                break;
            }
            index = self.partner(previous);
        }
        start
    }

    /// The text between a token and the one before it.
    pub fn gap(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(0, |previous| self.tokens[previous].span.end);
        self.tokens.get(index).map_or("\n", |token| &self.text[start as usize..token.span.start as usize])
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.gap(index).bytes().any(|byte| byte == b'\n')
    }

    /// Cuts a range into statements or members, as well as can be done without a grammar.
    pub fn statements(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = range.start;
        let is_literal =
            matches!(self.before(start.wrapping_sub(1)), "=" | "(" | "[" | "," | ":" | "return" | "default");
        let starts_member =
            move |index: usize| is_literal && self.before(index) == "," && self.starts_line(index);
        let ends = self
            .outer(range.clone())
            .skip(1)
            .filter(move |&index| self.starts_statement(index) || starts_member(index));
        ends.chain((!range.is_empty()).then_some(range.end))
            .map(move |end| std::mem::replace(&mut start, end)..end)
    }

    pub fn starts_statement(&self, index: usize) -> bool {
        let (previous, own) = (self.before(index), self.spelling(index));
        let may_end_previous = match self.tokens[index - 1].kind {
            _ if previous == ";" => return !matches!(own, "else" | ";"),
            _ if !self.ends_statements_at_lines => previous == "}",
            TokenKind::Punctuation => {
                previous == ">" && self.before(index - 1) != "=" && self.starts_line(index)
            }
            TokenKind::Keyword => {
                matches!(previous, "void" | "null" | "this" | "true" | "false") && self.starts_line(index)
            }
            _ => self.starts_line(index),
        };
        may_end_previous
            && (self.is_word_or_keyword(index)
                || own == "@"
                || matches!(self.kind(index), Some(TokenKind::Text | TokenKind::Directive)))
            && !matches!(own, "else" | "catch" | "finally" | "extends" | "implements")
            && !(own == "from" && self.kind(index + 1) == Some(TokenKind::Text))
    }
}
