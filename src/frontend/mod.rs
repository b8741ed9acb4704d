//! Source text to `ir`, with names resolved. No other module knows a node kind.
//!
//! A frontend lexes the file, writes a short draft of it that the grammar reads quickly and
//! without tripping, parses the draft, and lowers the tree with spans that point into the source.

mod conventions;
mod draft;
mod generated;
mod input;
mod interface;
mod limits;
mod literal;
mod lower;
mod manifest;
mod notebook;
mod python;
mod refactor;
mod refactorings;
mod registry;
mod rust;
mod syntax;
mod test_folders;
mod token;

pub use input::{Input, Parsed};
pub use notebook::cell_at;
pub use refactor::{
    Blocker, BlockerKind, Claims, Design, Drawback, Edit, Ending, Exit, Fragment, Hole, HoleForm, Lexeme,
    Lexer, Listed, Output, Parameter, Refactoring, Role, Row, Timing, Workspace, Written, apply, indent_at,
    line_start, mentions,
};
pub use refactorings::refactoring;
pub use registry::Language;
pub use token::{Token, TokenKind};
