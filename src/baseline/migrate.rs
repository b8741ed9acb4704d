//! `baseline migrate`: carries entries to new tags. Their fingerprints and unit hashes say nothing
//! any more, so they are found again by their digests, and failing that by their places.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Baseline;
use super::abridged::DIGEST_DIGITS;
use super::marks;
use super::model::{Accepted, Entry};
use super::present::Present;
use super::tracking::Tracker;
use super::ungated::test_copy;
use super::unit_hashes::UnitHashes;
use crate::detect::{Corpus, FunctionId, Group, Member, Scope};

/// Code of today that an entry might be.
struct Candidate {
    member: Member,
    entry: Entry,
    /// Its group's position among today's.
    group: Option<usize>,
}

struct Pool {
    candidates: Vec<Candidate>,
    /// By as much of the digest as every entry has.
    by_digest: FxHashMap<String, Vec<usize>>,
    taken: Vec<bool>,
}

fn digest_start(entry: &Entry) -> &str {
    entry.digest.get(..DIGEST_DIGITS).unwrap_or(&entry.digest)
}

impl Pool {
    fn new(corpus: &Corpus, members: Vec<(Member, Option<usize>)>) -> Self {
        let candidates: Vec<Candidate> = members
            .into_par_iter()
            .map(|(member, group)| Candidate { entry: Entry::new(corpus, &member), member, group })
            .collect();
        let mut by_digest: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, candidate) in candidates.iter().enumerate() {
            by_digest.entry(digest_start(&candidate.entry).to_owned()).or_default().push(index);
        }
        Self { taken: vec![false; candidates.len()], candidates, by_digest }
    }

    fn entries(&self, found: &[Option<usize>]) -> Vec<Entry> {
        found.iter().flatten().map(|&index| self.candidates[index].entry.clone()).collect()
    }

    /// Takes the first free one of `among` that fits.
    fn take(
        &mut self,
        among: impl IntoIterator<Item = usize>,
        fits: impl Fn(&Candidate) -> bool,
    ) -> Option<usize> {
        let index = among.into_iter().find(|&index| !self.taken[index] && fits(&self.candidates[index]))?;
        self.taken[index] = true;
        Some(index)
    }

    /// Finds entries by their text: in their places first, and then wherever they have moved.
    fn match_text(&mut self, entries: &[&Entry], found: &mut [Option<usize>]) {
        let by_digest = std::mem::take(&mut self.by_digest);
        for in_place in [true, false] {
            for (entry, found) in entries.iter().zip(found.iter_mut()).filter(|(_, found)| found.is_none()) {
                let same_text = by_digest.get(digest_start(entry)).into_iter().flatten().copied();
                *found = self.take(same_text, |candidate| {
                    candidate.entry.digest.starts_with(&entry.digest)
                        && (!in_place || entry.is_in_place_of(&candidate.entry))
                });
            }
        }
    }

    /// Finds the members of a group that were edited since. Each must still be in a group with
    /// another of them, and no more are taken than were accepted.
    fn match_edited(&mut self, entries: &[&Entry], found: &mut [Option<usize>]) {
        if found.iter().all(Option::is_some) {
            return;
        }
        let mut votes: FxHashMap<usize, usize> = FxHashMap::default();
        let is_in_place =
            |candidate: &&Candidate| entries.iter().any(|entry| entry.is_in_place_of(&candidate.entry));
        for group in self.candidates.iter().filter(is_in_place).filter_map(|candidate| candidate.group) {
            *votes.entry(group).or_default() += 1;
        }
        let anchored: FxHashSet<usize> =
            found.iter().flatten().filter_map(|&index| self.candidates[index].group).collect();
        let is_home = |group: usize| {
            if anchored.is_empty() {
                votes.get(&group).is_some_and(|&count| count > 1)
            } else {
                anchored.contains(&group)
            }
        };
        for in_place in [true, false] {
            for (entry, found) in entries.iter().zip(found.iter_mut()).filter(|(_, found)| found.is_none()) {
                *found = self.take(0..self.candidates.len(), |candidate| {
                    candidate.group.is_some_and(is_home)
                        && (!in_place || entry.is_in_place_of(&candidate.entry))
                });
            }
        }
    }
}

impl Baseline {
    /// Takes some functions for old code as they are now, where it does not know them, and brings the marks of the
    /// steps of the others among them up to today. Today's copies in test code count as old too.
    pub(crate) fn adopt(&mut self, present: &Present, functions: &BTreeSet<FunctionId>) {
        let before = self.clone();
        let tracker = Tracker::new(&before, present);
        let accepted = self.groups.iter_mut().filter(|group| group.scope == Scope::Function);
        let entries = accepted.flat_map(|group| &mut group.members).chain(&mut self.watched);
        for (entry, tracked) in entries.zip(&tracker.all) {
            if let Some(function) = tracked.now.filter(|function| functions.contains(function)) {
                let steps = marks::steps_in_pieces(present.corpus, function);
                entry.steps = UnitHashes(marks::of_steps(present.corpus, steps));
            }
        }
        let unknown = functions.iter().filter(|&&function| tracker.position_of(function).is_none());
        self.watched.extend(unknown.map(|&function| Entry::whole(present.corpus, function)));
        let members = present.groups.iter().flat_map(|group| &group.members);
        let in_tests =
            members.filter(|it| present.corpus.in_tests(it.function) && functions.contains(&it.function));
        self.add_test_copies(in_tests.map(|member| test_copy(&member.fingerprint.to_string())).collect());
    }

    /// The same accepted copies under today's tags. The scan must see every entry with an old tag.
    pub(crate) fn migrated(&self, present: &Present) -> Result<Self, &Entry> {
        let corpus = present.corpus;
        let mut result = Self::of(corpus, &[], BTreeSet::new(), self.detection);
        let is_stale = |entry: &Entry| {
            result.tags.get(&entry.language).is_some_and(|tag| self.tags.get(&entry.language) != Some(tag))
        };
        let stale_groups: Vec<&Accepted> =
            self.groups.iter().filter(|group| group.members.iter().any(is_stale)).collect();
        let stale_watched = self.watched.iter().filter(|entry| is_stale(entry));
        let mut stale = stale_groups.iter().flat_map(|group| &group.members).chain(stale_watched.clone());
        if let Some(unseen) = stale.find(|entry| !present.sees(entry)) {
            return Err(unseen);
        }

        let members = |scope: Scope| {
            let groups = present.groups.iter().enumerate().filter(move |(_, group)| group.scope == scope);
            groups.flat_map(|(index, group)| {
                group.members.iter().map(move |member| (member.clone(), Some(index)))
            })
        };
        let group_of: FxHashMap<FunctionId, _> =
            members(Scope::Function).map(|(member, group)| (member.function, group)).collect();
        let functions =
            corpus.ids().map(|id| (Member::whole(corpus, id), group_of.get(&id).copied().flatten()));
        let mut pools =
            [Pool::new(corpus, functions.collect()), Pool::new(corpus, members(Scope::Block).collect())];

        let mut groups: Vec<Accepted> =
            self.groups.iter().filter(|group| !group.members.iter().any(is_stale)).cloned().collect();
        let mut watched: Vec<Entry> = self.watched.iter().filter(|entry| !is_stale(entry)).cloned().collect();
        let mut carried: FxHashSet<FunctionId> = FxHashSet::default();
        // For a function that is known only through its accepted blocks, the units of those.
        let mut runs: FxHashMap<FunctionId, BTreeSet<usize>> = FxHashMap::default();
        for (scope, pool) in [Scope::Function, Scope::Block].into_iter().zip(&mut pools) {
            let accepted = stale_groups.iter().filter(|group| group.scope == scope);
            let lone = stale_watched.clone().filter(|_| scope == Scope::Function);
            let entries: Vec<&Entry> =
                accepted.clone().flat_map(|group| &group.members).chain(lone).collect();
            let mut found = vec![None; entries.len()];
            pool.match_text(&entries, &mut found);
            let mut start = 0;
            for group in accepted {
                let range = start..start + group.members.len();
                start = range.end;
                pool.match_edited(&entries[range.clone()], &mut found[range.clone()]);
                let members = pool.entries(&found[range]);
                match members.len() {
                    2.. => groups.push(group.with(members)),
                    _ if scope == Scope::Function => watched.extend(members),
                    _ => {}
                }
            }
            watched.extend(pool.entries(&found[start..]));
            for member in found.iter().flatten().map(|&index| &pool.candidates[index].member) {
                if scope == Scope::Function {
                    carried.insert(member.function);
                } else if !carried.contains(&member.function) {
                    runs.entry(member.function).or_default().extend(member.units.clone());
                }
            }
        }
        for (function, units) in runs {
            let mut entry = Entry::whole(corpus, function);
            entry.statements = UnitHashes(units.into_iter().map(|unit| entry.statements.0[unit]).collect());
            watched.push(entry);
        }
        (result.groups, result.watched) = (groups, watched);
        // Under a new tag the old marks match nothing, and today's test code takes their place.
        let marks = if self.stale_tag(corpus).is_none() {
            self.test_copies.clone()
        } else {
            let is_test =
                |group: &&Group| group.members.iter().all(|member| corpus.in_tests(member.function));
            let groups = present.groups.iter().filter(|group| !self.test_copies.is_empty() && is_test(group));
            let members = groups.flat_map(|group| &group.members);
            members.map(|member| test_copy(&member.fingerprint.to_string())).collect()
        };
        result.add_test_copies(marks);
        self.tags.iter().for_each(|(language, tag)| result.add_tag(language, tag));
        Ok(result)
    }
}
