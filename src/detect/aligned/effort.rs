//! Keeps the search of two passages linear. In a long table each row is a little like every other, so an alignment
//! from any seed runs through all of it.

use super::extend::{StepPair, is_one_function};
use crate::fingerprint::Steps;

/// No alignment starts at two steps that each lie in so many already.
const MOST_ALIGNMENTS: u8 = 3;
/// How many steps before a seed, and after it, say how promising it is.
const AROUND: usize = 6;

pub struct Effort {
    /// How many alignments each step is in. Those of the second side follow those of the first, if it is another.
    counts: Vec<u8>,
    second_side: usize,
}

impl Effort {
    /// `None` for functions, whose steps tell rows from logic. It puts first the seeds with most equal steps around them.
    pub fn of(sides: [&Steps; 2], seeds: &mut [[usize; 2]]) -> Option<Self> {
        if !sides[0].is_in_passage() {
            return None;
        }
        let equal_around = |seed: &[usize; 2]| {
            let [before, others_before] = [0, 1].map(|side| sides[side].list[..seed[side]].iter().rev());
            let [after, others_after] = [0, 1].map(|side| sides[side].list[seed[side]..].iter());
            let before = before
                .zip(others_before)
                .take(AROUND)
                .take_while(|(one, other)| one.outline == other.outline);
            let after =
                after.zip(others_after).take(AROUND).take_while(|(one, other)| one.outline == other.outline);
            std::cmp::Reverse((before.count() + after.count()).min(AROUND))
        };
        seeds.sort_by_cached_key(equal_around);
        let second_side = if is_one_function(sides) { 0 } else { sides[0].list.len() };
        Some(Self { counts: vec![0; second_side + sides[1].list.len()], second_side })
    }

    pub fn is_spent_at(&self, seed: [usize; 2]) -> bool {
        self.counts[seed[0]].min(self.counts[self.second_side + seed[1]]) >= MOST_ALIGNMENTS
    }

    pub fn spend_on(&mut self, pairs: &[StepPair]) {
        let (Some(first), Some(last)) = (pairs.first(), pairs.last()) else { return };
        for (side, offset) in [0, self.second_side].into_iter().enumerate() {
            for count in &mut self.counts[offset + first.steps[side]..=offset + last.steps[side]] {
                *count = count.saturating_add(1);
            }
        }
    }
}
