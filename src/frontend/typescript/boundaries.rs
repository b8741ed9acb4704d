//! Where JavaScript's statements start, with or without semicolons.

use crate::frontend::driver::{Boundaries, Stream, starts_statement_if};
use crate::frontend::token::TokenKind;

pub const BOUNDARIES: Boundaries = Boundaries {
    starts_statement: |stream, index| starts_after(stream, index, ends_line_with_value(stream, index)),
    holds_literal: |stream, opening| {
        (Boundaries::BRACES.holds_literal)(stream, opening)
            || matches!(stream.before(opening), "return" | "default")
    },
    header_start: with_decorators,
    are_lines_significant: true,
    ..Boundaries::BRACES
};

/// For tokens among which every semicolon is written.
pub const WITH_SEMICOLONS: Boundaries = Boundaries {
    starts_statement: |stream, index| starts_after(stream, index, stream.before(index) == "}"),
    are_lines_significant: false,
    ..BOUNDARIES
};

fn starts_after(stream: &Stream, index: usize, may_have_ended: bool) -> bool {
    let goes_on = match stream.word(index) {
        "extends" | "implements" => true,
        "from" => stream.has_kind(index + 1, TokenKind::Text),
        _ => false,
    };
    starts_statement_if(stream, index, may_have_ended && !goes_on)
}

/// Whether a value or a type ends the line before a token.
fn ends_line_with_value(stream: &Stream, index: usize) -> bool {
    let previous = stream.before(index);
    let is_value = match stream.tokens[index - 1].kind {
        TokenKind::Punctuation => previous == ">" && stream.before(index - 1) != "=",
        TokenKind::Keyword => matches!(previous, "void" | "null" | "this" | "true" | "false"),
        _ => true,
    };
    is_value && stream.starts_line(index)
}

/// Where the decorators start that stand before the code at an offset, with any `export` between.
fn with_decorators(stream: &Stream, offset: u32) -> u32 {
    let mut start = offset;
    let mut index = stream.at(offset);
    // Backward over `@name.name(...)`, which is known for a decorator only at its `@`.
    while let Some(previous) = index.checked_sub(1) {
        let spelling = stream.word(previous);
        let is_called_name = stream.is_word(previous) && matches!(stream.before(previous), "@" | ".");
        if matches!(spelling, "@" | "export") {
            start = stream.tokens[previous].span.start;
        } else if !(is_called_name
            || matches!(spelling, "." | "default")
            || (spelling == ")" && stream.word(index) != "."))
        {
            break;
        }
        index = stream.partner(previous);
    }
    start
}
