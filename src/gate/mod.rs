//! The gate: what a change is to blame for.
//!
//! `baseline` compares today's code with one earlier state. This module chooses those states, and gathers the facts:
//! `against` from the commits that a branch started from, and `stored` from the baseline file, with `history` to check
//! that some commit really added each copy. `rules` then decides each copy. `edits` finds the old text of a drift,
//! and `suppressions` the comments that a change added.

mod against;
mod earlier_reading;
mod earlier_release;
mod edits;
mod failing;
mod history;
mod mirrors;
mod rules;
mod selection;
mod stored;
mod suppressions;
mod ungated;
mod verdict;
mod wording;

pub use against::{Base, against, against_states};
pub use earlier_release::EarlierRelease;
pub use edits::{Original, TracedDrift, Version};
pub use mirrors::are_mirrored;
pub use stored::with_stored;
pub use suppressions::CommentPlace;
pub use ungated::{Ungated, how_to_gate};
pub use verdict::{Doubt, Excuse, Ruling, Verdict};
