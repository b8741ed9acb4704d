//! The rewriter: all that changes users' code.
//!
//! | Folder | Its job |
//! | --- | --- |
//! | `merge` | Replaces copies by a helper. [`Planner`] is the way in. |
//! | `by_hand` | Draws up a [`Plan`] for a merge that `merge` cannot write, in any language. |
//! | `propagate` | Carries an edit from one copy to its twin. [`carry`] is the way in. |
//! | `interface` | What `merge` and `propagate`, which know no language, ask of one, and the types that both sides use. |
//! | One for each language | The answers. [`refactoring`] lists the languages. |

mod by_hand;
mod interface;
mod languages;
mod merge;
mod propagate;
mod python;
mod rust;

pub use by_hand::{Exit, Plan, Variable, Varying};
pub use interface::{
    Blocker, BlockerKind, Choices, Claims, Edit, Listed, Output, Parameter, Refactoring, Subject, Workspace,
    apply,
};
pub use languages::refactoring;
pub use merge::{Merge, Planner};
pub use propagate::carry;
