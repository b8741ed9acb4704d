//! What the gate has found, as plain data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::TracedDrift;

use crate::baseline::{Accepted, Judgement, Status};
use crate::detect::{Group, Member};
use crate::error::Warning;
use crate::frontend::Language;
use crate::ir::Span;
use crate::project::Snapshot;

#[derive(Default)]
pub struct Verdict {
    /// One for each of today's groups.
    pub groups: Vec<Judgement>,
    pub drifted: Vec<TracedDrift>,
    /// The groups that are no clones any more.
    pub resolved: Vec<Accepted>,
    /// What `baseline prune` would drop from the file.
    pub prunable: Vec<Accepted>,
    pub warnings: Vec<Warning>,
    /// The positions of the groups that are in no gated language, and so have no status.
    pub unjudged: FxHashSet<usize>,
}

impl Verdict {
    /// Blames no copy in the `ungated` languages.
    pub fn excusing(mut self, ungated: &[Language], today: &Snapshot) -> Self {
        let is_ungated = |member: &Member| ungated.contains(&today.corpus.file(member.function).language);
        for (position, (group, judgement)) in today.groups.iter().zip(&mut self.groups).enumerate() {
            let gated = group.members.iter().filter(|member| !is_ungated(member)).count();
            judgement.excuse(|member| gated < 2 || is_ungated(&group.members[member]));
            self.unjudged.extend((gated == 0).then_some(position));
        }
        self.drifted.retain(|TracedDrift { drift, .. }| !drift.copies().all(is_ungated));
        self
    }

    /// Gives the status `drifted` to each known group that has two copies of a drift.
    pub(super) fn with_drifted_groups(mut self, groups: &[Group]) -> Self {
        let mut copies: FxHashMap<_, Vec<(Span, usize)>> = FxHashMap::default();
        for (position, TracedDrift { drift, .. }) in self.drifted.iter().enumerate() {
            drift.copies().for_each(|copy| {
                copies.entry((copy.function, drift.scope as u8)).or_default().push((copy.span, position))
            });
        }
        for (group, judgement) in
            groups.iter().zip(&mut self.groups).filter(|(_, judgement)| judgement.status == Status::Known)
        {
            let mut drifts = group.members.iter().flat_map(|member| {
                copies
                    .get(&(member.function, group.scope as u8))
                    .into_iter()
                    .flatten()
                    .filter(|(span, _)| span.overlaps(member.span))
            });
            let mut seen = FxHashSet::default();
            if drifts.any(|(_, drift)| !seen.insert(drift)) {
                judgement.status = Status::Drifted;
            }
        }
        self
    }
}
