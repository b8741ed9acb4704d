//! What a file of a parsed language has outside its functions.

use super::cutter::{Cutter, is_attribute};
use super::inner_words::opened;
use crate::frontend::registry::Language;
use crate::frontend::token::{Token, TokenKind, token_at};
use crate::ir::{File, Passage, PassageKind, Span};

/// A function of so few tokens that is a value in a table, such as `row => row.id`, is a part of that table.
const MOST_IN_VALUE: usize = 24;

/// The functions, the statements that choose what to import, and the test code beside production code.
pub fn gaps(file: &File, text: &str, tokens: &[Token]) -> Vec<Span> {
    let is_small_value = |span: &Span| {
        let first = token_at(tokens, span.start);
        let is_value = |before: &Token| {
            before.kind == TokenKind::FieldStart
                || matches!(before.span.of(text), ":" | "(" | "[" | "," | "=")
        };
        tokens[..first].last().is_some_and(is_value)
            && token_at(tokens, span.end) - first <= MOST_IN_VALUE
            && !span.of(text).contains('\n')
    };
    let functions = file.functions.iter().filter(|function| !function.is_module());
    let functions = functions.map(|function| function.span).filter(|span| !is_small_value(span));
    outermost(functions.chain(file.import_guards.iter().chain(&file.test_items).copied()))
}

/// In order and apart.
pub fn outermost(spans: impl Iterator<Item = Span>) -> Vec<Span> {
    let mut spans = Vec::from_iter(spans);
    spans.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|next, kept| next.start < kept.end);
    spans
}

/// `tokens` are those outside the `gaps`.
pub fn declarations(language: Language, text: &str, tokens: Vec<Token>, gaps: &[Span]) -> Passage {
    let mut passage = Passage::new(PassageKind::Declarations, language.name());
    Cutter::cut(&mut passage, language, text, &opened(text, tokens), gaps);
    passage
}

/// What the head of a declaration declares: its last name before a type, a value or a body.
pub fn declared_name(language: Language, head: &str) -> Option<&str> {
    let head = head.lines().find(|line| {
        line.starts_with(|first: char| first.is_alphabetic() || first == '#') && !is_attribute(line)
    })?;
    let mut name = None;
    for token in opened(head, language.tokens(head)) {
        match (token.kind, token.span.of(head)) {
            (TokenKind::Word, "extends" | "implements") => break,
            (TokenKind::Invalid | TokenKind::Text | TokenKind::FormatStart, _) => break,
            (TokenKind::Word, word) => name = Some(word),
            (TokenKind::Comment, _) | (TokenKind::Punctuation, "#" | "!" | "*" | "." | "&") => {}
            _ if name.is_some() => break,
            _ => {}
        }
    }
    name
}
