//! A place that may be a copy: some steps in a row.

use std::ops::Range;

use super::corpus::{Corpus, FunctionId};
use super::group::Member;
use super::ranges::overlap;
use crate::fingerprint::{Stretch, Word};
use crate::ir::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The function that holds the steps. The place may lie in one that is nested in it.
    pub owner: FunctionId,
    pub steps: Range<usize>,
    /// Places are measured in words, so that layout plays no part.
    pub words: Range<usize>,
}

impl Place {
    pub fn new(corpus: &Corpus, owner: FunctionId, steps: Range<usize>) -> Self {
        Self { owner, words: corpus.function(owner).steps.word_range(steps.clone()), steps }
    }

    /// The steps that start in some source of a function. `None` if they have no word.
    pub fn at(corpus: &Corpus, function: FunctionId, span: Span) -> Option<Self> {
        let owner = corpus.owner(function);
        let place = Self::new(corpus, owner, corpus.function(owner).steps.within(span));
        (!place.words.is_empty()).then_some(place)
    }

    pub fn of(corpus: &Corpus, member: &Member) -> Option<Self> {
        Self::at(corpus, member.function, member.span)
    }

    /// All the steps of a function.
    pub fn whole(corpus: &Corpus, function: FunctionId) -> Option<Self> {
        Self::at(corpus, function, corpus.function(function).body)
    }

    /// Its words, with all variables taken for one.
    pub fn tokens(&self, corpus: &Corpus) -> impl Iterator<Item = u32> {
        self.stretch(corpus).words().iter().map(|word| word.token())
    }

    pub fn stretch<'a>(&self, corpus: &'a Corpus) -> Stretch<'a> {
        corpus.function(self.owner).steps.stretch(self.steps.clone())
    }

    pub fn span(&self, corpus: &Corpus) -> Span {
        corpus.function(self.owner).steps.span(self.steps.clone())
    }

    /// The innermost function that holds it.
    pub fn function(&self, corpus: &Corpus) -> FunctionId {
        corpus.innermost(self.owner, self.span(corpus))
    }

    /// How many words both have.
    pub fn overlap(&self, other: &Self) -> usize {
        if self.owner == other.owner { overlap(&self.words, &other.words) } else { 0 }
    }

    /// How much of the words of a function around it are its own. Top-level code and passages are no functions.
    pub fn share_of(&self, corpus: &Corpus, function: FunctionId) -> f64 {
        let whole = Self::whole(corpus, function).filter(|_| corpus.function(function).is_function());
        whole.map_or(0.0, |whole| (self.words.len() as f64 / whole.words.len() as f64).min(1.0))
    }
}

impl Member {
    pub fn words<'a>(&self, corpus: &'a Corpus) -> &'a [Word] {
        Place::of(corpus, self).map_or(&[], |place| place.stretch(corpus).words())
    }
}
