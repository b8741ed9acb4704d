//! The second draft of a function that the grammar cannot read. The grammar knows few of the ways to write a type or an
//! attribute, so this draft has neither.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::declarations::{self, IS_PREFIX, is_type, starts_type};
use crate::frontend::c_family::attributes::{IS_ASSEMBLY, attribute_end};
use crate::frontend::c_family::macros::{ends_list, is_lone_macro, is_named_as_loop, starts_statement};
use crate::frontend::driver::{Patch, Piece, Stream, ends_statement, unusual_name};
use crate::frontend::token::TokenKind;
use crate::ir::ReadSince;

/// How many statements without braces may stand around one.
const MAX_DEPTH: usize = 256;

pub fn second_draft(stream: &Stream, mut function: Piece) -> Option<Piece> {
    let patches = patches(stream, stream.inside(stream.partner(function.tokens.end - 1)));
    // A macro that is now part of a name is no statement.
    let names = patches.iter().filter(|patch| patch.text == "_");
    let ends = FxHashSet::from_iter(names.map(|patch| patch.tokens.end));
    function.patches.retain(|patch| !(patch.text == ";" && ends.contains(&patch.tokens.start)));
    let is_other = !patches.is_empty();
    function.patches.extend(patches.into_iter().map(|patch| patch.since(ReadSince::Format4)));
    is_other.then_some(function)
}

fn patches(stream: &Stream, body: Range<usize>) -> Vec<Patch> {
    let mut patches = Vec::new();
    let mut next = body.start;
    let mut after_macro = 0;
    for index in body {
        if index < next {
            continue;
        }
        after_macro += usize::from(index == after_macro && stream.has_kind(index, TokenKind::Directive));
        let is_first = index == after_macro || ends_statement(stream.text, &stream.tokens[..index]);
        let may_declare = is_first || (stream.before(index) == "(" && stream.before(index - 1) == "for");
        if is_first && is_lone_macro(stream, index) {
            after_macro = index + 1;
            patches.push(Patch::insert(after_macro, ";"));
        } else if may_declare && let Some(declaration) = declarations::plainly(stream, index) {
            patches.extend(declaration);
        } else if let Some(patch) = opaque(stream, index) {
            next = patch.tokens.end;
            patches.push(patch);
        } else {
            patches.extend(statement(stream, index));
        }
    }
    patches.retain(|patch| !(patch.tokens.is_empty() && patch.text.is_empty()));
    patches
}

/// A patch for what starts at a token and holds no code: an attribute, a type, assembly, a name or a text.
fn opaque(stream: &Stream, index: usize) -> Option<Patch> {
    let word = stream.word(index);
    let name = |end: usize| Some(Patch::replace(index..end, "_"));
    if let Some(end) = attribute_end(stream, index) {
        return Some(Patch::remove(index..end));
    }
    if IS_PREFIX(word) {
        return Some(Patch::remove(index..index + 1));
    }
    if IS_ASSEMBLY(word) || matches!(word, "_Generic" | "_Alignof" | "alignof" | "offsetof") {
        let opening = (index + 1..).find(|&later| !stream.is_word_or_keyword(later))?;
        return name(if stream.is(opening, "(") { stream.after(opening) } else { index + 1 });
    }
    // Before C23 these may be names.
    if matches!(word, "bool" | "constexpr" | "noreturn" | "thread_local")
        && !starts_type(stream, index)
        && stream.before(index) != "("
    {
        return name(index + 1);
    }
    // A block of Clang's, which is compared by its tokens.
    if word == "^" && matches!(stream.before(index), "=" | "(" | "," | "return") {
        let body = stream
            .unbracketed(index..stream.tokens.len())
            .take(8)
            .find(|&later| matches!(stream.word(later), "{" | ";" | ")"))?;
        return stream.is(body, "{").then(|| Patch::replace(index..stream.after(body), "_"));
    }
    if let Some(end) = joined_text_end(stream, index) {
        return name(end);
    }
    type_name(stream, index).or_else(|| name(unusual_name(stream, index)?.end))
}

/// The type in a cast, after `sizeof`, or among the arguments of a macro.
fn type_name(stream: &Stream, start: usize) -> Option<Patch> {
    let is_first = stream.before(start) == "(";
    let is_argument = !is_first || stream.is_word(start - 2);
    // In `(T){...}` the braces show that `T` is a type.
    let is_literal = is_first
        && !is_argument
        && stream.is(stream.after(start - 1), "{")
        && !matches!(stream.before(start - 1), "if" | "for" | "while" | "switch" | ")");
    if !(is_literal || ((is_first || stream.before(start) == ",") && starts_type(stream, start))) {
        return None;
    }
    let mut rest = stream.unbracketed(start..stream.tokens.len());
    let end = rest
        .find(|&index| stream.has_kind(index, TokenKind::Close) || matches!(stream.word(index), "," | ";"))?;
    let opening = stream.partner(end);
    // The parameters of a nested function.
    let is_parameter = is_argument && stream.is(end + 1, "{") && opening + 1 == start;
    (start < end && !stream.is(end, ";") && !is_parameter && is_type(stream, start..end))
        .then(|| Patch::replace(start..end, if is_argument { "_" } else { "struct _" }))
}

/// The end of strings that stand side by side with macros that have arguments, as in `"%" WIDTH(8) "d"`.
fn joined_text_end(stream: &Stream, start: usize) -> Option<usize> {
    let is_part = |index: usize| match stream.kind(index) {
        Some(TokenKind::Text | TokenKind::Word) => true,
        Some(TokenKind::Directive) => index > start,
        _ => index > start && stream.is(index, "(") && stream.is_word(index - 1),
    };
    // Only the first of them looks ahead.
    if !is_part(start) || stream.is_word(start - 1) || stream.has_kind(start - 1, TokenKind::Text) {
        return None;
    }
    let parts = stream.unbracketed(start..stream.tokens.len()).take(MAX_DEPTH);
    let parts = Vec::from_iter(parts.take_while(|&index| is_part(index)));
    let last = *parts.iter().rfind(|&&index| !stream.has_kind(index, TokenKind::Directive))?;
    let end = stream.after(last);
    let is_element = parts.len() > 2
        && matches!(stream.before(start), "{" | ",")
        && stream.is(start + 1, "(")
        && (stream.is(end, ",") || ends_list(stream, end));
    let has_text = parts.iter().any(|&index| stream.has_kind(index, TokenKind::Text));
    let has_macros = parts.iter().any(|&index| {
        stream.is(index, "(") || (index == start && stream.is_word(index) && stream.is_word(index + 1))
    });
    ((has_text || is_element) && has_macros).then_some(end)
}

/// Patches for the statement that starts at a token.
fn statement(stream: &Stream, index: usize) -> Vec<Patch> {
    let word = stream.word(index);
    let is_called = stream.is(index + 1, "(");
    let next = if is_called { stream.after(index + 1) } else { index + 1 };
    if word == "switch" && is_called && !stream.is(next, "{") {
        let braces =
            statement_end(stream, next).map(|end| [Patch::insert(next, "{"), Patch::insert(end, "}")]);
        return braces.into_iter().flatten().collect();
    }
    let is_loop = is_called
        && stream.is_word(index)
        && is_named_as_loop(word)
        && starts_statement(stream, index)
        && stream.starts_line(next)
        && matches!(stream.word(next), "+" | "-" | "*" | "(");
    if is_loop { vec![Patch::insert(index, "while("), Patch::insert(next, ")")] } else { Vec::new() }
}

fn statement_end(stream: &Stream, start: usize) -> Option<usize> {
    let up_to = |start: usize, end: &str| {
        let outer = stream.unbracketed(start..stream.tokens.len()).take(4 * MAX_DEPTH);
        outer
            .take_while(|&index| !stream.has_kind(index, TokenKind::Close))
            .find(|&index| stream.is(index, end))
    };
    // Each `if` that may still get an `else`, and each `do` that waits for its `while`.
    let mut unfinished = Vec::new();
    let mut index = start;
    for _ in 0..MAX_DEPTH {
        let word = stream.word(index);
        unfinished.extend(matches!(word, "if" | "do").then_some(word));
        index = match word {
            "if" | "for" | "while" | "switch" => stream.after(index + 1),
            "do" => index + 1,
            _ if word == "case" || stream.is(index + 1, ":") => up_to(index, ":")? + 1,
            _ => {
                let mut end = if word == "{" { stream.after(index) } else { up_to(index, ";")? + 1 };
                loop {
                    match unfinished.pop() {
                        None => return Some(end),
                        Some("do") => end = up_to(end, ";")? + 1,
                        Some(_) if stream.is(end, "else") => break end + 1,
                        Some(_) => {}
                    }
                }
            }
        };
    }
    None
}
