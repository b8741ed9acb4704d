//! The tokens that C and C++ have alike. A line for the preprocessor is one token.

use crate::frontend::driver::Lexer;
use crate::frontend::token::TokenKind;

pub fn step(lexer: &mut Lexer) {
    let (kind, end) = match lexer.skip_blanks() {
        [b'#', ..] => (TokenKind::Directive, directive_end(lexer)),
        [b'\\', b'\n', ..] => return lexer.at += 2,
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => lexer.string(lexer.at + 1),
        [b'u', b'8', b'"' | b'\'', ..] => lexer.string(lexer.at + 2),
        _ if lexer.is_at_number() => {
            let parts_digits = |at| lexer.byte(at) == b'\'' && lexer.byte(at + 1).is_ascii_hexdigit();
            (TokenKind::Number, lexer.number_end(parts_digits))
        }
        _ => return lexer.slash_comment_or_plain_token(),
    };
    lexer.push(kind, end);
}

/// A directive goes on after a backslash, and through a comment.
fn directive_end(lexer: &mut Lexer) -> usize {
    let mut at = lexer.at;
    loop {
        at = match (lexer.byte(at), lexer.byte(at + 1)) {
            (b'\n' | 0, _) => return at.min(lexer.text.len()),
            (b'\\', b'\n') => at + 2,
            (b'"' | b'\'', _) => lexer.string(at).1,
            _ => lexer.slash_comment(at).map_or(at + 1, |(_, end)| end),
        };
    }
}
