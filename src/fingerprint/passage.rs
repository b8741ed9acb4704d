//! The steps and the units of a [passage](crate::ir::Passage), one of each for a clause. Its summary has the form of a
//! function's, so that the searches, the baseline and the gate treat both alike.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Cover;
use super::steps::{MAX_WORDS, Step, StepKind, Steps};
use super::units::Unit;
use super::word::{Role, Word, hash_of_tokens};
use crate::ir::{Clause, MAX_TERMS, Passage, PassageKind, Term, TermKind};

const _: () = assert!(MAX_TERMS <= MAX_WORDS);

/// Fewer terms than this between two functions hold no copy.
const LEAST_TERMS: usize = 12;

/// What sets the summary of a passage apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PassageTraits {
    pub kind: PassageKind,
    /// Only passages that agree in this are compared.
    pub compared_with: u32,
}

impl PassageTraits {
    pub fn of(passage: &Passage) -> Self {
        let terms = if passage.kind == PassageKind::Brief { "brief" } else { "tokens" };
        Self {
            kind: passage.kind,
            compared_with: xxh3_64(format!("{terms} {}", passage.compared_with).as_bytes()) as u32,
        }
    }
}

/// Without the stretches that are too short to hold a copy.
pub fn steps(passage: &Passage, suppressed: &Cover) -> Steps {
    let is_gap = |clause: &Clause| clause.terms.is_empty() || suppressed.overlaps(clause.head());
    let mut steps = Steps::default();
    for run in passage.clauses.split_inclusive(is_gap) {
        let own = || run.iter().filter(|clause| !is_gap(clause));
        if own().map(|clause| clause.terms.len()).sum::<usize>() >= LEAST_TERMS {
            own().for_each(|clause| add_step(&mut steps, clause, passage.terms_of(clause)));
            run.last().filter(|last| is_gap(last)).into_iter().for_each(|gap| add_step(&mut steps, gap, &[]));
        }
    }
    Steps { digest: steps.hash(), ..steps }
}

/// A step without terms is a barrier.
fn add_step(steps: &mut Steps, clause: &Clause, terms: &[Term]) {
    let first = steps.words.len();
    steps.words.extend(terms.iter().map(word));
    let words = &steps.words[first..];
    let telling = words.iter().filter(|word| !word.is_everyday());
    steps.list.push(Step {
        kind: if terms.is_empty() { StepKind::Barrier } else { StepKind::Data },
        depth: clause.depth,
        span: clause.span,
        head_end: clause.head_end,
        words_end: steps.words.len() as u32,
        outline: (hash_of_tokens(words) >> 32) as u32,
        filter: telling.fold(0, |bits, word| bits | 1 << (word.spelling() % 32)),
        keys: words.iter().fold(0, |bits, word| bits | 1 << (word.key() % 64)),
    });
}

fn word(term: &Term) -> Word {
    let role = match term.kind {
        TermKind::Name => Role::Global,
        TermKind::Syntax => Role::Syntax,
        TermKind::Text => Role::Text,
        TermKind::Number => Role::Number,
    };
    Word::new(role, term.spelling, term.kind == TermKind::Syntax).in_passage()
}

pub fn units(steps: &Steps) -> Vec<Unit> {
    let clauses =
        steps.stretch(0..steps.list.len()).steps_with_words().filter(|(_, words)| !words.is_empty());
    let unit = |((step, words), rank): ((&Step, &[Word]), u32)| Unit {
        shape: step.outline,
        outline: step.outline,
        wording: 0,
        weight: words.len() as u8,
        base: 0,
        span: step.head(),
        rank,
    };
    clauses.zip(0..).map(unit).collect()
}
