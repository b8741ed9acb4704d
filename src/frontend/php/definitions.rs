//! What a file imports and defines. A class is looked for where PSR-4 puts it: in the folders that its namespace names.

use std::ops::Range;

use super::calls::short_name;
use super::draft::{BOUNDARIES, class_body, import};
use super::keywords::keyword_at;
use super::{lexer, template};
use crate::frontend::definitions::{Defined, Definition, Imported, Value, folders_above};
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;
use crate::ir::Span;
use crate::source::folder_of;

pub const BUILT_IN: &str = "\
    $this ArrayIterator Closure DIRECTORY_SEPARATOR DateTime DateTimeImmutable Error Exception InvalidArgumentException \
    LogicException PHP_EOL PHP_INT_MAX RuntimeException Throwable UnexpectedValueException array_filter array_key_exists \
    array_keys array_map array_merge array_values bool count empty exit explode float implode in_array int is_array is_int \
    is_numeric is_string isset json_decode json_encode max min preg_match preg_replace sprintf str_replace string strlen \
    strpos strtolower strtoupper substr trim unset";

pub fn read(path: &str, text: &str) -> Vec<Definition> {
    let mut tokens = lexer::of_file(text);
    tokens.retain(|token| !token.is_comment());
    template::rewrite(text, &mut tokens);
    let Ok((stream, _)) = Stream::new(text, tokens, BOUNDARIES) else { return Vec::new() };
    let mut definitions = vec![Definition::of_siblings(path)];
    let mut importer = Importer { path, namespace: "" };
    let mut items = Vec::from_iter(stream.statements(0..stream.tokens.len()));
    items.reverse();
    while let Some(item) = items.pop() {
        match keyword_at(&stream, item.start) {
            "namespace" => {
                importer.namespace =
                    if stream.is_word(item.start + 1) { stream.word(item.start + 1) } else { "" };
                let body =
                    class_body(&stream, item.start).map(|body| stream.inside(body)).unwrap_or_default();
                items.extend(Vec::from_iter(stream.statements(body)).into_iter().rev());
            }
            "use" => definitions.extend(importer.imports(&stream, item.start)),
            _ => definitions.extend(declared(&stream, item)),
        }
    }
    definitions
}

struct Importer<'a> {
    path: &'a str,
    namespace: &'a str,
}

impl Importer<'_> {
    /// The names of `use A\B, C as D;` or of `use A\{B, C};`.
    fn imports(&self, stream: &Stream, keyword: usize) -> Vec<Definition> {
        let Some(tokens) = import(stream, keyword) else { return Vec::new() };
        let group = stream.partner(tokens.end - 1);
        let (prefix, list) = if stream.is(group, "{") {
            (stream.before(group - 1), stream.inside(group))
        } else {
            ("", keyword + 1..group)
        };
        let definition = |item: Range<usize>| {
            let written = item.clone().find(|&index| stream.is_word(index))?;
            let imported = self.class(&format!("{prefix}\\{}", stream.word(written)));
            let name = short_name(stream.before(item.end));
            Some(Definition::top_level(name, stream.span(tokens.clone()), Defined::Import(imported)))
        };
        stream.items(list).filter_map(definition).collect()
    }

    /// The folders that the importer's own namespace ends with show which namespace lies in which folder.
    fn class(&self, qualified: &str) -> Imported {
        let parts = Vec::from_iter(qualified.split('\\').filter(|part| !part.is_empty()));
        let mut root = Vec::from_iter(self.namespace.split('\\'));
        let mut folder = folder_of(self.path);
        while !folder.is_empty() && root.pop_if(|last| folder.rsplit('/').next() == Some(last)).is_some() {
            folder = folder_of(folder);
        }
        let (path, stems) = match parts.strip_prefix(root.as_slice()) {
            Some(rest) if !rest.is_empty() => (rest, vec![folder.to_owned()]),
            _ => (parts.as_slice(), folders_above(self.path).map(str::to_owned).collect()),
        };
        Imported { path: path.iter().map(|&part| part.to_owned()).collect(), stems, ..Imported::default() }
    }
}

/// A class with its members, a function, or constants.
fn declared(stream: &Stream, item: Range<usize>) -> Vec<Definition> {
    let is_class = |&index: &usize| {
        matches!(keyword_at(stream, index), "class" | "interface" | "trait" | "enum")
            && stream.is_word(index + 1)
    };
    let Some(keyword) = stream.unbracketed(item.clone()).find(is_class) else { return member(stream, item) };
    let name = stream.word(keyword + 1);
    let span = stream.span(item);
    let mut definitions = vec![
        Definition::top_level(name, span, Defined::Code),
        Definition { scope: span, ..Definition::top_level("self", span, Defined::constant(name)) },
    ];
    let body = class_body(stream, keyword).map(|body| stream.inside(body)).unwrap_or_default();
    let members = stream.statements(body).flat_map(|tokens| member(stream, tokens));
    definitions.extend(members.map(|definition| definition.member_of(name, Span::default())));
    definitions
}

/// A function, or the constants or static properties of a declaration. Other properties belong to an object.
fn member(stream: &Stream, tokens: Range<usize>) -> Vec<Definition> {
    let span = stream.span(tokens.clone());
    let head = || stream.unbracketed(tokens.clone()).take_while(|&index| !stream.is(index, "="));
    let find = |wanted: &str| head().find(|&index| keyword_at(stream, index) == wanted);
    if let Some(keyword) = find("function") {
        let name =
            (keyword + 1..keyword + 3).find(|&index| stream.is_word(index) && stream.is(index + 1, "("));
        return Vec::from_iter(
            name.map(|name| Definition::top_level(stream.word(name), span, Defined::Code)),
        );
    }
    let is_variable = find("static").is_some();
    let first_name = head().last().filter(|&last| stream.has_kind(last, TokenKind::Word));
    let Some(first_name) = first_name.filter(|_| is_variable || find("const").or(find("case")).is_some())
    else {
        return Vec::new();
    };
    let value = |(name, value): (usize, Range<usize>)| {
        let value = Value { text: stream.source(value).to_owned(), is_variable, ..Value::default() };
        Definition::top_level(stream.word(name), span, Defined::Value(value))
    };
    stream.declarators(first_name..tokens.end).into_iter().map(value).collect()
}
