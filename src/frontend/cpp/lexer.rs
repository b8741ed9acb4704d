//! The tokens of C++: those of C, with more keywords and with raw strings.

use crate::frontend::c_family;
use crate::frontend::driver::{Boundaries, Lexer, Lexicon, Stream};
use crate::frontend::literal::push_plain_text;
use crate::frontend::token::{Token, TokenKind, any_of};

pub static LEXICON: Lexicon =
    Lexicon { tokens, boundaries: Boundaries { holds_statements, ..Boundaries::BRACES } };

/// Other braces hold the values of an object.
fn holds_statements(stream: &Stream, opening: usize) -> bool {
    let has_semicolon = || stream.unbracketed(stream.inside(opening)).any(|index| stream.is(index, ";"));
    stream.is(opening, "{")
        && (stream.before(opening) == ")"
            || stream.has_kind(opening + 1, TokenKind::Keyword)
            || has_semicolon())
}

/// The standard's limit.
const MAX_DELIMITER: usize = 16;
/// Each raw string that is never closed costs a search to the end of the file, so only so many are looked into.
const MAX_ENDLESS_STRINGS: usize = 16;

/// The casts are left out, since they are written as any function template is.
const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "alignas" "alignof" "and" "and_eq" "asm" "auto" "bitand" "bitor" "bool" "break" "case" "catch" "char" "class"
    "co_await" "co_return" "co_yield" "compl" "const" "consteval" "constexpr" "constinit" "continue" "decltype"
    "default" "delete" "do" "double" "else" "enum" "explicit" "extern" "false" "float" "for" "friend" "goto" "if"
    "inline" "int" "long" "mutable" "namespace" "new" "noexcept" "not" "not_eq" "nullptr" "operator" "or" "or_eq"
    "private" "protected" "public" "register" "requires" "return" "short" "signed" "sizeof" "static" "static_assert"
    "struct" "switch" "template" "this" "thread_local" "throw" "true" "try" "typedef" "typeid" "typename" "union"
    "unsigned" "using" "virtual" "void" "volatile" "while" "xor" "xor_eq"
);

pub const IS_BUILT_IN_TYPE: fn(&str) -> bool = any_of!(
    "auto" "bool" "char" "double" "float" "int" "long" "short" "signed" "unsigned" "void"
);

fn tokens(text: &str) -> Vec<Token> {
    let mut endless_strings = 0;
    Lexer::run(text, IS_KEYWORD, |lexer: &mut Lexer| {
        let Some((opening, delimiter)) = raw_opening(lexer.skip_blanks()) else {
            return c_family::lexer::step(lexer);
        };
        let closing = format!("){}\"", String::from_utf8_lossy(delimiter));
        let may_end = endless_strings < MAX_ENDLESS_STRINGS;
        match may_end.then(|| lexer.find(&closing, lexer.at + opening)).flatten() {
            Some(end) => lexer.push(TokenKind::Text, end + closing.len()),
            None => {
                endless_strings += 1;
                lexer.push(TokenKind::Invalid, lexer.line_end(lexer.at));
            }
        }
    })
}

/// The length of the `R"delimiter(` with which some text starts, and the delimiter.
fn raw_opening(text: &[u8]) -> Option<(usize, &[u8])> {
    let ([b'R', b'"', rest @ ..]
    | [b'L' | b'u' | b'U', b'R', b'"', rest @ ..]
    | [b'u', b'8', b'R', b'"', rest @ ..]) = text
    else {
        return None;
    };
    let visible = rest.iter().take(MAX_DELIMITER + 1).take_while(|byte| byte.is_ascii_graphic());
    let length = visible.into_iter().position(|&byte| byte == b'(')?;
    Some((text.len() - rest.len() + length + 1, &rest[..length]))
}

/// Appends the value of a string or a character.
pub fn push_text(source: &str, value: &mut String) {
    match raw_opening(source.as_bytes()) {
        Some((opening, delimiter)) => {
            value.extend(source.get(opening..source.len().saturating_sub(delimiter.len() + 2)))
        }
        None => push_plain_text(source, value),
    }
}
