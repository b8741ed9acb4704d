//! Ranges of units, steps or words.

use std::ops::Range;

/// How many positions are in both.
pub fn overlap(one: &Range<usize>, other: &Range<usize>) -> usize {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}
