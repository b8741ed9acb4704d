//! Makes one group of each duplication, out of the groups that hashes found and the aligned pairs.
//!
//! Findings are taken longest first. Where a place of one is much the same code as a copy that is already
//! known, the finding joins that copy's group. So `A B C D` twice and `A B C` once more are one group of three
//! copies, where they would otherwise be two groups that show the same lines.

mod groups;
mod known;
mod place;

pub use groups::{consolidate, narrow_to};
