//! Partial credit inside a statement: lines up the words of two steps, as a diff does.
//!
//! ```text
//! spare = sailing length - metres
//! free  = request sailing length - metres      one renamed variable, and one unpaired word
//! ```

use crate::fingerprint::{MAX_WORDS, Word};

/// The most that two words are worth.
pub const BEST_WORD: i32 = 4;
/// What a word costs that only one side has.
const UNPAIRED: i16 = -2;
/// How far two steps may shift against each other, beyond the difference of their lengths.
const BAND: usize = 3;
const IMPOSSIBLE: i16 = i16::MIN / 2;

/// What two words in the same place are worth.
#[inline(always)]
fn worth(one: Word, other: Word) -> i16 {
    match one.spelling() == other.spelling() {
        true if one.is_everyday() || one.is_listed() => 2,
        true if one.is_variable() => 3,
        true => BEST_WORD as i16,
        false if one.is_in_passage() => 2 * UNPAIRED,
        false if one.is_variable() && other.is_variable() => 1,
        false if one.is_literal() && other.is_literal() => 0,
        false if one.is_syntax() == other.is_syntax() => UNPAIRED,
        false => 2 * UNPAIRED - 1,
    }
}

/// A word of each side, or of just one.
pub type WordPair = (Option<Word>, Option<Word>);

/// The words at the start and at the end of two steps that pair off in order, and need no table.
fn ends(left: &[Word], right: &[Word]) -> (usize, usize) {
    let mut prefix = 0;
    if left.len() == right.len() {
        let differing = left.iter().zip(right).filter(|(one, other)| one.key() != other.key()).count();
        if differing <= 1 + left.len() / 6 {
            return (left.len(), 0);
        }
    }
    let most = left.len().min(right.len());
    let fit = |one: Word, other: Word| {
        one.spelling() == other.spelling() || (one.is_literal() && other.is_literal())
    };
    while prefix < most && fit(left[prefix], right[prefix]) {
        prefix += 1;
    }
    let mut suffix = 0;
    while prefix + suffix < most && fit(left[left.len() - 1 - suffix], right[right.len() - 1 - suffix]) {
        suffix += 1;
    }
    (prefix, suffix)
}

pub struct WordAligner {
    table: Vec<i16>,
}

impl Default for WordAligner {
    fn default() -> Self {
        Self { table: vec![0; (MAX_WORDS + 1) * (MAX_WORDS + 1)] }
    }
}

impl WordAligner {
    /// Needleman and Wunsch's table, within a band. Returns the worth of the best way through it.
    fn fill(&mut self, left: &[Word], right: &[Word]) -> i16 {
        let width = right.len() + 1;
        let (behind, ahead) =
            (left.len().saturating_sub(right.len()) + BAND, right.len().saturating_sub(left.len()) + BAND);
        self.table[..width].iter_mut().zip(0..).for_each(|(cell, column)| *cell = column * UNPAIRED);
        for (row, &one) in left.iter().enumerate() {
            let (above, here) = self.table[row * width..(row + 2) * width].split_at_mut(width);
            let (first, end) = (row.saturating_sub(behind), (row + 1 + ahead).min(right.len()));
            let mut best = if first == 0 { above[0] + UNPAIRED } else { IMPOSSIBLE };
            here[first] = best;
            for column in first..end {
                best =
                    (above[column] + worth(one, right[column])).max(above[column + 1].max(best) + UNPAIRED);
                here[column + 1] = best;
            }
            here[end + 1..].iter_mut().take(1).for_each(|cell| *cell = IMPOSSIBLE);
        }
        self.table[left.len() * width + right.len()]
    }

    pub fn score(&mut self, left: &[Word], right: &[Word]) -> i32 {
        let (prefix, suffix) = ends(left, right);
        let (ones, others) = (&left[prefix..left.len() - suffix], &right[prefix..right.len() - suffix]);

        let sum = |ones: &[Word], others: &[Word]| {
            ones.iter().zip(others).map(|(&one, &other)| worth(one, other)).sum::<i16>()
        };
        let outer =
            sum(&left[..prefix], right) + sum(&left[left.len() - suffix..], &right[right.len() - suffix..]);
        let inner = if ones.is_empty() || others.is_empty() {
            UNPAIRED * (ones.len() + others.len()) as i16
        } else {
            self.fill(ones, others)
        };
        (outer + inner).into()
    }

    /// Appends the two steps' words in order, each with its counterpart if it has one.
    pub fn pairs(&mut self, left: &[Word], right: &[Word], pairs: &mut Vec<WordPair>) {
        let (prefix, suffix) = ends(left, right);
        let both = |(&one, &other): (&Word, &Word)| (Some(one), Some(other));
        let first = pairs.len();
        pairs.extend(left.iter().rev().zip(right.iter().rev()).take(suffix).map(both));
        let (ones, others) = (&left[prefix..left.len() - suffix], &right[prefix..right.len() - suffix]);
        self.fill(ones, others);
        let cell = |row: usize, column: usize| self.table[row * (others.len() + 1) + column];
        let (mut row, mut column) = (ones.len(), others.len());
        while row + column > 0 {
            let here = cell(row, column);
            if row > 0
                && column > 0
                && here == cell(row - 1, column - 1) + worth(ones[row - 1], others[column - 1])
            {
                (row, column) = (row - 1, column - 1);
                pairs.push((Some(ones[row]), Some(others[column])));
            } else if row > 0 && here == cell(row - 1, column) + UNPAIRED {
                row -= 1;
                pairs.push((Some(ones[row]), None));
            } else {
                column -= 1;
                pairs.push((None, Some(others[column])));
            }
        }
        pairs.extend(left[..prefix].iter().zip(&right[..prefix]).rev().map(both));
        pairs[first..].reverse();
    }
}
