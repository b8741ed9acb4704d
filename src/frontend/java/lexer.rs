//! Java's tokens.

use super::keywords::IS_KEYWORD;
use crate::frontend::driver::{Boundaries, Lexer, Lexicon};
use crate::frontend::token::TokenKind;

pub static LEXICON: Lexicon =
    Lexicon { tokens: |text| Lexer::run(text, IS_KEYWORD, step), boundaries: Boundaries::BRACES };

fn step(lexer: &mut Lexer) {
    match lexer.skip_blanks() {
        [b'"', b'"', b'"', ..] => text_block(lexer),
        _ => lexer.slash_comment_or_plain_token(),
    }
}

fn text_block(lexer: &mut Lexer) {
    let mut at = lexer.at + 3;
    while let Some(close) = lexer.find("\"\"\"", at) {
        if lexer.text[..close].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 0 {
            return lexer.push(TokenKind::Text, close + 3);
        }
        at = close + 1;
    }
    lexer.push(TokenKind::Invalid, lexer.text.len());
}
