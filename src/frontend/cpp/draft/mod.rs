//! What the grammar is given. Each function is a piece, in which every type is `int` and every name one word:
//!
//! ```text
//! Box<T>::Box(const Size& size) : cells(size.area()) {        int _(int x){this->_=x(x.x());
//!     std::vector<T> row(size.width);                         int x=x(x.x);
//! ```
//!
//! The `x` before the brackets of a first value stands for no source, which is how the hooks know it.

mod declaration;
mod expression;
mod function;
mod macros;
mod statement;

use std::ops::Range;

use super::angles::{Code, spells};
use super::members::{Container, Member};
use super::names::is_number_type;
use crate::frontend::c_family::headers::first_token;
use crate::frontend::driver::{Patch, Piece, Stream, as_branches, plain_stand_in};
use crate::frontend::token::TokenKind;
use crate::ir::deeper;

/// Stands for some tokens as one name.
const NAME: &str = " _ ";
/// Makes a value of the brackets after a declared name.
const BEFORE_BRACKETS: &str = "=x";

/// Collects the patches of one piece.
struct Writer<'a> {
    code: &'a Code<'a>,
    patches: Vec<Patch>,
    /// Where the body of the last `if`, `else` or loop starts.
    body_start: usize,
}

impl Writer<'_> {
    fn replace(&mut self, tokens: Range<usize>, text: &'static str) {
        if !(tokens.is_empty() && text.is_empty()) {
            self.patches.push(Patch::replace(tokens, text));
        }
    }

    fn insert(&mut self, before: usize, text: &'static str) {
        self.replace(before..before, text);
    }

    fn remove(&mut self, tokens: Range<usize>) {
        self.replace(tokens, "");
    }
}

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut pieces = Vec::new();
    add_pieces(&Code::new(stream), 0..stream.tokens.len(), &mut pieces);
    pieces
}

fn add_pieces(code: &Code, scope: Range<usize>, pieces: &mut Vec<Piece>) {
    for member in code.members(scope) {
        match member {
            Member::Function(function) => pieces.push(piece(code, function.tokens.clone(), |writer| {
                writer.function(&function);
                as_branches(code, function.body + 1..function.tokens.end - 1, &mut writer.patches);
            })),
            Member::Container(container) => {
                pieces.push(piece(code, container.tokens.clone(), |writer| writer.empty(&container)));
                deeper(|| add_pieces(code, code.inside(container.body), pieces));
            }
            Member::Other(tokens) => add_lambdas(code, tokens, pieces),
        }
    }
}

fn piece(code: &Code, tokens: Range<usize>, write: impl FnOnce(&mut Writer)) -> Piece {
    let mut writer = Writer { code, patches: Vec::new(), body_start: 0 };
    write(&mut writer);
    Piece { tokens, patches: writer.patches }
}

/// Those in the value of a variable. Each is a statement, with the token after it for a `;`.
fn add_lambdas(code: &Code, tokens: Range<usize>, pieces: &mut Vec<Piece>) {
    let mut index = tokens.start;
    while index < tokens.end {
        let Some(lambda) = code.lambda(index).filter(|lambda| code.after(lambda.body) < tokens.end) else {
            index += 1;
            continue;
        };
        let end = code.after(lambda.body);
        let is_named = index >= tokens.start + 2 && code.before(index) == "=" && code.is_word(index - 2);
        let name = if is_named { index - 2 } else { index };
        // A comment above the declaration is for the lambda that is all its value.
        let start =
            if is_named && end + 1 == tokens.end { first_token(code, tokens.start, name) } else { name };
        pieces.push(piece(code, start..end + 1, |writer| {
            writer.replace(start..name, if start < name { "int " } else { "" });
            writer.lambda(&lambda);
            writer.replace(end..end + 1, ";");
            as_branches(code, code.inside(lambda.body), &mut writer.patches);
        }));
        index = end;
    }
}

impl Writer<'_> {
    /// A class or a namespace without its members, which are pieces of their own.
    fn empty(&mut self, container: &Container) {
        self.container_head(container, "namespace ");
        self.remove(self.code.inside(container.body));
    }

    fn container_head(&mut self, Container { tokens, name, body }: &Container, keyword: &'static str) {
        self.replace(tokens.start..name.as_ref().map_or(*body, |name| name.start), keyword);
        if let Some(name) = name {
            self.replace(name.clone(), NAME);
            self.remove(name.end..*body);
        }
    }
}

/// Every name is `x`, so that none is taken for a word of the grammar's, and an operator has one spelling. A `<` that
/// is left is a comparison, and is written so that the grammar cannot take it for a template's.
pub fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let word = stream.word(index);
    let is_cast = || {
        stream.before(index) == "("
            && stream.is(index + 1, ")")
            && !stream.is_word_or_keyword(index.wrapping_sub(2))
            && is_number_type(word)
    };
    let is_in_longer_operator = || {
        spells(stream, index, "<=")
            || spells(stream, index, "<<")
            || spells(stream, index.wrapping_sub(1), "<<")
    };
    match (stream.tokens[index].kind, word) {
        (TokenKind::Word, "NULL" | "TRUE" | "FALSE" | "__try" | "__except" | "__finally" | "__leave") => None,
        (TokenKind::Word, _) => Some(if is_cast() { "int" } else { "x" }),
        (TokenKind::Punctuation, "<") if !is_in_longer_operator() => Some(">="),
        (TokenKind::Keyword, "bitand") => Some("&"),
        (TokenKind::Keyword, "bitor") => Some("|"),
        (TokenKind::Keyword, "xor") => Some("^"),
        (TokenKind::Keyword, "compl") => Some("~"),
        (TokenKind::Keyword, "not_eq") => Some("!="),
        (TokenKind::Keyword, "and_eq") => Some("&="),
        (TokenKind::Keyword, "or_eq") => Some("|="),
        (TokenKind::Keyword, "xor_eq") => Some("^="),
        _ => plain_stand_in(stream, index),
    }
}
