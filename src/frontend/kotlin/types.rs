//! Where types, annotations and modifiers end, told from tokens. The grammar never sees them.

use std::ops::Range;

use crate::frontend::driver::Stream;
use crate::frontend::token::{TokenKind, any_of, between};

/// How deep types may nest, so that a chain of `<` is not searched again from each.
const MAX_DEPTH: usize = 32;
/// No declaration can have more.
const MAX_MODIFIERS: usize = 32;
/// How many tokens outside brackets are searched for the other end of type parameters, or of a property.
pub const MAX_LIST: usize = 400;

pub const IS_MODIFIER: fn(&str) -> bool = any_of!(
    "abstract" "actual" "annotation" "companion" "const" "crossinline" "data" "enum" "expect" "external"
    "final" "infix" "inline" "inner" "internal" "lateinit" "noinline" "open" "operator" "override" "private"
    "protected" "public" "sealed" "suspend" "tailrec" "value" "vararg"
);

/// The spelling of a token, unless it is text in a string.
pub fn mark<'a>(stream: &Stream<'a>, index: usize) -> &'a str {
    if stream.has_kind(index, TokenKind::FormatText) { "" } else { stream.word(index) }
}

/// Whether two marks such as `?:` start at a token.
pub fn is_pair(stream: &Stream, index: usize, [first, second]: [&str; 2]) -> bool {
    mark(stream, index) == first && mark(stream, index + 1) == second && stream.gap(index + 1).is_empty()
}

pub fn is_arrow(stream: &Stream, index: usize) -> bool {
    is_pair(stream, index, ["-", ">"])
}

/// Whether a word is spelt as a modifier, and does not stand where a name must.
pub fn is_modifier(stream: &Stream, index: usize) -> bool {
    stream.is_word_or_keyword(index)
        && IS_MODIFIER(stream.word(index))
        && !matches!(stream.before(index), "val" | "var" | "." | ":")
}

fn starts_declaration(stream: &Stream, index: usize) -> bool {
    is_modifier(stream, index)
        || matches!(mark(stream, index), "@" | "fun" | "val" | "var" | "class" | "interface" | "object")
}

/// The end of the annotation that starts at an `@`.
fn annotation_end(stream: &Stream, at: usize) -> usize {
    // `@get:Name`
    let mut end = if mark(stream, at + 2) == ":" { at + 3 } else { at + 1 };
    if mark(stream, end) == "[" {
        return stream.after(end);
    }
    if !stream.is_word(end) {
        return at;
    }
    end += 1;
    while mark(stream, end) == "." && stream.gap(end).is_empty() && stream.is_word(end + 1) {
        end += 2;
    }
    end = type_parameters_end(stream, end);
    // In `@Composable () -> Unit`, the parentheses belong to the type.
    let after = stream.after(end);
    let has_arguments = mark(stream, end) == "("
        && if stream.gap(end).is_empty() {
            !is_arrow(stream, after)
        } else {
            !stream.starts_line(end) && starts_declaration(stream, after)
        };
    if has_arguments { after } else { end }
}

/// The first token from `start` on that is no part of an annotation.
pub fn annotations_end(stream: &Stream, mut start: usize) -> usize {
    while mark(stream, start) == "@" {
        match annotation_end(stream, start) {
            end if end == start => break,
            end => start = end,
        }
    }
    start
}

/// The same for annotations, modifiers and context parameters, in any order.
pub fn modifiers_end(stream: &Stream, mut start: usize) -> usize {
    for _ in 0..MAX_MODIFIERS {
        start = annotations_end(stream, start);
        if is_modifier(stream, start)
            && (stream.is_word_or_keyword(start + 1) || mark(stream, start + 1) == "@")
        {
            start += 1;
        } else if is_context_list(stream, start + 1) {
            start = stream.after(start + 1);
        } else {
            break;
        }
    }
    start
}

/// Whether a bracket opens the list in `context(log: Log) fun`.
pub fn is_context_list(stream: &Stream, opening: usize) -> bool {
    mark(stream, opening) == "("
        && stream.before(opening) == "context"
        && stream.before(opening - 1) != "."
        && starts_declaration(stream, stream.after(opening))
}

/// The token after the type parameters that start at one, if any do.
pub fn type_parameters_end(stream: &Stream, start: usize) -> usize {
    if mark(stream, start) != "<" {
        return start;
    }
    let mut depth = 0;
    let closes = |&index: &usize| {
        match mark(stream, index) {
            "<" => depth += 1,
            ">" if !is_arrow(stream, index - 1) => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    stream
        .outside_brackets(start..stream.tokens.len())
        .take(MAX_LIST)
        .find(closes)
        .map_or(start, |last| last + 1)
}

/// The end of the type arguments in `emptyList<Row>()`. `None` if the token is no `<`, or compares.
pub fn type_arguments_end(stream: &Stream, opening: usize) -> Option<usize> {
    if mark(stream, opening) != "<"
        || !(stream.is_word(opening.wrapping_sub(1)) || stream.before(opening) == "super")
    {
        return None;
    }
    let end = angles_end(stream, opening, 0)?;
    let is_operand = match stream.kind(end) {
        Some(TokenKind::Word) => !matches!(stream.word(end), "by" | "where"),
        Some(TokenKind::Keyword | TokenKind::Number | TokenKind::Text | TokenKind::FormatStart) => true,
        _ => matches!(stream.word(end), "-" | "+" | "!") || is_pair(stream, end - 1, [">", "="]),
    };
    (!is_operand || stream.starts_line(end)).then_some(end)
}

/// The parts of a list, which the commas between type arguments do not separate.
pub fn items(stream: &Stream, list: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let next =
        |&index: &usize| Some(type_arguments_end(stream, index).unwrap_or_else(|| stream.after(index)));
    let outside = std::iter::successors(Some(list.start), next).take_while(move |&index| index < list.end);
    between(list, outside.filter(|&index| mark(stream, index) == ",")).filter(|item| !item.is_empty())
}

/// The token that names a type, without its package and its arguments.
pub fn simple_name(stream: &Stream, tokens: Range<usize>) -> Option<usize> {
    tokens.take_while(|&index| !stream.is(index, "<")).filter(|&index| stream.is_word(index)).last()
}

/// The end of the type that starts at a token, if one does.
pub fn type_end(stream: &Stream, start: usize) -> Option<usize> {
    nested_type_end(stream, start, 0)
}

fn nested_type_end(stream: &Stream, mut at: usize, depth: usize) -> Option<usize> {
    loop {
        at = annotations_end(stream, at);
        let goes_on = (stream.is_word(at + 1) || matches!(mark(stream, at + 1), "(" | "@"))
            && !stream.starts_line(at + 1);
        match mark(stream, at) {
            "suspend" if goes_on => at += 1,
            "context" if goes_on && is_function_type(stream, stream.after(at + 1)) => {
                at = stream.after(at + 1)
            }
            "(" if is_arrow(stream, stream.after(at)) => at = stream.after(at) + 2,
            first => {
                at = if first == "(" { stream.after(at) } else { name_end(stream, at, depth)? };
                while mark(stream, at) == "?" && !is_pair(stream, at, ["?", ":"]) && !stream.starts_line(at) {
                    at += 1;
                }
                let has_receiver = mark(stream, at) == "."
                    && mark(stream, at + 1) == "("
                    && is_arrow(stream, stream.after(at + 1));
                let is_intersection = mark(stream, at) == "&" && mark(stream, at + 1) != "&";
                if !has_receiver && !is_intersection {
                    return Some(at);
                }
                at += 1;
            }
        }
    }
}

/// Whether `() ->` or `Receiver.() ->` may start at a token.
fn is_function_type(stream: &Stream, start: usize) -> bool {
    !stream.starts_line(start) && (mark(stream, start) == "(" || stream.is_word(start))
}

/// The end of `Map.Entry<K, V>`.
fn name_end(stream: &Stream, mut at: usize, depth: usize) -> Option<usize> {
    loop {
        if !stream.is_word(at) {
            return None;
        }
        at = angles_end(stream, at + 1, depth).unwrap_or(at + 1);
        if mark(stream, at) != "." || !stream.is_word(at + 1) {
            return Some(at);
        }
        at += 1;
    }
}

fn angles_end(stream: &Stream, opening: usize, depth: usize) -> Option<usize> {
    if mark(stream, opening) != "<" || depth == MAX_DEPTH {
        return None;
    }
    let mut at = opening;
    loop {
        at = annotations_end(stream, at + 1);
        at = match mark(stream, at) {
            ">" if at > opening + 1 => return Some(at + 1),
            "*" => at + 1,
            "in" | "out" if stream.is_word(at + 1) || matches!(mark(stream, at + 1), "(" | "@") => {
                nested_type_end(stream, at + 1, depth + 1)?
            }
            _ => nested_type_end(stream, at, depth + 1)?,
        };
        match mark(stream, at) {
            "," => {}
            ">" => return Some(at + 1),
            _ => return None,
        }
    }
}
