//! What a file defines outside its functions, and which headers it includes. The names of a namespace count as the
//! file's own. Fields that are not static belong to an object, and are left out.

use std::ops::Range;

use super::angles::Code;
use super::lexer::LEXICON;
use super::members::Member;
use super::names::Written;
use super::preprocessor::preprocess;
use crate::frontend::c_family::definitions::{declaration, with_directives};
use crate::frontend::definitions::{Defined, Definition};
use crate::ir::{Span, deeper};

pub fn read(path: &str, text: &str) -> Vec<Definition> {
    with_directives(path, text, (LEXICON.tokens)(text), preprocess, |stream| {
        members(&Code::new(stream), 0..stream.tokens.len(), None)
    })
}

/// `class` is the one that they belong to, with its span.
fn members(code: &Code, scope: Range<usize>, class: Option<(&str, Span)>) -> Vec<Definition> {
    let in_class = |definition: Definition| match class {
        Some((owner, span)) => definition.member_of(owner, span),
        None => definition,
    };
    let mut definitions = Vec::new();
    for member in code.members(scope) {
        match member {
            Member::Function(function) => {
                let name = Written::of(code, function.name);
                let own = Definition::top_level(name.last(code), code.span(function.tokens), Defined::Code);
                definitions.push(match &name.parts[..] {
                    [.., owner, _] => own.member_of(code.source(owner.clone()), Span::default()),
                    _ => in_class(own),
                });
            }
            Member::Container(container) => {
                let span = code.span(container.tokens);
                let name = container.name.map(|name| Written::of(code, name).last(code));
                definitions
                    .extend(name.map(|name| in_class(Definition::top_level(name, span, Defined::Code))));
                let class = name.map(|name| (name, span)).or(class);
                definitions.extend(deeper(|| members(code, code.inside(container.body), class)));
            }
            Member::Other(tokens) if code.before(tokens.end) == ";" => definitions
                .extend(other(code, tokens.start..tokens.end - 1, class.is_some()).into_iter().map(in_class)),
            Member::Other(_) => {}
        }
    }
    definitions
}

fn other(code: &Code, tokens: Range<usize>, is_in_class: bool) -> Vec<Definition> {
    let find = |word: &str| code.outer(tokens.clone()).find(|&index| code.is(index, word));
    if let Some(using) = find("using") {
        let alias = code.is(using + 2, "=").then(|| code.word(using + 1));
        return Vec::from_iter(
            alias.map(|alias| Definition::top_level(alias, code.span(tokens), Defined::Code)),
        );
    }
    let is_prototype = find("(").is_some_and(|list| find("=").is_none_or(|sign| list < sign));
    let is_field = is_in_class && ["static", "enum", "typedef"].into_iter().all(|word| find(word).is_none());
    if is_prototype || is_field || find("class").is_some() && find("enum").is_none() {
        return Vec::new();
    }
    let mut definitions = declaration(code, tokens.clone());
    // The values of an `enum class` are reached through its name.
    if let Some(name) = find("enum").filter(|&key| matches!(code.word(key + 1), "class" | "struct")) {
        let name = code.word(name + 2);
        let values = definitions.iter_mut().filter(|definition| definition.name != name);
        values.for_each(|value| *value = value.clone().member_of(name, Span::default()));
    }
    definitions
}
