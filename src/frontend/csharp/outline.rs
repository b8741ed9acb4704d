//! Cuts a file, a namespace or a type into its members, by their brackets alone.

use std::ops::Range;

use crate::frontend::driver::Stream;
use crate::frontend::token::{TokenKind, any_of};

const IS_MODIFIER: fn(&str) -> bool = any_of!(
    "abstract" "async" "closed" "const" "extern" "file" "fixed" "internal" "new" "override" "partial" "private"
    "protected" "public" "readonly" "ref" "required" "safe" "sealed" "static" "unsafe" "virtual" "volatile"
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// `using System;`, `extern alias A;`, `namespace A;` or `[assembly: A]`
    Preamble,
    Namespace,
    /// A class, a struct, an interface, a record or a union, with the position of its name.
    Type(usize),
    /// With the position of its name.
    Enum(usize),
    /// `extension(string text) { ... }`
    Extension,
    /// A method, a property, a field or the like. Outside a type it is a statement.
    Other,
}

pub struct Member {
    pub tokens: Range<usize>,
    /// The first token after its attributes and modifiers.
    pub head: usize,
    pub shape: Shape,
}

impl Member {
    /// What is between the braces with which it ends.
    pub fn body(&self, stream: &Stream) -> Option<Range<usize>> {
        let last = self.tokens.end - 1;
        stream.is(last, "}").then(|| stream.inside(stream.partner(last)))
    }

    pub fn has_modifier(&self, stream: &Stream, modifier: &str) -> bool {
        stream.unbracketed(self.tokens.start..self.head).any(|index| stream.is(index, modifier))
    }
}

pub fn members<'s>(stream: &'s Stream, mut rest: Range<usize>) -> impl Iterator<Item = Member> + 's {
    std::iter::from_fn(move || {
        let start = rest.find(|&index| !stream.has_kind(index, TokenKind::Directive))?;
        let member = member(stream, start..rest.end);
        rest.start = member.tokens.end;
        Some(member)
    })
}

/// The one with which some tokens start.
fn member(stream: &Stream, rest: Range<usize>) -> Member {
    let start = rest.start;
    if stream.is(start, "[") && matches!(stream.word(start + 1), "assembly" | "module") {
        return Member { tokens: start..stream.after(start), head: start, shape: Shape::Preamble };
    }
    let tokens = start..end_of_member(stream, rest);
    let is_prefix = |index: usize| match stream.kind(index) {
        Some(TokenKind::Directive) => true,
        Some(TokenKind::Word) if !stream.is_word_or_keyword(index + 1) && !stream.is(index + 1, "(") => false,
        _ => stream.is(index, "[") || IS_MODIFIER(stream.word(index)),
    };
    let head = stream.unbracketed(tokens.clone()).find(|&index| !is_prefix(index)).unwrap_or(start);
    let has_body = stream.before(tokens.end) == "}";
    let shape = match (stream.word(head), stream.word(head + 1)) {
        _ if !has_body && is_preamble(stream, tokens.clone()) => Shape::Preamble,
        ("namespace", _) => Shape::Namespace,
        ("record", "class" | "struct") => Shape::Type(head + 2),
        ("class" | "struct" | "interface" | "record" | "union", _) if stream.is_word(head + 1) => {
            Shape::Type(head + 1)
        }
        ("enum", _) if stream.is_word(head + 1) => Shape::Enum(head + 1),
        ("extension", "(" | "<") if has_body => Shape::Extension,
        _ => Shape::Other,
    };
    Member { tokens, head, shape }
}

/// It ends with a `;`, or with braces that are no part of a value.
fn end_of_member(stream: &Stream, rest: Range<usize>) -> usize {
    let mut has_value = false;
    let mut is_in_operator = false;
    for index in stream.unbracketed(rest.clone()) {
        match stream.word(index) {
            ";" => return index + 1,
            "{" if !has_value && !stream.is(stream.after(index), "=") => return stream.after(index),
            "=" => has_value |= !is_in_operator,
            "operator" => is_in_operator = true,
            "(" => is_in_operator = false,
            _ => {}
        }
    }
    rest.end
}

/// `using (file) Read();` and `using Stream file = Open();` are statements.
fn is_preamble(stream: &Stream, tokens: Range<usize>) -> bool {
    let start = tokens.start + usize::from(stream.is(tokens.start, "global"));
    let next = start + 1 + usize::from(stream.is(start + 1, "unsafe"));
    match stream.word(start) {
        "using" if stream.is(next + 1, "=") => true,
        "using" => !stream.is(next, "(") && !stream.unbracketed(tokens).any(|index| stream.is(index, "=")),
        "extern" => stream.is(next, "alias") && stream.is(next + 2, ";"),
        word => word == "namespace",
    }
}
