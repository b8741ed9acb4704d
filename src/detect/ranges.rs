//! Ranges of units, steps or words.

use std::ops::Range;

/// How many positions are in both.
pub fn overlap(one: &Range<usize>, other: &Range<usize>) -> usize {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}

/// Whether so many positions are more than half of a range.
pub fn is_most_of(positions: usize, range: &Range<usize>) -> bool {
    2 * positions > range.len()
}

/// How many items two sequences have in common at their start, and how many of the rest at their end.
#[inline]
pub fn equal_ends<T: PartialEq>(left: &[T], right: &[T]) -> (usize, usize) {
    let is_equal = |(one, other): &(&T, &T)| one == other;
    let prefix = left.iter().zip(right).take_while(is_equal).count();
    let from_end = left[prefix..].iter().rev().zip(right[prefix..].iter().rev());
    (prefix, from_end.take_while(is_equal).count())
}
