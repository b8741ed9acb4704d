//! What the frontends of C and C++ share: the tokens, the ways around macros, and the constructs that both have.

pub mod attributes;
pub mod definitions;
pub mod headers;
pub mod hooks;
pub mod lexer;
pub mod macros;
pub mod semantics;
