//! Keeps from the grammar what holds no code. Nearly all of its gaps are in types.

use std::ops::Range;

use crate::frontend::driver::{Failure, Patch, Piece, Stream};
use crate::frontend::token::TokenKind;

/// How many tokens of a type are looked at, outside brackets.
const MAX_TYPE_TOKENS: usize = 200;

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = Vec::new();
    let mut statements = Vec::from_iter(stream.statements(0..stream.tokens.len()));
    while let Some(statement) = statements.pop() {
        if has_no_code(stream, &statement) {
            patches.push(Patch::remove(statement));
        } else if stream.spelling(first_word(stream, &statement)) == "namespace"
            && stream.before(statement.end) == "}"
        {
            statements.extend(stream.statements(stream.inside(stream.partner(statement.end - 1))));
        }
    }
    let mut index = 0;
    while index < stream.tokens.len() {
        let patch = patch_at(stream, index);
        index = patch.as_ref().map_or(index + 1, |patch| patch.tokens.end);
        patches.extend(patch);
    }
    Piece::whole(stream, patches)
}

fn first_word(stream: &Stream, statement: &Range<usize>) -> usize {
    statement
        .clone()
        .find(|&index| !matches!(stream.spelling(index), "export" | "default"))
        .unwrap_or(statement.start)
}

/// An import, an export of names, or the declaration of a type.
fn has_no_code(stream: &Stream, statement: &Range<usize>) -> bool {
    let first = first_word(stream, statement);
    let (is_exported, next) = (stream.before(first) == "export", stream.spelling(first + 1));
    let is_before_name = stream.is_word_or_keyword(first + 1)
        && !stream.starts_line(first + 1)
        && !matches!(next, "in" | "instanceof");
    match stream.spelling(first) {
        "import" => !matches!(next, "(" | "."),
        "type" if is_exported => true,
        "type" => is_before_name && matches!(stream.spelling(first + 2), "=" | "<"),
        "interface" | "declare" | "opaque" => is_before_name,
        "{" | "*" | "as" => is_exported,
        _ => false,
    }
}

fn patch_at(stream: &Stream, index: usize) -> Option<Patch> {
    let touches_value = || {
        stream.gap(index).is_empty()
            && (stream.is_word(index.wrapping_sub(1)) || matches!(stream.before(index), ")" | "]"))
    };
    match (stream.tokens[index].kind, stream.spelling(index)) {
        // The grammar reads `await f<T>(x)` as a call of `await f`, and `a && b!.c` as a field of `a && b`.
        (TokenKind::Punctuation, "<") if stream.is_word(index.wrapping_sub(1)) => {
            let end = end_of_type_arguments(stream, index)?;
            (stream.spelling(end) == "(").then(|| Patch::remove(index..end))
        }
        (TokenKind::Punctuation, "!")
            if touches_value() && matches!(stream.spelling(index + 1), "." | "[") =>
        {
            Some(Patch::remove(index..index + 1))
        }
        (TokenKind::Punctuation, ":") => {
            let end = end_of_annotation(stream, index).filter(|&end| end > index + 2)?;
            Some(Patch::replace(index + 1..end, "_"))
        }
        // It fails on `import("a").B<C>` as a type.
        (TokenKind::Keyword, "import")
            if stream.spelling(index + 1) == "(" && stream.kind(index + 2) == Some(TokenKind::Text) =>
        {
            let end = stream.after(index + 1);
            (stream.spelling(end) == "." && stream.spelling(end + 2) != "(")
                .then(|| Patch::replace(index..end, "_"))
        }
        _ => None,
    }
}

/// Where the type after a `colon` ends, if it is that of a variable or a parameter.
fn end_of_annotation(stream: &Stream, colon: usize) -> Option<usize> {
    let name = stream.partner(colon.checked_sub(1 + usize::from(stream.before(colon) == "?"))?);
    let lead = if stream.before(name) == "." { name.checked_sub(4)? } else { name.checked_sub(1)? };
    let closing = || {
        stream
            .outer(colon..stream.tokens.len())
            .take(MAX_TYPE_TOKENS)
            .find(|&index| stream.kind(index) == Some(TokenKind::Close))
    };
    let is_declared = match stream.spelling(lead) {
        _ if stream.spelling(name) == "(" => false,
        _ if stream.before(name) == "." && stream.before(name - 1) != "." => false,
        "const" | "let" | "var" => stream.before(lead) != "as",
        "(" => true,
        "," => closing().is_some_and(|closing| stream.spelling(closing) == ")"),
        _ => false,
    };
    let mut depth = 0;
    for index in
        stream.outer(colon + 1..stream.tokens.len()).take(if is_declared { MAX_TYPE_TOKENS } else { 0 })
    {
        match stream.spelling(index) {
            "<" => depth += 1,
            ">" if stream.before(index) != "=" => depth -= 1,
            "=" if stream.spelling(index + 1) == ">" => {}
            "=" | "," | ";" | ")" if depth == 0 => return Some(index),
            ";" | ")" | "]" | "}" => return None,
            _ if stream.starts_statement(index) && depth == 0 => return None,
            _ => {}
        }
    }
    None
}

/// The token after the `>` that closes the `<` at `opening`, if only what types have lies between.
fn end_of_type_arguments(stream: &Stream, opening: usize) -> Option<usize> {
    let mut depth = 0;
    for index in stream.outer(opening..stream.tokens.len()).take(MAX_TYPE_TOKENS) {
        let (own, next) = (stream.spelling(index), stream.spelling(index + 1));
        match own {
            "<" if next == "=" || (next == "<" && index == opening) => return None,
            "<" => depth += 1,
            ">" if stream.before(index) == "=" => {}
            ">" if depth == 1 => return Some(index + 1),
            ">" => depth -= 1,
            "&" | "|" | "=" | "?" if own == next => return None,
            ";" | ")" | "]" | "}" | "+" | "*" | "/" | "%" | "!" | "^" | "if" | "return" | "let" | "var" => {
                return None;
            }
            _ => {}
        }
    }
    None
}

/// A type that the grammar cannot read becomes a plain name, and a declaration of one is dropped.
pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let blocks = stream.around(failure.token).filter(|&opening| stream.spelling(opening) == "{");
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
        Vec::from_iter(stream.outer(level)).into_iter().rev().take(MAX_TYPE_TOKENS)
    });
    let lists = earlier.filter(|&index| stream.spelling(index) == "<").filter_map(|opening| {
        let end =
            end_of_type_arguments(stream, opening).filter(|&end| end > failure.token && end > opening + 2)?;
        Some(Patch::replace(opening + 1..end - 1, "_"))
    });
    // In an object type, it reads a line that starts with `<` or `in` as a part of the line before.
    let signatures = (failure.statement.start..=failure.token).rev().filter(|&index| {
        matches!(stream.spelling(index), "<" | "in" | "instanceof")
            && stream.starts_line(index)
            && !matches!(stream.before(index), "{" | ";" | "(" | "," | "=" | "return")
    });
    let signatures = signatures.take(1).map(|index| Patch::insert(index, ";"));
    // It takes some words for keywords where they are names.
    let names = (failure.token.saturating_sub(1)..=failure.token).filter(|&index| {
        matches!(
            stream.spelling(index),
            "as" | "satisfies"
                | "of"
                | "using"
                | "abstract"
                | "accessor"
                | "global"
                | "infer"
                | "is"
                | "unique"
                | "await"
        )
    });
    let names = names.map(|index| Patch::replace(index..index + 1, "_"));
    declarations
        .map(Patch::remove)
        .chain(lists)
        .chain(signatures)
        .chain(names)
        .map(|patch| vec![patch])
        .collect()
}
