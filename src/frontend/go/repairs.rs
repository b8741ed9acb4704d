//! Steps around what Go has and the grammar lacks.

use std::ops::Range;

use crate::frontend::driver::{Failure, Patch, Stream, unusual_name};
use crate::frontend::token::TokenKind;
use crate::ir::ReadSince;

/// Leaves out the type parameters of a method: `func (b *Book) Due[T any](`.
pub fn generic_method(stream: &Stream, start: usize) -> Option<Patch> {
    let list = stream.after(start + 1) + 1;
    (stream.is(start, "func")
        && stream.is(start + 1, "(")
        && stream.is_word(list - 1)
        && stream.is(list, "["))
    .then(|| Patch::remove(list..stream.after(list)).since(ReadSince::Format4))
}

pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    // The grammar takes only a type after `new` and `make`, but Go has `new(value)`, and either may name a function.
    let calls =
        stream.around(failure.token).filter(|&opening| matches!(stream.before(opening), "new" | "make"));
    let callees = calls.map(|opening| Patch::replace(opening - 1..opening, "_"));
    let near = (failure.token.saturating_sub(3)..=failure.token).rev();
    let forms = near.filter_map(|index| rare_form(stream, index, failure.token));
    callees.chain(forms.map(|patch| patch.since(ReadSince::Format4))).map(|patch| vec![patch]).collect()
}

/// A patch for a token shortly before the one that `failed`, or for that one.
fn rare_form(stream: &Stream, index: usize, failed: usize) -> Option<Patch> {
    let is_label = stream.is(index + 1, ":") && !stream.is(index + 2, "=") && stream.is_word(index);
    match (stream.before(index), stream.word(index)) {
        // Empty statements.
        ("if" | "switch", ";") => Some(Patch::remove(index..index + 1)),
        (";" | "{", ";") if index + 1 >= failed => Some(Patch::remove(index..index + 1)),
        // `var (a int; b int)`
        (_, ")") if matches!(stream.before(stream.partner(index)), "var" | "const") => {
            Some(Patch::insert(index, ";"))
        }
        (_, ",") if stream.is(index + 1, "]") => Some(Patch::remove(index..index + 1)),
        // A label without a statement.
        (":", ";" | "}" | "case" | "default") => Some(Patch::insert(index, ";")),
        (_, "_") if is_label => Some(Patch::replace(index..index + 1, "label")),
        // A method of a type that has no name: `interface{ Close() }.Close`.
        ("}" | ")", ".") => Some(Patch::replace(type_before(stream, index)?, "_")),
        _ => Some(Patch::replace(unusual_name(stream, index).filter(|name| name.len() == 1)?, "_")),
    }
}

/// The `struct` or `interface` that ends before a token, with any parentheses around it.
fn type_before(stream: &Stream, end: usize) -> Option<Range<usize>> {
    let opening = stream.partner(end - 1);
    let start = if stream.is(opening, "(") { opening } else { opening.checked_sub(1)? };
    let keyword =
        (start..end).find(|&index| !stream.is(index, "*") && !stream.has_kind(index, TokenKind::Open))?;
    matches!(stream.word(keyword), "struct" | "interface").then_some(start..end)
}
