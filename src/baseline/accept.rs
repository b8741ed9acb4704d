//! `baseline accept`: adds one group to a baseline, and nothing else that is new in its functions.

use std::collections::BTreeSet;

use super::compare::Comparison;
use super::marks::Marks;
use super::model::{Accepted, Baseline, Entry};
use super::present::Present;
use crate::detect::{FunctionId, Group, Scope};

/// Why copies are accepted.
pub struct Acceptance {
    pub group: Group,
    /// They are those of a drift, with its id.
    pub drift: Option<String>,
    pub reason: Option<String>,
}

impl Baseline {
    pub(crate) fn accept(&mut self, today: &Present, Acceptance { group, drift, reason }: Acceptance) {
        let (corpus, before) = (today.corpus, self.clone());
        // With all groups, so that moved code is followed as the gate follows it.
        let groups = [today.groups, std::slice::from_ref(&group)].concat();
        let present = Present { groups: &groups, ..*today };
        let comparison = Comparison::new(&before, &present);
        let (records, judged) = (&comparison.records, &comparison.groups[groups.len() - 1].members);
        let functions: BTreeSet<FunctionId> = group.members.iter().map(|member| member.function).collect();
        let is_member = |now: Option<FunctionId>| now.is_some_and(|now| functions.contains(&now));

        // The entry of a function must have the statements of each block that is accepted in it.
        let holder = |function: FunctionId| {
            let own = group.members.iter().filter(|member| member.function == function);
            let marks =
                own.flat_map(|member| [Some(Marks::of(corpus, member)), Marks::by_steps(corpus, member)]);
            let accepted = Vec::from_iter(marks.flatten().map(|marks| marks.positions));
            let mut origins = records.tracker.origins_at(function, 0..usize::MAX).enumerate();
            let mut entry = Entry::whole(corpus, function);
            entry.retain_marks(|_| {
                origins.next().is_some_and(|(position, origin)| {
                    origin.is_some() || accepted.iter().any(|positions| positions.contains(&position))
                })
            });
            entry
        };
        let mut members: Vec<Entry> = group.members.iter().map(|member| Entry::new(corpus, member)).collect();
        let (mut reason, mut is_drift) = (reason, drift.is_some());
        self.groups.clear();
        for (position, mut accepted) in before.groups.iter().cloned().enumerate() {
            let ids = records.ids(position);
            let is_continued = |id: (usize, usize)| match accepted.scope {
                Scope::Function => is_member(records.function_now(id)),
                Scope::Block => judged.iter().any(|judged| judged.records.contains(&id)),
            };
            let continued: Vec<bool> = ids.clone().map(is_continued).collect();
            // A function is in one group of functions, so those that meet become one.
            let is_carried_on = match group.scope {
                Scope::Function => continued.contains(&true),
                Scope::Block => !continued.contains(&false),
            };
            let is_superseded =
                accepted.scope == group.scope && (drift.as_ref() == Some(&accepted.id) || is_carried_on);
            if is_superseded {
                let is_kept = |&id: &(usize, usize)| {
                    !continued[id.1]
                        && (comparison.is_unseen(&present, id)
                            || (group.scope == Scope::Function && records.locate(&present, id).is_some()))
                };
                members.extend(ids.filter(is_kept).map(|id| records.entry(id).clone()));
                (reason, is_drift) = (reason.or(accepted.reason), is_drift || accepted.is_drift);
                continue;
            }
            for id in ids.filter(|id| accepted.scope == Scope::Function && continued[id.1]) {
                accepted.members[id.1] = records.function_now(id).map_or(records.entry(id).clone(), holder);
            }
            self.groups.push(accepted);
        }

        let first_watched = records.tracker.all.len() - before.watched.len();
        let mut watched = records.tracker.all[first_watched..].iter();
        self.watched.retain(|_| !is_member(watched.next().and_then(|tracked| tracked.now)));
        let is_watched = |function: &&FunctionId| {
            group.scope == Scope::Block
                && records.tracker.position_of(**function).is_none_or(|tracked| tracked >= first_watched)
        };
        for &function in functions.iter().filter(is_watched) {
            self.watched.push(holder(function));
        }
        for language in functions.iter().map(|&function| corpus.file(function).language) {
            self.add_tag(language.name(), language.tag());
        }
        self.groups.push(Accepted { reason, is_drift, ..Accepted::new(group.scope, members) });
    }
}
