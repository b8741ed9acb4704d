//! The long strings in a file's functions, such as queries. A graph takes each for one word.

use super::cutter::Cutter;
use super::declarations::outermost;
use super::inner_words::{MOST_WORDS, opened, plain_words};
use crate::frontend::registry::Language;
use crate::frontend::token::{Token, TokenKind, span_of};
use crate::ir::{File, Passage, PassageKind, Span};

/// A string is long from so many bytes on, which is more than a message has.
const LEAST_BYTES: usize = 160;

/// The attributes in square brackets with which functions start. Their strings cannot be shared as code can. In order and apart.
pub fn attributes(file: &File, text: &str) -> Vec<Span> {
    let heads = file.functions.iter().filter(|function| !function.is_module() && !function.is_closure);
    let heads = heads.map(|function| Span { end: function.keyword, ..function.span });
    outermost(heads.filter(|head| head.of(text).starts_with('[')))
}

pub fn long_strings(language: Language, text: &str, mut tokens: &[Token]) -> Passage {
    let mut passage = Passage::new(PassageKind::Strings, language.name());
    while !tokens.is_empty() {
        let length = string_length(text, tokens);
        let string = &tokens[..length];
        tokens = &tokens[length.max(1)..];
        let span = span_of(string);
        if span.range().len() < LEAST_BYTES || passage.terms.len() + span.range().len() > MOST_WORDS {
            continue;
        }
        let mut words = Vec::new();
        for &token in string {
            match token.kind {
                TokenKind::Text => words.extend(plain_words(text, token.span)),
                TokenKind::FormatStart | TokenKind::FormatEnd => {}
                TokenKind::Punctuation if token.span.of(text) == "+" => {}
                _ => words.extend(opened(text, [token])),
            }
        }
        Cutter::cut(&mut passage, language, text, &words, &[Span { start: span.end, ..span }]);
    }
    passage
}

/// How many of the first tokens are one string, or several that are joined.
fn string_length(text: &str, tokens: &[Token]) -> usize {
    let mut length = 0;
    let mut open = 0usize;
    for (position, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::FormatStart => open += 1,
            TokenKind::FormatEnd if open > 0 => open -= 1,
            TokenKind::Text => {}
            _ if open > 0 => {}
            TokenKind::Punctuation if length == position && length > 0 && token.span.of(text) == "+" => {
                continue;
            }
            _ => break,
        }
        length = position + 1;
    }
    length
}
