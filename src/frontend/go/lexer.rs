//! Go's tokens, and where its statements end.

use crate::frontend::driver::{Boundaries, Lexer, Lexicon, Stream, starts_statement_if};
use crate::frontend::token::{TokenKind, any_of};

pub static LEXICON: Lexicon = Lexicon {
    tokens: |text| Lexer::run(text, IS_KEYWORD, step),
    boundaries: Boundaries { starts_statement, are_lines_significant: true, ..Boundaries::BRACES },
};

const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "break" "case" "chan" "const" "continue" "default" "defer" "else" "fallthrough" "false" "for" "func"
    "go" "goto" "if" "import" "interface" "map" "nil" "package" "range" "return" "select" "struct"
    "switch" "true" "type" "var"
);

fn step(lexer: &mut Lexer) {
    match lexer.skip_blanks() {
        [b'`', ..] => match lexer.find("`", lexer.at + 1) {
            Some(close) => lexer.push(TokenKind::Text, close + 1),
            None => lexer.push(TokenKind::Invalid, lexer.line_end(lexer.at)),
        },
        _ => lexer.slash_comment_or_plain_token(),
    }
}

fn starts_statement(stream: &Stream, index: usize) -> bool {
    let follows_value = match stream.tokens[index - 1].kind {
        TokenKind::Punctuation => false,
        TokenKind::Keyword => matches!(stream.before(index), "nil" | "true" | "false"),
        _ => true,
    };
    starts_statement_if(stream, index, follows_value && stream.starts_line(index))
}
