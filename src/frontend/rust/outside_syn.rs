//! What rustc parses and syn does not: nightly syntax, that of 2015, and what only an attribute macro may be given.

use std::ops::Range;

use super::draft::Edit;
use super::stream::Stream;

/// Edits that make stable Rust of it. None is longer than what it replaces.
pub fn edits(stream: &Stream, tokens: Range<usize>) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut next = tokens.start;
    for index in tokens {
        if let Some((end, text)) = (index >= next).then(|| edit(stream, index)).flatten() {
            edits.push((stream.span(index..end), text));
            next = end;
        }
    }
    edits
}

/// The end of what is replaced from a token on, and what takes its place.
fn edit(stream: &Stream, index: usize) -> Option<(usize, &'static str)> {
    let word = |ahead: usize| stream.word(index + ahead);
    let before = stream.before(index);
    let is_bound = matches!(before, ":" | "+" | "impl" | "dyn" | ">");
    let length = match (word(0), word(1)) {
        // `T: ~const Add`, `T: [const] Add`, `impl const Add`, `impl async Fn()`
        ("~", "const") => 2,
        ("[", "const") if word(2) == "]" => 3,
        ("const" | "async", _) if is_bound && stream.is_word(index + 1) => 1,
        ("const", "impl" | "trait") => 1,
        ("const", "unsafe") if matches!(word(2), "impl" | "trait") => 1,
        // `T::method(..): Send`
        ("(", ".")
            if (word(2), word(3), word(4)) == (".", ")", ":") && stream.is_word(index.wrapping_sub(1)) =>
        {
            4
        }
        ("pub", _) => {
            let end = if word(1) == "(" { stream.after(index + 1) } else { index + 1 };
            let keyword = end + usize::from(stream.is(end, "unsafe"));
            return stream.is(keyword, "impl").then_some((end, ""));
        }
        ("pin", "mut") if before == "&" => 1,
        ("pin", "const") if before == "&" => 2,
        ("await", _) if before == "for" => 1,
        ("super", "let") => 1,
        ("unsafe", _) if stream.is_word(index + 1) && word(2) == ":" => 1,
        ("do", "yeet") => return Some((index + 2, "return")),
        // A `#!` line that names no program.
        ("#", "!") if index == 0 && word(2) != "[" => 2,
        _ if before == "(" && has_unnamed_parameter(stream, index - 1) => stream.partner(index - 1) - index,
        _ => return None,
    };
    Some((index + length, ""))
}

/// `fn resize(&self, usize);` in a trait of 2015.
fn has_unnamed_parameter(stream: &Stream, list: usize) -> bool {
    if stream.word(list.wrapping_sub(2)) != "fn" {
        return false;
    }
    let mut rest = stream.unbracketed(list..stream.tokens.len()).map(|index| stream.word(index));
    let is_named = |item: Range<usize>| {
        let is_colon =
            |index: usize| stream.is(index, ":") && !stream.is(index + 1, ":") && stream.before(index) != ":";
        item.is_empty() || stream.unbracketed(item).any(|index| stream.is(index, "self") || is_colon(index))
    };
    let commas = stream.unbracketed(stream.inside(list)).filter(|&index| stream.is(index, ","));
    rest.find(|word| matches!(*word, ";" | "{" | "}" | "fn")) == Some(";")
        && !crate::frontend::token::between(stream.inside(list), commas).all(is_named)
}
