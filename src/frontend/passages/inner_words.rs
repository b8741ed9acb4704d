//! The words inside a token that holds many, such as a query or the definition of a macro.

use crate::frontend::token::{Token, TokenKind, word_end};
use crate::ir::Span;

/// A string counts as one token towards the limit of a file, so only this many words of them are read. Later ones stay whole.
pub const MOST_WORDS: usize = 1_000_000;

/// Replaces each such token by its words, and drops those that only end a line.
pub fn opened(text: &str, tokens: impl IntoIterator<Item = Token>) -> Vec<Token> {
    let mut opened = Vec::new();
    for token in tokens {
        match token.kind {
            TokenKind::Newline => {}
            _ if opened.len() + token.span.range().len() > MOST_WORDS => opened.push(token),
            TokenKind::Text if token.span.of(text).contains('\n') => {
                // Brackets in place of its quotes nest its lines in what it is the value of.
                opened.push(Token { kind: TokenKind::Open, span: token.span.beginning() });
                opened.extend(plain_words(text, token.span));
                opened.push(Token {
                    kind: TokenKind::Close,
                    span: Span { start: token.span.end, ..token.span },
                });
            }
            TokenKind::Directive | TokenKind::FormatText => opened.extend(plain_words(text, token.span)),
            _ => opened.push(token),
        }
    }
    opened
}

/// Quotes and escapes are no words. A bracket is mere punctuation, unless it has a partner among these words.
pub fn plain_words(text: &str, span: Span) -> Vec<Token> {
    let mut words: Vec<Token> = Vec::new();
    let mut openers = Vec::new();
    let bytes = &text.as_bytes()[..span.end as usize];
    let mut at = span.start as usize;
    while let Some(&first) = bytes.get(at) {
        let start = at;
        at = word_end(bytes, start).max(start + 1);
        let kind = match first {
            b'\\' => {
                at += usize::from(matches!(bytes.get(at), Some(b'n' | b'r' | b't')));
                continue;
            }
            b'"' | b'\'' | b'`' | ..=b' ' => continue,
            b'(' | b'[' | b'{' => {
                openers.push(words.len());
                TokenKind::Punctuation
            }
            b')' | b']' | b'}' if let Some(opener) = openers.pop() => {
                words[opener].kind = TokenKind::Open;
                TokenKind::Close
            }
            b'0'..=b'9' => TokenKind::Number,
            _ if first.is_ascii_punctuation() && first != b'_' => TokenKind::Punctuation,
            _ => TokenKind::Word,
        };
        words.push(Token { kind, span: Span::new(start, at) });
    }
    words
}
