//! The gate's judgement: which copies a change added, and what became of each accepted group.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::drift::Drift;
use super::judge::{Judge, Judgement, shared_groups};
use super::model::{Entry, SearchRevision};
use super::present::Present;
use super::records::{RecordId, Records};
use super::{Baseline, drift};
use crate::detect::{Corpus, Member, Scope, is_most_of, overlap};

/// How a group stands to the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Code was copied that had no accepted copy.
    New,
    /// An accepted clone has one more copy.
    Grown,
    /// One copy was edited and its twins were not.
    Drifted,
    /// All of it was there before.
    Known,
}

impl Status {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Grown => "grown",
            Self::Drifted => "drifted",
            Self::Known => "known",
        }
    }
}

pub struct Comparison<'a> {
    pub baseline: &'a Baseline,
    /// One for each of today's groups.
    pub groups: Vec<Judgement>,
    pub drifted: Vec<Drift>,
    /// The positions of accepted groups that are no clones any more.
    pub resolved: Vec<usize>,
    pub(super) records: Records<'a>,
    /// The accepted copies that are still in one of today's groups.
    pub(super) continued: FxHashSet<RecordId>,
}

impl<'a> Comparison<'a> {
    pub fn new(baseline: &'a Baseline, present: &Present) -> Self {
        let records = Records::new(baseline, present);
        let mut records_in: FxHashMap<usize, Vec<RecordId>> = FxHashMap::default();
        for (group, members) in records.function_of.iter().enumerate() {
            for (member, &tracked) in members.iter().enumerate() {
                if let Some(tracked) = tracked {
                    records_in.entry(tracked).or_default().push((group, member));
                }
            }
        }
        let judge = Judge { corpus: present.corpus, records: &records, records_in: &records_in };
        let groups = present.groups.par_iter().map(|group| judge.judge(group)).collect();
        let mut this = Self {
            baseline,
            groups,
            drifted: Vec::new(),
            resolved: Vec::new(),
            records,
            continued: FxHashSet::default(),
        };
        let mut alive = FxHashSet::default();
        for judgement in &this.groups {
            this.continued.extend(judgement.members.iter().flat_map(|judged| &judged.records));
            alive.extend(shared_groups(judgement.members.iter().map(|judged| &judged.records)));
        }
        let drifts: Vec<_> = (0..baseline.groups.len())
            .into_par_iter()
            .map(|index| drift::find(&this.records, present, index))
            .collect();
        for (index, (accepted, drift)) in baseline.groups.iter().zip(drifts).enumerate() {
            if let Some(drift) = drift {
                this.drifted.push(drift);
            } else if !alive.contains(&index)
                && accepted.members.iter().all(|entry| present.sees(entry) && !present.is_hidden(entry))
                && !this.is_still_there(present, index)
            {
                this.resolved.push(index);
            }
        }
        // An edit that a function group shows is not shown again for a block in that function.
        let is_function = |drift: &Drift| drift.scope == Scope::Function;
        let functions =
            |drift: &Drift| drift.copies().map(|member| member.function).collect::<FxHashSet<_>>();
        let shown: Vec<_> = this.drifted.iter().filter(|drift| is_function(drift)).map(functions).collect();
        this.drifted.retain(|drift| {
            is_function(drift) || !shown.iter().any(|shown| functions(drift).is_subset(shown))
        });

        this
    }

    /// Whether an accepted group that no group of today continues still has two copies. The model may have changed
    /// its mind, since other code changes the statistics, and that resolves nothing.
    fn is_still_there(&self, present: &Present, group: usize) -> bool {
        let accepted = &self.baseline.groups[group];
        let remains = |&member: &usize| {
            let record = &accepted.members[member];
            self.records.locate(present, (group, member)).is_some_and(|copy| {
                if self.baseline.detection.is_low() {
                    !copy.is_edited && (accepted.scope == Scope::Block || accepted.is_drift)
                } else {
                    // An earlier search may still have grouped copies that were edited further.
                    self.baseline.search != SearchRevision::CURRENT
                        || record.is_mostly_like(&Entry::new(present.corpus, &copy.member))
                }
            })
        };
        (0..accepted.members.len()).filter(remains).nth(1).is_some()
    }

    /// The function of the baseline that had most of a member's code.
    pub fn origin(&self, corpus: &Corpus, member: &Member) -> Option<&'a Entry> {
        let tracker = &self.records.tracker;
        let mut origins: Vec<usize> = tracker.origins_of(corpus, member).flatten().collect();
        origins.sort_unstable();
        let most = origins.chunk_by(usize::eq).max_by_key(|same| same.len()).map(|same| same[0]);
        most.or(tracker.position_of(member.function)).map(|tracked| tracker.all[tracked].entry)
    }

    /// Whether the baseline accepts some code just as it is now.
    pub fn accepts_as_is(&self, present: &Present, member: &Member) -> bool {
        let Some(tracked) = self.records.tracker.position_of(member.function) else { return false };
        let ids = (0..self.baseline.groups.len()).flat_map(|group| self.records.ids(group));
        let ids = ids.filter(|&(group, at)| self.records.function_of[group][at] == Some(tracked));
        let holds = |copy: &Member| is_most_of(overlap(&copy.units, &member.units), &member.units);
        ids.filter_map(|id| self.records.locate(present, id))
            .any(|copy| !copy.is_edited && holds(&copy.member))
    }
}
