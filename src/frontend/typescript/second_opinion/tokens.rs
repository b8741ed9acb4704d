//! Oxc's tokens, cut as our lexer cuts them. Only a parser knows for sure where a regular expression or markup starts.

use oxc_parser::{Kind, ParserReturn};

use crate::frontend::driver::kind_of_word;
use crate::frontend::token::{Token, TokenKind};
use crate::frontend::typescript::lexer::IS_KEYWORD;
use crate::ir::Span;

/// With the comments.
pub fn of(text: &str, parsed: &ParserReturn) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(parsed.tokens.len());
    for token in &parsed.tokens {
        cut(text, token.kind(), Span { start: token.start(), end: token.end() }, &mut tokens);
    }
    let comments = parsed.program.comments.iter().map(|comment| comment.span);
    let comments = comments.chain(parsed.program.hashbang.as_ref().map(|line| line.span));
    tokens.extend(
        comments
            .map(|span| Token { kind: TokenKind::Comment, span: Span { start: span.start, end: span.end } }),
    );
    tokens.sort_by_key(|token| token.span.start);
    tokens
}

fn cut(text: &str, kind: Kind, span: Span, tokens: &mut Vec<Token>) {
    let Span { start, end } = span;
    let source = span.of(text);
    let mut push =
        |kind, start, end| tokens.extend((start < end).then_some(Token { kind, span: Span { start, end } }));
    match kind {
        Kind::HashbangComment => {}
        Kind::Str | Kind::RegExp => push(TokenKind::Text, start, end),
        Kind::JSXText => {
            let first = end - source.trim_start().len() as u32;
            push(TokenKind::FormatText, first, first + source.trim().len() as u32);
        }
        Kind::NoSubstitutionTemplate | Kind::TemplateHead | Kind::TemplateMiddle | Kind::TemplateTail => {
            let opening = if source.starts_with('`') { TokenKind::FormatStart } else { TokenKind::Close };
            let (closing, width) =
                if source.ends_with('`') { (TokenKind::FormatEnd, 1) } else { (TokenKind::Open, 2) };
            push(opening, start, start + 1);
            push(TokenKind::FormatText, start + 1, end - width);
            push(closing, end - width, end);
        }
        Kind::LParen | Kind::LBrack | Kind::LCurly => push(TokenKind::Open, start, end),
        Kind::RParen | Kind::RBrack | Kind::RCurly => push(TokenKind::Close, start, end),
        Kind::PrivateIdentifier => {
            push(TokenKind::Punctuation, start, start + 1);
            push(TokenKind::Word, start + 1, end);
        }
        _ if kind.is_number() => push(TokenKind::Number, start, end),
        _ if kind.is_identifier_name() => push(kind_of_word(IS_KEYWORD, text, span), start, end),
        _ => (start..end).for_each(|at| push(TokenKind::Punctuation, at, at + 1)),
    }
}
