//! Mends the brackets of a broken file by its indentation, so that a missing `}` or closing word costs one function and not the rest.

use std::ops::Range;

use crate::frontend::token::{Token, TokenKind};
use crate::ir::Span;

/// How many blocks deep a fault is looked for.
const MAX_DEPTH: usize = 32;

/// Where the first bracket stands that is closed wrongly or not at all. A word or a `:` is closed by any word, and
/// all but a real bracket by an empty token.
pub fn first_unbalanced(text: &str, tokens: &[Token]) -> Option<u32> {
    let mut open = Vec::new();
    for token in tokens {
        let last_byte = || text.as_bytes()[token.span.end.saturating_sub(1) as usize];
        match token.kind {
            TokenKind::Open => open.push((last_byte(), token.span.start)),
            TokenKind::Close => match (open.pop(), last_byte()) {
                (Some((b'(', _)), b')') | (Some((b'[', _)), b']') | (Some((b'{', _)), b'}') => {}
                (Some((b'a'..=b'z', _)), b'a'..=b'z') => {}
                (Some((b':', _)), closing) if !b")]}".contains(&closing) => {}
                (Some((opening, _)), _)
                    if token.span.start == token.span.end && !b"([{".contains(&opening) => {}
                (opening, _) => return Some(opening.map_or(token.span.start, |(_, start)| start)),
            },
            _ => {}
        }
    }
    open.last().map(|&(_, start)| start)
}

/// Leaves out the statements whose brackets do not match, and gives the offset of each. A `}` that only the
/// indentation shows is added, with an empty span.
pub fn balance(text: &str, tokens: &mut Vec<Token>, divides_body: fn(&str) -> bool) -> Vec<u32> {
    let mut mender = Mender { text, tokens, divides_body, kept: Vec::new(), faults: Vec::new() };
    mender.mend(0..tokens.len(), 0);
    let Mender { kept, faults, .. } = mender;
    *tokens = kept;
    faults
}

struct Mender<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// See [`super::Boundaries::divides_body`].
    divides_body: fn(&str) -> bool,
    kept: Vec<Token>,
    faults: Vec<u32>,
}

impl Mender<'_> {
    fn spelling(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| token.span.of(self.text))
    }

    /// The indentation of a token that is the first of its line.
    fn column(&self, index: usize) -> Option<usize> {
        let start = index.checked_sub(1).map_or(0, |previous| self.tokens[previous].span.end);
        let gap = Span { start, end: self.tokens.get(index)?.span.start }.of(self.text);
        let line = gap.rsplit_once('\n').map(|(_, line)| line).or((index == 0).then_some(gap))?;
        Some(line.len() - line.trim_start().len())
    }

    /// Takes each line with those that are indented below it.
    fn mend(&mut self, range: Range<usize>, depth: usize) {
        let mut start = range.start;
        while start < range.end {
            let column = self.column(start).unwrap_or(0);
            let starts_statement = |&index: &usize| {
                self.column(index).is_some_and(|own| own <= column)
                    && !matches!(self.tokens[index].kind, TokenKind::Close | TokenKind::Directive)
                    && self.spelling(index) != "{"
                    && self.spelling(index + 1) != ":"
                    && !self.divides_body(index)
            };
            if self.divides_body(start)
                && let Some(next) = self.after_whole_line(start..range.end)
            {
                self.kept.extend(&self.tokens[start..next]);
                start = next;
                continue;
            }
            let end = (start + 1..range.end).find(starts_statement).unwrap_or(range.end);
            match first_unbalanced(self.text, &self.tokens[start..end]) {
                None => self.kept.extend(&self.tokens[start..end]),
                Some(_) if depth < MAX_DEPTH && self.mend_body(start..end, column, depth).is_some() => {}
                Some(fault) => self.faults.push(fault),
            }
            start = end;
        }
    }

    fn divides_body(&self, index: usize) -> bool {
        let rest = &self.text[self.tokens[index].span.start as usize..];
        self.column(index).is_some() && (self.divides_body)(rest.lines().next().unwrap_or_default())
    }

    /// The first token after the first line of a range, unless that line's brackets do not match.
    fn after_whole_line(&self, range: Range<usize>) -> Option<usize> {
        let next =
            (range.start + 1..range.end).find(|&index| self.column(index).is_some()).unwrap_or(range.end);
        first_unbalanced(self.text, &self.tokens[range.start..next]).is_none().then_some(next)
    }

    fn is_word_bracket(&self, index: usize, kind: TokenKind) -> bool {
        self.tokens[index].kind == kind && self.spelling(index).starts_with(char::is_alphabetic)
    }

    /// A word that is all that is open at the end of a line, and the first token of the next line.
    fn word_and_body(&self, statement: Range<usize>) -> Option<(usize, usize)> {
        let mut open = Vec::new();
        for index in statement.clone() {
            match self.tokens[index].kind {
                TokenKind::Open => open.push(index),
                TokenKind::Close => _ = open.pop(),
                _ => {}
            }
            if let [only] = open[..]
                && self.is_word_bracket(only, TokenKind::Open)
                && (index + 1 == statement.end || self.column(index + 1).is_some())
            {
                return Some((only, index + 1));
            }
        }
        None
    }

    /// `None` unless the fault lies between the braces of the statement, or between its words that are brackets.
    fn mend_body(&mut self, statement: Range<usize>, column: usize, depth: usize) -> Option<()> {
        let ends_line = |&index: &usize| self.spelling(index) == "{" && self.column(index + 1).is_some();
        let brace_and_body = || statement.clone().find(ends_line).map(|brace| (brace, brace + 1));
        let (opening, body) = self.word_and_body(statement.clone()).or_else(brace_and_body)?;
        let fits = |index: usize| match self.spelling(opening) {
            "{" => self.spelling(index) == "}",
            _ => self.is_word_bracket(index, TokenKind::Close),
        };
        let closing = (body..statement.end).rfind(|&index| fits(index) && self.column(index) == Some(column));
        let head = &self.tokens[statement.start..body];
        let tail = &self.tokens[closing.unwrap_or(statement.end)..statement.end];
        let mut around = [head, tail].concat();
        if closing.is_none() {
            around.remove(opening - statement.start);
        }
        if first_unbalanced(self.text, &around).is_some() {
            return None;
        }
        self.kept.extend(head);
        self.mend(body..closing.unwrap_or(statement.end), depth + 1);
        self.kept.extend(tail);
        if closing.is_none() {
            let end = self.tokens[statement.end - 1].span.end;
            self.kept.push(Token { kind: TokenKind::Close, span: Span { start: end, end } });
            self.faults.push(self.tokens[opening].span.start);
        }
        Some(())
    }
}
