//! The gate's judgement: which copies a change added, and what became of each accepted group.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::drift::Drift;
use super::marks::Marks;
use super::model::{Entry, SearchRevision};
use super::present::Present;
use super::records::{RecordId, Records};
use super::unit_hashes::{Multiset, UnitHash, is_mostly, is_related};
use super::{Baseline, drift};
use crate::detect::{Corpus, Group, Member, Scope, overlap};
use crate::fingerprint::size_of;

/// The share of their old statements that two copies must have had in common, to have been twins.
const TWINS: f64 = 0.8;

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

#[derive(Clone, Default)]
pub struct MemberJudgement {
    pub is_added: bool,
    /// The accepted copies of which this one is the present form.
    pub records: Vec<RecordId>,
}

/// How a group of today stands to one earlier state.
#[derive(Clone)]
pub struct Judgement {
    /// It is an accepted group with a further copy.
    pub has_grown: bool,
    /// One for each member.
    pub members: Vec<MemberJudgement>,
}

impl Judgement {
    pub fn has_added(&self) -> bool {
        self.members.iter().any(|judged| judged.is_added)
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
            for (member, tracked) in
                members.iter().enumerate().filter_map(|(member, tracked)| Some((member, (*tracked)?)))
            {
                records_in.entry(tracked).or_default().push((group, member));
            }
        }
        let mut this = Self {
            baseline,
            groups: Vec::new(),
            drifted: Vec::new(),
            resolved: Vec::new(),
            records,
            continued: FxHashSet::default(),
        };
        this.groups =
            present.groups.par_iter().map(|group| this.judge(present, group, &records_in)).collect();
        let mut alive = FxHashSet::default();
        for judgement in &this.groups {
            this.continued.extend(judgement.members.iter().flat_map(|judged| &judged.records));
            alive.extend(shared_groups(&judgement.members));
        }
        let drifts: Vec<_> = (0..baseline.groups.len())
            .into_par_iter()
            .map(|index| drift::find(&this.records, present, index))
            .collect();
        for (index, (accepted, drift)) in baseline.groups.iter().zip(drifts).enumerate() {
            if let Some(drift) = drift {
                this.drifted.push(drift);
            } else if !alive.contains(&index)
                && accepted.members.iter().all(|entry| present.sees(entry))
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
        let tracked = self.records.tracker.position_of(member.function);
        let groups = self.records.function_of.iter().enumerate();
        let ids = groups.flat_map(|(group, members)| {
            (0..members.len())
                .filter(move |&at| tracked.is_some() && members[at] == tracked)
                .map(move |at| (group, at))
        });
        let holds = |copy: &Member| 2 * overlap(&copy.units, &member.units) > member.units.len();
        ids.filter_map(|id| self.records.locate(present, id))
            .any(|copy| !copy.is_edited && holds(&copy.member))
    }

    fn judge(
        &self,
        present: &Present,
        group: &Group,
        records_in: &FxHashMap<usize, Vec<RecordId>>,
    ) -> Judgement {
        let corpus = present.corpus;
        let marked = |member: &Member| {
            let Marks { hashes, positions } = Marks::of(corpus, member);
            Vec::from_iter(
                hashes.into_iter().zip(self.records.tracker.origins_at(member.function, positions)),
            )
        };
        let hashes: Vec<Vec<(UnitHash, Option<usize>)>> = group.members.iter().map(marked).collect();
        let old_hashes = |hashes: &[(UnitHash, Option<usize>)]| {
            hashes.iter().filter(|(_, origin)| origin.is_some()).map(|(hash, _)| *hash).collect::<Vec<_>>()
        };
        let weight =
            |hashes: &[(UnitHash, Option<usize>)]| hashes.iter().map(|(hash, _)| hash.weight()).sum::<u32>();

        let mut is_accepted_clone = false;
        let mut members: Vec<MemberJudgement> = Vec::new();
        for (hashes, member) in hashes.iter().zip(&group.members) {
            let old: Multiset = old_hashes(hashes).into_iter().collect();
            let mut functions: Vec<usize> = hashes.iter().filter_map(|(_, origin)| *origin).collect();
            functions.sort_unstable();
            functions.dedup();
            let records =
                functions.iter().filter_map(|tracked| records_in.get(tracked)).flatten().copied().filter(
                    |&id| {
                        let record = self.records.entry(id);
                        let overlap = old.overlap(&record.marks().into_iter().collect());
                        is_accepted_clone |= self.baseline.groups[id.0].scope == group.scope
                            && is_mostly(overlap, record.weight().min(weight(hashes)));
                        is_related(overlap, record.weight().min(weight(hashes)))
                    },
                );
            let mut records: Vec<RecordId> = records.collect();
            if let Some(tracked) =
                self.records.tracker.position_of(member.function).filter(|_| records.is_empty())
            {
                // A short copy that has vanished from this function, where one of its size now stands, was edited in place.
                let vanished = &self.records.tracker.all[tracked].vanished;
                records.extend(records_in.get(&tracked).into_iter().flatten().filter(|&&id| {
                    let record = self.records.entry(id);
                    record.is_short(self.baseline.detection.sensitivity)
                        && record.statements.0.len().abs_diff(hashes.len()) <= 1
                        && is_mostly(
                            vanished.overlap(&record.statements.shapes().into_iter().collect()),
                            record.statements.weight(),
                        )
                }));
            }
            members.push(MemberJudgement { is_added: false, records });
        }

        let shared = shared_groups(&members);
        let old_anywhere: Multiset = hashes.iter().flat_map(|hashes| old_hashes(hashes)).collect();
        let old_parts: Vec<(Multiset, u32)> = hashes
            .iter()
            .map(|hashes| {
                (
                    old_hashes(hashes).into_iter().collect(),
                    old_hashes(hashes).iter().map(|hash| hash.weight()).sum(),
                )
            })
            .collect();
        let is_marked = self.baseline.marked_test_copies(corpus, group);
        for (position, ((judged, hashes), member)) in
            members.iter_mut().zip(&hashes).zip(&group.members).enumerate()
        {
            let (own, old_weight) = &old_parts[position];
            // The marks of a part of a statement are not those of its units.
            let units = member.units(corpus).iter().zip(hashes).filter(|_| !member.is_partial);
            let pasted = units
                .clone()
                .filter(|(_, (hash, origin))| origin.is_none() && old_anywhere.has(*hash) && !own.has(*hash))
                .map(|(unit, _)| unit);
            // Accepted twins stay accepted, however large an edit they both get.
            let has_twin = judged.records.iter().any(|(accepted, _)| shared.contains(accepted));
            // So do twins that were just too small to report, if the edit is not most of them.
            let was_twin = || {
                let old_units = units.filter(|(_, (_, origin))| origin.is_some()).map(|(unit, _)| unit);
                let mut others =
                    old_parts.iter().enumerate().filter(|(other, _)| *other != position).take(64);
                is_related(*old_weight, weight(hashes))
                    && size_of(old_units) >= self.baseline.detection.relaxed().min_size
                    && others.any(|(_, (other, other_weight))| {
                        f64::from(own.overlap(other)) >= TWINS * f64::from(*old_weight.max(other_weight))
                    })
            };
            let is_old = has_twin
                || is_mostly(*old_weight, weight(hashes))
                || was_twin()
                || self.has_old_steps(corpus, member);
            let has_paste = size_of(pasted)
                >= self.baseline.detection.min_size.max(crate::detect::Detection::default().min_size);
            judged.is_added = (!is_old || has_paste) && !is_marked[position];
        }
        let has_grown = is_accepted_clone && members.iter().any(|judged| !judged.is_added);
        Judgement { has_grown, members }
    }

    /// One edit to a large literal makes its whole statement new, and leaves most of its pieces old.
    fn has_old_steps(&self, corpus: &Corpus, member: &Member) -> bool {
        let marks = Marks::by_steps(corpus, member).filter(|_| !self.baseline.detection.is_low());
        marks.is_some_and(|marks| {
            let origins = self.records.tracker.origins_at(member.function, marks.positions.clone());
            let old = marks.hashes.iter().zip(origins).filter(|(_, origin)| origin.is_some());
            is_mostly(old.map(|(hash, _)| hash.weight()).sum(), marks.weight())
        })
    }
}

/// The accepted groups that at least two of these members come from.
fn shared_groups(members: &[MemberJudgement]) -> FxHashSet<usize> {
    let mut seen: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
    let mut shared = FxHashSet::default();
    for (position, judged) in members.iter().enumerate() {
        for &(accepted, record) in &judged.records {
            let (first, first_record) = *seen.entry(accepted).or_insert((position, record));
            if first != position && first_record != record {
                shared.insert(accepted);
            }
        }
    }
    shared
}
