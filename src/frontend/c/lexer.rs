//! C's tokens.

use crate::frontend::c_family::lexer::step;
use crate::frontend::driver::{Boundaries, Lexer, Lexicon};
use crate::frontend::token::any_of;

pub static LEXICON: Lexicon =
    Lexicon { tokens: |text| Lexer::run(text, IS_KEYWORD, step), boundaries: Boundaries::BRACES };

const IS_KEYWORD: fn(&str) -> bool = any_of!(
    "auto" "break" "case" "char" "const" "continue" "default" "do" "double" "else" "enum" "extern"
    "float" "for" "goto" "if" "inline" "int" "long" "register" "restrict" "return" "short" "signed"
    "sizeof" "static" "struct" "switch" "typedef" "union" "unsigned" "void" "volatile" "while"
);
