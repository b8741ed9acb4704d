//! The reserved words, as a list and as a quick test.

use crate::frontend::token::any_of;

macro_rules! keywords {
    ($($word:literal)*) => {
        pub const KEYWORDS: &[&str] = &[$($word),*];
        pub const IS_KEYWORD: fn(&str) -> bool = any_of!($($word)*);
    };
}

keywords! {
    "abstract" "assert" "boolean" "break" "byte" "case" "catch" "char" "class" "continue" "default" "do"
    "double" "else" "enum" "extends" "false" "final" "finally" "float" "for" "if" "implements" "import"
    "instanceof" "int" "interface" "long" "native" "new" "null" "package" "private" "protected" "public"
    "return" "short" "static" "super" "switch" "synchronized" "this" "throw" "throws" "transient" "true"
    "try" "void" "volatile" "while"
}
