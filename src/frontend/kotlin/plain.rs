//! The plain draft of a file. It has no types, annotations or modifiers, no name that may be a keyword, and a line break only
//! between statements, since the grammar is slow on the first and errs on the others.
//!
//! ```text
//! @Test suspend fun <T> List<T>.show(limit: Int): Unit = print("$size of ${limit + 1}")
//! fun _(x: _) = x(x[x, x + 1,])
//! ```

use std::ops::Range;

use super::boundaries::{ends_head, is_clause, is_guarded_default, is_unfinished};
use super::head::{Declared, Head};
use super::types::{annotations_end, is_arrow, is_pair, mark, type_arguments_end, type_end};
use crate::frontend::driver::{Patch, Piece, Stream};
use crate::frontend::token::TokenKind;
use crate::ir::deeper;

/// What a list of statements is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Body {
    /// A file that only declares, or a class outside any function. What holds no function is left out.
    Declarations,
    Script,
    LocalClass,
    Code,
}

pub struct Drafter<'a> {
    pub stream: &'a Stream<'a>,
    pub patches: Vec<Patch>,
}

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let file = 0..stream.tokens.len();
    let is_script = stream.statements(file.clone()).any(|tokens| Head::member(stream, tokens).is_none());
    let mut drafter = Drafter { stream, patches: Vec::new() };
    drafter.statements(file, if is_script { Body::Script } else { Body::Declarations });
    Piece::whole(stream, drafter.patches)
}

/// A string with fields is written as an index, which needs no scanner, and so has no limit on its nesting.
pub fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let previous = index.wrapping_sub(1);
    Some(match stream.tokens[index].kind {
        TokenKind::Word | TokenKind::Keyword if stream.has_kind(previous, TokenKind::FieldStart) => "x,",
        TokenKind::Word => "x",
        TokenKind::Number => "1 ",
        TokenKind::Text if stream.word(index).starts_with('\'') => "'x'",
        TokenKind::Text => "\"\" ",
        TokenKind::Label if stream.word(index).starts_with('@') && stream.before(index) != ">" => "@x",
        TokenKind::Label | TokenKind::FormatText | TokenKind::FieldStart => " ",
        TokenKind::FormatStart => " x[",
        TokenKind::FormatEnd => "]",
        TokenKind::Open if stream.word(index).starts_with('$') => " ",
        TokenKind::Close if stream.word(stream.partner(index)).starts_with('$') => ",",
        TokenKind::Invalid => "\\",
        _ => return None,
    })
}

/// Whether a function may start in a range.
pub fn holds_function(stream: &Stream, mut tokens: Range<usize>) -> bool {
    tokens.any(|index| matches!(mark(stream, index), "{" | "fun"))
}

impl Drafter<'_> {
    pub fn remove(&mut self, tokens: Range<usize>) {
        self.patches.extend((!tokens.is_empty()).then(|| Patch::remove(tokens)));
    }

    pub fn replace(&mut self, tokens: Range<usize>, text: &'static str) {
        self.patches.push(Patch::replace(tokens, text));
    }

    pub fn insert(&mut self, before: usize, text: &'static str) {
        self.patches.push(Patch::insert(before, text));
    }

    pub fn statements(&mut self, list: Range<usize>, body: Body) {
        let stream = self.stream;
        let mut is_first = true;
        for tokens in stream.statements(list) {
            let head = if body == Body::Code {
                Head::local(stream, tokens.clone())
            } else {
                Head::member(stream, tokens.clone())
            };
            if !self.is_needed(tokens.clone(), head.as_ref(), body) {
                self.remove(tokens);
                continue;
            }
            let first = annotations_end(stream, tokens.start);
            self.unbracket_name(first);
            if !std::mem::take(&mut is_first) {
                // The grammar would join a line that starts with these to the one above.
                let is_joined = matches!(mark(stream, first), "(" | "[" | "{" | ":");
                self.insert(tokens.start, if is_joined { ";" } else { "\n" });
            }
            let rest =
                head.map_or(tokens.start, |head| deeper(|| self.declaration(tokens.clone(), &head, body)));
            deeper(|| self.code(rest..tokens.end));
            // The grammar is to fail here, and not in the next statement.
            if is_unfinished(stream, tokens.end - 1) {
                self.replace(tokens.end - 1..tokens.end, "\\");
            }
        }
    }

    fn is_needed(&self, tokens: Range<usize>, head: Option<&Head>, body: Body) -> bool {
        match head.map(|head| head.declared) {
            None => mark(self.stream, tokens.start) != ";",
            Some(Declared::Import | Declared::Nothing) => false,
            Some(Declared::Accessor) => true,
            Some(_) => body != Body::Declarations || holds_function(self.stream, tokens),
        }
    }

    /// A part of one statement.
    pub fn code(&mut self, tokens: Range<usize>) {
        let mut at = tokens.start;
        while at < tokens.end {
            at = self.step(at..tokens.end);
        }
    }

    /// Patches what starts with the first of the tokens, and gives the one after that.
    fn step(&mut self, tokens: Range<usize>) -> usize {
        let stream = self.stream;
        let at = tokens.start;
        let word = mark(stream, at);
        match word {
            "{" => {
                self.statements(stream.inside(at), Body::Code);
                return stream.after(at);
            }
            "@" if let end = annotations_end(stream, at)
                && end > at =>
            {
                self.remove(at..end);
                return end;
            }
            "fun" | "object" | "suspend" => return self.local_declaration(tokens).unwrap_or(at + 1),
            // The first statement of a lambda follows its parameters.
            "-" if is_arrow(stream, at) => {
                return self.local_declaration(at + 2..tokens.end).unwrap_or(at + 2);
            }
            ":" if is_pair(stream, at, [":", ":"]) => return at + 2,
            "?" if is_pair(stream, at + 1, [":", ":"]) && stream.gap(at + 1).is_empty() => {
                self.remove(at..at + 1)
            }
            "?" if is_pair(stream, at, ["?", ":"]) => return at + 2,
            "as" if is_pair(stream, at, ["as", "?"]) => return self.plain_type(at + 2),
            ":" | "as" | "is" => return self.plain_type(at + 1),
            "<" if let Some(end) = type_arguments_end(stream, at) => {
                self.remove(at..end);
                return end;
            }
            ";" if at > 0 && ends_head(stream, at - 1) => self.replace(at..at + 1, "{}"),
            ";" => self.remove(at..at + 1),
            "catch" if is_clause(stream, at) => {
                self.replace(at..at + 1, "catch");
                let last = stream.partner(at + 1) - 1;
                self.remove(last..last + usize::from(mark(stream, last) == ","));
            }
            "finally" if is_clause(stream, at) => self.replace(at..at + 1, "finally"),
            "else" if is_guarded_default(stream, at) => self.replace(at..at + 1, "_"),
            "(" if is_arrow(stream, at.wrapping_sub(2)) => self.unbracket_name(at),
            "else" => self.bare_body(at + 1..tokens.end),
            ")" if ends_head(stream, at) => self.bare_body(at + 1..tokens.end),
            _ => {}
        }
        at + 1
    }

    /// Patches a branch or a loop's body, which the tokens start with. The grammar may take all of `if (a) b` for the target in
    /// `if (a) b = 1`. So that assignment is written as `b ?: throw 1`, which binds as it should.
    fn bare_body(&mut self, tokens: Range<usize>) {
        let stream = self.stream;
        self.unbracket_name(tokens.start);
        let ends_target = |&index: &usize| {
            matches!(
                mark(stream, index),
                "=" | "," | "if" | "else" | "for" | "while" | "do" | "fun" | "val" | "var"
            ) || is_arrow(stream, index)
        };
        let Some(sign) = stream.outside_brackets(tokens).find(ends_target) else { return };
        if stream.is(sign, "=")
            && !stream.is(sign + 1, "=")
            && !matches!(stream.before(sign), "!" | "<" | ">")
        {
            let updates = matches!(stream.before(sign), "+" | "-" | "*" | "/" | "%");
            self.replace(sign - usize::from(updates)..sign + 1, " ?:throw ");
        }
    }

    /// The grammar takes a `(name)` that starts a statement for a pattern.
    fn unbracket_name(&mut self, start: usize) {
        let stream = self.stream;
        let is_parameter = matches!(mark(stream, start + 3), "," | ":") || is_arrow(stream, start + 3);
        if mark(stream, start) == "("
            && stream.is_word(start + 1)
            && stream.partner(start) == start + 2
            && !is_parameter
        {
            self.remove(start..start + 1);
            self.remove(start + 2..start + 3);
        }
    }

    fn local_declaration(&mut self, tokens: Range<usize>) -> Option<usize> {
        let head = Head::local(self.stream, tokens.clone())?;
        Some(deeper(|| self.declaration(tokens, &head, Body::Code)))
    }

    /// Writes the type that starts at a token as one name. Gives the token after it.
    pub fn plain_type(&mut self, start: usize) -> usize {
        let Some(end) = type_end(self.stream, start) else { return start };
        self.replace(start..end, " _");
        end
    }
}
