//! Steps around the gaps of the grammar that are too rare to look for in every file.

use super::pieces::{MAX_TYPE_TOKENS, end_of_declaration, end_of_type_arguments, has_no_code};
use crate::frontend::driver::{Failure, Patch, Stream};

/// A type that the grammar cannot read becomes a plain name, and a declaration of one is dropped.
pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let blocks = stream.around(failure.token).filter(|&opening| stream.is(opening, "{"));
    let around = blocks.filter_map(|opening| {
        stream.statements(stream.inside(opening)).find(|statement| statement.contains(&failure.token))
    });
    let declarations = [failure.statement.clone()]
        .into_iter()
        .chain(around)
        .filter(|statement| has_no_code(stream, statement));
    let levels = [failure.token].into_iter().chain(stream.around(failure.token)).take(8);
    let earlier = levels.flat_map(|token| {
        let level = stream.around(token).next().map_or(0, |opening| opening + 1)..token + 1;
        Vec::from_iter(stream.unbracketed(level)).into_iter().rev().take(MAX_TYPE_TOKENS)
    });
    let lists = earlier.filter(|&index| stream.is(index, "<")).filter_map(|opening| {
        let end =
            end_of_type_arguments(stream, opening).filter(|&end| end > failure.token && end > opening + 2)?;
        Some(Patch::replace(opening + 1..end - 1, "_"))
    });
    // In an object type, it reads a line that starts with `<` or `in` as a part of the line before.
    let signatures = (failure.statement.start..=failure.token).rev().filter(|&index| {
        matches!(stream.word(index), "<" | "in" | "instanceof")
            && stream.starts_line(index)
            && !matches!(stream.before(index), "{" | ";" | "(" | "," | "=" | "return")
    });
    let signatures = signatures.take(1).map(|index| Patch::insert(index, ";"));
    let words =
        (failure.token.saturating_sub(2)..=failure.token).filter_map(|index| unknown_word(stream, index));
    let declarations =
        declarations.map(|statement| Patch::remove(statement.start..end_of_declaration(stream, &statement)));
    declarations
        .chain(lists)
        .chain(signatures)
        .chain(words)
        .chain(field_type(stream, failure))
        .map(|patch| vec![patch])
        .collect()
}

/// A patch for a token that the grammar does not know in its place.
fn unknown_word(stream: &Stream, index: usize) -> Option<Patch> {
    let token = index..index + 1;
    match (stream.word(index), stream.word(index + 1)) {
        ("using", _) if stream.is(index + 2, "of") => Some(Patch::replace(token, "const")),
        ("accessor", _) if stream.is_word(index + 1) || stream.is(index + 1, "#") => {
            Some(Patch::remove(token))
        }
        // Flow's `%checks`, and its `{a: A, ...}`.
        ("%", "checks") => Some(Patch::remove(index..index + 2)),
        (".", ".") if stream.is(index + 3, "}") => Some(Patch::remove(index..index + 3)),
        // These may be names.
        (
            "as" | "satisfies" | "of" | "using" | "abstract" | "accessor" | "global" | "infer" | "is"
            | "unique" | "await",
            _,
        ) => Some(Patch::replace(token, "_")),
        _ => None,
    }
}

/// The type in a class's `name: Type = value`, if the grammar fails in it.
fn field_type(stream: &Stream, Failure { token, statement }: &Failure) -> Option<Patch> {
    let colon = statement
        .clone()
        .find(|&index| !stream.is_word(index) && stream.word(index) != "?")
        .filter(|&index| stream.is(index, ":"))?;
    let is_end =
        |&index: &usize| stream.is(index, ";") || (stream.is(index, "=") && stream.word(index + 1) != ">");
    let end = stream.unbracketed(colon..statement.end).find(is_end)?;
    let is_type = stream.unbracketed(colon..end).any(|index| stream.is(index, ">"))
        && !(colon..end).any(|index| stream.is(index, "{"));
    (is_type && (colon..=end).contains(token)).then(|| Patch::replace(colon + 1..end, "_"))
}
