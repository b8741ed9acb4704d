//! The formats that have no grammar, and are compared by their tokens. Each is a row of `grammars/formats.toml`.
//!
//! `lexis.rs` is what a row says of comments and strings. One lexer reads all formats: `lexer.rs` has its loop for code,
//! `quoted.rs` finds where strings and comments end, `heredocs.rs` does so for here-documents, and `markup.rs` reads tags.
//! `comment_tags.rs` finds the comments that templates write with tags.

mod comment_tags;
mod heredocs;
mod lexer;
mod lexis;
mod markup;
mod quoted;
mod table;
#[cfg(test)]
mod tests;

pub use lexis::Quirk;
pub use markup::Tag;
pub use table::{FORMATS, FormatRow, Nature, TOKENS_TAG};
