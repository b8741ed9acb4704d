//! What a file imports, and what its classes define. Fields that are not static belong to an object, and are left out.

use std::ops::Range;

use crate::frontend::definitions::{Defined, Definition, GLOB, Imported, Value, folders_above};
use crate::frontend::driver::Stream;
use crate::ir::{Span, deeper};

pub const BUILT_IN: &str = "\
    Boolean Byte Character Class Double Error Exception Float IllegalArgumentException IllegalStateException Integer \
    InterruptedException Iterable Long Math NullPointerException Number NumberFormatException Object Runnable RuntimeException \
    Short String StringBuilder System Thread Throwable UnsupportedOperationException";

pub fn read(path: &str, stream: &Stream) -> Vec<Definition> {
    let mut definitions = vec![Definition::of_siblings(path)];
    for item in stream.statements(0..stream.tokens.len()) {
        if stream.is(item.start, "import") {
            definitions.push(import(path, stream, item));
        } else {
            definitions.extend(class(stream, item, None));
        }
    }
    definitions
}

fn import(importer: &str, stream: &Stream, tokens: Range<usize>) -> Definition {
    let path =
        tokens.clone().filter(|&index| stream.is_word(index)).map(|index| stream.word(index).to_owned());
    let stems = folders_above(importer).map(str::to_owned).collect();
    let imported = Imported { path: path.collect(), stems, ..Imported::default() };
    Definition::top_level(stream.before(tokens.end - 1), stream.span(tokens), Defined::Import(imported))
}

/// A class with its members, if the tokens are one. `outer` is the class around it, with its span.
fn class(stream: &Stream, tokens: Range<usize>, outer: Option<(&str, Span)>) -> Vec<Definition> {
    let is_keyword = |&index: &usize| {
        matches!(stream.word(index), "class" | "interface" | "enum" | "record") && stream.is_word(index + 1)
    };
    let Some(keyword) = stream.unbracketed(tokens.clone()).find(is_keyword) else { return Vec::new() };
    let mut header = stream.unbracketed(keyword..tokens.end);
    let Some(body) = header.find(|&index| stream.is(index, "{")) else { return Vec::new() };
    let name = stream.word(keyword + 1);
    let span = stream.span(tokens);
    let own = Definition::top_level(name, span, Defined::Code);
    let mut definitions =
        vec![outer.into_iter().fold(own, |own, (outer, scope)| own.member_of(outer, scope))];
    if let Some(extends) =
        stream.unbracketed(keyword..body).filter(|&index| stream.is(index, "extends")).last()
    {
        // What a class inherits is not at hand, like the names of a glob that leads out of the project.
        let base = Imported { module: stream.word(extends + 1).to_owned(), ..Imported::default() };
        definitions.push(Definition::top_level(GLOB, span, Defined::Import(base)).member_of(name, span));
    }
    for member in stream.statements(stream.inside(body)) {
        let inner = deeper(|| class(stream, member.clone(), Some((name, span))));
        if inner.is_empty() {
            let own = method_or_fields(stream, member, stream.is(keyword, "interface"));
            definitions.extend(own.into_iter().map(|definition| definition.member_of(name, span)));
        }
        definitions.extend(inner);
    }
    definitions
}

fn method_or_fields(stream: &Stream, tokens: Range<usize>, is_in_interface: bool) -> Vec<Definition> {
    let span = stream.span(tokens.clone());
    let mut start = tokens.start;
    let mut modifiers = Vec::new();
    while start < tokens.end {
        match stream.word(start) {
            "@" if stream.is(start + 2, "(") => start = stream.after(start + 2),
            "@" => start += 2,
            word @ ("public" | "protected" | "private" | "static" | "final" | "volatile") => {
                modifiers.push(word);
                start += 1;
            }
            _ => break,
        }
    }
    let mut rest = stream.unbracketed(start..tokens.end);
    let Some(after_name) = rest.find(|&index| matches!(stream.word(index), "(" | "=" | ";")) else {
        return Vec::new();
    };
    if stream.is(after_name, "(") {
        // A constructor has no type before its name.
        let method = Definition::top_level(stream.before(after_name), span, Defined::Code);
        return Vec::from_iter((after_name > start + 1).then_some(method));
    }
    if !is_in_interface && !modifiers.contains(&"static") {
        return Vec::new();
    }
    let first_name = after_name.saturating_sub(1);
    let field = |(name, value): (usize, Range<usize>)| {
        let value = Value {
            text: stream.source(value).to_owned(),
            declared_type: stream.source(start..first_name).to_owned(),
            is_variable: !is_in_interface && !modifiers.contains(&"final"),
        };
        Definition::top_level(stream.word(name), span, Defined::Value(value))
    };
    stream.declarators(first_name..tokens.end).into_iter().map(field).collect()
}
