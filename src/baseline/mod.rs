//! The stored baseline, and the comparison of a scan with it.
//!
//! The gate asks of each copy whether its code was there before. Say that `f` and `g` were 75% alike, and
//! so no group, and one deleted line makes them 82% alike. Nothing was copied, and the gate must pass. To know
//! that, a baseline holds the accepted groups and also watches each function that a move, a deletion or a
//! small edit could put into one. For each it keeps a short hash of every unit.
//!
//! `tracking` follows those functions to today's code, `records` finds the accepted copies in them,
//! `judge` says which copies were added, `drift` finds the edits that missed a twin, and `compare` puts those together.
//!
//! `file` reads any format. `format` is the one that is written, with `layout` for its lines, `rows` for its paths and
//! names, and `packing` for its hashes.

mod abridged;
mod accept;
mod additions;
mod bits;
mod compare;
mod conflict;
mod drift;
mod file;
mod format;
mod format_3;
#[cfg(test)]
mod golden;
mod judge;
mod layout;
mod marks;
mod migrate;
mod model;
mod packing;
mod pattern;
mod present;
mod records;
mod revise;
mod rows;
mod tracking;
mod ungated;
mod unit_hashes;

pub use accept::Acceptance;
pub use compare::{Comparison, Status};
pub use drift::{Drift, Edit};
pub(crate) use file::Fault;
pub use file::{DEFAULT_NAME, MAX_BYTES, command};
pub use judge::Judgement;
pub use model::{Accepted, Baseline, Entry, SearchRevision};
pub use present::{Absence, Present};
