//! Chooses the pairs of copies to compare, and words what is found.

use rayon::prelude::*;

use super::compare::{MissedRename, may_miss_rename, missed_renames};
use crate::analysis::analyser::{Analyser, Excerpt};
use crate::analysis::differences::Side;
use crate::analysis::rules::rule::{Rule, Violation};
use crate::detect::{Corpus, Group, GroupKind, Member, Scope};
use crate::fingerprint::Unit;
use crate::ir::Span;

/// In a larger group, each copy is compared with this many others.
const MAX_PARTNERS: usize = 3;

/// Above this many copies, each is compared with the first only.
const MAX_PARTNERED: usize = 50;
/// Each comparison reads the whole function, so one with thousands of blocks would take quadratic time.
const MAX_UNITS: usize = 2000;

pub fn inconsistent_renames(analyser: &Analyser, groups: &[Group]) -> Vec<Violation> {
    let mut pairs = Vec::new();
    for group in groups.iter().filter(|group| group.scope == Scope::Block || group.kind == GroupKind::Near) {
        let members = &group.members;
        let partners = if members.len() > MAX_PARTNERED { 1 } else { MAX_PARTNERS };
        for (position, later) in members.iter().enumerate() {
            pairs.extend(
                members[..position.min(partners)].iter().map(|earlier| (group.scope, earlier, later)),
            );
        }
    }
    // Collected first, so that the pairs of one large group are shared among the threads.
    let found = pairs.into_par_iter().filter_map(|(scope, one, other)| compare(analyser, scope, one, other));
    found.flatten_iter().collect()
}

fn compare(analyser: &Analyser, scope: Scope, one: &Member, other: &Member) -> Option<Vec<Violation>> {
    let (corpus, ids) = (analyser.corpus, [one.function, other.function]);
    let language = corpus.file(ids[0]).language;
    if ids.iter().any(|&id| corpus.function(id).units.len() > MAX_UNITS) {
        return None;
    }
    if !ids.iter().any(|&id| analyser.checks(id)) || language != corpus.file(ids[1]).language {
        return None;
    }
    let spans = match scope {
        Scope::Function => (one.fingerprint != other.fingerprint).then_some([one.span, other.span])?,
        Scope::Block => widened(corpus, one, other)?,
    };
    let [left, right] = [0, 1].map(|side| match scope {
        Scope::Function => analyser.source(ids[side]),
        Scope::Block => spans[side].of(&corpus.file(ids[side]).text),
    });
    may_miss_rename(language, left, right).then_some(())?;

    let starts = ids.map(|id| corpus.function(id).span.start);
    let inner = [0, 1]
        .map(|side| Span { start: spans[side].start - starts[side], end: spans[side].end - starts[side] });
    let missed = analyser.run(&format!("renames {scope:?} {inner:?}"), &ids, |reading| {
        let excerpts = [analyser.lower_once(ids[0], reading)?, analyser.lower_once(ids[1], reading)?];
        let [one, other] = [0, 1].map(|side| {
            let Excerpt { file, text, start } = &*excerpts[side];
            let span = Span { start: start + inner[side].start, end: start + inner[side].end };
            Side::new(file, text, language, scope, span)
        });
        let Some((one, other)) = one.zip(other) else { return Some(Default::default()) };
        let missed_in = |side: usize, original, copy| -> Vec<MissedRename> {
            let from_start = |missed: MissedRename| MissedRename {
                at: missed.at - excerpts[side].start,
                original: missed.original - excerpts[1 - side].start,
                ..missed
            };
            missed_renames(original, copy).into_iter().map(from_start).collect()
        };
        Some([missed_in(0, &other, &one), missed_in(1, &one, &other)])
    })?;
    let violations = missed.into_iter().enumerate().filter(|&(side, _)| analyser.checks(ids[side])).flat_map(|(side, missed)| {
            missed.into_iter().map(move |MissedRename { at, original, old, new, renamed }| {
                let places = if renamed == 1 { "the other place".to_owned() } else { format!("the other {renamed} places") };
                let original = analyser.place(ids[1 - side], starts[1 - side] + original);
                let message = format!("`{old}` may be meant to be `{new}`: this copy of {original} has `{new}` in {places} where that one has `{old}`");
                Violation { function: ids[side], offset: starts[side] + at, rule: Rule::InconsistentRename, message }
            })
        });
    Some(violations.collect())
}

/// A missed rename ends a block clone. This takes in the statements around two copies for as
/// long as their outlines agree. `None` if there are none.
fn widened(corpus: &Corpus, one: &Member, other: &Member) -> Option<[Span; 2]> {
    let [left, right] = [one, other].map(|member| &corpus.function(member.function).units[..]);
    let agrees = |(left, right): &(&Unit, &Unit)| left.outline == right.outline;
    // Two copies in one function must not grow into each other.
    let room = if one.function == other.function {
        one.units.start.abs_diff(other.units.start).saturating_sub(one.units.len())
    } else {
        usize::MAX
    };
    let later = left[one.units.end..].iter().zip(&right[other.units.end..]);
    let after = later.take_while(agrees).take(room).count();
    let earlier = left[..one.units.start].iter().rev().zip(right[..other.units.start].iter().rev());
    let before = earlier.take_while(agrees).take(room - after).count();
    let widen = |member: &Member| {
        let (function, lines) = (corpus.function(member.function), corpus.file(member.function).lines());
        let units = &function.units[member.units.start - before..member.units.end + after];
        // A unit's span may start after its statement does.
        let start =
            units.first().map_or(member.span.start, |first| lines.start(lines.line(first.span.start)));
        let end = units.iter().map(|unit| unit.span.end).fold(member.span.end, u32::max);
        Span { start: start.min(member.span.start).max(function.body.start), end: end.min(function.body.end) }
    };
    (before + after > 0).then(|| [widen(one), widen(other)])
}
