//! What a merge needs from a language, and the terms in which the core asks for it.
//!
//! The core compares [`Fragment`]s and draws up a [`Design`]. The language's [`Refactoring`] says what
//! names mean and what may be moved, finds the helper a home, and writes it.

mod blocker;
mod design;
mod drawback;
mod edit;
mod fragment;
mod layout;
mod lexeme;
mod traits;
mod workspace;
mod written;

pub use blocker::{Blocker, BlockerKind};
pub use design::{Design, Ending, Exit, Hole, HoleForm, Row};
pub use drawback::Drawback;
pub use edit::{Edit, apply};
pub use fragment::Fragment;
pub use layout::{dedented, wrapped};
pub use lexeme::{Lexeme, Lexer, Role, mentions, without_trailing_commas};
pub use traits::{Refactoring, Timing};
pub use workspace::{Listed, Workspace};
pub use written::{Claims, Output, Parameter, Pass, Written};
