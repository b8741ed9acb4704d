//! Keeps from the grammar what holds no code. Nearly all of its gaps are in types.

use std::ops::Range;

use crate::frontend::driver::{Patch, Piece, Stream};
use crate::frontend::token::TokenKind;

/// How many tokens of a type are looked at, outside brackets.
pub const MAX_TYPE_TOKENS: usize = 200;

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = Vec::new();
    let mut statements = Vec::from_iter(stream.statements(0..stream.tokens.len()));
    while let Some(statement) = statements.pop() {
        if has_no_code(stream, &statement) {
            let end = end_of_declaration(stream, &statement);
            patches.push(Patch::remove(statement.start..end));
            statements.extend((end < statement.end).then_some(end..statement.end));
        } else if stream.word(first_word(stream, &statement)) == "namespace"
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
        .find(|&index| !matches!(stream.word(index), "export" | "default"))
        .unwrap_or(statement.start)
}

/// An import, an export of names, or the declaration of a type.
pub fn has_no_code(stream: &Stream, statement: &Range<usize>) -> bool {
    let first = first_word(stream, statement);
    let (is_exported, next) = (stream.before(first) == "export", stream.word(first + 1));
    let is_before_name = stream.is_word_or_keyword(first + 1)
        && !stream.starts_line(first + 1)
        && !matches!(next, "in" | "instanceof");
    match stream.word(first) {
        "import" => !matches!(next, "(" | "."),
        "type" if is_exported => true,
        "type" => is_before_name && matches!(stream.word(first + 2), "=" | "<"),
        "interface" | "declare" | "opaque" => is_before_name,
        "{" | "*" | "as" => is_exported,
        _ => false,
    }
}

/// Without semicolons, what looks like one statement may go on with code, which must not be dropped with it.
pub fn end_of_declaration(stream: &Stream, statement: &Range<usize>) -> usize {
    let is_interface = stream.word(first_word(stream, statement)) == "interface";
    let starts_code = |&index: &usize| {
        let follows_value = stream.before(index) == ">"
            || matches!(stream.kind(index - 1), Some(TokenKind::Word | TokenKind::Text | TokenKind::Close));
        (follows_value && stream.starts_line(index) && matches!(stream.word(index), "(" | "[" | "`"))
            || (is_interface && stream.before(index) == "}" && stream.is_word_or_keyword(index))
    };
    stream.unbracketed(statement.clone()).skip(1).find(starts_code).unwrap_or(statement.end)
}

fn patch_at(stream: &Stream, index: usize) -> Option<Patch> {
    let touches_value = || {
        stream.gap(index).is_empty()
            && (stream.is_word(index.wrapping_sub(1)) || matches!(stream.before(index), ")" | "]"))
    };
    match (stream.tokens[index].kind, stream.word(index)) {
        // The grammar reads `await f<T>(x)` as a call of `await f`, and `a && b!.c` as a field of `a && b`.
        (TokenKind::Punctuation, "<") if touches_value() && stream.is_word(index - 1) => {
            let end = end_of_type_arguments(stream, index)?;
            matches!(stream.word(end), "(" | "`").then(|| Patch::remove(index..end))
        }
        (TokenKind::Punctuation, "!") if touches_value() && matches!(stream.word(index + 1), "." | "[") => {
            Some(Patch::remove(index..index + 1))
        }
        (TokenKind::Punctuation, ":") => {
            let end = end_of_annotation(stream, index)?;
            // It has no place for a type in `for (const row: Row of rows)`.
            if stream.is(end, "of") {
                Some(Patch::remove(index..end))
            } else {
                (end > index + 2).then(|| Patch::replace(index + 1..end, "_"))
            }
        }
        // It fails on `import("a").B<C>` as a type.
        (TokenKind::Keyword, "import")
            if stream.is(index + 1, "(") && stream.has_kind(index + 2, TokenKind::Text) =>
        {
            let end = stream.after(index + 1);
            (stream.is(end, ".") && stream.word(end + 2) != "(").then(|| Patch::replace(index..end, "_"))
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
            .unbracketed(colon..stream.tokens.len())
            .take(MAX_TYPE_TOKENS)
            .find(|&index| stream.has_kind(index, TokenKind::Close))
    };
    let is_declared = match stream.word(lead) {
        _ if stream.is(name, "(") => false,
        _ if stream.before(name) == "." && stream.before(name - 1) != "." => false,
        "const" | "let" | "var" => stream.before(lead) != "as",
        "(" => true,
        "," => closing().is_some_and(|closing| stream.is(closing, ")")),
        _ => false,
    };
    if !is_declared {
        return None;
    }
    let mut depth = 0;
    for index in stream.unbracketed(colon + 1..stream.tokens.len()).take(MAX_TYPE_TOKENS) {
        match stream.word(index) {
            "<" => depth += 1,
            ">" if stream.before(index) != "=" => depth -= 1,
            "=" if stream.is(index + 1, ">") => {}
            "=" | "," | ";" | ")" | "of" if depth == 0 => return Some(index),
            ";" | ")" | "]" | "}" => return None,
            _ if stream.starts_statement(index) && depth == 0 => return None,
            _ => {}
        }
    }
    None
}

/// The token after the `>` that closes the `<` at `opening`, if only what types have lies between.
pub fn end_of_type_arguments(stream: &Stream, opening: usize) -> Option<usize> {
    let (mut depth, mut is_conditional) = (0, false);
    for index in stream.unbracketed(opening..stream.tokens.len()).take(MAX_TYPE_TOKENS) {
        let (own, next) = (stream.word(index), stream.word(index + 1));
        match own {
            "<" if next == "=" || (next == "<" && index == opening) => return None,
            "<" => depth += 1,
            ">" if stream.before(index) == "=" => {}
            ">" if depth == 1 => return Some(index + 1),
            ">" => depth -= 1,
            "&" | "|" | "=" if own == next => return None,
            "extends" => is_conditional = true,
            "?" if !is_conditional && !matches!(stream.before(index), "<" | ",") => return None,
            _ if stream.starts_statement(index) && index > opening => return None,
            ";" | ")" | "]" | "}" | "+" | "*" | "/" | "%" | "!" | "^" | "if" | "return" | "let" | "var" => {
                return None;
            }
            _ => {}
        }
    }
    None
}
