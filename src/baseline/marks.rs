//! The hashes by which a copy is known again.
//!
//! Those are its statements. But a copy may be a part of one statement, which any edit elsewhere in that statement
//! would make look new. So a function that has an expression in pieces has a mark for each step too, after those of
//! its statements.

use std::ops::Range;

use super::unit_hashes::UnitHash;
use crate::detect::{Corpus, FunctionId, Member, Place};
use crate::fingerprint::StepKind;

/// The steps of a function, if some are pieces.
pub fn steps_in_pieces(corpus: &Corpus, function: FunctionId) -> Option<Place> {
    let place = Place::whole(corpus, function)?;
    place.stretch(corpus).steps().iter().any(|step| step.kind == StepKind::Piece).then_some(place)
}

pub fn of_steps(corpus: &Corpus, place: Option<Place>) -> Vec<UnitHash> {
    let steps = place.into_iter().flat_map(|place| place.stretch(corpus).steps_with_words());
    steps.map(|(_, words)| UnitHash::of_words(words)).collect()
}

fn of_statements(corpus: &Corpus, member: &Member) -> Vec<UnitHash> {
    member.units(corpus).iter().map(|unit| UnitHash::of(unit).shape()).collect()
}

pub fn of_function(corpus: &Corpus, function: FunctionId) -> Vec<UnitHash> {
    let statements = of_statements(corpus, &Member::whole(corpus, function));
    [statements, of_steps(corpus, steps_in_pieces(corpus, function))].concat()
}

/// Some marks of a copy, and their positions among those of its function.
pub struct Marks {
    pub hashes: Vec<UnitHash>,
    pub positions: Range<usize>,
}

impl Marks {
    /// Those of its statements or, if it is a part of one, of its steps.
    pub fn of(corpus: &Corpus, member: &Member) -> Self {
        let by_steps = member.is_partial.then(|| Self::by_steps(corpus, member)).flatten();
        by_steps.unwrap_or_else(|| Self {
            hashes: of_statements(corpus, member),
            positions: member.units.clone(),
        })
    }

    /// `None` if its function has no marks for steps.
    pub fn by_steps(corpus: &Corpus, member: &Member) -> Option<Self> {
        let all = steps_in_pieces(corpus, member.function)?;
        let own = Place::of(corpus, member)?;
        let first =
            corpus.function(member.function).units.len() + own.steps.start.checked_sub(all.steps.start)?;
        Some(Self { positions: first..first + own.steps.len(), hashes: of_steps(corpus, Some(own)) })
    }

    pub fn weight(&self) -> u32 {
        self.hashes.iter().map(|hash| hash.weight()).sum()
    }
}
