//! Grows one pair of like steps into an alignment, and cuts that to the part that is worth most.

use std::ops::Range;

use super::words::{BEST_WORD, WordAligner};
use crate::fingerprint::{StepKind, Steps};

/// How many steps in a row one side may have that the other lacks.
const MAX_GAP: usize = 8;
/// Growth stops when the score has fallen this far below its best.
const MAX_DROP: i32 = 40;
/// What it costs to start or end inside a compound statement.
const RAGGED: i32 = 6;
/// Two steps that are next in turn are paired even at a loss, down to this.
const LEAST_IN_TURN: i32 = -8;
/// What a pair loses if one side goes into or out of a branch and the other does not.
const OTHER_NESTING: i32 = 3;
/// The most that a pair counts in the choice of a partner, so that a long step far away does not win over a near one.
const MOST_GAIN: i32 = 20;
/// The most words of a step that is lined up with an unlike one.
const SHORT: usize = 7;
/// How many pairs may be cut from each end.
const MAX_TRIM: usize = 8;

#[derive(Clone, Copy)]
pub struct StepPair {
    pub steps: [usize; 2],
    pub score: i32,
}

pub struct Alignment<'p> {
    /// In order.
    pub pairs: &'p [StepPair],
    /// The steps of each side, with those that have no partner.
    pub ranges: [Range<usize>; 2],
    pub score: i32,
}

/// What a step costs that only one side has.
fn gap(side: &Steps, step: usize) -> i32 {
    if side.list[step].kind == StepKind::Barrier {
        4 * MAX_DROP
    } else {
        2 + side.word_range(step..step + 1).len().min(8) as i32
    }
}

fn gaps(side: &Steps, steps: Range<usize>) -> i32 {
    steps.take(4 * MAX_GAP).map(|step| gap(side, step)).sum()
}

pub fn is_one_function(sides: [&Steps; 2]) -> bool {
    std::ptr::eq(sides[0], sides[1])
}

pub struct Extender<'a> {
    pub sides: [&'a Steps; 2],
    pub words: &'a mut WordAligner,
}

impl Extender<'_> {
    /// `None` if the two are not worth lining up. Only steps that are next in turn may be short and unlike.
    fn pair(&mut self, steps: [usize; 2], is_next: bool) -> Option<StepPair> {
        let [one, other] = [0, 1].map(|side| &self.sides[side].list[steps[side]]);
        let is_related = one.outline == other.outline
            || one.filter & other.filter != 0
            || (one.kind == other.kind && !matches!(one.kind, StepKind::Plain | StepKind::Piece));
        let is_like = one.is_like(other);
        let has_barrier = one.kind == StepKind::Barrier || other.kind == StepKind::Barrier;
        if !is_related || !(is_like || is_next) || has_barrier {
            return None;
        }
        let [left, right] = [0, 1].map(|side| self.sides[side].words_of(steps[side]));
        let (shorter, longer) = (left.len().min(right.len()), left.len().max(right.len()));
        (longer <= 3 * shorter + 2 && (is_like || longer <= SHORT))
            .then(|| StepPair { steps, score: self.words.score(left, right) })
    }

    /// The pairs beyond `from`, as far as they add to the score. Each side may take `room` more steps.
    fn grow(
        &mut self,
        from: [usize; 2],
        is_forward: bool,
        mut room: [usize; 2],
        credit: i32,
    ) -> (Vec<StepPair>, i32) {
        let (mut pairs, mut at, mut score, mut best) = (Vec::new(), from, 0, (0, 0));
        let beyond =
            |step: usize, distance: usize| if is_forward { step + distance } else { step - distance };
        loop {
            // A short alignment does not jump far.
            let budget = (credit + best.0).min(MAX_DROP) - (best.0 - score);
            let mut choice: Option<(i32, StepPair, i32, [usize; 2])> = None;
            let mut left_cost = 0;
            'search: for left in 1..=room[0].min(MAX_GAP + 1) {
                let mut cost = left_cost;
                for right in 1..=room[1].min(MAX_GAP + 1) {
                    let steps = [beyond(at[0], left), beyond(at[1], right)];
                    let length =
                        self.sides[0].words_of(steps[0]).len().min(self.sides[1].words_of(steps[1]).len())
                            as i32;
                    if choice.is_none_or(|(gain, ..)| BEST_WORD * length - cost > gain)
                        && let Some(mut pair) = self
                            .pair(steps, cost == 0)
                            .filter(|pair| pair.score > 0 || (cost == 0 && pair.score > LEAST_IN_TURN))
                    {
                        let depth_changes = [0, 1].map(|side| {
                            i32::from(self.sides[side].list[steps[side]].depth)
                                - i32::from(self.sides[side].list[at[side]].depth)
                        });
                        pair.score -= OTHER_NESTING * i32::from(depth_changes[0] != depth_changes[1]);

                        let gain = pair.score.min(MOST_GAIN) - cost;
                        if choice.is_none_or(|(best, ..)| gain > best) {
                            choice = Some((gain, pair, cost, [left, right]));
                        }
                        if cost == 0 && pair.score >= length {
                            break 'search;
                        }
                    }
                    cost += gap(self.sides[1], steps[1]);
                    if cost > budget {
                        break;
                    }
                }
                left_cost += gap(self.sides[0], beyond(at[0], left));
                if left_cost > budget {
                    break;
                }
            }
            let Some((_, pair, cost, taken)) = choice else { break };
            score += pair.score - cost;
            (at, room) = (pair.steps, [room[0] - taken[0], room[1] - taken[1]]);
            pairs.push(pair);
            best = best.max((score, pairs.len()));
        }
        pairs.truncate(best.1);
        (pairs, best.0)
    }

    /// The best pairs through `seed`, in order, and their score. In one function, the first side ends before the second starts.
    pub fn extend(&mut self, seed: [usize; 2]) -> Option<(Vec<StepPair>, i32)> {
        let is_one_function = is_one_function(self.sides);
        let seed = self.pair(seed, true).filter(|pair| pair.score > 0)?;
        let [one, other] = seed.steps;
        let mut room = [0, 1].map(|side| self.sides[side].list.len() - seed.steps[side] - 1);
        if is_one_function {
            room[0] = other - one - 1;
        }
        let (after, gained) = self.grow(seed.steps, true, room, seed.score);
        let last = after.last().unwrap_or(&seed).steps[0];
        let room = [one, if is_one_function { other - last - 1 } else { other }];
        let (mut pairs, earlier) = self.grow(seed.steps, false, room, seed.score + gained);

        pairs.reverse();
        pairs.push(seed);
        pairs.extend(after);
        Some((pairs, seed.score + gained + earlier))
    }

    /// Chooses the ends. A copy that is whole statements is worth more than one that is cut off inside one.
    pub fn trim<'p>(&self, pairs: &'p [StepPair]) -> Option<Alignment<'p>> {
        // The score from the first pair up to each one, without that one.
        let mut before = vec![0];
        for two in pairs.windows(2) {
            let skipped: i32 =
                (0..2).map(|side| gaps(self.sides[side], two[0].steps[side] + 1..two[1].steps[side])).sum();
            before.push(before[before.len() - 1] + two[0].score - skipped);
        }
        let mut best: Option<(i32, Range<usize>, [Range<usize>; 2])> = None;
        for first in 0..pairs.len().min(MAX_TRIM) {
            for last in (first.max(pairs.len().saturating_sub(MAX_TRIM))..pairs.len()).rev() {
                let mut score = before[last] + pairs[last].score - before[first];
                if best.as_ref().is_some_and(|best| score <= best.0)
                    || (0..2).any(|side| only_opens(self.sides[side], pairs[last].steps[side]))
                {
                    continue;
                }
                let ranges = [0, 1].map(|side| {
                    let (range, cost) =
                        rounded(self.sides[side], pairs[first].steps[side]..pairs[last].steps[side] + 1);
                    score -= cost;
                    range
                });
                if best.as_ref().is_none_or(|best| score > best.0)
                    && !(is_one_function(self.sides) && ranges[0].end > ranges[1].start)
                {
                    best = Some((score, first..last + 1, ranges));
                }
            }
        }
        let (score, kept, ranges) = best?;
        Some(Alignment { pairs: &pairs[kept], ranges, score })
    }
}

/// Whether a step is a keyword such as `else` with a body. A copy that ended on it would share nothing of that body.
fn only_opens(side: &Steps, step: usize) -> bool {
    matches!(side.list[step].kind, StepKind::Head | StepKind::Else) && side.words_of(step).len() == 1
}

/// Widens some steps to whole statements where that takes few more, and says what the ends cost.
fn rounded(side: &Steps, mut range: Range<usize>) -> (Range<usize>, i32) {
    let top = side.list[range.clone()].iter().map(|step| step.depth).min().unwrap_or(0);
    let is_inner = |step: &&crate::fingerprint::Step| step.depth > top;
    let missing_before = side.list[..=range.start].iter().rev().take(MAX_GAP).take_while(is_inner).count();
    let missing_after = side.list[range.end..].iter().take(MAX_GAP).take_while(is_inner).count();
    let (start, end) = (range.start.saturating_sub(missing_before), range.end + missing_after);
    let costs = [gaps(side, start..range.start), gaps(side, range.end..end)];
    if costs[0] <= RAGGED + 2 {
        range.start = start;
    }
    if costs[1] <= RAGGED + 2 {
        range.end = end;
    }
    // An arm cannot move into a helper, though its body can.
    let starts_with_arm = matches!(side.list[range.start].kind, StepKind::Arm | StepKind::Else);
    (range, costs[0].min(RAGGED) + costs[1].min(RAGGED) + if starts_with_arm { RAGGED / 2 } else { 0 })
}
