//! Keeps out of a baseline what cannot fail the gate: groups in test code, and groups with too few copies.

use rustc_hash::FxHashSet;

use super::model::{Baseline, Entry, TestCopy, members_in};
use crate::detect::{Corpus, Group, Member, Scope};
use crate::settings::Settings;

pub(super) fn test_copy(fingerprint: &str) -> TestCopy {
    let start = fingerprint.get(..6).and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, mark @ ..] = start.unwrap_or(0).to_be_bytes();
    mark
}

impl Baseline {
    /// Entries in files that were not scanned stay.
    pub(crate) fn drop_ungated(&mut self, corpus: &Corpus, settings: &Settings) {
        let is_test = |entry: &Entry| {
            corpus.find(&entry.path).is_some_and(|file| {
                let mut namesakes =
                    corpus.ids_in(file).filter(|&id| entry.is_named(&corpus.function(id).name));
                corpus.test_files[file] || namesakes.any(|id| corpus.in_tests(id))
            })
        };
        let is_ungated = |entry: &Entry| !settings.gates(is_test(entry));
        let mut marks = Vec::new();
        for group in std::mem::take(&mut self.groups) {
            if group.reason.is_some()
                || (settings.has_enough_copies(group.members.len())
                    && settings.gates(group.members.iter().all(is_test)))
            {
                self.groups.push(group);
                continue;
            }
            if group.members.iter().all(is_ungated) {
                marks.extend(group.members.iter().map(|entry| test_copy(&entry.fingerprint)));
            }
            // A test function stays watched only if it holds an accepted block.
            if group.scope == Scope::Function {
                self.watched.extend(group.members);
            }
        }
        self.add_test_copies(marks);
        let blocks = members_in(&self.groups, Scope::Block);
        let holders: FxHashSet<(&str, &str)> =
            blocks.map(|entry| (entry.path.as_str(), entry.name.as_str())).collect();
        self.watched.retain(|entry| !is_ungated(entry) || holders.contains(&(&entry.path, &entry.name)));
    }

    /// Keeps as many of each mark as either list has.
    pub(super) fn add_test_copies(&mut self, mut marks: Vec<TestCopy>) {
        marks.sort_unstable();
        let count = |mark: TestCopy| {
            self.test_copies.partition_point(|&known| known <= mark)
                - self.test_copies.partition_point(|&known| known < mark)
        };
        let further = marks.chunk_by(PartialEq::eq).flat_map(|same| same.iter().skip(count(same[0])));
        self.test_copies.extend(Vec::from_iter(further));
        self.test_copies.sort_unstable();
    }

    /// For each member, whether it is in test code and there is a mark left for it.
    pub(super) fn marked_test_copies(&self, corpus: &Corpus, group: &Group) -> Vec<bool> {
        if self.test_copies.is_empty() {
            return vec![false; group.members.len()];
        }
        let mut taken = Vec::new();
        let is_marked = |member: &Member| {
            let mark = test_copy(&member.fingerprint.to_string());
            let marks = &self.test_copies[self.test_copies.partition_point(|&known| known < mark)..];
            let earlier = taken.iter().filter(|&&known| known == mark).count();
            taken.push(mark);
            corpus.in_tests(member.function) && marks.get(earlier) == Some(&mark)
        };
        group.members.iter().map(is_marked).collect()
    }
}
