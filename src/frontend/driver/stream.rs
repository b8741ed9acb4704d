//! The tokens of a file with their brackets paired, and the questions asked of them.

use std::ops::{Deref, Range};

use super::balance::{balance, first_unbalanced};
use crate::frontend::limits::{MAX_NESTING, Refusal, too_deep, too_large};
use crate::frontend::paired::Paired;
use crate::frontend::token::{Token, TokenKind, between};

/// A grammar follows both readings of `a < b`, as a comparison and as a type, which takes kilobytes for each.
const MAX_ANGLES: usize = 100_000;

pub(super) type Tokenise = fn(&str) -> Vec<Token>;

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

pub struct Stream<'a> {
    paired: Paired<'a>,
    pub boundaries: Boundaries,
}

impl<'a> Deref for Stream<'a> {
    type Target = Paired<'a>;

    fn deref(&self) -> &Paired<'a> {
        &self.paired
    }
}

impl<'a> Stream<'a> {
    /// Also gives the offsets of the brackets that did not match.
    pub fn new(
        text: &'a str,
        mut tokens: Vec<Token>,
        boundaries: Boundaries,
    ) -> Result<(Self, Vec<u32>), Refusal> {
        let faults = if first_unbalanced(text, &tokens).is_some() {
            balance(text, &mut tokens, boundaries.divides_body)
        } else {
            Vec::new()
        };
        if let Some(token) = tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Punctuation && token.span.of(text) == "<")
            .nth(MAX_ANGLES)
        {
            return Err(too_large(token.span.start, &format!("more than {MAX_ANGLES} times `<`")));
        }
        let mut paired = Paired::unpaired(text, tokens);
        let mut open = Vec::new();
        for (index, token) in paired.tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Open if open.len() == MAX_NESTING => {
                    return Err(too_deep(token.span.start, "brackets are nested", MAX_NESTING));
                }
                TokenKind::Open => open.push(index),
                TokenKind::Close if let Some(opening) = open.pop() => paired.partners.swap(opening, index),
                _ => {}
            }
        }
        Ok((Self { paired, boundaries }, faults))
    }

    pub fn source(&self, tokens: Range<usize>) -> &'a str {
        self.span(tokens).of(self.text)
    }

    /// The first token and the value of each part of `a = 1, b: T = 2, c;`.
    pub fn declarators(&self, list: Range<usize>) -> Vec<(usize, Range<usize>)> {
        let end = list.end - usize::from(self.before(list.end) == ";");
        // The comma of `Map<A, B>` parts nothing.
        let parts = |&index: &usize| {
            self.is(index, ",") && (index + 2 == end || matches!(self.word(self.after(index + 1)), "=" | ":"))
        };
        let declarator = |part: Range<usize>| {
            let is_sign = |&index: &usize| self.is(index, "=") && !self.is(index + 1, ">");
            let sign = self.unbracketed(part.clone()).find(is_sign);
            (part.start, sign.map_or(part.end, |sign| sign + 1)..part.end)
        };
        between(list.start..end, self.unbracketed(list.start..end).filter(parts)).map(declarator).collect()
    }

    pub fn is_word_or_keyword(&self, index: usize) -> bool {
        matches!(self.kind(index), Some(TokenKind::Word | TokenKind::Keyword))
    }

    /// The opening brackets around a token, innermost first.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        let earlier = std::iter::successors(index.checked_sub(1), |&index| {
            self.partner(index).min(index).checked_sub(1)
        });
        earlier.filter(|&index| self.tokens[index].kind == TokenKind::Open)
    }

    /// The parts of a list that commas separate.
    pub fn items(&self, list: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        between(list.clone(), self.unbracketed(list).filter(|&index| self.is(index, ",")))
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.gap(index).bytes().any(|byte| byte == b'\n')
    }

    /// Whether a draft has a line break before a token.
    pub fn breaks_line(&self, index: usize) -> bool {
        self.boundaries.are_lines_significant
            && self.starts_line(index)
            && !(self.boundaries.continues_line)(self, index)
    }

    /// Cuts a range into statements or members, as well as can be done without a grammar.
    pub fn statements(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = range.start;
        let is_literal =
            start.checked_sub(1).is_some_and(|opening| (self.boundaries.holds_literal)(self, opening));
        let starts_member =
            move |index: usize| is_literal && self.before(index) == "," && self.starts_line(index);
        let ends = self
            .unbracketed(range.clone())
            .skip(1)
            .filter(move |&index| self.starts_statement(index) || starts_member(index));
        ends.chain((!range.is_empty()).then_some(range.end))
            .map(move |end| std::mem::replace(&mut start, end)..end)
    }

    pub fn starts_statement(&self, index: usize) -> bool {
        (self.boundaries.starts_statement)(self, index)
    }
}
