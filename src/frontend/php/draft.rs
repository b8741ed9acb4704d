//! What the grammar is given: short stand-ins for names and strings, and none of the declarations that hold no code.

use std::ops::Range;

use super::keywords::{cast, is_infix, keyword_at};
use super::lexer;
use crate::frontend::driver::{Boundaries, Patch, Piece, Stream};
use crate::frontend::token::TokenKind;

/// How many tokens of a class's header or of a case's label are looked at, outside brackets.
const MAX_HEADER_TOKENS: usize = 200;

pub const BOUNDARIES: Boundaries = Boundaries {
    starts_statement,
    holds_statements,
    holds_literal: |_, _| false,
    file_tokens: Some(lexer::of_file),
    ..Boundaries::BRACES
};

fn holds_statements(stream: &Stream, opening: usize) -> bool {
    matches!(stream.word(opening), "{" | ":" | "")
}

/// The text of a string may be a `;` too.
fn is_mark(stream: &Stream, index: usize, mark: &str) -> bool {
    stream.has_kind(index, TokenKind::Punctuation) && stream.is(index, mark)
}

fn starts_statement(stream: &Stream, index: usize) -> bool {
    let previous = index - 1;
    let may_have_ended = match stream.tokens[previous].kind {
        TokenKind::Punctuation => stream.is(previous, ";"),
        TokenKind::Close => {
            holds_statements(stream, stream.partner(previous))
                && (stream.is_word_or_keyword(index) || is_mark(stream, index, "#"))
        }
        _ => false,
    };
    may_have_ended && {
        let own = keyword_at(stream, index);
        !is_infix(own) && !matches!(own, "else" | "elseif" | "catch" | "finally")
    }
}

pub fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let word = stream.word(index);
    match stream.tokens[index].kind {
        TokenKind::Word if word.starts_with('$') => Some("$x"),
        TokenKind::Word => Some(name_stand_in(stream, index)),
        TokenKind::Keyword if matches!(word, "" | "<?=") => Some("echo "),
        TokenKind::Keyword if word.bytes().any(|byte| byte.is_ascii_uppercase()) => {
            Some(keyword_at(stream, index))
        }
        TokenKind::Number => Some(" 1 "),
        TokenKind::Text => Some("''"),
        TokenKind::FormatStart | TokenKind::FormatEnd => Some("\""),
        TokenKind::FormatText => Some(""),
        TokenKind::FieldStart => Some("{"),
        TokenKind::FieldEnd => Some("}"),
        TokenKind::Open if matches!(word, ":" | "") => Some("{"),
        TokenKind::Close if word.len() > 1 => Some("}"),
        TokenKind::Invalid => Some("\\ \\"),
        _ => None,
    }
}

/// The grammar needs the spelling of only a few names.
fn name_stand_in(stream: &Stream, index: usize) -> &'static str {
    let word = stream.word(index);
    match stream.before(index) {
        "(" if stream.is(index + 1, ")") && cast(word).is_some() => "int",
        ":" if keyword_at(stream, index.wrapping_sub(3)) == "enum" => "int",
        before if word.eq_ignore_ascii_case("from") && before.eq_ignore_ascii_case("yield") => "from",
        _ => "x",
    }
}

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = Vec::new();
    for index in (0..stream.tokens.len()).filter(|&index| stream.has_kind(index, TokenKind::Keyword)) {
        match keyword_at(stream, index) {
            "class" | "interface" | "trait" | "enum" => patches.extend(members_without_code(stream, index)),
            "use" if !stream.is(index + 1, "(") => patches.extend(import(stream, index).map(Patch::remove)),
            "namespace" => patches
                .push(Patch::remove(index..index + 1 + usize::from(stream.is_word_or_keyword(index + 1)))),
            "declare" if stream.is(index + 1, "(") => {
                patches.push(Patch::remove(index..stream.after(index + 1)))
            }
            // The grammar's time grows with the square of a chain of `else if`.
            "else" if keyword_at(stream, index + 1) == "if" => {
                patches.push(Patch::replace(index..index + 2, "elseif"))
            }
            "case" | "default" => patches.extend(colon_of_label(stream, index)),
            _ => {}
        }
    }
    Piece::whole(stream, patches)
}

/// The tokens after a keyword that are not inside further brackets, up to the end of those around it.
fn header<'s>(stream: &'s Stream, keyword: usize) -> impl Iterator<Item = usize> + 's {
    stream.outside_brackets(keyword + 1..stream.tokens.len()).take(MAX_HEADER_TOKENS)
}

/// The `{` of the class, interface, trait or enum that a keyword declares.
pub fn class_body(stream: &Stream, keyword: usize) -> Option<usize> {
    header(stream, keyword).take_while(|&index| !stream.is(index, ";")).find(|&index| stream.is(index, "{"))
}

/// A `use` of names or of traits, with its `;` or its `{ a as b; }`.
pub fn import(stream: &Stream, keyword: usize) -> Option<Range<usize>> {
    let is_part = |&index: &usize| {
        stream.is_word(index)
            || matches!(stream.word(index), "," | "\\")
            || matches!(keyword_at(stream, index), "as" | "function" | "const" | "enum")
    };
    let last = (keyword + 1..stream.tokens.len()).find(|index| !is_part(index))?;
    matches!(stream.word(last), ";" | "{").then(|| keyword..stream.after(last))
}

/// Constants, properties, cases and abstract methods.
fn members_without_code(stream: &Stream, keyword: usize) -> Vec<Patch> {
    let Some(body) = class_body(stream, keyword) else { return Vec::new() };
    let has_no_code = |member: &Range<usize>| {
        let is_function = |index: usize| match keyword_at(stream, index) {
            "fn" => true,
            _ => stream.has_kind(index, TokenKind::Open) && stream.is(index, "{"),
        };
        stream.before(member.end) == ";" && !member.clone().any(is_function)
    };
    stream.statements(stream.inside(body)).filter(has_no_code).map(Patch::remove).collect()
}

/// A label may end with a `;`. So does the case of an enum, which is left out of the draft.
fn colon_of_label(stream: &Stream, keyword: usize) -> Option<Patch> {
    let is_colon = |index: usize| is_mark(stream, index, ":");
    let ends_label = |&index: &usize| {
        is_mark(stream, index, ";")
            || is_mark(stream, index, "=")
            || (is_colon(index) && !is_colon(index - 1) && !is_colon(index + 1))
    };
    let end = header(stream, keyword).find(ends_label)?;
    stream.is(end, ";").then(|| Patch::replace(end..end + 1, ":"))
}
