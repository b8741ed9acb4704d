//! The gate's judgement: which copies a change added, and what became of each accepted group.

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::drift::{self, Drift};
use super::hosts::{Hosts, Present, is_mostly, is_related};
use super::sketch::{Bag, Mark};
use super::{Baseline, Entry};
use crate::detect::{Group, Member, Scope};
use crate::fingerprint::size_of;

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

/// A member of an accepted group: the group's position in the baseline, and its own in the group.
pub type RecordId = (usize, usize);

#[derive(Clone, Default)]
pub struct Standing {
    pub is_added: bool,
    /// The accepted copies that this one continues.
    pub records: Vec<RecordId>,
}

pub struct Judgement {
    pub status: Status,
    /// One for each member.
    pub members: Vec<Standing>,
}

pub struct Comparison<'a> {
    pub baseline: &'a Baseline,
    /// One for each of today's groups.
    pub groups: Vec<Judgement>,
    pub drifted: Vec<Drift>,
    /// The positions of accepted groups that are no clones any more.
    pub resolved: Vec<usize>,
    pub(super) hosts: Hosts<'a>,
    /// For each member of each accepted group, the function that it is or lies in.
    pub(super) host_of: Vec<Vec<Option<usize>>>,
    /// The accepted copies that some copy of today continues.
    pub(super) continued: FxHashSet<RecordId>,
}

impl<'a> Comparison<'a> {
    pub fn new(baseline: &'a Baseline, present: &Present) -> Self {
        let hosts = Hosts::new(baseline, present);
        let host_of = attach_records(baseline, &hosts);
        let mut records_in: FxHashMap<usize, Vec<RecordId>> = FxHashMap::default();
        for (group, members) in host_of.iter().enumerate() {
            for (member, host) in
                members.iter().enumerate().filter_map(|(member, host)| Some((member, (*host)?)))
            {
                records_in.entry(host).or_default().push((group, member));
            }
        }
        let mut this = Self {
            baseline,
            groups: Vec::new(),
            drifted: Vec::new(),
            resolved: Vec::new(),
            hosts,
            host_of,
            continued: FxHashSet::default(),
        };
        this.groups = present.groups.iter().map(|group| this.judge(present, group, &records_in)).collect();
        let mut alive = FxHashSet::default();
        for judgement in &this.groups {
            this.continued.extend(judgement.members.iter().flat_map(|standing| &standing.records));
            alive.extend(shared_groups(&judgement.members));
        }
        for (index, accepted) in baseline.groups.iter().enumerate() {
            if let Some(drift) = drift::find(&this, present, index) {
                this.drifted.push(drift);
            } else if !alive.contains(&index)
                && accepted.members.iter().all(|entry| present.sees(entry))
                && this.intact(present, index) < 2
            {
                this.resolved.push(index);
            }
        }
        // An edit that a function group shows is not shown again for a block in that function.
        let is_function = |drift: &Drift| baseline.groups[drift.accepted].scope == Scope::Function;
        let functions = |drift: &Drift| {
            drift
                .edits
                .iter()
                .map(|edit| &edit.member)
                .chain(&drift.twins)
                .map(|member| member.function)
                .collect::<FxHashSet<_>>()
        };
        let shown: Vec<_> = this.drifted.iter().filter(|drift| is_function(drift)).map(functions).collect();
        this.drifted.retain(|drift| {
            is_function(drift) || !shown.iter().any(|shown| functions(drift).is_subset(shown))
        });
        let drifted: FxHashSet<usize> = this.drifted.iter().map(|drift| drift.accepted).collect();
        for (judgement, group) in this
            .groups
            .iter_mut()
            .zip(present.groups)
            .filter(|(judgement, _)| judgement.status == Status::Known)
        {
            if shared_groups(&judgement.members)
                .iter()
                .any(|accepted| drifted.contains(accepted) && baseline.groups[*accepted].scope == group.scope)
            {
                judgement.status = Status::Drifted;
            }
        }
        this
    }

    pub(super) fn record(&self, (group, member): RecordId) -> &'a Entry {
        &self.baseline.groups[group].members[member]
    }

    /// How many copies of an accepted block are untouched. Another group may now report them.
    fn intact(&self, present: &Present, group: usize) -> usize {
        let accepted = &self.baseline.groups[group];
        let is_intact = |&member: &usize| {
            drift::whereabouts(self, present, (group, member)).is_some_and(|copy| !copy.is_edited)
        };
        if accepted.scope == Scope::Block {
            (0..accepted.members.len()).filter(is_intact).take(2).count()
        } else {
            0
        }
    }

    fn judge(
        &self,
        present: &Present,
        group: &Group,
        records_in: &FxHashMap<usize, Vec<RecordId>>,
    ) -> Judgement {
        let corpus = present.corpus;
        let marked = |member: &Member| {
            member
                .units(corpus)
                .iter()
                .map(|unit| Mark::of(unit).shape())
                .zip(self.hosts.origins_of(member))
                .collect::<Vec<_>>()
        };
        let marks: Vec<Vec<(Mark, Option<usize>)>> = group.members.iter().map(marked).collect();
        let old_marks = |marks: &[(Mark, Option<usize>)]| {
            marks.iter().filter(|(_, origin)| origin.is_some()).map(|(mark, _)| *mark).collect::<Vec<_>>()
        };
        let weight =
            |marks: &[(Mark, Option<usize>)]| marks.iter().map(|(mark, _)| mark.weight()).sum::<u32>();

        let mut is_accepted_clone = false;
        let mut standings: Vec<Standing> = Vec::new();
        for marks in &marks {
            let old: Bag = old_marks(marks).into_iter().collect();
            let mut hosts: Vec<usize> = marks.iter().filter_map(|(_, origin)| *origin).collect();
            hosts.sort_unstable();
            hosts.dedup();
            let records =
                hosts.iter().filter_map(|host| records_in.get(host)).flatten().copied().filter(|&id| {
                    let record = &self.record(id).statements;
                    let overlap = old.overlap(&record.shapes().into_iter().collect());
                    is_accepted_clone |= self.baseline.groups[id.0].scope == group.scope
                        && is_mostly(overlap, record.weight().min(weight(marks)));
                    is_related(overlap, record.weight().min(weight(marks)))
                });
            standings.push(Standing { is_added: false, records: records.collect() });
        }

        let shared = shared_groups(&standings);
        let old_anywhere: Bag = marks.iter().flat_map(|marks| old_marks(marks)).collect();
        let old_parts: Vec<(Bag, u32)> = marks
            .iter()
            .map(|marks| {
                (
                    old_marks(marks).into_iter().collect(),
                    old_marks(marks).iter().map(|mark| mark.weight()).sum(),
                )
            })
            .collect();
        for (position, ((standing, marks), member)) in
            standings.iter_mut().zip(&marks).zip(&group.members).enumerate()
        {
            let (own, old_weight) = &old_parts[position];
            let units = member.units(corpus).iter().zip(marks);
            let pasted = units
                .filter(|(_, (mark, origin))| origin.is_none() && old_anywhere.has(*mark) && !own.has(*mark))
                .map(|(unit, _)| unit);
            // Accepted twins stay accepted, however large an edit they both get.
            let has_twin = standing.records.iter().any(|(accepted, _)| shared.contains(accepted));
            // So do twins that were just too small to report, if the edit is not most of them.
            let was_twin = || {
                let old_units = member
                    .units(corpus)
                    .iter()
                    .zip(marks)
                    .filter(|(_, (_, origin))| origin.is_some())
                    .map(|(unit, _)| unit);
                let mut others =
                    old_parts.iter().enumerate().filter(|(other, _)| *other != position).take(64);
                is_related(*old_weight, weight(marks))
                    && size_of(old_units) >= self.baseline.detection.relaxed().min_size
                    && others.any(|(_, (other, other_weight))| {
                        5 * own.overlap(other) >= 4 * old_weight.max(other_weight)
                    })
            };
            let is_old = has_twin || is_mostly(*old_weight, weight(marks)) || was_twin();
            standing.is_added = !is_old
                || size_of(pasted)
                    >= self.baseline.detection.min_size.max(crate::detect::Detection::default().min_size);
        }
        let status = match standings.iter().any(|standing| standing.is_added) {
            false => Status::Known,
            true if is_accepted_clone && standings.iter().any(|standing| !standing.is_added) => Status::Grown,
            true => Status::New,
        };
        Judgement { status, members: standings }
    }
}

/// The accepted groups that at least two of these members continue.
fn shared_groups(members: &[Standing]) -> FxHashSet<usize> {
    let mut seen: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
    let mut shared = FxHashSet::default();
    for (position, standing) in members.iter().enumerate() {
        for &(accepted, record) in &standing.records {
            let (first, first_record) = *seen.entry(accepted).or_insert((position, record));
            if first != position && first_record != record {
                shared.insert(accepted);
            }
        }
    }
    shared
}

fn attach_records(baseline: &Baseline, hosts: &Hosts) -> Vec<Vec<Option<usize>>> {
    let mut by_name: FxHashMap<(&str, &str), Vec<usize>> = FxHashMap::default();
    for (index, host) in hosts.all.iter().enumerate() {
        by_name.entry((&host.entry.path, &host.entry.name)).or_default().push(index);
    }
    let mut next_function = 0..;
    let attach = |scope: Scope,
                  entry: &Entry,
                  next_function: &mut std::ops::RangeFrom<usize>,
                  used: &mut Vec<usize>| {
        if scope == Scope::Function {
            return next_function.next();
        }
        let namesakes = by_name.get(&(entry.path.as_str(), entry.name.as_str()))?;
        if let [only] = namesakes[..] {
            return Some(only);
        }
        let run: Bag = entry.statements.0.iter().copied().collect();
        let fit = |host: &usize| {
            (
                run.overlap(&hosts.all[*host].entry.statements.0.iter().copied().collect()),
                !used.contains(host),
            )
        };
        let best = namesakes.iter().copied().take(256).max_by_key(fit);
        used.extend(best);
        best
    };
    let of_group = |group: &super::Accepted| {
        let mut used = Vec::new();
        group.members.iter().map(|entry| attach(group.scope, entry, &mut next_function, &mut used)).collect()
    };
    baseline.groups.iter().map(of_group).collect()
}
