//! What a file imports and defines, with the members of its classes. A property of a class belongs to an object, and is left out.

use std::ops::Range;

use super::head::{Declared, Head, unquoted};
use super::types::{mark, type_end};
use crate::frontend::definitions::{Defined, Definition, GLOB, Imported, Value, folders_above};
use crate::frontend::driver::Stream;
use crate::ir::{Span, deeper};

pub const BUILT_IN: &str = "\
    Any Array ArrayList Boolean BooleanArray Byte ByteArray Char CharArray CharSequence Collection Comparable Double Error \
    Exception Float HashMap HashSet IllegalArgumentException IllegalStateException Int IntArray Iterable LinkedHashMap List Long \
    Map MutableList MutableMap MutableSet Nothing Number NumberFormatException Pair Regex Result RuntimeException Sequence Set \
    Short String StringBuilder System TODO Thread Throwable Triple Unit UnsupportedOperationException apply arrayOf assert \
    buildList buildMap buildSet buildString check checkNotNull emptyArray emptyList emptyMap emptySequence emptySet error \
    generateSequence lazy listOf listOfNotNull mapOf maxOf minOf mutableListOf mutableMapOf mutableSetOf print println repeat \
    require requireNotNull run runCatching sequence sequenceOf setOf synchronized with";

/// The class whose members are being read.
#[derive(Clone, Copy)]
struct Owner<'a> {
    name: &'a str,
    span: Span,
    /// There is one value of it, so its properties are the same for all code.
    is_object: bool,
}

pub fn read(path: &str, stream: &Stream) -> Vec<Definition> {
    let mut reader = Reader { path, stream, found: vec![Definition::of_siblings(path)] };
    reader.declarations(0..stream.tokens.len(), None);
    reader.found
}

struct Reader<'a> {
    path: &'a str,
    stream: &'a Stream<'a>,
    found: Vec<Definition>,
}

impl<'a> Reader<'a> {
    fn declarations(&mut self, list: Range<usize>, owner: Option<Owner<'a>>) {
        let stream = self.stream;
        for mut tokens in stream.statements(list) {
            tokens.end -= usize::from(stream.before(tokens.end) == ";");
            let Some(head) = Head::member(stream, tokens.clone()) else { continue };
            let span = stream.span(tokens.clone());
            let name = head.name.map(|name| unquoted(stream.word(name)));
            let defined = match head.declared {
                Declared::Import => {
                    self.import(head.rest..tokens.end, span);
                    continue;
                }
                Declared::Property if owner.is_none_or(|owner| owner.is_object) => {
                    Defined::Value(value(stream, &head, tokens.end))
                }
                Declared::Function | Declared::Class => Defined::Code,
                _ => continue,
            };
            name.into_iter().for_each(|name| self.add(name, span, defined.clone(), owner));
            if head.declared == Declared::Class {
                self.class(&head, tokens, owner);
            }
        }
    }

    fn add(&mut self, name: &str, span: Span, defined: Defined, owner: Option<Owner>) {
        let definition = Definition::top_level(name, span, defined);
        self.found.push(
            owner.into_iter().fold(definition, |member, owner| member.member_of(owner.name, owner.span)),
        );
    }

    /// `a.b.Name`, `a.b.Name as Other` or `a.b.*`.
    fn import(&mut self, tokens: Range<usize>, span: Span) {
        let stream = self.stream;
        let parts = tokens
            .clone()
            .take_while(|&index| !stream.is(index, "as"))
            .filter(|&index| stream.is_word(index));
        let path = parts.map(|index| unquoted(stream.word(index)).to_owned()).collect();
        let imported = Imported {
            path,
            stems: folders_above(self.path).map(str::to_owned).collect(),
            ..Imported::default()
        };
        self.add(unquoted(stream.before(tokens.end)), span, Defined::Import(imported), None);
    }

    /// The members of a companion are those of the class around it.
    fn class(&mut self, head: &Head, tokens: Range<usize>, outer: Option<Owner<'a>>) {
        let stream = self.stream;
        let header = || stream.outside_brackets(head.rest..tokens.end);
        let Some(body) = header().find(|&index| mark(stream, index) == "{") else { return };
        let span = stream.span(tokens.clone());
        let is_object = stream.is(head.keyword, "object");
        let owner = match outer.filter(|_| head.is_companion(stream)) {
            Some(outer) => Owner { is_object, ..outer },
            None => Owner { name: unquoted(stream.word(head.keyword + 1)), span, is_object },
        };
        if let Some(colon) =
            header().take_while(|&index| index < body).filter(|&index| mark(stream, index) == ":").last()
        {
            // What a class inherits is not at hand, like the names of a glob that leads out of the project.
            let base = Imported { module: stream.word(colon + 1).to_owned(), ..Imported::default() };
            self.add(GLOB, span, Defined::Import(base), Some(Owner { span, ..owner }));
        }
        deeper(|| self.declarations(stream.inside(body), Some(owner)));
    }
}

/// What follows the name of a property.
fn value(stream: &Stream, head: &Head, end: usize) -> Value {
    let declared = type_end(stream, head.rest + 1).filter(|_| stream.is(head.rest, ":"));
    let sign = declared.unwrap_or(head.rest);
    Value {
        text: stream.source(sign + usize::from(stream.is(sign, "="))..end).to_owned(),
        declared_type: stream.source(head.rest + 1..sign).to_owned(),
        is_variable: stream.is(head.keyword, "var"),
    }
}
