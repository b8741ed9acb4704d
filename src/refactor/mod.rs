//! The rewriter: all that changes users' code.
//!
//! `merge` replaces copies by a helper, and `propagate` carries an edit from one copy to its twin. Both know no
//! language. They ask one through `interface`, and each language that can be rewritten has a folder that answers.

mod interface;
mod languages;
pub mod merge;
pub mod propagate;
mod python;
mod rust;

pub use interface::{
    Blocker, BlockerKind, Claims, Edit, Fragment, Listed, Output, Parameter, Refactoring, Workspace, apply,
};
pub use languages::refactoring;
