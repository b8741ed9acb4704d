//! The aliases of a file, and what its types define. Fields that are not static belong to an object, and are left out.

use super::lexer::{LEXICON, known_condition};
use super::outline::{Member, Shape, members};
use crate::frontend::definitions::{Defined, Definition, Imported, Value};
use crate::frontend::driver::{Stream, choose_branches};
use crate::ir::Span;

pub fn read(text: &str) -> Vec<Definition> {
    let mut tokens = (LEXICON.tokens)(text);
    tokens.retain(|token| !token.is_comment());
    choose_branches(text, &mut tokens, known_condition);
    let Ok((stream, _)) = Stream::new(text, tokens, LEXICON.boundaries) else { return Vec::new() };
    let mut definitions = Vec::new();
    // Each with the name and the span of the type whose members it has.
    let mut lists = vec![(0..stream.tokens.len(), None::<(&str, Span)>)];
    while let Some((list, owner)) = lists.pop() {
        for member in members(&stream, list) {
            let span = stream.span(member.tokens.clone());
            let own = defined_by(&stream, &member, owner.is_some()).into_iter();
            let own = own.map(|(name, defined)| Definition::top_level(stream.word(name), span, defined));
            definitions.extend(own.map(|own| match owner {
                Some((name, scope)) => own.member_of(name, scope),
                None => own,
            }));
            let inner_owner = match member.shape {
                Shape::Type(name) => Some((stream.word(name), span)),
                Shape::Namespace | Shape::Extension => owner,
                _ => continue,
            };
            lists.extend(member.body(&stream).map(|body| (body, inner_owner)));
        }
    }
    definitions
}

/// Each with the position of its name.
fn defined_by(stream: &Stream, member: &Member, is_in_type: bool) -> Vec<(usize, Defined)> {
    let Member { ref tokens, head, shape } = *member;
    // A method may give a tuple, and `=>` starts with `=`.
    let ends_name = |&index: &usize| match stream.word(index) {
        "(" => index > head && !matches!(stream.before(index), "<" | ","),
        word => matches!(word, "=" | ";" | "{"),
    };
    let after_name = stream.unbracketed(head..tokens.end).find(ends_name).unwrap_or(head);
    let name = after_name.saturating_sub(1);
    match (shape, stream.word(after_name)) {
        (Shape::Type(name) | Shape::Enum(name), _) => vec![(name, Defined::Code)],
        (Shape::Preamble, "=") => {
            let module = stream.source(after_name + 1..tokens.end - 1).to_owned();
            vec![(name, Defined::Import(Imported { module, ..Imported::default() }))]
        }
        // A constructor has no type before its name.
        (Shape::Other, "(") if name > head => {
            let generic = (head..name).rfind(|&index| stream.is(index, "<")).filter(|_| stream.is(name, ">"));
            vec![(generic.map_or(name, |opening| opening.saturating_sub(1)), Defined::Code)]
        }
        (Shape::Other, "=" | ";") if is_in_type && name > head && !stream.is(after_name + 1, ">") => {
            let has = |modifier| member.has_modifier(stream, modifier);
            let fields =
                stream.declarators(name..tokens.end).into_iter().filter(|_| has("static") || has("const"));
            let value = |written| Value {
                text: stream.source(written).to_owned(),
                declared_type: stream.source(head..name).to_owned(),
                is_variable: !has("const") && !has("readonly"),
            };
            fields.map(|(name, written)| (name, Defined::Value(value(written)))).collect()
        }
        _ => Vec::new(),
    }
}
