//! Where the copies that fail the gate lie.

use rustc_hash::FxHashMap;

use crate::detect::{Corpus, FunctionId, Member};
use crate::ir::Span;

/// By the function that has their steps, so that a copy in a closure meets one around that closure.
#[derive(Default)]
pub struct Failing(FxHashMap<FunctionId, Vec<Span>>);

impl Failing {
    pub fn add(&mut self, corpus: &Corpus, member: &Member) {
        self.0.entry(corpus.owner(member.function)).or_default().push(member.span);
    }

    /// Whether one of them is this copy, perhaps cut at other ends.
    pub fn has(&self, corpus: &Corpus, member: &Member) -> bool {
        let mut beside = self.beside(corpus, member).iter();
        beside.any(|span| span.holds_most_of(member.span) || member.span.holds_most_of(*span))
    }

    /// Those in the same function as a member.
    pub fn beside(&self, corpus: &Corpus, member: &Member) -> &[Span] {
        self.0.get(&corpus.owner(member.function)).map_or(&[], Vec::as_slice)
    }
}
