//! Patterns: code that a project writes alike on purpose, and of which further copies are welcome.
//!
//! A pattern is known by its statements alone, so it outlives the copies that it was made from.

use super::marks::Marks;
use super::model::{Accepted, Baseline, Entry};
use super::unit_hashes::{Multiset, is_mostly};
use crate::detect::{Corpus, Group, Member};

/// How many differently shaped copies of its group a pattern keeps.
const MOST_SAMPLES: usize = 8;

impl Baseline {
    pub(crate) fn add_pattern(&mut self, corpus: &Corpus, group: &Group, reason: Option<String>) {
        let mut samples: Vec<Entry> = Vec::new();
        for entry in group.members.iter().map(|member| Entry::new(corpus, member)) {
            if samples.len() < MOST_SAMPLES && samples.iter().all(|known| known.marks() != entry.marks()) {
                samples.push(entry);
            }
        }
        let pattern = Accepted { id: group.id(corpus), reason, ..Accepted::new(group.scope, samples) };
        self.patterns.retain(|known| known.id != pattern.id);
        self.patterns.push(pattern);
    }

    /// Whether most of a copy is in one of the patterns.
    pub(crate) fn has_pattern_of(&self, corpus: &Corpus, member: &Member) -> bool {
        let marks = Marks::of(corpus, member);
        let own = Multiset::from_iter(marks.hashes.iter().copied());
        let mut samples = self.patterns.iter().flat_map(|pattern| &pattern.members);
        samples.any(|sample| is_mostly(own.overlap(&Multiset::from_iter(sample.marks())), marks.weight()))
    }

    /// Takes over the patterns of an `earlier` baseline. Under a new tag or strictness the old hashes match nothing,
    /// so each sample is made anew from code of today that has its text, where there is one.
    pub(crate) fn keep_patterns(&mut self, earlier: &Self, corpus: &Corpus, groups: &[Group]) {
        let renewed = |sample: &Entry| {
            let in_file = corpus.find(&sample.path).into_iter().flat_map(|file| corpus.ids_in(file));
            let functions = Vec::from_iter(in_file.map(|id| Member::whole(corpus, id)));
            let members = groups.iter().flat_map(|group| &group.members).chain(&functions);
            let namesakes = members.filter(|member| corpus.function(member.function).name == sample.name);
            let mut entries = namesakes.map(|member| Entry::new(corpus, member));
            entries.find(|entry| entry.digest.starts_with(&sample.digest)).unwrap_or_else(|| sample.clone())
        };
        let renewed =
            |old: &Accepted| Accepted { members: old.members.iter().map(renewed).collect(), ..old.clone() };
        self.patterns = earlier.patterns.iter().map(renewed).collect();
    }
}
