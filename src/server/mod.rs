//! The servers, for editors and for coding agents. Each speaks its protocol on standard input and output, and
//! leaves the work to a live project.

mod input;
pub mod lsp;
pub mod mcp;
