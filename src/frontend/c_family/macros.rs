//! Steps around the macros that are no calls. What the grammar cannot read stays in the graph as one opaque name.

use std::ops::Range;

use crate::frontend::driver::{Failure, Patch, Stream};
use crate::frontend::token::TokenKind;

pub const SYNTAX_ERROR_HINT: &str = "or a macro that hides syntax";

/// How many lists may open at once in an initializer.
const MAX_LISTS: usize = 256;

/// `UNUSED`, or `__user`
pub fn is_like_macro(stream: &Stream, index: usize) -> bool {
    let word = stream.word(index);
    stream.is_word(index)
        && (word.starts_with("__") || (word.len() > 1 && !word.contains(char::is_lowercase)))
}

/// `list_for_each`, `TAILQ_FOREACH` or `forEach`, but not `reach`.
pub fn is_named_as_loop(name: &str) -> bool {
    name.to_ascii_lowercase().split('_').any(|part| part == "each" || part.contains("foreach"))
}

pub fn starts_statement(stream: &Stream, index: usize) -> bool {
    let is_after_condition = || matches!(stream.before(stream.partner(index - 1)), "if" | "for" | "while");
    matches!(stream.before(index), ";" | "{" | "}" | ":" | "else" | "do")
        || stream.has_kind(index - 1, TokenKind::Directive)
        || (stream.before(index) == ")" && is_after_condition())
}

/// Patches the macros that are statements without a semicolon.
pub fn patch_statements(stream: &Stream, body: Range<usize>, patches: &mut Vec<Patch>) {
    let mut last_end = 0;
    for name in body.filter(|&index| stream.is_word(index) && stream.is(index + 1, "(")) {
        let next = stream.after(name + 1);
        // `if is_set (flag) ...`, where the macro brings the parentheses.
        let own = if matches!(stream.before(name), "if" | "while" | "switch") {
            vec![Patch::insert(name, "("), Patch::insert(next, ")")]
        } else if stream.is(name, "__except") || !(name == last_end || starts_statement(stream, name)) {
            continue;
        } else {
            // Before `}` it may be the last value of an array.
            statement_macro(stream, name, stream.is(next, "}") && name == last_end)
        };
        if !own.is_empty() {
            last_end = next;
        }
        patches.extend(own);
    }
}

/// The patches for `name(arguments)` where a statement starts, if it is a macro that needs some. With `has_ended`, what
/// follows is known to be no part of it. `for_each(item, list) { ... }` is a loop, with the macro as its condition.
pub fn statement_macro(stream: &Stream, name: usize, has_ended: bool) -> Vec<Patch> {
    let next = stream.after(name + 1);
    let is_before_statement = matches!(
        stream.word(next),
        "if" | "for" | "while" | "do" | "switch" | "return" | "break" | "continue" | "goto" | "case" | "else"
    ) || (stream.is_word(next) && stream.is(next + 1, "("));
    if stream.is(next, "{") || (stream.is_word_or_keyword(next) && is_named_as_loop(stream.word(name))) {
        vec![Patch::insert(name, "while("), Patch::insert(next, ")")]
    } else {
        Vec::from_iter((has_ended || is_before_statement).then(|| Patch::insert(next, ";")))
    }
}

/// `Py_END_ALLOW_THREADS` alone on its line, where a statement starts.
pub fn is_lone_macro(stream: &Stream, index: usize) -> bool {
    let word = stream.word(index);
    let next = index + 1;
    let is_before_statement = stream.is_word_or_keyword(next)
        || stream.has_kind(next, TokenKind::Directive)
        || (stream.is(next, "}") && !ends_list(stream, next));
    stream.is_word(index)
        && word.contains('_')
        && word.ends_with(|last: char| last.is_ascii_uppercase())
        && stream.starts_line(next)
        && is_before_statement
}

/// Whether a token is the `}` of an initializer.
pub fn ends_list(stream: &Stream, index: usize) -> bool {
    let opening = stream.partner(index);
    let outermost = (0..=opening).rev().take(MAX_LISTS).find(|&earlier| !stream.is(earlier, "{"));
    stream.is(index, "}") && outermost.is_some_and(|before| matches!(stream.word(before), "=" | ","))
}

/// A patch for what GNU C and C23 have, and the grammar lacks.
fn extension(stream: &Stream, index: usize) -> Option<Patch> {
    let up_to = |end: &str| {
        stream.unbracketed(index..stream.tokens.len()).take(64).find(|&later| stream.word(later) == end)
    };
    match (stream.before(index), stream.word(index)) {
        // `case 1 ... 3:`
        (_, ".") if stream.is(index + 1, ".") => {
            let case = (index.saturating_sub(32)..index).rfind(|&earlier| stream.is(earlier, "case"))?;
            Some(Patch::replace(case + 1..up_to(":")?, "_"))
        }
        ("goto", "*") => Some(Patch::replace(index..up_to(";")?, "_")),
        // The address of a label.
        ("=" | "," | "{" | "(", "&") if stream.is(index + 1, "&") => {
            Some(Patch::replace(index..index + 3, "_"))
        }
        (":", "}") => Some(Patch::insert(index, ";")),
        _ => None,
    }
}

/// From the least change to the greatest.
pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let Failure { token, ref statement } = *failure;
    let mut repairs = Vec::new();
    let with_arguments =
        |name: usize| name..if stream.is(name + 1, "(") { stream.after(name + 1) } else { name + 1 };
    let is_beside_word = |range: &Range<usize>| {
        stream.is_word_or_keyword(range.start - 1)
            || stream.is_word_or_keyword(range.end)
            || matches!(stream.word(range.end), "{" | "}")
            || stream.before(range.start) == "]"
    };
    let has_macro = |range: &Range<usize>| {
        range.clone().any(|index| {
            is_like_macro(stream, index)
                || matches!(stream.word(index), "typeof" | "asm")
                || stream.has_kind(index, TokenKind::Directive)
        })
    };
    let lists = Vec::from_iter(stream.around(token).take_while(|&opening| opening > statement.start));
    repairs.extend(
        (token.saturating_sub(2)..=token)
            .filter_map(|index| extension(stream, index))
            .map(|patch| vec![patch]),
    );
    // An argument that is a type, an operator or a statement.
    if let Some(&list) = lists.first().filter(|&&list| stream.is_word(list - 1) && stream.is(list, "(")) {
        let arguments = Vec::from_iter(stream.items(stream.inside(list)));
        let empty = arguments.iter().filter(|argument| argument.is_empty() && arguments.len() > 1);
        repairs.push(empty.map(|argument| Patch::insert(argument.start, "0")).collect());
        let failing = arguments
            .into_iter()
            .find(|argument| argument.end >= token)
            .filter(|argument| !argument.is_empty());
        repairs.extend(failing.map(|argument| vec![Patch::replace(argument, "_")]));
    }
    // A macro that is a whole statement, and has no semicolon.
    let level = lists.first().map_or(statement.start, |opening| opening + 1);
    let nearby = Vec::from_iter(
        stream.unbracketed(level..token + 1).filter(|&index| stream.is_word(index) && index > 0),
    );
    let nearby = nearby.iter().rev().take(4).map(|&name| with_arguments(name));
    let whole = nearby.clone().filter(|call| {
        call.end <= token
            && starts_statement(stream, call.start)
            && (call.len() > 1 || is_like_macro(stream, call.start))
    });
    let is_before_statement = |call: &Range<usize>| {
        stream.is_word_or_keyword(call.end)
            || matches!(stream.word(call.end), "}" | "{" | "*" | "(")
            || stream.has_kind(call.end, TokenKind::Directive)
    };
    repairs.extend(whole.filter(is_before_statement).map(|call| vec![Patch::insert(call.end, ";")]));
    // The macro before an `else` held its `if`.
    let stray = (token.saturating_sub(1)..=token).find(|&index| {
        stream.is(index, "else")
            && stream.before(index) != "}"
            && has_macro(&(index.saturating_sub(32)..index))
    });
    repairs.extend(stray.map(|word| vec![Patch::remove(word..word + 1)]));
    // An attribute.
    let attributes = nearby.filter(|call| is_like_macro(stream, call.start) && is_beside_word(call));
    repairs.extend(attributes.map(|attribute| vec![Patch::remove(attribute)]));
    // Anything else near a macro.
    let groups = lists
        .iter()
        .map(|&opening| (opening, stream.inside(opening)))
        .filter(|(opening, inside)| !inside.is_empty() && (has_macro(inside) || stream.is_word(opening - 1)));
    repairs.extend(groups.map(|(opening, inside)| {
        vec![Patch::replace(inside, if stream.before(opening) == "for" { ";_;" } else { "_" })]
    }));
    let is_simple = stream.before(statement.end) == ";"
        && !matches!(stream.word(statement.start), "if" | "for" | "while" | "do" | "case" | "return");
    repairs.extend(
        (is_simple && has_macro(statement))
            .then(|| vec![Patch::replace(statement.start..statement.end - 1, "_")]),
    );
    repairs
}
