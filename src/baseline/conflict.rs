//! `baseline merge`: joins the two sides of a git conflict.

use std::collections::BTreeSet;

use super::model::{Accepted, Baseline, Entry, members_in};
use crate::detect::Scope;

/// The text as each side has it, without the markers.
pub fn sides(text: &str) -> [String; 2] {
    let (mut sides, mut belongs) = ([String::new(), String::new()], [true, true]);
    for line in text.split_inclusive('\n') {
        match line.get(..7) {
            Some("<<<<<<<") => belongs = [true, false],
            Some("|||||||") => belongs = [false, false],
            Some("=======") => belongs = [false, true],
            Some(">>>>>>>") => belongs = [true, true],
            _ => (0..2).filter(|&side| belongs[side]).for_each(|side| sides[side].push_str(line)),
        }
    }
    sides
}

impl Baseline {
    /// What either accepts. `None` if they were made under other settings or tags.
    pub(super) fn merged(mut self, other: Self) -> Option<Self> {
        let has_same_tags =
            other.tags.iter().all(|(language, tag)| self.tags.get(language).is_none_or(|own| own == tag));
        if !has_same_tags || self.detection != other.detection {
            return None;
        }
        let holders =
            |side: &Self| BTreeSet::from_iter(members_in(&side.groups, Scope::Block).map(Entry::place));
        let their_holders = &holders(&other) - &holders(&self);
        let ours: BTreeSet<Accepted> = self.groups.iter().cloned().collect();
        for group in other.groups.into_iter().filter(|group| !ours.contains(group)) {
            let has = |known: &Accepted, entry: &Entry| {
                known.members.iter().any(|member| member.is_in_place_of(entry))
            };
            // A function is in one group of functions.
            let is_same = |known: &&mut Accepted| {
                known.id == group.id
                    || (known.scope == Scope::Function
                        && group.scope == Scope::Function
                        && group.members.iter().any(|entry| has(known, entry)))
            };
            match self.groups.iter_mut().find(is_same) {
                Some(known) => {
                    let further = group.members.iter().filter(|entry| !has(known, entry));
                    *known = known.with(known.members.iter().chain(further).cloned().collect());
                    known.reason = known.reason.take().or(group.reason);
                }
                None => self.groups.push(group),
            }
        }
        let mut places = BTreeSet::from_iter(members_in(&self.groups, Scope::Function).map(Entry::place));
        // The side that accepts a block has all of the function around it, and the other may not.
        self.watched
            .retain(|entry| !places.contains(&entry.place()) && !their_holders.contains(&entry.place()));
        places.extend(self.watched.iter().map(Entry::place));
        self.watched.extend(other.watched.into_iter().filter(|entry| !places.contains(&entry.place())));
        for pattern in other.patterns {
            if self.patterns.iter().all(|known| known.id != pattern.id) {
                self.patterns.push(pattern);
            }
        }
        self.search = self.search.min(other.search);
        self.add_test_copies(other.test_copies);
        self.tags.extend(other.tags);
        self.gated.extend(other.gated);
        self.is_selection &= other.is_selection;
        self.precision = self.precision.min(other.precision);
        if let Some(theirs) = other.suppressions {
            let ours = self.suppressions.get_or_insert_default();
            ours.extend(Vec::from_iter(theirs.into_iter().filter(|suppression| !ours.contains(suppression))));
        }
        Some(self)
    }
}
