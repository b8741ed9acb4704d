//! What the core asks of a language, and the types that both sides use.
//!
//! `traits` has the questions. To merge, the core compares [`Fragment`]s and draws up a [`Design`], and the language
//! answers with what it has [`Written`]. Either side may give up with a [`Blocker`].

mod blocker;
mod choices;
mod design;
mod drawback;
mod edit;
mod fragment;
mod layout;
mod lexeme;
mod reuse;
mod text;
mod traits;
mod workspace;
mod written;

pub use blocker::{Blocker, BlockerKind, first_success};
pub use choices::Choices;
pub use design::{Design, Ending, Exit, Filler, Hole, HoleForm, Row};
pub use drawback::{Cost, Drawback};
pub use edit::{Edit, Replacement, apply, insertion, without};
pub use fragment::{Fragment, Subject, is_closure, is_loop};
pub use layout::{dedented, later_lines, starts_line, wrapped};
pub use lexeme::{Lexeme, Lexer, Role, without_trailing_commas};
pub use reuse::Reusable;
pub use text::{excerpt, mentions};
pub use traits::{CanEdit, CanMerge, CanPropagate, Refactoring, Timing};
pub use workspace::{Listed, Workspace};
pub use written::{Claims, Output, Parameter, Pass, Written};

pub use crate::frontend::is_among;
