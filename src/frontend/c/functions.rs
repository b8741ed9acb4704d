//! Finds the functions of a file by their brackets. The grammar sees only a plain header, without types or macros:
//!
//! ```text
//! API char *CALL copy(const char *from, size_t n UNUSED) {        int copy(int from,int n) {
//! ```

use std::ops::Range;

use super::declarations::IS_TYPE_OPERATOR;
use crate::frontend::c_family::headers::{first_token, name_in_parentheses};
use crate::frontend::c_family::macros::{is_like_macro, patch_statements};
use crate::frontend::driver::{Patch, Piece, Stream, as_branches};
use crate::frontend::token::TokenKind;
use crate::ir::ReadSince;

struct Header {
    name: Range<usize>,
    /// The `(` of the parameters. A macro that stands for the whole header has none.
    parameters: Option<usize>,
    since: ReadSince,
}

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let (mut pieces, mut start, mut index) = (Vec::new(), 0, 0);
    // The last `name(a, b) int`, with the start of its statement: in the old style, declarations follow the parameters.
    let mut old_style = None;
    while index < stream.tokens.len() {
        match stream.word(index) {
            ";" | "}" => start = index + 1,
            "(" if is_old_style(stream, index) => old_style = Some((start, index)),
            // `extern "C" {`
            "{" if stream.has_kind(index.wrapping_sub(1), TokenKind::Text) => {
                (index, start) = (index + 1, index + 1);
                continue;
            }
            "{" => {
                let found = match old_style.take() {
                    Some((start, list))
                        if code_before(stream, index).is_some_and(|last| stream.is(last, ";")) =>
                    {
                        Some((
                            start,
                            Header {
                                name: list - 1..list,
                                parameters: Some(list),
                                since: ReadSince::default(),
                            },
                        ))
                    }
                    _ => header(stream, start, index).map(|header| (start, header)),
                };
                pieces.extend(found.map(|(start, header)| piece(stream, start, &header, index)));
                start = stream.after(index);
            }
            _ => {}
        }
        index = stream.after(index);
    }
    // Earlier releases took a header with such an attribute for C++.
    if (0..stream.tokens.len()).any(|index| has_scoped_attribute(stream, index)) {
        for patch in pieces.iter_mut().filter_map(|piece: &mut Piece| piece.patches.first_mut()) {
            *patch = patch.clone().since(ReadSince::Format4);
        }
    }
    pieces
}

/// `[[gnu::cold]]`
fn has_scoped_attribute(stream: &Stream, index: usize) -> bool {
    stream.is(index, "[")
        && stream.is(index + 1, "[")
        && stream.unbracketed(stream.inside(index + 1)).any(|inner| stream.is(inner, ":"))
}

fn code_before(stream: &Stream, index: usize) -> Option<usize> {
    (0..index).rfind(|&index| stream.tokens[index].kind != TokenKind::Directive)
}

fn is_old_style(stream: &Stream, list: usize) -> bool {
    stream.is_word(list.wrapping_sub(1))
        && stream.items(stream.inside(list)).all(|item| item.len() == 1 && stream.is_word(item.start))
        && stream.is_word_or_keyword(stream.after(list))
}

/// Reads backward from the `{` at `body`, past any attributes.
fn header(stream: &Stream, start: usize, body: usize) -> Option<Header> {
    let mut last = code_before(stream, body).filter(|&last| last >= start)?;
    let mut since = ReadSince::default();
    let mut returns_array = false;
    let list = loop {
        let (opening, word) = (stream.partner(last), stream.before(stream.partner(last)));
        let is_attribute = matches!(
            word,
            "__attribute__" | "__acquires" | "__releases" | "__must_hold" | "__nonnull" | "__asm__"
        ) || (!word.contains(char::is_lowercase)
            && stream.before(opening.wrapping_sub(1)) == ")"
            && !stream.gap(opening - 1).contains("\n\n"));
        let skipped = match stream.word(last) {
            ")" if is_attribute && word != ")" => opening - 1,
            ")" if word == "__attribute" => {
                since = ReadSince::Format4;
                opening - 1
            }
            ")" => break opening,
            "]" => {
                since = ReadSince::Format4;
                returns_array |= !stream.is(opening + 1, "[");
                opening
            }
            _ if is_like_macro(stream, last) => last,
            _ => return None,
        };
        last = code_before(stream, skipped).filter(|&last| last >= start)?;
    };
    let mut name = if returns_array { stream.partner(list) } else { list.checked_sub(1)? };
    // `name [[cold]] (parameters)`
    while stream.is(name, "]") && stream.is(stream.partner(name) + 1, "[") {
        since = ReadSince::Format4;
        name = stream.partner(name).checked_sub(1)?;
    }
    if name < start
        || IS_TYPE_OPERATOR(stream.word(name))
        || stream.unbracketed(start..list).any(|index| matches!(stream.word(index), "=" | "typedef"))
        || matches!(stream.before(name), "struct" | "union" | "enum")
    {
        return None;
    }
    if stream.is(name, ")") {
        let (name, parameters) = name_in_parentheses(stream, name, list)?;
        return Some(Header { name: name..name + 1, parameters: Some(parameters), since });
    }
    // `TEST(suite, name)`
    let is_macro = is_like_macro(stream, name)
        && first_token(stream, start, name) == name
        && stream.inside(list).len() < 16;
    let header = match is_macro && stream.items(stream.inside(list)).all(|item| item.len() == 1) {
        true => Header { name: name..stream.after(list), parameters: None, since },
        false => Header { name: name..name + 1, parameters: Some(list), since },
    };
    stream.is_word(name).then_some(header)
}

fn piece(stream: &Stream, start: usize, header: &Header, body: usize) -> Piece {
    let start = first_token(stream, start, header.name.start);
    let mut patches = vec![
        Patch::replace(start..header.name.start, "int "),
        Patch::replace(header.name.clone(), "_").since(header.since),
    ];
    let mut end = header.name.end;
    let items = header.parameters.into_iter().flat_map(|list| stream.items(stream.inside(list)));
    let names = Vec::from_iter(items.filter_map(|item| parameter(stream, item)));
    for (position, &name) in names.iter().enumerate() {
        patches.push(Patch::replace(end..name, if position == 0 { "(int " } else { ",int " }));
        patches.push(Patch::replace(name..name + 1, "_"));
        end = name + 1;
    }
    patches.push(Patch::replace(end..body, if names.is_empty() { "()" } else { ")" }));
    as_branches(stream, stream.inside(body), &mut patches);
    patch_statements(stream, stream.inside(body), &mut patches);
    Piece { tokens: start..stream.after(body), patches }
}

/// The name in a parameter's declaration: the last word that is no attribute, or the one in `(*name)`.
fn parameter(stream: &Stream, item: Range<usize>) -> Option<usize> {
    let pointer =
        stream.unbracketed(item.clone()).find(|&index| stream.is(index, "(") && stream.is(index + 1, "*"));
    let words = stream
        .unbracketed(pointer.map_or(item.clone(), |opening| stream.inside(opening)))
        .filter(|&index| stream.is_word(index));
    let is_attribute = |index: usize| {
        stream.is(index + 1, "(")
            || (is_like_macro(stream, index)
                && index > item.start + 1
                && stream.is_word(index - 1)
                && !matches!(stream.before(index - 1), "const" | "struct" | "(" | ","))
    };
    let plain = words.clone().filter(|&index| {
        stream.word(index).contains(char::is_lowercase) && !stream.word(index).starts_with("__")
    });
    // In `struct node *next ATTRIBUTE`, a word follows the name.
    words.clone().filter(|&index| !is_attribute(index)).last().or(plain.last()).or(words.last())
}
