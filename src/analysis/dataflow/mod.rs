//! Data flow on the graph. `reader` lists what each block does to each variable, `solver` is the one worklist
//! solver, and each other file is one analysis on top of those. `clonecfg cfg --flow` shows the results.
//!
//! ```text
//! x = f()        defines x
//! if c:          uses c
//!     x = 0      defines x
//! return x       uses x: both definitions reach it, and they meet in a phi
//! ```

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
pub use reader::may_run_later;
pub use ssa::Ssa;
pub use types::{Copying, Types};
