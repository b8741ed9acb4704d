//! Finds the merges in a change: calls that took the place of code, and functions that gave way to a twin.

use std::collections::BTreeSet;

use serde::Serialize;

use super::check::{Checked, Checker};
use super::likeness::Traits;
use super::resolve::Change;
use super::routine::{NamedCall, Passage, Routine, Window};
use super::signature::default_of;
use super::verdict::Verdict;
use super::versions::Versions;
use super::vocabulary::Side;
use super::window::windows;
use crate::analysis::names::Files;
use crate::frontend::Parsed;
use crate::ir::Span;

/// The share of a helper's traits that the removed code must have had. An old function is also called for other reasons.
const NEW_HELPER_SHARE: f64 = 0.4;
const OLD_HELPER_SHARE: f64 = 0.6;
/// With fewer traits in common than this, an old function is like any code.
const OLD_HELPER_TRAITS: usize = 3;
/// See [`drop_new_code`].
const SHARE_OF_BEST_CALL: f64 = 0.4;

pub struct Merge<'a> {
    pub helper: Routine<'a>,
    pub calls: Vec<Call<'a>>,
}

/// What is compared with the old code.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CallKind {
    /// A call that took its place.
    Call,
    /// The twin that the callers of a removed function now reach.
    RemovedFunction,
    /// A helper that was there before and has been edited, for the callers that have not.
    EditedHelper,
}

pub struct Call<'a> {
    pub path: &'a str,
    pub line: u32,
    /// The function as it was.
    pub old: Routine<'a>,
    pub kind: CallKind,
    /// The code that the call took the place of.
    pub replaced: Span,
    pub verdict: Verdict<'a>,
    /// The functions that the replaced code called, and that are gone.
    gone: Vec<Routine<'a>>,
}

/// Gives the merges to `report`, in the order of their helpers.
pub fn merges<T>(versions: &Versions, report: impl FnOnce(&[Merge]) -> T) -> T {
    let names = Side::BOTH.map(|side| Files::new(move |path| versions.text(side, path)));
    let change = Change { versions, functions: versions.functions(), names: &names };
    let mut found = Vec::from_iter(change.functions.changed().flat_map(|&pair| calls_in(&change, pair)));
    let is_checked = |gone: &Routine| found.iter().any(|(_, call)| call.gone.contains(gone));
    let unchecked =
        Vec::from_iter(change.functions.unpaired[Side::Old].iter().copied().filter(|gone| !is_checked(gone)));
    found.extend(unchecked.into_iter().filter_map(|gone| kept_twin(&change, gone)));
    for &pair @ [_, helper] in change.functions.changed() {
        if found.iter().any(|(known, _)| *known == helper) {
            found.extend(earlier_callers(&change, pair, &found).into_iter().map(|call| (helper, call)));
        }
    }
    found.sort_by_key(|(helper, call)| (helper.path(), helper.function.span, call.path, call.line));

    let mut merges = Vec::<Merge>::new();
    for (helper, call) in found {
        match merges.last_mut().filter(|last| last.helper == helper) {
            Some(last) => last.calls.push(call),
            None => merges.push(Merge { helper, calls: vec![call] }),
        }
    }
    // One function that became a new one was only renamed or moved.
    merges.retain(|Merge { helper, calls }| {
        let is_from_one = |gone: &Routine| calls.iter().all(|call| call.gone.contains(gone));
        !(change.functions.is_unpaired(Side::New, *helper) && calls[0].gone.iter().any(is_from_one))
    });
    report(&merges)
}

/// A function, with those that it calls and that only its side has.
fn with_own_callees<'a>(change: &Change<'a>, side: Side, routine: Routine<'a>) -> Vec<Routine<'a>> {
    let names =
        BTreeSet::from_iter(change.functions.unpaired[side].iter().map(|routine| routine.short_name()));
    let mut all = vec![routine];
    for position in 0.. {
        let Some(&caller) = all.get(position) else { break };
        let calls = caller
            .calls()
            .into_iter()
            .filter(|call| names.contains(caller.file().semantics.names.last_part(call.name)));
        for callee in calls.filter_map(|call| change.resolve(side, caller.parsed, call)) {
            if change.functions.is_unpaired(side, callee) && !all.contains(&callee) {
                all.push(callee);
            }
        }
    }
    all
}

/// The calls that are a function's own to answer for: those in no function within it, other than a new callback.
fn own_calls<'a>(change: &Change<'a>, routine: Routine<'a>) -> Vec<NamedCall<'a>> {
    let is_apart = |inner: &Routine<'a>| {
        *inner != routine
            && inner.function.is_closure
            && routine.function.span.contains(inner.function.span)
            && !(inner.is_callback() && change.functions.is_unpaired(Side::New, *inner))
    };
    let inner =
        Vec::from_iter(Routine::all_in(routine.parsed).filter(is_apart).map(|inner| inner.function.span));
    let is_own = |call: &NamedCall| !inner.iter().any(|span| span.contains(routine.file().span(call.node)));
    routine.calls().into_iter().filter(is_own).collect()
}

/// A call that may have taken the place of some code.
struct Candidate<'a> {
    /// The helper's name, as the call has it.
    name: &'a str,
    helper: Routine<'a>,
    call: Span,
    windows: Vec<[Window; 2]>,
}

/// The calls that a function has gained, of helpers that are like the code which it has lost.
fn candidates<'a>(change: &Change<'a>, pair @ [old, new]: [Routine<'a>; 2]) -> Vec<Candidate<'a>> {
    let all_calls = pair.map(Routine::calls);
    let count = |side: Side, name: &str| all_calls[side].iter().filter(|call| call.name == name).count();
    let removed = Traits::of(with_own_callees(change, Side::Old, old)).less(&Traits::of([new]));
    let candidate = |call: NamedCall<'a>| {
        let helper = change.resolve(Side::New, new.parsed, call)?;
        let traits = Traits::of(with_own_callees(change, Side::New, helper));
        let is_like = if change.functions.is_unpaired(Side::New, helper) {
            // A helper that is more general than its copy still has most of that.
            traits.share_in(&removed) >= NEW_HELPER_SHARE
                || (removed.share_in(&traits) >= OLD_HELPER_SHARE && traits.common(&removed) > 1)
        } else {
            traits.share_in(&removed) >= OLD_HELPER_SHARE && traits.common(&removed) >= OLD_HELPER_TRAITS
        };
        let span = new.file().span(call.node);
        let is_recursive = helper.path() == new.path() && helper.function.span.contains(span);
        let windows = (is_like && !is_recursive).then(|| windows(pair, span))??;
        Some(Candidate { name: new.file().semantics.names.last_part(call.name), helper, call: span, windows })
    };
    let gained = own_calls(change, new)
        .into_iter()
        .filter(|call| count(Side::New, call.name) > count(Side::Old, call.name));
    gained.filter_map(candidate).collect()
}

/// A call that stands where nothing like its helper stood is new code, if another call accounts for what was removed.
fn drop_new_code<'a>(old: Routine<'a>, candidates: &mut Vec<Candidate<'a>>) {
    let share = |Candidate { helper, windows, .. }: &Candidate| {
        let nearest = windows
            .first()
            .map(|pair| Traits::within(Passage { routine: old, window: Some(pair[Side::Old]) }));
        nearest.map_or(0.0, |nearest| Traits::of([*helper]).share_in(&nearest))
    };
    let shares = Vec::from_iter(candidates.iter().map(|candidate| (candidate.helper, share(candidate))));
    candidates.retain(|candidate| {
        let own = share(candidate);
        !shares.iter().any(|&(helper, best)| helper == candidate.helper && own < best * SHARE_OF_BEST_CALL)
    });
}

/// The calls of a function that took the place of some of its code, each with its helper.
fn calls_in<'a>(change: &Change<'a>, pair: [Routine<'a>; 2]) -> Vec<(Routine<'a>, Call<'a>)> {
    let mut candidates = candidates(change, pair);
    drop_new_code(pair[Side::Old], &mut candidates);
    checked(change, pair, candidates)
}

/// A helper that was there before may have been edited to serve the copy too. Its earlier callers must get what they got.
fn earlier_callers<'a>(
    change: &Change<'a>,
    versions @ [old, helper]: [Routine<'a>; 2],
    found: &[(Routine<'a>, Call<'a>)],
) -> Vec<Call<'a>> {
    let mut calls = Vec::new();
    let added = helper.function.parameters.get(old.function.parameters.len()..);
    if added.is_some_and(|added| added.iter().all(|&parameter| default_of(helper, parameter).is_some())) {
        let verdict = Checker::new(change, versions, &[]).whole();
        let line = helper.parsed.lines.line(helper.function.keyword);
        calls.push(Call {
            path: helper.path(),
            line,
            old,
            kind: CallKind::EditedHelper,
            replaced: old.function.span,
            verdict,
            gone: Vec::new(),
        });
    }
    let name = helper.short_name();
    for &pair @ [before, now] in change.functions.changed().filter(|pair| pair[Side::New] != helper) {
        let is_named = |call: &NamedCall| now.file().semantics.names.last_part(call.name) == name;
        if !before.calls().iter().any(is_named)
            || found.iter().any(|(known, call)| *known == helper && call.old == before)
        {
            continue;
        }
        let own = own_calls(change, now).into_iter().filter(is_named);
        let spans = own
            .filter(|&call| change.resolve(Side::New, now.parsed, call) == Some(helper))
            .map(|call| now.file().span(call.node));
        let candidates =
            spans.filter_map(|call| Some(Candidate { name, helper, call, windows: windows(pair, call)? }));
        calls.extend(checked(change, pair, candidates.collect()).into_iter().map(|(_, call)| call));
    }
    calls
}

fn checked<'a>(
    change: &Change<'a>,
    pair @ [old, new]: [Routine<'a>; 2],
    candidates: Vec<Candidate<'a>>,
) -> Vec<(Routine<'a>, Call<'a>)> {
    let helpers = Vec::from_iter(candidates.iter().map(|candidate| (candidate.name, candidate.helper)));
    let mut checker = Checker::new(change, pair, &helpers);
    let checked = |Candidate { helper, call, windows, .. }| {
        let Checked { verdict, replaced, mut gone } = checker.call(helper, call, &windows);
        gone.retain(|gone| Traits::of([helper]).share_in(&Traits::of([*gone])) >= OLD_HELPER_SHARE);
        let line = new.parsed.lines.line(call.start);
        (helper, Call { path: new.path(), line, old, kind: CallKind::Call, replaced, verdict, gone })
    };
    candidates.into_iter().map(checked).collect()
}

/// The line on which a file first has a word.
fn first_mention(parsed: &Parsed, word: &str) -> Option<u32> {
    let text = &parsed.input.text;
    let tokens = parsed.input.language.code_tokens(text, Span::new(0, text.len()));
    tokens.iter().find(|token| token.span.of(text) == word).map(|token| parsed.lines.line(token.span.start))
}

/// The function that does the work of one that is gone, under the same name.
fn kept_twin<'a>(change: &Change<'a>, gone: Routine<'a>) -> Option<(Routine<'a>, Call<'a>)> {
    if gone.function.is_module() || gone.is_callback() {
        return None;
    }
    let name = gone.short_name();
    let file_now = change.versions.parsed(Side::New, gone.path());
    let imported = file_now
        .filter(|_| gone.function.owner.is_none())
        .map(|now| change.defined_as(Side::New, now, 0, name));
    let imported = imported.unwrap_or_default();
    let mut candidates = if imported.is_empty() {
        change.named(Side::New, file_now.unwrap_or(gone.parsed), name)
    } else {
        imported.clone()
    };
    candidates.retain(|twin| {
        *twin != gone
            && !twin.function.is_closure
            && twin.function.parameters.len() == gone.function.parameters.len()
    });
    let traits = Traits::of([gone]);
    let likeness = |twin: Routine<'a>| {
        let theirs = Traits::of(with_own_callees(change, Side::New, twin));
        let is_new = change.functions.is_unpaired(Side::New, twin);
        let is_plausible = is_new || (file_now.is_some() && theirs.common(&traits) >= OLD_HELPER_TRAITS);
        let share = traits.share_in(&theirs).min(theirs.share_in(&traits));
        (!imported.is_empty() || (is_plausible && share >= OLD_HELPER_SHARE)).then_some((is_new, share, twin))
    };
    let best = candidates
        .into_iter()
        .filter_map(likeness)
        .max_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    let (.., twin) = best?;
    let verdict = Checker::new(change, [gone, twin], &[]).whole();
    let line = file_now
        .and_then(|now| first_mention(now, name))
        .unwrap_or(gone.parsed.lines.line(gone.function.keyword));
    Some((
        twin,
        Call {
            path: gone.path(),
            line,
            old: gone,
            kind: CallKind::RemovedFunction,
            replaced: gone.function.span,
            verdict,
            gone: vec![gone],
        },
    ))
}
