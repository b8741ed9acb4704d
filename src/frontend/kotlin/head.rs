//! The start of a declaration, told from tokens: what it declares, and under which name.

use std::ops::Range;

use super::boundaries::is_accessor;
use super::types::{is_modifier, mark, modifiers_end, type_end, type_parameters_end};
use crate::frontend::driver::Stream;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    Function,
    /// A `val` or a `var`.
    Property,
    /// A class, an interface, or an object with a name or a companion.
    Class,
    ObjectLiteral,
    Constructor,
    Initializer,
    Accessor,
    /// `field = value`, below a property.
    BackingField,
    Import,
    /// What holds no code: a package's name, an alias, or modifiers on a line of their own.
    Nothing,
}

pub struct Head {
    pub declared: Declared,
    /// The word that says what is declared.
    pub keyword: usize,
    pub name: Option<usize>,
    /// The token after the name, or after the place of one.
    pub rest: usize,
}

impl Head {
    /// Of a declaration that may stand in a function.
    pub fn local(stream: &Stream, tokens: Range<usize>) -> Option<Self> {
        let mut keyword = modifiers_end(stream, tokens.start);
        keyword += usize::from(mark(stream, keyword) == "fun" && mark(stream, keyword + 1) == "interface");
        let next = keyword + 1;
        let name = Some(next).filter(|&name| name < tokens.end && stream.is_word(name));
        let (declared, (name, rest)) = match mark(stream, keyword) {
            _ if keyword >= tokens.end => return None,
            "fun" => (Declared::Function, name_after_receiver(stream, next)),
            "val" | "var" => (Declared::Property, name_after_receiver(stream, next)),
            "object" if name.is_none() && stream.before(keyword) != "companion" => {
                (Declared::ObjectLiteral, (None, next))
            }
            "class" | "interface" | "object" => (Declared::Class, (name, next + usize::from(name.is_some()))),
            "typealias" => (Declared::Nothing, (name, next)),
            _ => return None,
        };
        (rest <= tokens.end).then_some(Self { declared, keyword, name, rest })
    }

    /// Of a statement of a class or a file.
    pub fn member(stream: &Stream, tokens: Range<usize>) -> Option<Self> {
        let keyword = modifiers_end(stream, tokens.start);
        let next = if keyword + 1 < tokens.end { mark(stream, keyword + 1) } else { "" };
        let declared = match (mark(stream, keyword), next) {
            _ if keyword >= tokens.end => Declared::Nothing,
            (_, "") if is_modifier(stream, keyword) => Declared::Nothing,
            ("package", _) | ("get" | "set", "" | ";") => Declared::Nothing,
            ("import", _) if stream.is_word_or_keyword(keyword + 1) => Declared::Import,
            ("constructor", "(") => Declared::Constructor,
            ("init", "{") => Declared::Initializer,
            ("field", "=" | ":") => Declared::BackingField,
            ("get" | "set", "(") if is_accessor(stream, keyword) => Declared::Accessor,
            _ => return Self::local(stream, tokens),
        };
        Some(Self { declared, keyword, name: Some(keyword), rest: keyword + 1 })
    }

    pub fn is_companion(&self, stream: &Stream) -> bool {
        stream.before(self.keyword) == "companion"
    }

    /// The type in `fun List<Row>.total()`, if there is one.
    pub fn receiver(&self, stream: &Stream) -> Option<Range<usize>> {
        let start = type_parameters_end(stream, self.keyword + 1);
        Some(start..self.name?.checked_sub(1)?).filter(|receiver| !receiver.is_empty())
    }
}

/// The name in `<T> List<T>?.name`, and the token after it. A function may have none, and a `val` a pattern in its place.
fn name_after_receiver(stream: &Stream, start: usize) -> (Option<usize>, usize) {
    let start = type_parameters_end(stream, start);
    let has_no_receiver =
        mark(stream, start) == "(" && !matches!(mark(stream, stream.after(start)), "." | "?");
    // The name reads as the last part of the type.
    match type_end(stream, start).filter(|_| !has_no_receiver) {
        Some(end) if mark(stream, end) == "." && stream.is_word(end + 1) => (Some(end + 1), end + 2),
        Some(end) if mark(stream, end) == "." => (None, end + 1),
        Some(end) if stream.is_word(end - 1) => (Some(end - 1), end),
        _ => (None, start),
    }
}

/// A name without the backticks that it may stand in.
pub fn unquoted(name: &str) -> &str {
    name.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(name)
}
