//! A second look, word by word, at the copies that seem added between two states.
//!
//! Statements are compared whole. So when two old, short copies both gain an argument, none of their statements is
//! old any more. But a paste makes most of a copy's word pairs occur once more in the project, and this edit makes
//! only the pairs around that argument do so.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::detect::{Corpus, Member, SourceFile};
use crate::fingerprint::{Word, mix, telling_pairs};
use crate::project::Snapshot;

/// In percent, how much of a copy's wording a change must make more frequent. For a real paste it is nearly all.
const LEAST_GROWN: usize = 70;

/// For code without a telling name, such as arithmetic, whose pairs all code has.
fn triples(words: &[Word]) -> impl Iterator<Item = u32> {
    words
        .array_windows()
        .map(|three: &[Word; 3]| three.iter().fold(0, |hash, word| mix(hash, word.key().into())) as u32)
}

/// How much more often today's code has each pair of words than an earlier state had.
pub struct Growth(FxHashMap<u32, i32>);

impl Growth {
    /// `is_compared` says which of today's files the `earlier` state would have, had they been there. `None` at the
    /// sensitivity `low`, whose copies are too long for one edit to change all their statements.
    pub fn since(earlier: &Snapshot, today: &Corpus, is_compared: impl Fn(&str) -> bool) -> Option<Self> {
        if earlier.detection.is_low() {
            return None;
        }
        let mut growth: FxHashMap<u32, i32> = FxHashMap::default();
        for (corpus, other, sign) in [(today, &earlier.corpus, 1), (&earlier.corpus, today, -1)] {
            let is_changed = |file: &&Arc<SourceFile>| {
                other.find(&file.path).is_none_or(|same| !Arc::ptr_eq(file, &other.files[same]))
            };
            for file in corpus.files.iter().filter(is_changed).filter(|file| is_compared(&file.path)) {
                let pairs = file.summary.functions.iter().flat_map(|function| {
                    telling_pairs(&function.steps.words).chain(triples(&function.steps.words))
                });
                pairs.for_each(|pair| *growth.entry(pair).or_default() += sign);
            }
        }
        Some(Self(growth))
    }

    /// Whether a copy's wording has not become more frequent.
    pub fn has_old_wording(&self, today: &Corpus, member: &Member) -> bool {
        let mut pairs: Vec<u32> = telling_pairs(member.words(today)).collect();
        if pairs.is_empty() {
            pairs.extend(triples(member.words(today)));
        }
        let grown = pairs.iter().filter(|pair| self.0.get(pair).is_some_and(|&count| count > 0)).count();
        100 * grown < LEAST_GROWN * pairs.len()
    }
}
