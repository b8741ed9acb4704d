//! The stored baseline, and the comparison of a scan with it.
//!
//! The gate asks of each copy whether its code was there before. Say that `f` and `g` were 75% alike, and
//! so no group, and one deleted line makes them 82% alike. Nothing was copied, and the gate must pass. To know
//! that, a baseline holds the accepted groups and also watches each function that a move, a deletion or a
//! small edit could put into one. For each it keeps a short hash of every unit.
//!
//! `tracking` follows those functions to today's code, `records` finds the accepted copies in them,
//! `compare` judges today's groups, and `drift` finds the edits that missed a twin.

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
