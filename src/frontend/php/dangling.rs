//! The grammar gives a dangling `else` to the outer `if`. Braces around that one's branch leave it no choice:
//!
//! ```text
//! if ($a) if ($b) f(); else g();        if ($a) { if ($b) f(); else g(); }
//! ```

use std::ops::Range;

use super::keywords::keyword_at;
use super::template::implied;
use crate::frontend::driver::Stream;
use crate::frontend::limits::MAX_NESTING;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::deeper;

/// Whether a statement with this keyword may end with an `if` that has no `else`.
pub fn may_end_open(keyword: &str) -> bool {
    matches!(keyword, "if" | "for" | "foreach" | "while")
}

/// The tokens, with empty brackets around each such branch.
pub fn enclosed(stream: &Stream) -> Vec<Token> {
    let mut reader = Reader { stream, is_read: vec![false; stream.tokens.len()], branches: Vec::new() };
    for index in 0..stream.tokens.len() {
        if keyword_at(stream, index) == "if" && !reader.is_read[index] {
            reader.end_of_if(index, 0);
        }
    }
    let mut brackets = Vec::new();
    for branch in reader.branches {
        let span = stream.span(branch.clone());
        brackets.push((branch.start, implied(TokenKind::Open, stream.tokens[branch.start - 1].span.end)));
        brackets.push((branch.end, implied(TokenKind::Close, span.end)));
    }
    let mut tokens = Vec::from_iter(brackets.into_iter().chain(stream.tokens.iter().copied().enumerate()));
    tokens.sort_by_key(|&(position, _)| position);
    tokens.into_iter().map(|(_, token)| token).collect()
}

struct Reader<'a> {
    stream: &'a Stream<'a>,
    /// For each `if`, whether it was a part of an earlier one.
    is_read: Vec<bool>,
    branches: Vec<Range<usize>>,
}

impl Reader<'_> {
    fn end_of_if(&mut self, mut keyword: usize, depth: usize) -> usize {
        let stream = self.stream;
        loop {
            self.is_read[keyword] = true;
            let branch = stream.after(keyword + 1);
            let end = self.end_of_statement(branch, depth + 1);
            if may_end_open(keyword_at(stream, branch)) && branch < end && end <= stream.tokens.len() {
                self.branches.push(branch..end);
            }
            keyword = match [end, end + 1].map(|index| keyword_at(stream, index)) {
                ["elseif", _] => end,
                ["else", "if"] => end + 1,
                ["else", _] => return self.end_of_statement(end + 1, depth + 1),
                _ => return end,
            };
        }
    }

    fn end_of_statement(&mut self, start: usize, depth: usize) -> usize {
        let stream = self.stream;
        deeper(|| match keyword_at(stream, start) {
            _ if depth > MAX_NESTING => start,
            "if" => self.end_of_if(start, depth),
            "for" | "foreach" | "while" | "switch" => {
                self.end_of_statement(stream.after(start + 1), depth + 1)
            }
            "do" => {
                let test = self.end_of_statement(start + 1, depth + 1);
                self.end_of_statement(test, depth + 1)
            }
            "try" => {
                let mut end = stream.after(start + 1);
                while let clause @ ("catch" | "finally") = keyword_at(stream, end) {
                    end = stream.after(if clause == "catch" { stream.after(end + 1) } else { end + 1 });
                }
                end
            }
            _ if matches!(stream.word(start), "{" | ":") => stream.after(start),
            // Another `if` shows that a `;` is missing.
            _ => {
                let is_semicolon =
                    |index: usize| stream.has_kind(index, TokenKind::Punctuation) && stream.is(index, ";");
                let last = stream.unbracketed(start..stream.tokens.len()).find(|&index| {
                    is_semicolon(index)
                        || stream.has_kind(index, TokenKind::Close)
                        || keyword_at(stream, index) == "if"
                });
                last.map_or(stream.tokens.len(), |last| last + usize::from(is_semicolon(last)))
            }
        })
    }
}
