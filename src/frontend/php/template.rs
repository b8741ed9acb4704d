//! Rewrites the tokens of a template into those of the plain statements that it stands for:
//!
//! ```text
//! <?php if ($a): ?> <b><?= $a ?> <?php else: ?> none <?php endif; ?>
//!       if ($a) {   echo '<b>'; echo $a; } else { echo 'none'; }
//! ```
//!
//! A token that nobody wrote is empty. An empty keyword is the `echo` before some HTML.

use super::keywords::keyword_of;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::Span;

pub fn rewrite(text: &str, tokens: &mut Vec<Token>) {
    echo_html(text, tokens);
    pair_colons(text, tokens);
}

pub fn implied(kind: TokenKind, offset: u32) -> Token {
    Token { kind, span: Span { start: offset, end: offset } }
}

fn echo_html(text: &str, tokens: &mut Vec<Token>) {
    let mut plain: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut is_in_html = true;
    for &token in tokens.iter() {
        match token.kind {
            TokenKind::Tag => {
                let spelling = token.span.of(text);
                is_in_html = spelling == "?>";
                let unfinished = plain
                    .last()
                    .filter(|last| is_in_html && !matches!(last.span.of(text), "" | ";" | "{" | ":"));
                plain.extend(unfinished.map(|last| implied(TokenKind::Punctuation, last.span.end)));
                plain.extend((spelling == "<?=").then_some(Token { kind: TokenKind::Keyword, ..token }));
            }
            TokenKind::FormatText if is_in_html => plain.extend([
                implied(TokenKind::Keyword, token.span.start),
                Token { kind: TokenKind::Text, ..token },
                implied(TokenKind::Punctuation, token.span.end),
            ]),
            _ => plain.push(token),
        }
    }
    *tokens = plain;
}

/// Makes brackets of the `:` and the `endif;` of a statement, and closes a branch before the `else` that ends it.
fn pair_colons(text: &str, tokens: &mut Vec<Token>) {
    let mut brackets = Vec::new();
    // The keywords that end a branch, and the semicolons that have become a part of an `endif`.
    let mut edits = Vec::new();
    for index in 0..tokens.len() {
        let token = tokens[index];
        let next = tokens.get(index + 1).copied().filter(|next| next.kind == TokenKind::Punctuation);
        let is_before = |mark: &str| next.filter(|next| next.span.of(text) == mark);
        let head = match token.kind {
            TokenKind::Open => {
                brackets.push(index);
                continue;
            }
            TokenKind::Close => brackets.pop().and_then(|opening| opening.checked_sub(1)),
            TokenKind::Keyword if keyword_of(text, &token).starts_with("end") => {
                let span = token.span.to(is_before(";").unwrap_or(token).span);
                edits.extend(is_before(";").map(|_| index + 1));
                tokens[index] = Token { kind: TokenKind::Close, span };
                continue;
            }
            TokenKind::Keyword => Some(index),
            _ => continue,
        };
        let Some((head, colon)) = head.zip(is_before(":")) else { continue };
        match (keyword_of(text, &tokens[head]), token.span.of(text)) {
            ("if" | "while" | "for" | "foreach" | "switch" | "declare", ")") => {}
            ("elseif", ")") => edits.push(head),
            ("else", _) if head == index => edits.push(head),
            _ => continue,
        }
        tokens[index + 1] = Token { kind: TokenKind::Open, ..colon };
    }
    if edits.is_empty() {
        return;
    }
    edits.sort_unstable();
    let mut paired: Vec<Token> = Vec::with_capacity(tokens.len());
    for (index, &token) in tokens.iter().enumerate() {
        if edits.binary_search(&index).is_err() {
            paired.push(token);
        } else if token.kind == TokenKind::Keyword {
            let end = paired.last().map_or(0, |last| last.span.end);
            paired.extend([implied(TokenKind::Close, end), token]);
        }
    }
    *tokens = paired;
}
