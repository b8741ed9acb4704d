//! Where Kotlin's statements start. A line break ends one, unless its last token needs more, or the next line carries it on.

use super::types::{MAX_LIST, is_arrow, is_context_list, is_modifier, is_pair, mark, modifiers_end};
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;

pub fn starts_statement(stream: &Stream, index: usize) -> bool {
    let previous = index - 1;
    if mark(stream, previous) == ";" {
        return mark(stream, index) != ";" && !continues_if(stream, index);
    }
    if stream.starts_line(index) {
        return if may_end(stream, previous) {
            may_start(stream, index)
        } else {
            is_unfinished(stream, previous) && declares_name(stream, index)
        };
    }
    // `val size: Int get() = 0`
    (matches!(mark(stream, index), "@" | "get" | "set") || is_modifier(stream, index))
        && !is_modifier(stream, previous)
        && ends_value(stream, previous)
        && is_accessor(stream, index)
}

/// Whether a token is an operator, or another mark that a statement cannot end with.
pub fn is_unfinished(stream: &Stream, last: usize) -> bool {
    stream.has_kind(last, TokenKind::Punctuation)
        && !matches!(stream.word(last), ";" | ">")
        && !may_end(stream, last)
}

/// Whether a declaration starts at a token, which no operator takes as its operand.
fn declares_name(stream: &Stream, start: usize) -> bool {
    let keyword = modifiers_end(stream, start);
    match mark(stream, keyword) {
        "fun" => stream.is_word(keyword + 1) && mark(stream, keyword + 2) == "(",
        word => matches!(word, "val" | "var" | "class" | "interface"),
    }
}

/// Whether a getter or a setter starts at a token, with its modifiers.
pub fn is_accessor(stream: &Stream, start: usize) -> bool {
    let name = modifiers_end(stream, start);
    if !matches!(mark(stream, name), "get" | "set") {
        return false;
    }
    if mark(stream, name + 1) != "(" {
        return name > start;
    }
    stream.inside(name + 1).is_empty() == stream.is(name, "get")
        && matches!(mark(stream, stream.after(name + 1)), "=" | "{" | ":")
}

/// Whether a token is an `else` that opens no arm of a `when`.
fn continues_if(stream: &Stream, index: usize) -> bool {
    mark(stream, index) == "else" && !is_arrow(stream, index + 1) && !is_guarded_default(stream, index)
}

/// Whether an `else` opens `else if condition ->`.
pub fn is_guarded_default(stream: &Stream, index: usize) -> bool {
    mark(stream, index + 1) == "if"
        && (mark(stream, index + 2) != "(" || is_arrow(stream, stream.after(index + 2)))
}

/// Whether a word is the `catch` or the `finally` of a `try`, and no name.
pub fn is_clause(stream: &Stream, index: usize) -> bool {
    stream.before(index) == "}"
        && matches!((mark(stream, index), mark(stream, index + 1)), ("catch", "(") | ("finally", "{"))
}

fn ends_do_loop(stream: &Stream, keyword: usize) -> bool {
    stream.before(keyword) == "}" && stream.before(stream.partner(keyword - 1)) == "do"
}

/// Whether a `)` ends the head of an `if` or a loop, which a body must follow.
pub fn ends_head(stream: &Stream, closing: usize) -> bool {
    let keyword = stream.partner(closing).wrapping_sub(1);
    mark(stream, closing) == ")"
        && stream.has_kind(keyword, TokenKind::Keyword)
        && match stream.word(keyword) {
            "if" | "for" | "when" => true,
            "while" => !ends_do_loop(stream, keyword) && !follows_bare_do(stream, keyword),
            _ => false,
        }
}

/// Whether a `while` ends `do step() while (more)`.
fn follows_bare_do(stream: &Stream, keyword: usize) -> bool {
    const MAX_BODY: usize = 40;
    let mut earlier = backward(stream, keyword).take(MAX_BODY);
    earlier
        .find(|&index| matches!(mark(stream, index), "do" | "while"))
        .is_some_and(|index| stream.is(index, "do"))
}

/// The tokens before one, outside any brackets, back to the bracket around it. A pair of brackets is given by its first.
pub fn backward(stream: &Stream, from: usize) -> impl Iterator<Item = usize> {
    let previous = |&index: &usize| {
        let before = index.checked_sub(1).filter(|&before| !stream.has_kind(before, TokenKind::Open))?;
        Some(stream.partner(before))
    };
    std::iter::successors(previous(&from), previous)
}

fn may_start(stream: &Stream, index: usize) -> bool {
    let has_operand = !stream.starts_line(index + 1)
        && (stream.is_word_or_keyword(index + 1) || mark(stream, index + 1) == "{");
    match mark(stream, index) {
        "as" => false,
        "else" => !continues_if(stream, index),
        "while" => !ends_do_loop(stream, index),
        "catch" | "finally" => !is_clause(stream, index),
        "by" | "where" => !has_operand,
        // A lambda on a line of its own is still an argument of the call above it.
        "{" => stream.before(index) == "}",
        ":" => is_pair(stream, index, [":", ":"]),
        "-" => !is_arrow(stream, index),
        "!" => mark(stream, index + 1) != "=",
        "+" => true,
        _ if is_primary_constructor(stream, index) => false,
        "@" => true,
        _ => !stream.has_kind(index, TokenKind::Punctuation),
    }
}

/// Whether `constructor`, with its modifiers, starts at a token after the name of its class.
fn is_primary_constructor(stream: &Stream, start: usize) -> bool {
    let name_end = if stream.before(start) == ">" { angles_start(stream, start - 1) } else { Some(start) };
    name_end.is_some_and(|end| stream.before(end.wrapping_sub(1)) == "class")
        && (mark(stream, start) == "(" || mark(stream, modifiers_end(stream, start)) == "constructor")
}

/// The `<` that a `>` closes, unless that compares.
fn angles_start(stream: &Stream, closing: usize) -> Option<usize> {
    let is_in_type = |&index: &usize| {
        stream.is_word(index)
            || matches!(mark(stream, index), "<" | ">" | "," | "." | "?" | "*" | "(" | "-" | ":" | "@" | "in")
            || mark(stream, index) == "&" && mark(stream, index + 1) != "&"
    };
    let mut depth = 1;
    backward(stream, closing).take(MAX_LIST).take_while(is_in_type).find(|&index| {
        match mark(stream, index) {
            ">" if !is_arrow(stream, index.wrapping_sub(1)) => depth += 1,
            "<" => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

fn may_end(stream: &Stream, last: usize) -> bool {
    match stream.tokens[last].kind {
        TokenKind::Word => !ends_annotation(stream, last) && !is_infix(stream, last),
        TokenKind::Label => stream.word(last).starts_with('@'),
        TokenKind::Invalid => true,
        _ => {
            matches!(mark(stream, last), "return" | "break" | "continue")
                || mark(stream, last) == "*" && stream.before(last) == "."
                || ends_value(stream, last)
        }
    }
}

/// Whether an operand or a type may end with a token.
fn ends_value(stream: &Stream, last: usize) -> bool {
    let word = stream.word(last);
    match stream.tokens[last].kind {
        TokenKind::Word => !ends_annotation(stream, last),
        TokenKind::Number | TokenKind::Text | TokenKind::FormatEnd => true,
        TokenKind::Keyword => {
            matches!(word, "this" | "super" | "null" | "true" | "false")
                || word == "class" && stream.before(last) == ":"
        }
        TokenKind::Label => word.starts_with('@') && matches!(stream.before(last), "this" | "super"),
        TokenKind::Close if word == "}" => true,
        TokenKind::Close => {
            let opening = stream.partner(last);
            !ends_head(stream, last)
                && !is_context_list(stream, opening)
                && !opening.checked_sub(1).is_some_and(|name| ends_annotation(stream, name))
        }
        TokenKind::Punctuation => match word {
            "+" | "-" | "!" => is_postfix(stream, last),
            "?" => stream.before(last) != "as",
            ">" => !is_arrow(stream, last.wrapping_sub(1)) && angles_start(stream, last).is_some(),
            _ => false,
        },
        _ => false,
    }
}

/// Whether a sign ends a `++`, a `--` or a `!!` that follows its operand.
fn is_postfix(stream: &Stream, last: usize) -> bool {
    let sign = stream.word(last);
    let Some(before) = last.checked_sub(2) else { return false };
    is_pair(stream, last - 1, [sign, sign])
        && !stream.starts_line(last - 1)
        && (mark(stream, before) == "!"
            || !stream.has_kind(before, TokenKind::Punctuation) && ends_value(stream, before))
}

/// Whether a token is the last of `@Name`, `@get:a.Name`, or the `@` of `@[A B]`.
fn ends_annotation(stream: &Stream, last: usize) -> bool {
    const MAX_PARTS: usize = 16;
    let is_in_name = |&index: &usize| stream.is_word(index) || matches!(mark(stream, index), "." | ":");
    let is_joined = |index: usize| index == last || stream.gap(index + 1).is_empty();
    let earlier = (0..=last).rev().take(2 * MAX_PARTS);
    earlier
        .take_while(|&index| is_joined(index))
        .find(|index| !is_in_name(index))
        .is_some_and(|first| mark(stream, first) == "@")
}

/// Whether a word is the name of an infix function, as `to` is in `a to b`. Operands and such names take turns.
fn is_infix(stream: &Stream, word: usize) -> bool {
    let follows_value =
        |index: usize| index > 0 && !stream.starts_line(index) && ends_value(stream, index - 1);
    let run = (0..=word).rev().take_while(|&index| stream.is_word(index) && follows_value(index)).count();
    let is_declared = matches!(stream.before(word), "import")
        || is_modifier(stream, word.wrapping_sub(1))
            && (is_modifier(stream, word) || matches!(stream.word(word), "get" | "set"));
    run % 2 == 1 && !is_declared
}
