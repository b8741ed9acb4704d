//! The gate: what a change is to blame for.
//!
//! `baseline` compares today's code with one earlier state. This module chooses those states, and puts the answers
//! together. `against` compares with the commits that a branch started from. `stored` compares with the baseline file,
//! and has `history` check that some commit really added each copy. `mirrors` excuses the trees that copy each other on
//! purpose, and `edits` finds the old text of a drifted copy.

mod against;
mod edits;
mod history;
mod mirrors;
mod stored;
mod ungated;
mod verdict;
mod wording;

pub use against::{Earlier, against, against_states};
pub use edits::{Original, TracedDrift, Version};
pub use mirrors::are_mirrored;
pub use stored::{excuse_what_format_1_missed, with_stored};
pub use ungated::{how_to_gate, ungated_languages};
pub use verdict::Verdict;
