//! Takes the comments out of a file's tokens.

use super::markers::markers;
use super::token::{Token, TokenKind};
use crate::ir::{Directive, Span};

/// The comments that speak to clonecfg. A comment's span may leave out its delimiters.
pub(super) fn directives_in(text: &str, tokens: &[Token]) -> Vec<Directive> {
    let mut directives: Vec<Directive> = Vec::new();
    if memchr::memmem::find(text.as_bytes(), MARKER.as_bytes()).is_some() {
        let mut next_code = text.len() as u32;
        for token in tokens.iter().rev() {
            if token.kind != TokenKind::Comment {
                next_code = token.span.start;
            } else if let Some((before, after)) = token.span.of(text).split_once(MARKER) {
                // Prose that mentions the marker is no directive, but `# noqa  # clonecfg: ...` is.
                let before = before.trim_end();
                if (before.is_empty() || before.ends_with(['#', '/', '*', '!'])) && !before.contains('`') {
                    let text = after.trim_end_matches("*/").trim().to_owned();
                    directives.push(Directive { span: token.span, text, next_code, marker: None });
                }
            }
        }
        directives.reverse();
    }
    directives.extend(markers(text, tokens));
    directives
}

pub(super) const MARKER: &str = "clonecfg:";

/// Removes the comments from `tokens`, and returns them, with those that speak to clonecfg.
pub(super) fn take_comments(text: &str, tokens: &mut Vec<Token>) -> (Vec<Span>, Vec<Directive>) {
    let directives = directives_in(text, tokens);
    let mut comments = Vec::new();
    tokens.retain(|token| {
        comments.extend((token.kind == TokenKind::Comment).then_some(token.span));
        token.kind != TokenKind::Comment
    });
    (comments, directives)
}
