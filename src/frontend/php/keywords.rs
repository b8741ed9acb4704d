//! Names, and the reserved words, which may be written in any case. `isset`, `exit` and their like are read as the names of functions.

use crate::frontend::driver::Stream;
use crate::frontend::token::{Token, TokenKind, word_end};

const LONGEST: usize = "include_once".len();

macro_rules! keywords {
    ($($word:literal)*) => {
        /// The keyword that a word spells, in small letters.
        pub fn keyword(word: &str) -> Option<&'static str> {
            let mut buffer = [0; LONGEST];
            let letters = buffer.get_mut(..word.len())?;
            letters.copy_from_slice(word.as_bytes());
            letters.make_ascii_lowercase();
            match str::from_utf8(letters).ok()? {
                $($word => Some($word),)*
                _ => None,
            }
        }
    };
}

keywords! {
    "abstract" "and" "array" "as" "break" "case" "catch" "class" "clone" "const" "continue" "declare" "default" "do"
    "echo" "else" "elseif" "enddeclare" "endfor" "endforeach" "endif" "endswitch" "endwhile" "enum" "extends" "false"
    "final" "finally" "fn" "for" "foreach" "function" "global" "goto" "if" "implements" "include" "include_once"
    "instanceof" "insteadof" "interface" "list" "match" "namespace" "new" "null" "or" "print" "private" "protected"
    "public" "readonly" "require" "require_once" "return" "static" "switch" "throw" "trait" "true" "try" "use" "var"
    "while" "xor" "yield"
}

/// Empty if the token is no keyword.
pub fn keyword_of(text: &str, token: &Token) -> &'static str {
    if token.kind == TokenKind::Keyword { keyword(token.span.of(text)).unwrap_or_default() } else { "" }
}

/// Empty if the token is no keyword.
pub fn keyword_at(stream: &Stream, index: usize) -> &'static str {
    stream.tokens.get(index).map_or("", |token| keyword_of(stream.text, token))
}

/// Whether a keyword goes on with the expression before it.
pub fn is_infix(keyword: &str) -> bool {
    matches!(keyword, "and" | "or" | "xor" | "as" | "instanceof")
}

/// The usual name of the type that `(word)` converts to.
pub fn cast(word: &str) -> Option<&'static str> {
    const CASTS: [(&str, &str); 13] = [
        ("int", "int"),
        ("integer", "int"),
        ("string", "string"),
        ("binary", "string"),
        ("bool", "bool"),
        ("boolean", "bool"),
        ("float", "float"),
        ("double", "float"),
        ("real", "float"),
        ("array", "array"),
        ("object", "object"),
        ("unset", "unset"),
        ("void", "void"),
    ];
    CASTS.iter().find(|(written, _)| written.eq_ignore_ascii_case(word)).map(|&(_, usual)| usual)
}

/// The word at the start of a text, which may be empty.
pub fn first_word(text: &str) -> &str {
    &text[..word_end(text.as_bytes(), 0)]
}
