//! Steps around what PHP reads, or once read, and the grammar does not.

use super::keywords::keyword_at;
use crate::frontend::driver::{Failure, Patch, Stream};
use crate::frontend::token::TokenKind;

pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let everywhere = |patches: fn(&Stream, usize) -> Vec<Patch>| {
        let is_near =
            (failure.token.saturating_sub(1)..=failure.token).any(|index| !patches(stream, index).is_empty());
        // A file that has one has many, and each failure costs a parse.
        is_near.then(|| (0..stream.tokens.len()).flat_map(|index| patches(stream, index)).collect())
    };
    [promoting_modifier, index_in_braces, keyword_as_function, spare_mark]
        .into_iter()
        .filter_map(everywhere)
        .collect()
}

/// The grammar wants a visibility before any other modifier of a parameter.
fn promoting_modifier(stream: &Stream, index: usize) -> Vec<Patch> {
    let is_modifier = matches!(keyword_at(stream, index), "readonly" | "final")
        && !matches!(keyword_at(stream, index + 1), "class")
        && !stream.is(index + 1, "(");
    Vec::from_iter(is_modifier.then(|| Patch::replace(index..index + 1, "public ")).filter(|_| {
        matches!(stream.before(index), "(" | "," | "]" | ")")
            || matches!(
                keyword_at(stream, index.wrapping_sub(1)),
                "public" | "protected" | "private" | "final" | "readonly"
            )
    }))
}

/// `$text{0}`, which PHP 7 allowed.
fn index_in_braces(stream: &Stream, index: usize) -> Vec<Patch> {
    let follows_place = stream.is_word(index.wrapping_sub(1))
        && (stream.before(index).starts_with('$') || stream.before(index - 1) == ">")
        || stream.before(index) == "]";
    let is_index = stream.has_kind(index, TokenKind::Open)
        && stream.is(index, "{")
        && follows_place
        && stream.gap(index).is_empty()
        && !stream.unbracketed(stream.inside(index)).any(|inner| matches!(stream.word(inner), ";" | "{"));
    if !is_index {
        return Vec::new();
    }
    let closing = stream.partner(index);
    vec![Patch::replace(index..index + 1, "["), Patch::replace(closing..closing + 1, "]")]
}

/// A function may be called `readonly`.
fn keyword_as_function(stream: &Stream, index: usize) -> Vec<Patch> {
    let is_call = keyword_at(stream, index) == "readonly" && stream.is(index + 1, "(");
    Vec::from_iter(is_call.then(|| Patch::replace(index..index + 1, "_")))
}

/// `switch ($a) { ; case` and `default, =>`
fn spare_mark(stream: &Stream, index: usize) -> Vec<Patch> {
    let previous = index.wrapping_sub(1);
    let is_spare = match stream.word(index) {
        ";" => {
            stream.has_kind(previous, TokenKind::Open)
                && matches!(keyword_at(stream, index + 1), "case" | "default")
        }
        "," => keyword_at(stream, previous) == "default",
        _ => false,
    };
    Vec::from_iter(is_spare.then(|| Patch::remove(index..index + 1)))
}
