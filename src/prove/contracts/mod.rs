//! Contracts: what a function requires and ensures, and what always holds of a type.
//!
//! ```text
//! # clonecfg: ensures result >= 0       at line 3:   n < 0 and not (-n >= 0)      cannot hold: proved
//! def size(n: int) -> int:              at line 4:   not (n < 0) and not (n - 1 >= 0)
//!     if n < 0: return -n                            holds for n = 0: refuted
//!     return n - 1
//! ```
//!
//! The `machine` runs a function on symbolic values, along all its paths at once, and gives a formula for each check.
//! To prove, it takes a call for what the callee's contract says, and anything it does not know for any value. To
//! refute, it opens every call on small values and gives up each path that meets something unknown. So a witness is
//! an input on which the code really fails.
//!
//! | Step | Files |
//! | --- | --- |
//! | Find functions and types by their names, across files | `program`, `paths`, `namesakes` |
//! | Read the comments, and what serves as a contract without one | `declared`, `implicit_invariants`, `changes` with `carriers` |
//! | Run a function | `machine` |
//! | Give each check a verdict | `check`, `gaps` with `hidden_uses`, `outcome` |
//! | Decide chains again | `chains` |

mod carriers;
mod chains;
mod changes;
mod check;
mod declared;
mod gaps;
mod hidden_uses;
mod implicit_invariants;
mod machine;
mod namesakes;
mod outcome;
mod paths;
mod program;

pub use check::Checked;
pub use declared::{ContractKind, Contracts};
pub use outcome::{Check, Outcome, Reason};
pub use program::Program;
