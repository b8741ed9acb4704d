//! Data flow on the CFG: one worklist solver, and a small file for each analysis on top of it.
//! None of it runs on the hot path, and none of it changes a fingerprint.

mod access;
mod body;
mod escape;
mod liveness;
mod ownership;
mod reaching;
mod reader;
mod solver;
mod ssa;
mod types;

pub use access::{Access, Effect, Sink, Usage};
pub use body::Body;
pub use escape::{Escape, escapes, return_depends_on};
pub use liveness::Liveness;
pub use ownership::Ownership;
pub use reaching::{Reaching, maybe_unbound};
pub use ssa::Ssa;
pub use types::{Copying, Types};
