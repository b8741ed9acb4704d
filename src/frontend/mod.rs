//! Source text to `ir`, with names resolved. No other module knows a node kind.
//!
//! A frontend lexes the file, writes a short draft of it that the grammar reads quickly and
//! without tripping, parses the draft, and lowers the tree with spans that point into the source.

#[cfg(feature = "c")]
mod c;
#[cfg(feature = "c")]
mod c_family;
pub mod classing;
mod comments;
mod component;
mod conventions;
#[cfg(feature = "cpp")]
mod cpp;
#[cfg(feature = "csharp")]
mod csharp;
mod decoding;
pub mod definitions;
mod double_byte;
mod draft;
mod driver;
mod earlier_scripts;
mod formats;
#[cfg(feature = "go")]
mod go;
mod input;
mod interface;
#[cfg(feature = "java")]
mod java;
#[cfg(feature = "kotlin")]
mod kotlin;
mod limits;
mod literal;
mod lower;
mod manifest;
mod markers;
mod notebook;
mod paired;
mod passages;
#[cfg(feature = "php")]
mod php;
pub mod python;
mod recognition;
mod registry;
#[cfg(feature = "ruby")]
mod ruby;
pub mod rust;
mod scopes;
mod snippet;
mod syntax;
mod token;
#[cfg(feature = "typescript")]
mod typescript;

pub use component::Parts;
pub use formats::TOKENS_TAG;
pub use input::{Input, Parsed};
pub use interface::Detail;
pub use notebook::cell_at;
pub use passages::{declared_name, plain_words};
pub use recognition::usual_language;
pub use registry::{Expression, Language, no_graph};
pub use snippet::Snippet;
pub use token::{Token, TokenKind, is_among};
