//! Declarations and type names, known by their first words. No graph holds a variable's type, so the grammar need not see it:
//!
//! ```text
//! static _Atomic(int) seen = 0, *last[2] UNUSED;        static int seen = 0,last;
//! ```

use std::ops::Range;

use crate::frontend::c_family::attributes::{IS_ASSEMBLY, IS_ATTRIBUTE, attribute_end};
use crate::frontend::c_family::macros::{is_like_macro, is_named_as_loop};
use crate::frontend::driver::{Patch, Stream, unusual_name};
use crate::frontend::token::{TokenKind, any_of};

/// How many tokens a declaration may have outside its brackets.
const MAX_TOKENS: usize = 1000;

/// The words that only a type or a declaration has.
const IS_SPECIFIER: fn(&str) -> bool = any_of!(
    "auto" "char" "const" "double" "enum" "extern" "float" "inline" "int" "long" "register" "restrict" "short"
    "signed" "static" "struct" "typedef" "union" "unsigned" "void" "volatile" "_Complex" "__complex__"
);

/// Those that have an operand.
pub const IS_TYPE_OPERATOR: fn(&str) -> bool = any_of!(
    "_Atomic" "_BitInt" "typeof" "typeof_unqual" "__typeof" "__typeof__" "__typeof_unqual__"
);

/// The words that stand before an expression as a type stands before a name.
pub const IS_PREFIX: fn(&str) -> bool = any_of!("__real" "__real__" "__imag" "__imag__" "__extension__");

fn after_attributes(stream: &Stream, index: usize) -> usize {
    std::iter::successors(Some(index), |&index| attribute_end(stream, index))
        .take(MAX_TOKENS)
        .last()
        .unwrap_or(index)
}

/// Whether no expression starts as these tokens do: with a word of types, or with two names on one line.
pub fn starts_type(stream: &Stream, index: usize) -> bool {
    let first = after_attributes(stream, index);
    let word = stream.word(first);
    if IS_SPECIFIER(word) || IS_TYPE_OPERATOR(word) {
        return true;
    }
    let is_called = stream.is(first + 1, "(");
    let second = after_attributes(stream, if is_called { stream.after(first + 1) } else { first + 1 });
    stream.is_word(first)
        && !(IS_PREFIX(word) || IS_ASSEMBLY(word) || (is_called && is_named_as_loop(word)))
        && (stream.is_word(second) || IS_SPECIFIER(stream.word(second)))
        && !stream.starts_line(second)
}

/// Whether all of some tokens could be a type, with or without a name.
pub fn is_type(stream: &Stream, tokens: Range<usize>) -> bool {
    stream.unbracketed(tokens).all(|index| {
        matches!(stream.kind(index), Some(TokenKind::Word | TokenKind::Open | TokenKind::Directive))
            || matches!(stream.word(index), "*" | ":" | "\\")
            || IS_SPECIFIER(stream.word(index))
    })
}

/// `T *name`, where no call or operator follows.
fn starts_pointer(stream: &Stream, index: usize) -> bool {
    let name = (index + 1..).take(MAX_TOKENS).find(|&later| !stream.is(later, "*")).unwrap_or(index);
    stream.is_word(index)
        && name > index + 1
        && stream.is_word(name)
        && (stream.is_word(name + 1) || matches!(stream.word(name + 1), "=" | "," | ";" | "["))
}

/// The variable that a declarator names, with or without a type before it. A prototype names none.
fn variable(stream: &Stream, declarator: Range<usize>) -> Option<usize> {
    let mut tokens = declarator;
    let mut name = None;
    let mut expects_tag = false;
    while !tokens.is_empty() {
        let index = tokens.start;
        let word = stream.word(index);
        let has_arguments = stream.is(index + 1, "(") && !matches!(stream.word(index + 2), "*" | "^");
        tokens.start = stream.after(index);
        match word {
            _ if let Some(end) = attribute_end(stream, index) => tokens.start = end,
            "struct" | "union" | "enum" => expects_tag = true,
            "{" => {
                name = None;
                expects_tag = false;
            }
            "(" => {
                name = None;
                tokens = stream.inside(index);
            }
            "[" => break,
            _ if !stream.is_word(index) => {}
            _ if expects_tag => expects_tag = false,
            _ if stream.is(index + 1, "(") && (IS_TYPE_OPERATOR(word) || IS_ASSEMBLY(word)) => {
                tokens.start = stream.after(index + 1);
            }
            _ if has_arguments => {
                tokens.start = stream.after(index + 1);
                name = name.filter(|_| is_like_macro(stream, index));
            }
            // A macro after a type and a name is an attribute.
            _ if is_like_macro(stream, index)
                && name.is_some_and(|name| name + 1 == index && is_name_after_type(stream, name)) => {}
            _ => name = Some(index),
        }
    }
    name
}

fn is_name_after_type(stream: &Stream, index: usize) -> bool {
    let has_type = stream.is_word(index - 1)
        || matches!(stream.before(index), "*" | "," | "char" | "int" | "long" | "unsigned");
    has_type && !is_like_macro(stream, index)
}

/// Writes the declaration that starts at a token with only its names and values. `None` if there is none.
pub fn plainly(stream: &Stream, start: usize) -> Option<Vec<Patch>> {
    if !starts_type(stream, start) && !starts_pointer(stream, start) {
        return None;
    }
    let mut outer = stream.unbracketed(start..stream.tokens.len()).take(MAX_TOKENS);
    let end = outer.find(|&index| stream.is(index, ";") || stream.has_kind(index, TokenKind::Close))?;
    // A nested function.
    let has_body = stream.unbracketed(start..end).take_while(|&index| !stream.is(index, "=")).any(|index| {
        stream.is(index, "{")
            && stream.before(index) == ")"
            && !IS_ATTRIBUTE(stream.before(stream.partner(index - 1)))
    });
    if !stream.is(end, ";") || has_body {
        return None;
    }
    let find = |word: &str, tokens: Range<usize>| stream.unbracketed(tokens).find(|&at| stream.is(at, word));
    let declares_types = find("typedef", start..end).is_some();
    let mut patches = Vec::new();
    let mut written = start;
    for part in stream.items(start..end) {
        let sign = find("=", part.clone());
        let declarator = part.start..sign.unwrap_or(part.end);
        if !is_type(stream, declarator.clone()) {
            return None;
        }
        let Some(name) = variable(stream, declarator).filter(|_| !declares_types) else { continue };
        // A name with an escape is several tokens.
        let adjoining =
            (part.start..=name).rev().take_while(|&at| at == name || stream.gap(at + 1).is_empty());
        let name = adjoining
            .filter_map(|at| unusual_name(stream, at))
            .find(|whole| whole.contains(&name))
            .unwrap_or(name..name + 1);
        if written > start {
            patches.push(Patch::replace(written..name.start, ","));
        } else if let Some(keyword) = find("static", start..name.start) {
            patches.extend([Patch::remove(start..keyword), Patch::replace(keyword + 1..name.start, " int ")]);
        } else {
            patches.push(Patch::replace(start..name.start, "int "));
        }
        patches.push(Patch::replace(name.clone(), "_"));
        patches.extend(sign.map(|sign| Patch::remove(name.end..sign)));
        written = if sign.is_some() { part.end } else { name.end };
    }
    patches.push(Patch::remove(written..end));
    Some(patches)
}
