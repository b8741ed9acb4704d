//! What a file's top-level declarations define and import.

use std::ops::Range;

use crate::frontend::definitions::{Defined, Definition, GLOB, Imported, Value};
use crate::frontend::driver::Stream;
use crate::frontend::token::{TokenKind, between};

pub const BUILT_IN: &str = "\
    any append bool byte cap clear close complex copy delete error float32 float64 int int16 int32 int64 int8 len make max min \
    new panic print println recover rune string uint uint16 uint32 uint64 uint8 uintptr";

pub fn read(stream: &Stream) -> Vec<Definition> {
    let mut definitions = Vec::new();
    for declaration in lines(stream, 0..stream.tokens.len()) {
        let keyword = declaration.start;
        let specifications = match stream.is(keyword + 1, "(") {
            true => lines(stream, stream.inside(keyword + 1)),
            false => std::iter::once(keyword + 1..declaration.end).collect(),
        };
        let code = |name: usize, tokens| {
            Definition::top_level(stream.word(name), stream.span(tokens), Defined::Code)
        };
        match stream.word(keyword) {
            "func" if stream.is_word(keyword + 1) => definitions.push(code(keyword + 1, declaration)),
            "type" => definitions.extend(specifications.into_iter().map(|tokens| code(tokens.start, tokens))),
            "import" => definitions.extend(specifications.into_iter().map(|tokens| import(stream, tokens))),
            "const" | "var" => definitions.extend(values(stream, &specifications, stream.is(keyword, "var"))),
            _ => {}
        }
    }
    definitions
}

/// The declarations in a range, without their semicolons.
fn lines(stream: &Stream, range: Range<usize>) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    for index in stream.unbracketed(range).filter(|&index| !stream.is(index, ";")) {
        let follows_operator = stream.has_kind(index.wrapping_sub(1), TokenKind::Punctuation);
        let starts = stream.before(index) == ";" || (stream.starts_line(index) && !follows_operator);
        match lines.last_mut() {
            Some(line) if !starts => line.end = stream.after(index),
            _ => lines.push(index..stream.after(index)),
        }
    }
    lines
}

fn import(stream: &Stream, tokens: Range<usize>) -> Definition {
    let module = stream.before(tokens.end).trim_matches(['"', '`']);
    let is_version = |part: &str| part.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    let last = module.rsplit('/').find(|part| !is_version(part)).unwrap_or(module);
    let name = match stream.word(tokens.start) {
        "." => GLOB,
        alias if tokens.len() > 1 => alias,
        _ => last.split('.').next().unwrap_or(last).trim_start_matches("go-"),
    };
    let imported = Imported { module: module.to_owned(), ..Imported::default() };
    Definition::top_level(name, stream.span(tokens), Defined::Import(imported))
}

/// A constant without a value repeats the one before it, with the next `iota`.
fn values(stream: &Stream, specifications: &[Range<usize>], is_variable: bool) -> Vec<Definition> {
    let mut definitions = Vec::new();
    let mut given: Vec<Range<usize>> = Vec::new();
    for (iota, tokens) in specifications.iter().enumerate() {
        let sign = stream.unbracketed(tokens.clone()).find(|&index| stream.is(index, "="));
        let head = tokens.start..sign.unwrap_or(tokens.end);
        if sign.is_some() || is_variable {
            given = sign.map(|sign| stream.items(sign + 1..tokens.end).collect()).unwrap_or_default();
        }
        let commas = stream.unbracketed(head.clone()).filter(|&index| stream.is(index, ","));
        let names: Vec<usize> = between(head.clone(), commas).map(|name| name.start).collect();
        let declared_type = stream.source(names.last().map_or(head.end, |last| last + 1)..head.end);
        for (position, &name) in names.iter().enumerate() {
            let value = given.get(position).or(given.first()).cloned().unwrap_or_default();
            let counts = value.clone().any(|index| stream.is(index, "iota"));
            let source = stream.source(value);
            let text = if counts { source.replace("iota", &iota.to_string()) } else { source.to_owned() };
            let value = Value { text, declared_type: declared_type.to_owned(), is_variable };
            definitions.push(Definition::top_level(
                stream.word(name),
                stream.span(tokens.clone()),
                Defined::Value(value),
            ));
        }
    }
    definitions
}
