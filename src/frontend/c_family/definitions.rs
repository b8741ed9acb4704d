//! The headers that a file includes, and the macros, types and variables that it defines. A macro counts as a value.

use std::ops::Range;

use crate::frontend::definitions::{
    Defined, Definition, GLOB, Imported, ModuleSystem, Nesting, Sharing, Value, folders_above,
};
use crate::frontend::driver::{Boundaries, Stream};
use crate::frontend::token::{Token, TokenKind, word_end};
use crate::source::joined;

/// An `#include` names one file, and a name is the same all over a project.
pub const fn module_system(read: fn(&str, &str) -> Vec<Definition>) -> ModuleSystem {
    ModuleSystem { read, suffixes: &[""], nesting: Nesting::Flat, sharing: Sharing::Project, built_in: "" }
}

/// The definitions in a file's directives, and those that `of_code` finds in the rest.
pub fn with_directives(
    path: &str,
    text: &str,
    mut tokens: Vec<Token>,
    preprocess: fn(&str, &mut Vec<Token>),
    of_code: fn(&Stream) -> Vec<Definition>,
) -> Vec<Definition> {
    let directives = tokens.iter().filter(|token| token.kind == TokenKind::Directive);
    let mut definitions = Vec::from_iter(directives.filter_map(|token| directive(path, token, text)));
    tokens.retain(|token| token.kind != TokenKind::Comment);
    preprocess(text, &mut tokens);
    tokens.retain(|token| token.kind != TokenKind::Directive);
    if let Ok((stream, _)) = Stream::new(text, tokens, Boundaries::BRACES) {
        definitions.extend(of_code(&stream));
    }
    definitions
}

fn directive(path: &str, token: &Token, text: &str) -> Option<Definition> {
    let line = token.span.of(text).strip_prefix('#')?.trim_start();
    if let Some(header) = line.strip_prefix("include") {
        let header = header.trim_start().strip_prefix(['"', '<'])?.split(['"', '>']).next()?;
        let folders = folders_above(path).flat_map(|folder| [folder.to_owned(), joined(folder, "include")]);
        let stems = folders.map(|folder| joined(&folder, header)).collect();
        let imported = Imported { module: header.to_owned(), stems, ..Imported::default() };
        return Some(Definition::top_level(GLOB, token.span, Defined::Import(imported)));
    }
    let rest = line.strip_prefix("define")?.trim_start();
    let (name, value) = rest.split_at(word_end(rest.as_bytes(), 0));
    Some(Definition::top_level(name, token.span, Defined::constant(value.trim())))
}

/// `tokens` lack the `;`.
pub fn declaration(stream: &Stream, tokens: Range<usize>) -> Vec<Definition> {
    let find = |word: &str| stream.unbracketed(tokens.clone()).find(|&index| stream.is(index, word));
    let span = stream.span(tokens.clone());
    let head = tokens.start..find("=").unwrap_or(tokens.end);
    let body = find("{").filter(|body| head.contains(body));
    let mut definitions = Vec::new();
    if let Some(body) = body {
        if find("enum").is_some() {
            definitions = enumerators(stream, stream.inside(body));
        }
        if stream.is_word(body.wrapping_sub(1)) && find("typedef").is_none() {
            definitions.push(Definition::top_level(stream.before(body), span, Defined::Code));
        }
    }
    let after_body = body.map_or(head.start, |body| stream.after(body))..head.end;
    let Some(name) = stream.unbracketed(after_body).filter(|&index| stream.is_word(index)).last() else {
        return definitions;
    };
    let only_declares = find("extern").is_some()
        || stream.is(name + 1, "(")
        || matches!(stream.before(name), "struct" | "union" | "enum");
    if only_declares {
        return definitions;
    }
    let defined = match find("typedef") {
        Some(_) => Defined::Code,
        None => {
            let type_start = tokens.start + usize::from(stream.is(tokens.start, "static"));
            let declared_type =
                [type_start..name, name + 1..head.end].map(|part| stream.source(part)).concat();
            let text = stream.source(head.end + 1..tokens.end).to_owned();
            Defined::Value(Value {
                text,
                declared_type,
                is_variable: find("const").or(find("constexpr")).is_none(),
            })
        }
    };
    definitions.push(Definition::top_level(stream.word(name), span, defined));
    definitions
}

/// One without a value is one more than the one before it.
fn enumerators(stream: &Stream, list: Range<usize>) -> Vec<Definition> {
    let mut definitions = Vec::new();
    let mut base = "0";
    let mut steps = 0;
    for item in stream.items(list).filter(|item| stream.has_kind(item.start, TokenKind::Word)) {
        if stream.is(item.start + 1, "=") {
            base = stream.source(item.start + 2..item.end);
            steps = 0;
        }
        let value = match base.parse::<i64>() {
            Ok(number) => number.saturating_add(steps).to_string(),
            Err(_) if steps == 0 => base.to_owned(),
            Err(_) => format!("{base} + {steps}"),
        };
        definitions.push(Definition::top_level(
            stream.word(item.start),
            stream.span(item),
            Defined::constant(&value),
        ));
        steps += 1;
    }
    definitions
}
