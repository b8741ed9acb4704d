//! Attributes and assembly, which no graph holds.

use crate::frontend::driver::Stream;
use crate::frontend::token::any_of;

pub const IS_ATTRIBUTE: fn(&str) -> bool = any_of!(
    "__attribute__" "__attribute" "__declspec" "_Alignas" "alignas" "_Pragma" "__pragma"
);

pub const IS_ASSEMBLY: fn(&str) -> bool = any_of!("asm" "__asm" "__asm__");

/// The end of the attribute that starts at a token.
pub fn attribute_end(stream: &Stream, index: usize) -> Option<usize> {
    match (stream.word(index), stream.word(index + 1)) {
        ("[", "[") => Some(stream.after(index)),
        (word, "(") if IS_ATTRIBUTE(word) => Some(stream.after(index + 1)),
        ("__extension__", _) => Some(index + 1),
        _ => None,
    }
}
