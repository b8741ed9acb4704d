//! `baseline update` and `baseline prune`. Neither drops an entry of which the scan says nothing.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Baseline;
use super::compare::Comparison;
use super::model::{Accepted, Entry};
use super::present::Present;
use super::records::RecordId;
use crate::detect::{FunctionId, Scope};

impl Comparison<'_> {
    /// Whether an accepted copy is neither found nor known to be gone.
    pub(super) fn is_unseen(&self, present: &Present, id: RecordId) -> bool {
        self.records.function_now(id).is_none() && !present.sees(self.records.entry(id))
    }

    /// Today's groups, and with them the accepted groups that reach beyond the scan.
    pub fn updated(&self, present: &Present, mut watched: BTreeSet<FunctionId>) -> Baseline {
        let (corpus, old) = (present.corpus, self.baseline);
        let mut kept: FxHashMap<usize, Vec<Entry>> = FxHashMap::default();
        let mut placed: FxHashSet<FunctionId> = FxHashSet::default();
        for (group, accepted) in old.groups.iter().enumerate() {
            let ids = self.records.ids(group);
            if ids.clone().any(|id| self.is_unseen(present, id)) {
                let carry = |id: RecordId| {
                    if self.is_unseen(present, id) {
                        return Some(self.records.entry(id).clone());
                    }
                    let member = self.records.locate(present, id)?.member;
                    watched.insert(member.function);
                    placed.extend((accepted.scope == Scope::Function).then_some(member.function));
                    Some(Entry::new(corpus, &member))
                };
                kept.insert(group, ids.filter_map(carry).collect());
            }
        }

        let mut groups = Vec::new();
        for (group, judgement) in present.groups.iter().zip(&self.groups) {
            let is_kept = |&(accepted, _): &RecordId| {
                kept.contains_key(&accepted) && old.groups[accepted].scope == group.scope
            };
            let records = judgement.members.iter().map(|judged| &judged.records);
            let homes = Vec::from_iter(records.map(|ids| ids.iter().copied().find(is_kept).map(|id| id.0)));
            let entries = group.members.iter().map(|member| Entry::new(corpus, member));
            let fingerprint = group.members[0].fingerprint.to_string();
            let same_run = |accepted: usize| {
                old.groups[accepted].members.iter().any(|entry| entry.fingerprint == fingerprint)
            };
            let home = homes.iter().flatten().find(|&&home| group.scope == Scope::Function || same_run(home));
            let home = home.and_then(|home| kept.get_mut(home));
            let is_covered =
                homes.iter().all(Option::is_some) && judgement.members.iter().all(|judged| !judged.is_added);
            if group.scope == Scope::Function {
                let fresh = entries.zip(&group.members).filter(|(_, member)| placed.insert(member.function));
                let fresh = Vec::from_iter(fresh.map(|(entry, _)| entry));
                match home {
                    Some(members) => members.extend(fresh),
                    None => groups.push(Accepted::new(group.scope, fresh)),
                }
            } else if let Some(members) = home {
                let added = entries.zip(&judgement.members).filter(|(_, judged)| judged.is_added);
                members.extend(added.map(|(entry, _)| entry));
            } else if !is_covered {
                groups.push(Accepted::new(group.scope, entries.collect()));
            }
        }
        groups.extend(kept.into_iter().map(|(group, members)| old.groups[group].with(members)));

        // A watched function stays watched, because the code that it resembles may lie outside this scan.
        let mut carried = Vec::new();
        for tracked in &self.records.tracker.all[self.records.tracker.all.len() - old.watched.len()..] {
            match tracked.now {
                Some(function) => _ = watched.insert(function),
                None if !present.sees(tracked.entry) => carried.push(tracked.entry.clone()),
                None => {}
            }
        }
        let mut baseline = Baseline::of(corpus, &[], &watched - &placed.into_iter().collect(), old.detection);
        baseline.watched.extend(carried);
        baseline.test_copies = old.test_copies.clone();
        for group in groups {
            match group.members.len() {
                2.. => baseline.groups.push(group),
                _ if group.scope == Scope::Function => baseline.watched.extend(group.members),
                _ => {}
            }
        }
        old.tags.iter().for_each(|(language, tag)| baseline.add_tag(language, tag));
        baseline
    }

    /// The copies of an accepted group that are still there, or may be. None if there are fewer than two.
    fn remaining(&self, present: &Present, group: usize) -> Vec<RecordId> {
        let remains = |&id: &RecordId| {
            self.is_unseen(present, id)
                || present.is_hidden(self.records.entry(id))
                || self.continued.contains(&id)
                || self.records.locate(present, id).is_some()
        };
        let ids = Vec::from_iter(self.records.ids(group).filter(remains));
        if ids.len() < 2 || self.resolved.binary_search(&group).is_ok() { Vec::new() } else { ids }
    }

    /// The accepted groups that pruning would change, each with the copies that it would drop.
    pub fn prunable(&self, present: &Present) -> Vec<Accepted> {
        let dropped = |(group, accepted): (usize, &Accepted)| {
            let remaining = self.remaining(present, group);
            let gone = self.records.ids(group).filter(|id| remaining.binary_search(id).is_err());
            let members = Vec::from_iter(gone.map(|id| self.records.entry(id).clone()));
            (!members.is_empty()).then(|| Accepted { members, ..accepted.clone() })
        };
        // Where a file is read otherwise today, a copy may be gone although nobody changed it.
        let is_read_alike = |(_, accepted): &(usize, &Accepted)| {
            accepted.members.iter().all(|entry| self.baseline.search.reads(present.read_since(entry)))
        };
        self.baseline.groups.iter().enumerate().filter(is_read_alike).filter_map(dropped).collect()
    }

    /// The baseline without what is gone. `watched` are the functions that would be watched today.
    pub fn pruned(&self, present: &Present, watched: &BTreeSet<FunctionId>) -> Baseline {
        let old = self.baseline;

        let (mut groups, mut accepted_functions, mut block_functions) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for (group, accepted) in old.groups.iter().enumerate() {
            let ids = self.remaining(present, group);
            if !ids.is_empty() {
                let functions = if accepted.scope == Scope::Function {
                    &mut accepted_functions
                } else {
                    &mut block_functions
                };
                functions.extend(ids.iter().filter_map(|id| self.records.function_of[id.0][id.1]));
                groups.push(accepted.with(ids.iter().map(|&id| self.records.entry(id).clone()).collect()));
            }
        }

        let members = present.groups.iter().flat_map(|group| &group.members);
        let origins = members.flat_map(|member| self.records.tracker.origins_of(present.corpus, member));
        let sources: FxHashSet<usize> = origins.flatten().collect();
        let is_partial = old.reaches_beyond(present);
        let functions = self.records.tracker.all.iter().enumerate();
        let others = functions.filter(|(index, _)| !accepted_functions.contains(index));
        let remaining = others.filter_map(|(index, tracked)| {
            if tracked.now.is_none() && !present.sees(tracked.entry) {
                return Some(tracked.entry.clone());
            }
            let is_needed = block_functions.contains(&index)
                || sources.contains(&index)
                || tracked.now.is_some_and(|function| is_partial || watched.contains(&function));
            let mut entry = is_needed.then(|| tracked.entry.clone())?;
            // Pasting back what was removed must fail, unless it is part of a copy that is still accepted.
            let mut vanished = tracked.vanished.clone();
            entry.retain_marks(|hash| {
                block_functions.contains(&index) || !vanished.take(old.precision.shape(hash))
            });
            Some(entry)
        });
        Baseline { watched: remaining.collect(), groups, ..old.clone() }
    }
}
