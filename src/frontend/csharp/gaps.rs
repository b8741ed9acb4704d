//! Steps around what Roslyn reads and the grammar does not.

use crate::frontend::driver::{Failure, Patch, Stream};
use crate::frontend::token::{Token, TokenKind};

const MAX_OPEN_ANGLES: usize = 200;

/// The grammar takes these for keywords even where they are names.
pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let is_contextual = |&index: &usize| {
        matches!(
            stream.word(index),
            "_" | "and" | "or" | "when" | "async" | "await" | "extension" | "nint" | "not" | "nuint"
        )
    };
    let near = failure.token.saturating_sub(2)..=failure.token;
    near.rev().filter(is_contextual).map(|index| vec![Patch::replace(index..index + 1, "x_")]).collect()
}

/// At each `<` the grammar reads ahead over all that may be type arguments, which takes quadratic time where many are
/// open. So one too many is a syntax error.
pub fn limit_angles(text: &str, tokens: &mut [Token]) {
    let mut open = 0usize;
    for token in tokens.iter_mut().filter(|token| !matches!(token.kind, TokenKind::Word | TokenKind::Keyword))
    {
        match text.as_bytes()[token.span.range()] {
            [b'<'] if open == MAX_OPEN_ANGLES => token.kind = TokenKind::Invalid,
            [b'<'] => open += 1,
            [b'>'] => open = open.saturating_sub(1),
            [b',' | b'.' | b':' | b'?' | b'*' | b'(' | b')' | b'[' | b']'] | [b'#', ..] => {}
            _ => open = 0,
        }
    }
}

/// The grammar ends the operand of `*next++` or `*(int*)next++` too early, so each gets brackets.
pub fn bracket_pointers(stream: &Stream, patches: &mut Vec<Patch>) {
    if memchr::memmem::find(stream.text.as_bytes(), b"unsafe").is_none() {
        return;
    }
    for start in (1..stream.tokens.len()).filter(|&index| stream.before(index) == "*") {
        if let Some(end) = end_of_stepped_operand(stream, start) {
            patches.extend([Patch::insert(start, "("), Patch::insert(end, ")")]);
        }
    }
}

/// `None` unless the operand has `++`, `--` or a cast to a pointer, which no declaration of a pointer has.
fn end_of_stepped_operand(stream: &Stream, start: usize) -> Option<usize> {
    let is_step = |at: usize| {
        matches!(stream.word(at), sign @ ("+" | "-") if stream.is(at + 1, sign))
            && stream.gap(at + 1).is_empty()
    };
    let mut at = start;
    let mut is_stepped = false;
    loop {
        at = match stream.word(at) {
            _ if is_step(at) => at + 2,
            "(" if stream.before(stream.partner(at)) == "*" => stream.after(at),
            "&" if is_stepped => at + 1,
            _ => break,
        };
        is_stepped = true;
    }
    if !stream.is_word(at) && !matches!(stream.word(at), "(" | "this") {
        return None;
    }
    at = stream.after(at);
    loop {
        is_stepped |= is_step(at);
        at = match (stream.word(at), stream.word(at + 1)) {
            _ if is_step(at) => at + 2,
            (".", _) if stream.is_word(at + 1) => at + 2,
            ("-", ">") => at + 3,
            ("(" | "[", _) => stream.after(at),
            _ => return is_stepped.then_some(at),
        };
    }
}
