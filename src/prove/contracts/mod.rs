//! Contracts: what a function requires and ensures, and what always holds of a type.
//!
//! ```text
//! # clonecfg: ensures result >= 0       at line 3:   n < 0 and not (-n >= 0)      cannot hold: proved
//! def size(n: int) -> int:              at line 4:   not (n < 0) and not (n - 1 >= 0)
//!     if n < 0: return -n                            holds for n = 0: refuted
//!     return n - 1
//! ```
//!
//! A `Machine` runs a function on symbolic values, along all its paths at once, and gives a formula for each check.
//! To prove, it takes a call for what the callee's contract says, and anything it does not know for any value. To
//! refute, it opens every call on small values and gives up each path that meets something unknown. So a witness is
//! an input on which the code really fails.
//!
//! | Step | Files |
//! | --- | --- |
//! | Find functions and types by their names, across files | `program`, `paths`, `namesakes` |
//! | Read the comments, and what serves as a contract without one | `declared`, `implicit_invariants`, `changes` with `carriers` |
//! | Run a function | `machine`, on `values` and `symbols`, with `volatile` and `questions` for what it does not know |
//! | Rely on a contract, or note that it must hold | `obligations` |
//! | Its constructs | `control`, `unfollowed`, `operators`, `patterns`, `classes`, `globals`, `objects`, `constructions` |
//! | Its calls | `calls`, `arguments`, `standard`, `requirements` |
//! | Unfold recursive predicates and invariants, as far as a proof needs | `unfold`, with `applications` |
//! | Give each check a verdict, and decide chains again | `check`, `gaps` with `hidden_uses`, `outcome`, `chains`, through `run` |
//! | Write a counterexample as source | `witness` |

mod applications;
mod arguments;
mod calls;
mod carriers;
mod chains;
mod changes;
mod check;
mod classes;
mod constructions;
mod control;
mod declared;
mod gaps;
mod globals;
mod hidden_uses;
mod implicit_invariants;
mod machine;
mod namesakes;
mod objects;
mod obligations;
mod operators;
mod outcome;
mod paths;
mod patterns;
mod program;
mod questions;
mod requirements;
mod run;
mod standard;
mod symbols;
mod unfold;
mod unfollowed;
mod values;
mod volatile;
mod witness;

pub use check::Checked;
pub use declared::{ContractKind, Contracts};
pub use outcome::{Check, Outcome, Reason};
pub use program::Program;
pub use witness::ANY_VALUE;
