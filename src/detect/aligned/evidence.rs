//! The size of an aligned copy: what two places share, divided by how much they differ.
//!
//! The weights come from a logistic fit to model-labelled pairs of real code, adjusted on labelled groups.
//! docs/internals/detection.md has the method, and the signals that were tried and did not help.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extend::Alignment;
use super::words::{WordAligner, WordPair};
use crate::detect::similarity::MOST_ALIKE;
use crate::fingerprint::{Role, StepKind, Steps, Strictness, Word};

// What is shared adds to the size. Every shared word adds 1, and these add more.
/// A word after another that it has not followed before.
const NEW_SEQUENCE: u32 = 1;
const FIELD: u32 = 1;
/// The head of a branch or a loop. Idioms seldom have control flow.
const HEAD: u32 = 7;
/// An `else`, or a step that leaves.
const TURN: u32 = 2;
/// A literal, a variable's name or a long name counts so once.
const LITERAL: u32 = 3;
const VARIABLE_NAME: u32 = 1;
const LONG_WORD: u32 = 2;
/// A long text counts this more. Two people seldom word a message alike.
const LONG_TEXT: u32 = 8;

/// In percent, how much a step counts after this many with its outline. So tables stay small however long.
const REPEATED: [u32; 4] = [100, 60, 20, 0];

/// In percent. Assertions and data repeat by their nature.
const ROUTINE: u32 = 30;
/// In percent. The pattern of an arm restates a type, as every match on that type must.
const PATTERN: u32 = 50;

// What differs divides the size. These are percent, and are added to the base.
const BASE: u32 = 100;
/// Between this and twice this, differences count half. Only a long copy has room for so many and is still similar.
const MUCH: u32 = 100;
const UNPAIRED_WORD: u32 = 7;
const UNPAIRED_STEP: u32 = 14;
/// A substitution counts once however often it is made, since it would be one parameter of a helper.
const RENAMED_VARIABLE: u32 = 6;
const OTHER_WORD: u32 = 20;
const OTHER_NUMBER: u32 = 50;
// These count for each of the two places.
/// It is only a part of its function.
const PART: u32 = 8;
/// It ends inside a branch or a loop, so control leaves it in the middle.
const OPEN_END: u32 = 38;
/// It starts inside one.
const OPEN_START: u32 = 15;
/// A variable that it reads and does not set.
const INPUT: u32 = 2;

pub struct Evidence {
    pub size: u32,
    /// The size that it would have if nothing differed. No part of it can be larger.
    pub shared: u32,
    /// The share of the words that agree, as far as the strictness asks them to. It is 1 only if nothing differs
    /// but the names of variables.
    pub similarity: f64,
    /// The position of the pair with the most differences in it or just before it.
    pub weakest: usize,
}

/// Reuses its tables from one alignment to the next.
#[derive(Default)]
pub struct Weigher {
    pairs: Vec<WordPair>,
    outlines: FxHashMap<u32, usize>,
    /// The words, and the sequences of two, that have counted.
    words: FxHashSet<u32>,
    sequences: FxHashSet<(u32, u32)>,
    substitutions: FxHashSet<(u32, u32)>,
    /// For a variable of either side, what the other side first had in its place.
    partners: FxHashMap<(bool, u32), u32>,
}

/// What one pair of steps adds.
#[derive(Default)]
struct Tally {
    shared: u32,
    cost: u32,
    agreeing: usize,
    is_edited: bool,
    /// Both have a telling word that no earlier pair had.
    has_new_word: bool,
}

impl Weigher {
    pub fn weigh(
        &mut self,
        sides: [&Steps; 2],
        alignment: &Alignment,
        aligner: &mut WordAligner,
        strictness: Strictness,
    ) -> Evidence {
        // Clearing a table takes as long as the largest that it has been.
        if self.sequences.capacity() > 256 {
            *self = Self::default();
        }
        self.outlines.clear();
        self.words.clear();
        self.sequences.clear();
        self.substitutions.clear();
        self.partners.clear();
        let (mut total, mut weakest) = (Tally::default(), (0, 0));
        let mut first_nesting = None;
        let mut next = alignment.ranges.each_ref().map(|range| range.start);
        for (position, pair) in alignment.pairs.iter().enumerate() {
            let [one, other] = [0, 1].map(|side| &sides[side].list[pair.steps[side]]);

            self.pairs.clear();
            aligner.pairs(
                sides[0].words_of(pair.steps[0]),
                sides[1].words_of(pair.steps[1]),
                &mut self.pairs,
            );
            let step = self.tally(strictness);
            let earlier = self.outlines.entry(one.outline).or_default();
            // Two matches that list the same cases must change together, however alike their arms look.
            let is_same_case = one.kind == StepKind::Arm && step.has_new_word && !step.is_edited;
            let repeated = if is_same_case { 100 } else { REPEATED[(*earlier).min(REPEATED.len() - 1)] };
            *earlier += 1;
            let (share, control) = match one.kind {
                StepKind::Routine | StepKind::Data => (ROUTINE, 0),
                StepKind::Arm => (PATTERN, 0),
                StepKind::Head => (100, HEAD),
                StepKind::Else | StepKind::Return | StepKind::Raise | StepKind::Jump => (100, TURN),
                StepKind::Plain | StepKind::Barrier => (100, 0),
            };
            let skipped = (pair.steps[0] - next[0] + pair.steps[1] - next[1]) as u32;
            let cost = step.cost + UNPAIRED_STEP * skipped;
            total.shared += repeated * share / 100 * (step.shared + control);
            total.cost += cost;
            total.agreeing +=
                if step.is_edited && strictness == Strictness::Strict { 0 } else { step.agreeing };
            let nesting = i32::from(one.depth) - i32::from(other.depth);
            total.is_edited |=
                step.is_edited || skipped > 0 || *first_nesting.get_or_insert(nesting) != nesting;
            weakest = weakest.max((cost, position));
            next = pair.steps.map(|step| step + 1);
        }
        let mut words = 0;
        for (side, range) in alignment.ranges.iter().enumerate() {
            total.cost += UNPAIRED_STEP * (range.end - next[side]) as u32
                + self.cost_of_cutting_out(sides[side], range.clone());
            words += sides[side].word_range(range.clone()).len();
        }
        let shared = total.shared / 100 * sides[0].worth.min(sides[1].worth);
        let similarity = (2 * total.agreeing) as f64 / words.max(1) as f64;
        Evidence {
            size: shared / (BASE + total.cost - total.cost.saturating_sub(MUCH).min(MUCH) / 2),
            shared: shared / BASE,
            similarity: if total.is_edited { similarity.min(MOST_ALIKE) } else { similarity },
            weakest: weakest.1,
        }
    }

    fn tally(&mut self, strictness: Strictness) -> Tally {
        let (mut tally, mut previous) = (Tally::default(), 0);
        for &pair in &self.pairs {
            let (Some(one), Some(other)) = pair else {
                (tally.cost, tally.is_edited) = (tally.cost + UNPAIRED_WORD, true);
                continue;
            };
            let spellings = (one.spelling(), other.spelling());
            let (is_same, are_variables) =
                (spellings.0 == spellings.1, one.is_variable() && other.is_variable());
            let is_renamed = are_variables
                && !is_same
                && *self.partners.entry((false, spellings.0)).or_insert(spellings.1) == spellings.1
                && *self.partners.entry((true, spellings.1)).or_insert(spellings.0) == spellings.0;
            if !is_same && self.substitutions.insert(spellings) {
                tally.cost += match (one.role(), other.role()) {
                    _ if are_variables => RENAMED_VARIABLE,
                    (Role::Number, Role::Number) => OTHER_NUMBER,
                    _ if one.is_variable() || other.is_variable() => UNPAIRED_WORD,
                    _ => OTHER_WORD,
                };
            }
            if !is_same && !is_renamed {
                tally.agreeing += usize::from(may_differ(one, other, strictness));
                (tally.is_edited, previous) = (true, 0);
                continue;
            }
            tally.agreeing += 1;
            if one.is_listed() {
                continue;
            }
            let key = if are_variables { one.key() } else { spellings.0 };
            tally.shared += 1
                + FIELD * u32::from(one.role() == Role::Field)
                + NEW_SEQUENCE * u32::from(self.sequences.insert((previous, key)));
            if is_same && !one.is_everyday() && self.words.insert(spellings.0) {
                tally.shared += LITERAL * u32::from(one.is_literal())
                    + VARIABLE_NAME * u32::from(are_variables)
                    + LONG_WORD * u32::from(one.is_long())
                    + LONG_TEXT * u32::from(one.is_long() && one.is_literal());
                tally.has_new_word = true;
            }
            previous = key;
        }
        tally
    }

    /// How awkward the steps would be as a helper: control should enter and leave at their ends, and few values flow in.
    fn cost_of_cutting_out(&mut self, side: &Steps, range: std::ops::Range<usize>) -> u32 {
        let top = side.list[range.clone()].iter().map(|step| step.depth).min().unwrap_or(0);
        let is_inside = |step: usize| u32::from(side.list.get(step).is_some_and(|step| step.depth > top));
        self.words.clear();
        let variables = side.words[side.word_range(range.clone())].iter().filter(|word| word.is_variable());
        let inputs =
            variables.filter(|word| self.words.insert(word.spelling()) && word.role() == Role::Read).count();
        PART * u32::from(range.len() < side.list.len())
            + OPEN_START * is_inside(range.start)
            + OPEN_END * is_inside(range.end)
            + INPUT * inputs as u32
    }
}

/// Whether a fingerprint at this strictness would take two different words for the same.
fn may_differ(one: Word, other: Word, strictness: Strictness) -> bool {
    match (one.role(), other.role()) {
        (Role::Callee, Role::Callee) | (Role::Key, Role::Key) => strictness == Strictness::Loose,
        (Role::Syntax | Role::Callee, _) | (_, Role::Syntax | Role::Callee) => false,
        _ => strictness != Strictness::Strict,
    }
}
