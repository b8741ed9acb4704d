//! What the gate has found, as plain data.

use rustc_hash::FxHashSet;

use super::edits::Parted;
use super::mirrors;
use crate::baseline::{Accepted, Judgement, Status};
use crate::error::Warning;
use crate::project::{FileSet, Snapshot};

#[derive(Default)]
pub struct Verdict {
    /// One for each of today's groups.
    pub groups: Vec<Judgement>,
    pub drifted: Vec<Parted>,
    /// The groups that are no clones any more.
    pub resolved: Vec<Accepted>,
    /// What `baseline prune` would drop from the file.
    pub prunable: Vec<Accepted>,
    pub warnings: Vec<Warning>,
}

impl Verdict {
    /// Applies what holds whatever today's code was compared with.
    pub(super) fn settled(mut self, files: &FileSet, today: &Snapshot) -> Self {
        for (group, judgement) in today.groups.iter().zip(&mut self.groups) {
            mirrors::excuse(&files.settings.mirrors, &today.corpus, group, judgement);
        }
        for Parted { drift, .. } in &self.drifted {
            let functions: FxHashSet<_> = drift.copies().map(|copy| copy.function).collect();
            let is_copy = |member: &&crate::detect::Member| {
                functions.contains(&member.function)
                    && drift
                        .copies()
                        .any(|copy| copy.function == member.function && copy.span.overlaps(member.span))
            };
            for (group, judgement) in today.groups.iter().zip(&mut self.groups) {
                if judgement.status == Status::Known
                    && group.scope == drift.scope
                    && group.members.iter().filter(is_copy).nth(1).is_some()
                {
                    judgement.status = Status::Drifted;
                }
            }
        }
        self
    }
}
