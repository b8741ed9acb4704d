//! Names of several tokens, such as `std::map<K, V>::iterator`, `Shape::~Shape` and `operator==`.

use std::ops::Range;

use super::angles::{Code, spells};
use super::lexer::IS_BUILT_IN_TYPE;
use crate::frontend::c_family::attributes::attribute_end;
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;

/// How many tokens the name of an operator may have, which for a conversion is a type.
const MAX_OPERATOR_TOKENS: usize = 32;

/// `int`, and the usual other names of numbers, such as `size_t`, `uint32` and `qreal`.
pub fn is_number_type(word: &str) -> bool {
    let stem = word.trim_end_matches("_t");
    let is_sized =
        |start: &str| stem.strip_prefix(start).is_some_and(|bits| matches!(bits, "8" | "16" | "32" | "64"));
    let is_standard = stem.len() < word.len()
        && (is_sized("char")
            || matches!(
                stem,
                "intptr" | "off" | "ptrdiff" | "size" | "ssize" | "time" | "uintptr" | "wchar"
            ));
    is_standard
        || ["int", "uint", "qint", "quint"].into_iter().any(is_sized)
        || matches!(word, "qreal" | "qsizetype" | "uchar" | "uint" | "ulong")
        || IS_BUILT_IN_TYPE(word)
}

/// What a name is expected to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Type,
    /// No word follows a value, so `a < b, c > d` is two comparisons.
    Value,
}

impl Code<'_> {
    /// The end of the name that starts at a token.
    pub fn name_end(&self, start: usize, expected: Expected) -> Option<usize> {
        let mut index = start + usize::from(self.is(start, "typename"));
        index += if self.spells(index, "::") { 2 } else { 0 };
        let mut reached = None;
        loop {
            index += usize::from(self.is(index, "template") && !self.is(index + 1, "<"));
            let mut end = match self.word(index) {
                "operator" => return Some(self.operator_end(index)),
                "decltype" if self.is(index + 1, "(") => self.after(index + 1),
                "~" if self.is_word(index + 1) && (index > start || expected == Expected::Type) => index + 2,
                _ if self.is_word(index) => index + 1,
                _ => return reached,
            };
            let fits = |&closer: &usize| {
                expected == Expected::Type || !(self.is_word(closer + 1) || self.is(closer + 1, ">"))
            };
            end = self.closer(end).filter(fits).map_or(end, |closer| closer + 1);
            reached = Some(end);
            if !self.spells(end, "::") {
                return reached;
            }
            index = end + 2;
        }
    }

    fn operator_end(&self, keyword: usize) -> usize {
        let is_close = |index: usize| self.kind(index).is_none_or(|kind| kind == TokenKind::Close);
        if is_close(keyword + 1) || self.is(keyword + 1, ";") {
            return keyword + 1;
        }
        let after_first = self.after(keyword + 1);
        let mut rest = self.outer(after_first..self.tokens.len()).take(MAX_OPERATOR_TOKENS);
        rest.find(|&index| {
            matches!(self.word(index), "(" | ";" | "," | "{")
                || is_close(index)
                || attribute_end(self, index).is_some()
        })
        .unwrap_or(after_first)
    }
}

/// The name in some tokens that are known to be one, or to be a type.
#[derive(Default)]
pub struct Written {
    /// What `::` joins, without the arguments of templates. Of a type such as `const Row&`, that is `Row`.
    pub parts: Vec<Range<usize>>,
    /// Those of the last part, with their brackets.
    pub arguments: Option<Range<usize>>,
    /// A `*`, a `&` or a `(` follows it.
    pub is_indirect: bool,
    /// There are tokens beside the name.
    pub has_more: bool,
}

impl Written {
    pub fn of(stream: &Stream, tokens: Range<usize>) -> Self {
        let mut name = Self::default();
        let mut index = tokens.start;
        while index < tokens.end {
            let word = stream.word(index);
            let mut end = stream.after(index);
            match word {
                "<" => {
                    end = arguments_end(stream, index..tokens.end);
                    name.arguments = Some(index..end);
                }
                ":" if spells(stream, index, "::") => end = index + 2,
                "typename" | "template" => {}
                _ if stream.is_word(index)
                    || IS_BUILT_IN_TYPE(word)
                    || matches!(word, "operator" | "~" | "decltype") =>
                {
                    end = match word {
                        "operator" => tokens.end,
                        "~" | "decltype" => stream.after(index + 1).min(tokens.end),
                        _ => end,
                    };
                    if !name.parts.is_empty() && !matches!(stream.before(index), ":" | "template") {
                        name.parts.clear();
                        name.has_more = true;
                    }
                    name.parts.push(index..end);
                    name.arguments = None;
                }
                _ => {
                    name.is_indirect |= matches!(word, "*" | "&" | "(");
                    name.has_more = true;
                }
            }
            index = end;
        }
        name
    }

    /// The source of its last part.
    pub fn last<'a>(&self, stream: &Stream<'a>) -> &'a str {
        self.parts.last().map_or("", |part| stream.source(part.clone()))
    }
}

/// The position after the `>` that closes the first of some tokens.
fn arguments_end(stream: &Stream, tokens: Range<usize>) -> usize {
    let mut depth = 0;
    let closes = |&index: &usize| {
        match stream.word(index) {
            "<" if index == tokens.start || stream.is_word(index - 1) && !spells(stream, index, "<<") => {
                depth += 1
            }
            ">" if !spells(stream, index - 1, "->") => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    stream.unbracketed(tokens.clone()).find(closes).map_or(tokens.end, |closer| closer + 1)
}
