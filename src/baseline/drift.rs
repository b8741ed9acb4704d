//! Finds accepted groups in which an edit reached one copy and not its twins.

use std::ops::Range;

use super::Entry;
use super::compare::{Comparison, RecordId};
use super::hosts::{Present, is_related};
use super::sketch::{Bag, Mark, Sketch, pair_off};
use crate::detect::{self, Corpus, Member, Scope};
use crate::ir::Span;

pub struct Drift {
    /// The group's position in the baseline.
    pub accepted: usize,
    pub edits: Vec<Edit>,
    /// The copies that are as they were.
    pub twins: Vec<Member>,
}

pub struct Edit {
    pub member: Member,
    /// What the copy has gained.
    pub added: Vec<Span>,
    /// What it has lost, as the first twin still has it.
    pub removed: Vec<Span>,
}

/// An accepted copy as it is today.
pub(super) struct Copy {
    pub member: Member,
    pub is_edited: bool,
}

/// `None` if the copy is gone, or has left its function.
pub(super) fn whereabouts(comparison: &Comparison, present: &Present, id: RecordId) -> Option<Copy> {
    let (corpus, record) = (present.corpus, comparison.record(id));
    let function = comparison.hosts.all[comparison.host_of[id.0][id.1]?].now?;
    let whole = Member::whole(corpus, function);
    let now = Sketch::of(whole.units(corpus));
    if comparison.baseline.groups[id.0].scope == Scope::Function {
        let is_same = whole.fingerprint.to_string() == record.fingerprint
            && pair_off(&record.statements.0, &now.0).0.iter().all(|&is_old| is_old);
        let remains = Bag::from_iter(record.statements.shapes()).overlap(&now.shapes().into_iter().collect());
        return is_related(remains, record.statements.weight())
            .then_some(Copy { member: whole, is_edited: !is_same });
    }

    // The run is found through its place in the function as that was.
    let before = &comparison.hosts.all[comparison.host_of[id.0][id.1]?].entry.statements;
    let run = &record.statements.0;
    let siblings = &comparison.baseline.groups[id.0].members[..id.1];
    let same_host = |&(earlier, entry): &(usize, &Entry)| {
        entry.statements == record.statements
            && comparison.host_of[id.0][earlier] == comparison.host_of[id.0][id.1]
    };
    let nth = siblings.iter().enumerate().rev().take(64).filter(same_host).count();
    let windows =
        before.0.windows(run.len().max(1)).enumerate().filter(|(_, window)| window == run).take(nth + 8);
    let places = windows.filter_map(|(start, _)| {
        if *before == now {
            Some(start..start + run.len())
        } else {
            follow(before, &now, start..start + run.len())
        }
    });
    let mut copies: Vec<Copy> =
        places.filter_map(|units| run_today(corpus, record, &whole, &now, units)).collect();
    // A run with the same statements and other control flow is not this one, and comes last.
    copies.sort_by_key(|copy| (copy.is_edited, now.0[copy.member.units.clone()] == run[..]));
    copies.into_iter().nth(nth)
}

fn run_today(
    corpus: &Corpus,
    record: &Entry,
    whole: &Member,
    now: &Sketch,
    units: Range<usize>,
) -> Option<Copy> {
    let (function, run) = (whole.function, &record.statements.0);
    let runs = detect::run_at(corpus, function, &units);
    let exact = runs.iter().find(|member| member.fingerprint.to_string() == record.fingerprint);
    let is_edited = now.0[units.clone()] != run[..] || (exact.is_none() && !runs.is_empty());
    let all = &whole.units(corpus)[units.clone()];
    let span = Span { start: all.first()?.span.start, end: all.iter().map(|unit| unit.span.end).max()? };
    Some(Copy {
        member: exact.or(runs.first()).cloned().unwrap_or(Member { span, units, ..*whole }),
        is_edited,
    })
}

/// Where the units at `old` are now, with any that replaced those at their ends.
fn follow(before: &Sketch, now: &Sketch, old: Range<usize>) -> Option<Range<usize>> {
    let pairs = detect::align(&before.shapes(), &now.shapes());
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

pub(super) fn find(comparison: &Comparison, present: &Present, accepted: usize) -> Option<Drift> {
    let corpus = present.corpus;
    let members = 0..comparison.baseline.groups[accepted].members.len();
    let copies = members.filter_map(|member| {
        Some((comparison.record((accepted, member)), whereabouts(comparison, present, (accepted, member))?))
    });
    let (edited, twins): (Vec<_>, Vec<_>) = copies.partition(|(_, copy)| copy.is_edited);
    let (_, first_twin) = twins.first().filter(|_| !edited.is_empty())?;
    let twin_marks: Bag = twins.iter().flat_map(|(record, _)| record.statements.0.iter().copied()).collect();
    let twin_shapes: Bag = twin_marks.marks().map(Mark::shape).collect();

    let edit = |(record, copy): (&Entry, Copy)| {
        let now = Sketch::of(copy.member.units(corpus));
        let (is_old, lost) = pair_off(&record.statements.0, &now.0);
        let (shape_is_old, lost_shapes) = pair_off(&record.statements.shapes(), &now.shapes());
        let gained: Vec<Mark> = now
            .shapes()
            .into_iter()
            .zip(shape_is_old)
            .filter(|(_, is_old)| !is_old)
            .map(|(shape, _)| shape)
            .collect();
        // An edit to what the copies never shared, or one that catches up with a twin, parts nothing.
        let parts = if lost.marks().next().is_some() {
            lost.marks().any(|mark| twin_marks.has(mark))
                || lost_shapes.marks().any(|shape| twin_shapes.has(shape))
        } else if gained.is_empty() {
            twins.iter().any(|(twin, _)| twin.fingerprint == record.fingerprint)
        } else {
            gained.iter().any(|&shape| !twin_shapes.has(shape))
        };
        let added = copy
            .member
            .units(corpus)
            .iter()
            .zip(is_old)
            .filter(|(_, is_old)| !is_old)
            .map(|(unit, _)| unit.span)
            .collect();
        let (mut lost, mut lost_shapes) = (lost, lost_shapes);
        let twin_units = first_twin.member.units(corpus);
        let (is_shared, _) = pair_off(&now.0, &Sketch::of(twin_units).0);
        let unshared =
            twin_units.iter().zip(is_shared).filter(|(_, is_shared)| !is_shared).map(|(unit, _)| unit);
        let removed = unshared
            .filter(|unit| lost.take(Mark::of(unit)) | lost_shapes.take(Mark::of(unit).shape()))
            .map(|unit| unit.span)
            .collect();
        parts.then_some(Edit { member: copy.member, added, removed })
    };
    let edits: Vec<Edit> = edited.into_iter().filter_map(edit).collect();
    (!edits.is_empty()).then(|| Drift {
        accepted,
        edits,
        twins: twins.into_iter().map(|(_, copy)| copy.member).collect(),
    })
}
