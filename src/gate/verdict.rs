//! What the gate has found, as plain data.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::edits::TracedDrift;
use super::suppressions::CommentPlace;
use super::ungated::Ungated;
use crate::baseline::{Accepted, Status};
use crate::detect::Member;
use crate::error::Warning;
use crate::ir::Span;
use crate::project::Snapshot;
use crate::source::git::CutHistory;

/// Why a copy does not fail the gate. The first that holds, in this order, is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Excuse {
    /// Its language is not gated, or not by tokens.
    UngatedLanguage,
    /// It was there before, though it may have been moved or edited.
    Old,
    /// Its statements are new, but most of its words were there before.
    Reworded,
    /// The baseline accepts it.
    Accepted,
    /// It has a pattern that the baseline accepts.
    Pattern,
    /// An earlier release wrote the baseline, and might have passed it.
    EarlierRelease,
    /// The baseline does not know it, but no commit since then added it.
    NoCommitAdded,
    /// It is a copy between mirrors.
    Mirror,
    /// It fails in another group, which has its source.
    ShownElsewhere,
    /// It is new, and in test code.
    TestCode,
    /// It is new, and its group has fewer copies than `min_copies`.
    FewCopies,
    /// It is new, and its group has a copy in a migration or other frozen code.
    Frozen,
    /// It is new, and unlikely to be worth a reviewer's time.
    Marginal,
}

impl Excuse {
    /// Whether a copy counts as new, if it passes for this reason or fails for want of one.
    pub(crate) fn leaves_new(reason: Option<Self>) -> bool {
        matches!(reason, None | Some(Self::TestCode | Self::FewCopies | Self::Frozen | Self::Marginal))
    }
}

/// What the gate says of a group.
pub struct Ruling {
    /// `None` if it is in no gated language.
    pub status: Option<Status>,
    /// One for each member. A copy without an excuse fails.
    pub excuses: Vec<Option<Excuse>>,
}

/// Why old copies may have been taken for new.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Doubt {
    /// The commits that it compared with may be too early.
    #[error(transparent)]
    Cut(CutHistory),
    #[error(
        "the baseline has only the groups that `baseline accept` added, and no commit from before it is at hand to show \
         which other copies are old; gate with `--against` and the whole history, or run `clonecfg baseline update` and \
         commit the result"
    )]
    Selection,
}

#[derive(Default)]
pub struct Verdict {
    /// One for each of today's groups.
    pub groups: Vec<Ruling>,
    pub drifted: Vec<TracedDrift>,
    /// The groups that are no clones any more.
    pub resolved: Vec<Accepted>,
    /// What `baseline prune` would drop from the file.
    pub prunable: Vec<Accepted>,
    pub new_suppressions: BTreeSet<CommentPlace>,
    pub doubt: Option<Doubt>,
    /// Every source file is as it was in a commit that it compared with.
    pub is_unchanged: bool,
    pub warnings: Vec<Warning>,
}

impl Verdict {
    /// Drops the drifts of `ungated` code, and gives the status `drifted` to each known group that has two
    /// copies of another.
    pub(super) fn with_drifted_groups(mut self, today: &Snapshot, ungated: &Ungated) -> Self {
        let is_ungated = |member: &Member| ungated.has(&today.corpus, member);
        self.drifted.retain(|TracedDrift { drift, .. }| !drift.copies().all(is_ungated));
        let mut copies: FxHashMap<_, Vec<(Span, usize)>> = FxHashMap::default();
        for (position, TracedDrift { drift, .. }) in self.drifted.iter().enumerate() {
            drift.copies().for_each(|copy| {
                copies.entry((copy.function, drift.scope as u8)).or_default().push((copy.span, position))
            });
        }
        let groups = today.groups.iter().zip(&mut self.groups);
        for (group, ruling) in groups.filter(|(_, ruling)| ruling.status == Some(Status::Known)) {
            let mut drifts = group.members.iter().flat_map(|member| {
                let beside = copies.get(&(member.function, group.scope as u8)).into_iter().flatten();
                beside.filter(|(span, _)| span.overlaps(member.span))
            });
            let mut seen = FxHashSet::default();
            if drifts.any(|(_, drift)| !seen.insert(drift)) {
                ruling.status = Some(Status::Drifted);
            }
        }
        self
    }
}
