//! Takes a pair of functions from its seeds to the stretches that may be copies.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::effort::Effort;
use super::extend::{Alignment, Extender, StepPair, is_one_function};
use super::words::WordAligner;
use crate::detect::Detection;
use crate::detect::model::{Comparer, Comparison};
use crate::detect::ranges::{is_most_of, overlap};
use crate::fingerprint::{StepKind, Steps};

/// How many times an alignment that is too edited is cut in two, at most.
const MAX_CUTS: usize = 16;
/// A copy's score is seldom less than this share of its size, so an alignment with less is not compared.
const SCORE_PER_SIZE: f64 = 0.75;

/// How many other matches each one is compared with. It keeps the work linear.
const COMPARISONS: usize = 64;
/// Where one match has this share of two functions, their other ends are best left out.
const MOST_OF_FUNCTION: f64 = 0.7;

/// The steps of two functions that are large enough, and alike enough, to be judged.
#[derive(Clone, Serialize, Deserialize)]
pub struct Match {
    pub ranges: [Range<usize>; 2],
    pub comparison: Comparison,
}

pub struct Searcher {
    detection: Detection,
    aligner: WordAligner,
    comparer: Comparer,
    aligned: FxHashSet<[usize; 2]>,
}

impl Searcher {
    pub fn new(detection: Detection) -> Self {
        Self {
            detection,
            aligner: Default::default(),
            comparer: Default::default(),
            aligned: Default::default(),
        }
    }

    /// The matches that `seeds` lead to. The two sides are the same object if they are one function.
    pub fn search(&mut self, sides: [&Steps; 2], seeds: &mut [[usize; 2]]) -> Vec<Match> {
        seeds.sort_unstable_by_key(|&seed| (seed[0].abs_diff(seed[1]), seed));
        let mut effort = Effort::of(sides, seeds);
        let mut found = Vec::new();
        let mut cores = Vec::new();
        self.aligned.clear();
        self.aligned.shrink_to(64);
        for &mut seed in seeds {
            if !self.aligned.contains(&seed)
                && !effort.as_ref().is_some_and(|effort| effort.is_spent_at(seed))
                && let Some((pairs, score)) = (Extender { sides, words: &mut self.aligner }).extend(seed)
            {
                self.aligned.extend(pairs.iter().map(|pair| pair.steps));
                effort.iter_mut().for_each(|effort| effort.spend_on(&pairs));
                if self.may_suffice(score) {
                    self.add_matches(sides, &pairs, &mut found);
                    cores.extend(self.verbatim_core(sides, &pairs));
                }
            }
        }
        let mut found = without_repeats(found, is_one_function(sides));
        let is_most = |found: &Match| {
            let words = |side: usize| sides[side].word_range(found.ranges[side].clone()).len() as f64;
            (0..2).all(|side| words(side) >= MOST_OF_FUNCTION * sides[side].words.len() as f64)
        };
        if !found.iter().any(is_most) && self.may_match_whole(sides) {
            found.extend(self.matched(sides, sides.map(|side| 0..side.list.len())));
        }
        cores.retain(|core: &Match| found.iter().take(COMPARISONS).all(|known| known.ranges != core.ranges));
        found.extend(without_repeats(cores, is_one_function(sides)));
        found
    }

    /// The longest unedited run of an edited alignment. The model may doubt the whole, and be sure of that.
    fn verbatim_core(&mut self, sides: [&Steps; 2], pairs: &[StepPair]) -> Option<Match> {
        let is_same = |pair: &StepPair| {
            let [one, other] =
                [0, 1].map(|side| sides[side].words_of(pair.steps[side]).iter().map(|word| word.token()));
            one.eq(other)
        };
        let runs = pairs.chunk_by(|one, next| {
            one.steps.map(|step| step + 1) == next.steps && is_same(one) && is_same(next)
        });
        let score = |run: &&[StepPair]| run.iter().map(|pair| pair.score).sum::<i32>();
        let core = runs.filter(|run| run.len() < pairs.len() && is_same(&run[0])).max_by_key(score)?;
        let alignment = Extender { sides, words: &mut self.aligner }.trim(core)?;
        self.may_suffice(alignment.score).then(|| self.matched(sides, alignment.ranges))?
    }

    fn may_suffice(&self, score: i32) -> bool {
        f64::from(score) >= SCORE_PER_SIZE * f64::from(self.detection.min_size)
    }

    /// Two functions may be alike as wholes, though edits all through them leave only short alignments.
    fn may_match_whole(&self, sides: [&Steps; 2]) -> bool {
        let [one, other] = sides.map(|side| side.words.len() as f64);
        !is_one_function(sides)
            && 2.0 * one.min(other) >= self.detection.similarity * (one + other)
            && sides[0].is_like(sides[1])
            && sides.iter().flat_map(|side| &side.list).all(|step| step.kind != StepKind::Barrier)
    }

    fn matched(&mut self, sides: [&Steps; 2], ranges: [Range<usize>; 2]) -> Option<Match> {
        let stretches = [0, 1].map(|side| sides[side].stretch(ranges[side].clone()));
        // A very long statement is several steps, which may be like each other.
        if is_one_function(sides)
            && sides[0].span(ranges[0].clone()).overlaps(sides[1].span(ranges[1].clone()))
        {
            return None;
        }
        let comparison = self.comparer.compare_if_alike(stretches, &self.detection)?;
        Some(Match { ranges, comparison })
    }

    /// Adds the alignment if it is a match. If it is too edited, parts of it may still be.
    fn add_matches(&mut self, sides: [&Steps; 2], pairs: &[StepPair], found: &mut Vec<Match>) {
        let mut waiting = vec![pairs];
        let mut cuts = 0;
        while let Some(pairs) = waiting.pop() {
            let trimmed = Extender { sides, words: &mut self.aligner }.trim(pairs);
            let Some(alignment) = trimmed.filter(|alignment| self.may_suffice(alignment.score)) else {
                continue;
            };
            if let Some(matched) = self.matched(sides, alignment.ranges.clone()) {
                found.push(matched);
            } else if let Some(weakest) = weakest(sides, &alignment).filter(|_| cuts < MAX_CUTS) {
                let (before, after) = alignment.pairs.split_at(weakest);
                waiting.extend([before, after]);
                cuts += 1;
            }
        }
    }
}

/// The position of the pair, after the first, with the most words in it or just before it that add nothing to the score.
fn weakest(sides: [&Steps; 2], alignment: &Alignment) -> Option<usize> {
    let loss = |&position: &usize| {
        let [before, pair] = [position - 1, position].map(|position| alignment.pairs[position]);
        let words = |side: usize| sides[side].word_range(before.steps[side] + 1..pair.steps[side] + 1).len();
        (words(0) + words(1)) as i32 - pair.score
    };
    (1..alignment.pairs.len()).max_by_key(loss)
}

/// Drops the matches that show one repetition again. In `A A A A` those are the shifted alignments, and `A A` twice.
fn without_repeats(mut matches: Vec<Match>, is_one_function: bool) -> Vec<Match> {
    if matches.len() < 2 {
        return matches;
    }

    // In one function the nearest repetition is the real one, and the matches come in that order.
    if !is_one_function {
        matches.sort_by_key(|found| std::cmp::Reverse(found.ranges[0].len()));
    }

    let mut kept: BTreeMap<(usize, usize), Match> = BTreeMap::new();
    for found in matches {
        let is_repeat = |known: &Match| {
            let runs_over_both = |place: &Range<usize>| {
                let [one, other] = known.ranges.each_ref().map(|inner| overlap(place, inner));
                one.min(other) > 0 && is_most_of(one + other, place)
            };
            let mut sides = found.ranges.iter().zip(&known.ranges);
            sides.all(|(place, known)| is_most_of(overlap(place, known), place))
                || (is_one_function && found.ranges.iter().any(runs_over_both))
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
