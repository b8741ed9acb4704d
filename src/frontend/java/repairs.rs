//! Steps around what javac reads and the grammar does not.

use std::ops::Range;

use super::keywords::KEYWORDS;
use crate::frontend::driver::{Failure, Patch, Stream, unusual_name};
use crate::ir::ReadSince;

/// The punctuation that an escape may stand for.
const MARKS: &str = "!%&()*+,-./:;<=>?@[]^{|}~";

pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let near = failure.token.saturating_sub(2)..=failure.token;
    let mut repairs = Vec::new();
    // A file that has one such name has many, and each failure costs a parse.
    if near.clone().any(|index| stream.is(index, "\\") || !stream.word(index).is_ascii()) {
        let names = (0..stream.tokens.len()).filter_map(|index| unusual_name(stream, index));
        repairs.push(Vec::from_iter(names.map(|name| plain_name(stream, name))));
    }
    repairs.extend(resources(stream, failure.token));
    // `this` and `super` may stand in more places than the grammar has.
    let keywords = near.filter(|&index| matches!(stream.word(index), "this" | "super"));
    repairs.extend(keywords.map(|index| vec![Patch::replace(index..index + 1, "_")]));
    // A module holds no code.
    let first = failure.statement.start;
    let module = stream.around(first).last().filter(|&body| is_module(stream, body));
    repairs.extend(module.map(|body| vec![Patch::remove(stream.inside(body))]));
    let marked =
        |patches: Vec<Patch>| patches.into_iter().map(|patch| patch.since(ReadSince::Format4)).collect();
    repairs.into_iter().map(marked).collect()
}

fn is_module(stream: &Stream, body: usize) -> bool {
    (0..body)
        .rev()
        .take_while(|&index| stream.is_word(index) || stream.is(index, "."))
        .any(|index| stream.is(index, "module"))
        && !stream
            .unbracketed(0..body)
            .any(|index| matches!(stream.word(index), "class" | "interface" | "enum"))
}

/// Each resource of a `try` that declares nothing, such as `Outer.this`, as one name.
fn resources(stream: &Stream, token: usize) -> Option<Vec<Patch>> {
    let list = stream.around(token).next().filter(|&opening| stream.before(opening) == "try")?;
    let is_path = |tokens: &Range<usize>| {
        tokens
            .clone()
            .all(|index| stream.is_word_or_keyword(index) == (index - tokens.start).is_multiple_of(2))
            && stream.before(tokens.end) == "this"
    };
    let without_semicolon =
        |tokens: Range<usize>| tokens.start..tokens.end - usize::from(stream.before(tokens.end) == ";");
    let paths = stream.statements(stream.inside(list)).map(without_semicolon).filter(is_path);
    Some(paths.map(|path| Patch::replace(path, "_")).collect())
}

/// An escape may stand for any character, and so be a keyword, a mark or a space.
fn plain_name(stream: &Stream, tokens: Range<usize>) -> Patch {
    let spelling = unescaped(stream.source(tokens.clone())).unwrap_or_else(|| "_".to_owned());
    let keyword = KEYWORDS.iter().copied().find(|&keyword| keyword == spelling);
    let mark = MARKS.find(spelling.trim()).map(|at| &MARKS[at..at + spelling.trim().len()]);
    // Alone, `_` is a keyword.
    Patch::replace(tokens, keyword.or(mark).unwrap_or("x_"))
}

/// `None` if an escape is half of a character.
fn unescaped(source: &str) -> Option<String> {
    let mut parts = source.split('\\');
    let mut text = parts.next()?.to_owned();
    for part in parts {
        let (digits, rest) = part.trim_start_matches('u').split_at_checked(4)?;
        text.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
        text.push_str(rest);
    }
    Some(text)
}
