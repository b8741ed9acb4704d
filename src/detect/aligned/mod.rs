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
//! a step. `search` keeps the pairs that are large enough and alike enough to be judged, and `links` does that for
//! a whole project. Nothing but the two functions decides what they match in, so the results can be cached.
//! Passages go the same way, within the limit that `effort` sets.
//!
//! `lookup` uses the same steps and words to answer `clonecfg similar`.

mod effort;
mod extend;
mod links;
mod lookup;
mod search;
mod seeds;
mod words;

pub use links::{LastSearches, links};
pub use lookup::{Hit, Query};
