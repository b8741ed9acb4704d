//! Finds aligned copies: short or edited ones, which no hash brings together.
//!
//! ```text
//! capped = [f for f in frames if f.capped]        capped = [f for f in hive.frames if f.capped]
//!                                                 log.debug("weighed")
//! spare = max(weigh(capped) - reserve, 0)         spare = max(weigh(capped) - reserve, 0)
//! ```
//!
//! `seeds` finds the steps that share a few words, here those of the first line. `extend` grows such a
//! pair in both directions, stepping over what only one side has, and `words` gives partial credit inside
//! a step. `evidence` weighs what the two places share against how they differ, and `search` keeps the
//! pairs that are large enough. Nothing but the two functions decides that.
//!
//! `lookup` uses the same steps and words to answer `clonecfg similar`.

mod evidence;
mod extend;
mod links;
mod lookup;
mod search;
mod seeds;
mod words;

pub use links::{LastSearches, Link, links};
pub use lookup::{Hit, Query};
