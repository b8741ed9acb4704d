//! Finds each accepted copy, or record, in today's code.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::marks;
use super::model::{Accepted, Baseline, Entry};
use super::present::Present;
use super::tracking::Tracker;
use super::unit_hashes::{Multiset, UnitHashes, is_related, pair_off};
use crate::detect::{Corpus, FunctionId, Member, Scope, align, run_at};
use crate::fingerprint::fingerprint_of_units;
use crate::ir::Span;

/// A member of an accepted group: the group's position in the baseline, and its own in the group.
pub type RecordId = (usize, usize);

/// A baseline's accepted copies, each tied to the tracked function that it is or lies in.
pub struct Records<'a> {
    pub baseline: &'a Baseline,
    pub tracker: Tracker<'a>,
    /// For each member of each accepted group, its function's position in the tracker.
    pub function_of: Vec<Vec<Option<usize>>>,
}

/// An accepted copy as it is today.
pub struct LocatedCopy {
    pub member: Member,
    pub is_edited: bool,
}

impl<'a> Records<'a> {
    pub fn new(baseline: &'a Baseline, present: &Present) -> Self {
        let tracker = Tracker::new(baseline, present);
        Self { baseline, function_of: attach_records(baseline, &tracker), tracker }
    }

    pub fn entry(&self, (group, member): RecordId) -> &'a Entry {
        &self.baseline.groups[group].members[member]
    }

    /// The copies of an accepted group.
    pub fn ids(&self, group: usize) -> impl Iterator<Item = RecordId> + Clone + use<> {
        (0..self.function_of[group].len()).map(move |member| (group, member))
    }

    /// The function of today that an accepted copy is or lies in.
    pub fn function_now(&self, (group, member): RecordId) -> Option<FunctionId> {
        self.tracker.all[self.function_of[group][member]?].now
    }

    /// `None` if the copy is gone, or has left its function.
    pub fn locate(&self, present: &Present, id: RecordId) -> Option<LocatedCopy> {
        let (corpus, record) = (present.corpus, self.entry(id));
        let function = self.function_now(id)?;
        if record.is_partial() {
            return unedited_part(corpus, function, record);
        }
        let whole = Member::whole(corpus, function);
        let now = UnitHashes::of(whole.units(corpus));
        if self.baseline.groups[id.0].scope == Scope::Function {
            let is_same = whole.fingerprint.to_string() == record.fingerprint
                && pair_off(&record.statements.0, &now.0).0.iter().all(|&is_old| is_old);
            let remains = record.statements.shape_counts().overlap(&now.shape_counts());
            return is_related(remains, record.statements.weight())
                .then_some(LocatedCopy { member: whole, is_edited: !is_same });
        }

        // Finds where the run stood in the old function, and follows that position to today's.
        let before = &self.tracker.all[self.function_of[id.0][id.1]?].entry.statements;
        let run = &record.statements.0;
        let siblings = &self.baseline.groups[id.0].members[..id.1];
        let is_same_run_in_same_function = |&(earlier, entry): &(usize, &Entry)| {
            entry.statements == record.statements
                && self.function_of[id.0][earlier] == self.function_of[id.0][id.1]
        };
        let nth = siblings.iter().enumerate().rev().take(64).filter(is_same_run_in_same_function).count();
        let windows =
            before.0.windows(run.len().max(1)).enumerate().filter(|(_, window)| window == run).take(nth + 8);
        let places = windows.filter_map(|(start, _)| {
            if *before == now {
                Some(start..start + run.len())
            } else {
                follow(before, &now, start..start + run.len())
            }
        });
        let mut copies: Vec<LocatedCopy> =
            places.filter_map(|units| run_today(corpus, record, &whole, &now, units)).collect();
        // A run with the same statements and other control flow is not this one, and comes last.
        copies.sort_by_key(|copy| (copy.is_edited, now.0[copy.member.units.clone()] == run[..]));
        copies.into_iter().nth(nth)
    }
}

/// A copy that is a part of a statement is found only while it is just as it was, and so never drifts.
fn unedited_part(corpus: &Corpus, function: FunctionId, record: &Entry) -> Option<LocatedCopy> {
    let all = marks::steps_in_pieces(corpus, function)?;
    let length = record.steps.0.len();
    let now = marks::of_steps(corpus, Some(all.clone()));
    let offset = now.windows(length).position(|window| window == record.steps.0)?;
    let first = all.steps.start + offset;
    Some(LocatedCopy { member: Member::aligned(corpus, all.owner, first..first + length)?, is_edited: false })
}

fn run_today(
    corpus: &Corpus,
    record: &Entry,
    whole: &Member,
    now: &UnitHashes,
    units: Range<usize>,
) -> Option<LocatedCopy> {
    let (function, run) = (whole.function, &record.statements.0);
    let runs = run_at(corpus, function, &units);
    let exact = runs.iter().find(|member| member.fingerprint.to_string() == record.fingerprint);
    let all = &whole.units(corpus)[units.clone()];
    let fingerprint = fingerprint_of_units(all);
    let is_aligned = fingerprint.to_string() == record.fingerprint;
    let is_edited = now.0[units.clone()] != run[..] || (exact.is_none() && !runs.is_empty() && !is_aligned);
    let span = Span { start: all.first()?.span.start, end: all.iter().map(|unit| unit.span.end).max()? };
    let member = match exact.or(runs.first()) {
        Some(run) if !is_aligned => run.clone(),
        run => Member { span: run.map_or(span, |run| run.span), fingerprint, units, ..*whole },
    };
    Some(LocatedCopy { member, is_edited })
}

/// Where the units at `old` are now, with any that replaced those at their ends.
fn follow(before: &UnitHashes, now: &UnitHashes, old: Range<usize>) -> Option<Range<usize>> {
    let pairs = align(&before.shapes(), &now.shapes());
    let (first, end) =
        (pairs.partition_point(|pair| pair.0 < old.start), pairs.partition_point(|pair| pair.0 < old.end));
    let weight = |positions: &mut dyn Iterator<Item = usize>| positions.map(|at| before.0[at].weight()).sum();
    let inside = &pairs[first..end];
    if !is_related(weight(&mut inside.iter().map(|pair| pair.0)), weight(&mut old.clone())) {
        return None;
    }
    let (head, tail) = (inside.first()?, inside.last()?);
    let floor = first.checked_sub(1).map_or(0, |outside| pairs[outside].1 + 1);
    let ceiling = pairs.get(end).map_or(now.0.len(), |outside| outside.1);
    Some(head.1.saturating_sub(head.0 - old.start).max(floor)..(tail.1 + old.end - tail.0).min(ceiling))
}

fn attach_records(baseline: &Baseline, tracker: &Tracker) -> Vec<Vec<Option<usize>>> {
    let mut by_name: FxHashMap<(&str, &str), Vec<usize>> = FxHashMap::default();
    for (index, tracked) in tracker.all.iter().enumerate() {
        by_name.entry((&tracked.entry.path, &tracked.entry.name)).or_default().push(index);
    }
    let mut next_function = 0..;
    let mut attach = |scope: Scope, entry: &Entry, used: &mut Vec<usize>| {
        if scope == Scope::Function {
            return next_function.next();
        }
        let namesakes = by_name.get(&(entry.path.as_str(), entry.name.as_str()))?;
        if let [only] = namesakes[..] {
            return Some(only);
        }
        let hashes = |entry: &Entry| {
            Multiset::from_iter(
                [entry.statements.0.clone(), baseline.precision.shapes(&entry.steps.0)].concat(),
            )
        };
        let run = hashes(entry);
        let fit = |tracked: &usize| {
            let function = tracker.all[*tracked].entry;
            // Overloads may have the same statements, and only one of them in a row.
            let mut windows = function.statements.0.windows(entry.statements.0.len().max(1));
            let has_run = windows.any(|window| window == entry.statements.0);
            (has_run, run.overlap(&hashes(function)), !used.contains(tracked))
        };
        let best = namesakes.iter().copied().take(256).max_by_key(fit);
        used.extend(best);
        best
    };
    let of_group = |group: &Accepted| {
        let mut used = Vec::new();
        group.members.iter().map(|entry| attach(group.scope, entry, &mut used)).collect()
    };
    baseline.groups.iter().map(of_group).collect()
}
