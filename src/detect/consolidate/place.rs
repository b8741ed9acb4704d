//! One copy, measured so that it can be compared with those that overlap it.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::detect::ranges::overlap;
use crate::detect::{Corpus, FunctionId, Group, Member, Scope};
use crate::fingerprint::telling_pairs;
use crate::ir::Span;

/// In percent of the longer one, how much two places must overlap to be taken for one copy.
pub const SAME_BLOCK: usize = 50;
const SAME_FUNCTION: usize = 60;

/// A copy, measured in the words of the outermost function around it, so that layout plays no part.
#[derive(Clone)]
pub struct Place {
    pub owner: FunctionId,
    pub words: Range<usize>,
    pub member: Member,
    pub scope: Scope,
}

impl Place {
    pub fn all_of(corpus: &Corpus, group: &Group) -> Vec<Self> {
        group.members.iter().map(|member| Self::new(corpus, member.clone(), group.scope)).collect()
    }

    pub fn new(corpus: &Corpus, member: Member, scope: Scope) -> Self {
        let (owner, _) = corpus.in_outermost(member.function, &member.units);
        let steps = &corpus.function(owner).steps;
        match steps.word_range(steps.within(member.span)) {
            // The methods of a class inside a function have no steps.
            words if words.is_empty() => {
                Self { owner: member.function, words: member.units.clone(), member, scope }
            }
            words => Self { owner, words, member, scope },
        }
    }

    pub fn wording(&self, corpus: &Corpus) -> Wording {
        let words = corpus.function(self.owner).steps.words.get(self.words.clone()).unwrap_or_default();
        let mut sequences: Vec<u32> = telling_pairs(words).collect();
        sequences.sort_unstable();
        sequences.dedup();
        Wording(sequences)
    }

    pub fn overlap(&self, other: &Self) -> usize {
        overlap(&self.words, &other.words)
    }

    pub fn share_of_function(&self, corpus: &Corpus) -> f64 {
        if corpus.function(self.member.function).is_module() {
            return 0.0;
        }
        let whole = Self::new(corpus, Member::whole(corpus, self.member.function), Scope::Function);
        (self.words.len() as f64 / whole.words.len() as f64).min(1.0)
    }

    pub fn is_same_copy(&self, other: &Self) -> bool {
        let least = if self.scope == Scope::Function || other.scope == Scope::Function {
            SAME_FUNCTION
        } else {
            SAME_BLOCK
        };
        100 * self.overlap(other) >= least * self.words.len().max(other.words.len())
    }
}

/// The sequences of two words around the telling names of a place, sorted.
pub struct Wording(Vec<u32>);

impl Wording {
    /// Whether the longer has at least half of the shorter.
    pub fn resembles(&self, other: &Self) -> bool {
        let (shorter, longer) =
            if self.0.len() < other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        2 * shorter.iter().filter(|sequence| longer.binary_search(sequence).is_ok()).count() >= shorter.len()
    }
}

/// Makes one copy of the places that overlap. One that would join two copies is the same repetition, cut at another point.
pub fn fused(places: Vec<Place>) -> Vec<Place> {
    let mut copies: Vec<Place> = Vec::new();
    let mut starts: BTreeMap<(FunctionId, usize), usize> = BTreeMap::new();
    for place in places {
        let earlier =
            starts.range((place.owner, 0)..(place.owner, place.words.end)).rev().map(|(_, &copy)| copy);
        match earlier.take_while(|&copy| copies[copy].overlap(&place) > 0).take(2).collect::<Vec<_>>()[..] {
            [] => {
                starts.insert((place.owner, place.words.start), copies.len());
                copies.push(place);
            }
            [only]
                if 2 * copies[only].overlap(&place) >= place.words.len()
                    && copies[only].overlap(&place) < place.words.len() =>
            {
                let copy = &mut copies[only];
                // A nested function gives way to the code around it.
                if copy.scope == Scope::Function {
                    (copy.scope, copy.member.function) = (place.scope, place.member.function);
                }
                starts.remove(&(copy.owner, copy.words.start));
                copy.words = copy.words.start.min(place.words.start)..copy.words.end.max(place.words.end);
                let (one, other) = (copy.member.span, place.member.span);
                copy.member.span = Span { start: one.start.min(other.start), end: one.end.max(other.end) };
                starts.insert((copy.owner, copy.words.start), only);
            }
            _ => {}
        }
    }
    copies
}
