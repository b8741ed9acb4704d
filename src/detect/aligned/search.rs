//! Takes a pair of functions from its candidates through to its aligned copies.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::evidence::Weigher;
use super::extend::{Extender, StepPair, is_one_function};
use super::words::WordAligner;
use crate::detect::Detection;
use crate::detect::ranges::overlap;
use crate::fingerprint::{Sensitivity, Steps};

/// How many times an alignment that is too edited is cut in two, at most.
const MAX_CUTS: usize = 16;

/// The steps of two functions that are copies of each other.
#[derive(Clone, Serialize, Deserialize)]
pub struct Match {
    pub ranges: [Range<usize>; 2],
    pub size: u32,
    pub similarity: f64,
}

#[derive(Default)]
pub struct Searcher {
    aligner: WordAligner,
    weigher: Weigher,
    aligned: FxHashSet<[usize; 2]>,
}

impl Searcher {
    /// The copies that `seeds` lead to. The two sides are the same object if they are one function.
    pub fn search(
        &mut self,
        sides: [&Steps; 2],
        seeds: &mut [[usize; 2]],
        detection: &Detection,
    ) -> Vec<Match> {
        seeds.sort_unstable_by_key(|&seed| (seed[0].abs_diff(seed[1]), seed));
        let mut found = Vec::new();
        self.aligned.clear();
        self.aligned.shrink_to(64);
        for &mut seed in seeds {
            if !self.aligned.contains(&seed)
                && let Some((pairs, score)) = (Extender { sides, words: &mut self.aligner }).extend(seed)
            {
                self.aligned.extend(pairs.iter().map(|pair| pair.steps));
                if may_suffice(score, sides, detection) {
                    self.add_copies(sides, &pairs, detection, &mut found);
                }
            }
        }
        without_repeats(found, is_one_function(sides))
    }

    /// Adds the alignment if it is a copy. If it is too edited, parts of it may still be.
    fn add_copies(
        &mut self,
        sides: [&Steps; 2],
        pairs: &[StepPair],
        detection: &Detection,
        found: &mut Vec<Match>,
    ) {
        let (mut waiting, mut cuts) = (vec![pairs], 0);
        while let Some(pairs) = waiting.pop() {
            let trimmed = Extender { sides, words: &mut self.aligner }.trim(pairs);
            let Some(alignment) = trimmed.filter(|alignment| may_suffice(alignment.score, sides, detection))
            else {
                continue;
            };
            let evidence = self.weigher.weigh(sides, &alignment, &mut self.aligner, detection.strictness);
            let size = scaled(evidence.size, detection);
            if size >= detection.min_size.max(1) && evidence.similarity >= detection.similarity {
                found.push(Match { ranges: alignment.ranges, size, similarity: evidence.similarity });
            } else if scaled(evidence.shared, detection) >= detection.min_size
                && alignment.pairs.len() > 1
                && cuts < MAX_CUTS
            {
                let (before, after) = alignment.pairs.split_at(evidence.weakest.max(1));
                waiting.extend([before, after]);
                cuts += 1;
            }
        }
    }
}

/// A higher sensitivity makes the same evidence count for more.
fn scaled(size: u32, detection: &Detection) -> u32 {
    if detection.sensitivity == Sensitivity::High { size * 9 / 5 } else { size }
}

/// A quick test of an alignment's score, which spares most alignments the weighing. A copy's size is seldom more than its score.
fn may_suffice(score: i32, sides: [&Steps; 2], detection: &Detection) -> bool {
    scaled(score.max(0) as u32 * sides[0].worth.min(sides[1].worth) / 100, detection)
        >= detection.min_size.saturating_sub(detection.min_size / 5)
}

/// Drops the matches that show one repetition again. In `A A A A` those are the shifted alignments, and `A A` twice.
fn without_repeats(mut matches: Vec<Match>, is_one_function: bool) -> Vec<Match> {
    /// How many earlier matches each one is compared with, on each side.
    const COMPARISONS: usize = 64;
    if matches.len() < 2 {
        return matches;
    }

    // In one function the nearest repetition is the real one, and the matches come in that order.
    if !is_one_function {
        matches.sort_by_key(|found| std::cmp::Reverse(found.ranges[0].len()));
    }
    let holds =
        |whole: &Range<usize>, part: &Range<usize>, parts: usize| parts * overlap(whole, part) > whole.len();
    let mut kept: BTreeMap<(usize, usize), Match> = BTreeMap::new();
    for found in matches {
        let is_repeat = |known: &Match| {
            (0..2).all(|side| holds(&found.ranges[side], &known.ranges[side], 2))
                || (is_one_function
                    && found
                        .ranges
                        .iter()
                        .any(|place| known.ranges.iter().all(|inner| holds(place, inner, 3))))
        };
        let around = |place: &Range<usize>| {
            let start = (place.start, 0);
            kept.range(start..).take(COMPARISONS).chain(kept.range(..start).rev().take(COMPARISONS))
        };
        if !found.ranges.iter().flat_map(around).any(|(_, known)| is_repeat(known)) {
            kept.insert((found.ranges[0].start, found.ranges[1].start), found);
        }
    }
    kept.into_values().collect()
}
