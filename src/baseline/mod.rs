//! The stored baseline, and the comparison of a scan with it.
//!
//! The gate asks of each copy whether its code was there before. So a baseline holds, beside the
//! accepted groups, a sketch of every function that a move, a deletion or a small edit could put
//! into a group.

mod compare;
mod drift;
mod file;
mod migrate;
mod model;
mod present;
mod records;
mod revise;
mod tracking;
mod unit_hashes;

pub use compare::{Comparison, Status};
pub use drift::Drift;
pub(crate) use file::Fault;
pub use file::{DEFAULT_NAME, command};
pub use model::Baseline;
pub use present::Present;
pub use tracking::existed;
