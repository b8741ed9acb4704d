//! Pairs the angle brackets of templates. Which names are templates is not known, so the tokens inside and after decide:
//!
//! ```text
//! get<0>(pair)        is_same<A, B>::value        a < b && c > d
//! ```

use std::ops::{Deref, Range};

use rustc_hash::FxHashMap;

use super::lexer::IS_BUILT_IN_TYPE;
use crate::frontend::driver::Stream;
use crate::frontend::token::{TokenKind, between};

/// A file's tokens, with its angle brackets paired too.
pub struct Code<'a> {
    stream: &'a Stream<'a>,
    closers: FxHashMap<usize, usize>,
}

impl<'a> Deref for Code<'a> {
    type Target = Stream<'a>;

    fn deref(&self) -> &Stream<'a> {
        self.stream
    }
}

/// A `<` that may open a template's arguments.
struct Opening {
    position: usize,
    /// An operator follows that is far more common between comparisons.
    is_doubtful: bool,
}

/// Whether an operator of several characters starts at a token.
pub fn spells(stream: &Stream, index: usize, operator: &str) -> bool {
    stream.tokens.get(index).is_some_and(|token| {
        token.kind == TokenKind::Punctuation
            && stream.text.as_bytes()[token.span.start as usize..].starts_with(operator.as_bytes())
    })
}

impl<'a> Code<'a> {
    pub fn new(stream: &'a Stream<'a>) -> Self {
        let mut closers = FxHashMap::default();
        let mut open: Vec<Opening> = Vec::new();
        // For each open bracket of another kind, how many of those lie outside it.
        let mut floors = Vec::new();
        for (index, token) in stream.tokens.iter().enumerate() {
            let floor = floors.last().copied().unwrap_or(0);
            match token.kind {
                TokenKind::Open => floors.push(open.len()),
                TokenKind::Close => open.truncate(floors.pop().unwrap_or(0)),
                TokenKind::Punctuation if may_open(stream, index) => {
                    open.push(Opening { position: index, is_doubtful: false })
                }
                _ if open.len() == floor => {}
                _ if stream.is(index, ";") => open.truncate(floor),
                _ if may_close(stream, index) => {
                    let opening = open.pop().filter(|opening| is_pair(stream, opening, index));
                    closers.extend(opening.map(|opening| (opening.position, index)));
                }
                _ => open[floor..]
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.is_doubtful |= is_logic(stream, index)),
            }
        }
        Self { stream, closers }
    }

    pub fn spells(&self, index: usize, operator: &str) -> bool {
        spells(self, index, operator)
    }

    /// A `:` that is no part of a `::`.
    pub fn is_colon(&self, index: usize) -> bool {
        self.is(index, ":") && !self.spells(index, "::") && !self.spells(index.wrapping_sub(1), "::")
    }

    /// A `=` that is no part of another operator.
    pub fn is_equals_sign(&self, index: usize) -> bool {
        let is_joined = || matches!(self.before(index), "=" | "!" | "<" | ">") && self.gap(index).is_empty();
        self.is(index, "=") && !self.spells(index, "==") && !is_joined()
    }

    /// The first token from this one on that is no directive.
    pub fn next_code(&self, index: usize) -> usize {
        (index..).find(|&index| !self.has_kind(index, TokenKind::Directive)).unwrap_or(index)
    }

    /// The `>` that closes a token, if that opens a template's arguments.
    pub fn closer(&self, opening: usize) -> Option<usize> {
        self.is(opening, "<").then(|| self.closers.get(&opening).copied()).flatten()
    }

    /// The position after a token, or after all that it opens, be that a template's arguments.
    pub fn past(&self, index: usize) -> usize {
        self.closer(index).map_or_else(|| self.after(index), |closer| closer + 1)
    }

    /// The tokens of a range that are inside no brackets of any kind, with each opening bracket.
    pub fn outer(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(tokens.start), |&index| Some(self.past(index)))
            .take_while(move |&index| index < tokens.end)
    }

    /// The parts of a list that commas separate.
    pub fn listed(&self, list: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        between(list.clone(), self.outer(list).filter(|&index| self.is(index, ",")))
    }
}

fn may_open(stream: &Stream, index: usize) -> bool {
    // `[]<typename T>(T value) {}`
    let opens_lambda = || {
        stream.before(index) == "]"
            && (matches!(stream.before(index - 1), "[" | "&" | "=")
                || matches!(stream.word(index + 1), "typename" | "class" | "auto"))
    };
    stream.is(index, "<")
        && !spells(stream, index, "<<")
        && !spells(stream, index, "<=")
        && stream.before(index) != "operator"
        && (stream.is_word(index.wrapping_sub(1)) || stream.before(index) == "template" || opens_lambda())
}

fn may_close(stream: &Stream, index: usize) -> bool {
    stream.is(index, ">")
        && !spells(stream, index - 1, "->")
        && !spells(stream, index.wrapping_sub(2), "<=>")
        && (!spells(stream, index, ">=") || spells(stream, index, ">=="))
}

fn is_logic(stream: &Stream, index: usize) -> bool {
    match stream.word(index) {
        // `T&&` is a type.
        "&" => spells(stream, index, "&&") && !matches!(stream.word(index + 2), ">" | "," | "."),
        word => matches!(word, "|" | "?" | "=" | "<" | "and" | "or"),
    }
}

fn is_pair(stream: &Stream, opening: &Opening, closing: usize) -> bool {
    let next = closing + 1;
    match (stream.kind(next), stream.word(next)) {
        _ if stream.before(opening.position) == "template" => true,
        // No value ends so.
        _ if matches!(stream.before(closing), "*" | "&" | ">")
            || IS_BUILT_IN_TYPE(stream.before(closing)) =>
        {
            true
        }
        (Some(TokenKind::Number | TokenKind::Text), _) | (_, "-" | "+" | "this" | "sizeof") => false,
        (_, "(") if stream.is(next + 1, ")") => true,
        _ if spells(stream, next, "&&") || starts_assignment(stream, next) => true,
        (Some(TokenKind::Word), _) | (_, "(" | "*" | "&" | "!" | "~" | "int" | "float" | "double") => {
            !opening.is_doubtful
        }
        _ => true,
    }
}

/// `& name =`, which follows a type and no comparison.
fn starts_assignment(stream: &Stream, start: usize) -> bool {
    let name = start + usize::from(matches!(stream.word(start), "*" | "&"));
    stream.is_word(name) && stream.is(name + 1, "=") && !spells(stream, name + 1, "==")
}
