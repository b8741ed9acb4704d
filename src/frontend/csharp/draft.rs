//! What the grammar is given: the file without its imports, and without the members that hold no function.

use std::ops::Range;

use super::gaps::bracket_pointers;
use super::outline::{Member, Shape, members};
use crate::frontend::driver::{Patch, Piece, Stream, as_branches, plain_stand_in};
use crate::frontend::token::TokenKind;

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = Vec::new();
    // Each with whether it is the body of a type.
    let mut lists = vec![(0..stream.tokens.len(), false)];
    while let Some((list, is_in_type)) = lists.pop() {
        for member in members(stream, list) {
            let Member { ref tokens, head, shape } = member;
            let holds_code = || tokens.clone().any(|index| opens_function(stream, index));
            if shape == Shape::Preamble || (shape == Shape::Other && is_in_type && !holds_code()) {
                patches.push(Patch::remove(member.tokens));
                continue;
            }
            // One modifier keeps the start of the member, and any member may have this one.
            if head > tokens.start + 1 && (is_in_type || shape != Shape::Other) && shape != Shape::Extension {
                patches.push(Patch::replace(tokens.start..head, "extern"));
            }
            match (shape, member.body(stream)) {
                (Shape::Other, _) => branch_conditionals(stream, head..tokens.end, is_in_type, &mut patches),
                (Shape::Enum(_), Some(body)) if !body.is_empty() => patches.push(Patch::remove(body)),
                (_, body) => lists.extend(body.map(|body| (body, shape != Shape::Namespace))),
            }
        }
    }
    bracket_pointers(stream, &mut patches);
    Piece::whole(stream, patches)
}

/// Whether the body of a function may start at a token, or follow it.
fn opens_function(stream: &Stream, index: usize) -> bool {
    match stream.word(index) {
        ">" => stream.before(index) == "=",
        "{" => {
            matches!(stream.before(index), ")" | "get" | "set" | "init" | "add" | "remove" | "delegate")
                || stream.has_kind(index.wrapping_sub(1), TokenKind::Directive)
        }
        word => word == "where",
    }
}

/// An `#if` among statements becomes an `if`, and one among accessors does not.
fn branch_conditionals(stream: &Stream, member: Range<usize>, is_in_type: bool, patches: &mut Vec<Patch>) {
    let mut outer = stream.unbracketed(member.clone());
    let Some(first) = outer.find(|&index| matches!(stream.word(index), "{" | "(" | "=")) else { return };
    if !is_in_type || !stream.is(first, "{") {
        return as_branches(stream, first..member.end, patches);
    }
    for index in stream.unbracketed(stream.inside(first)) {
        as_branches(stream, stream.inside(index), patches);
    }
}

/// All strings with fields are written in one way, since their text is read from the source.
pub fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let word = stream.word(index);
    match stream.tokens[index].kind {
        TokenKind::FormatStart => Some("$\""),
        TokenKind::FormatEnd => Some("\""),
        // The format of a field.
        TokenKind::FormatText if stream.has_kind(index + 1, TokenKind::Close) => Some(""),
        TokenKind::Open if word.len() > 1 => Some("{"),
        TokenKind::Close if word.len() > 1 => Some("}"),
        // The `!` changes no value, and no type has one.
        TokenKind::Close if word == ")" && looks_like_cast(stream, index) => Some("!)"),
        TokenKind::Word if is_unusual_name(stream, index) => Some("x"),
        _ => plain_stand_in(stream, index),
    }
}

/// The grammar takes `(size) - 1` and `(rows[i]) * n` for casts. Before a sign, only what cannot be a value is a type.
fn looks_like_cast(stream: &Stream, closing: usize) -> bool {
    let opening = stream.partner(closing);
    let is_link = |index: usize| match stream.word(index) {
        "." => true,
        "[" => !matches!(stream.word(index + 1), "]" | ","),
        _ => stream.is_word(index) && matches!(stream.before(index), "(" | "."),
    };
    matches!(stream.word(closing + 1), "-" | "+" | "*" | "&" | "^")
        && !matches!(stream.before(opening), "sizeof" | "typeof" | "default")
        && stream.is_word(opening + 1)
        && stream.unbracketed(stream.inside(opening)).all(is_link)
}

/// One that the grammar cannot spell, or would take for a keyword.
fn is_unusual_name(stream: &Stream, index: usize) -> bool {
    let word = stream.word(index);
    let is_operand = || match stream.kind(index + 1) {
        Some(TokenKind::Close) => true,
        Some(TokenKind::Punctuation) => word == "async" || !matches!(stream.word(index + 1), "*" | "!" | "-"),
        _ => stream.before(index) == ".",
    };
    stream.gap(index).ends_with('@')
        || word.bytes().any(|byte| byte == b'\\' || !byte.is_ascii())
        || (matches!(word, "async" | "await") && is_operand())
}
