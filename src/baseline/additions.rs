//! What one version of a baseline accepts, and earlier ones did not.

use super::model::{Accepted, Baseline, Entry};

impl Accepted {
    /// A group's id may change when it is pruned or migrated, and its copies then stay where they were.
    fn covers(&self, later: &Self) -> bool {
        let has = |copy: &Entry| self.members.iter().any(|own| own.is_in_place_of(copy));
        self.members.len() >= later.members.len() && (self.id == later.id || later.members.iter().all(has))
    }
}

impl Baseline {
    /// The groups and patterns that none of the `earlier` has, or has with as many copies.
    pub(crate) fn accepted_since<'a>(&'a self, earlier: &'a [Self]) -> impl Iterator<Item = &'a Accepted> {
        let added = move |list: fn(&Self) -> &[Accepted]| {
            list(self).iter().filter(move |group| !earlier.iter().flat_map(list).any(|old| old.covers(group)))
        };
        added(|baseline| &baseline.groups).chain(added(|baseline| &baseline.patterns))
    }
}
