//! Drops the groups of passages that other groups already show.
//!
//! A query is copied with the function around it, and a graph may have found a part of a top-level table too. And where
//! files are wholly the same, that is all there is to say of them.

use rustc_hash::FxHashMap;

use super::corpus::Corpus;
use super::group::{Group, GroupKind, MatchedBy, Member};
use crate::fingerprint::Cover;
use crate::ir::Span;

/// How much of a copy the others must cover.
const COVERED: f64 = 0.7;

pub fn without_shown_passages(corpus: &Corpus, mut groups: Vec<Group>) -> Vec<Group> {
    let is_whole = |member: &Member| member.units.len() == corpus.function(member.function).units.len();
    drop_shown_by(&mut groups, |group| group.matched_by(corpus) == MatchedBy::Graph);
    let mut passages =
        Vec::from_iter(groups.extract_if(.., |group| group.matched_by(corpus) == MatchedBy::Tokens));
    drop_shown_by(&mut passages, |group| {
        group.kind == GroupKind::Identical && group.members.iter().all(is_whole)
    });
    groups.append(&mut passages);
    groups
}

/// Keeps the groups that `show`, and those of which they do not cover every copy.
fn drop_shown_by(groups: &mut Vec<Group>, show: impl Fn(&Group) -> bool) {
    let mut spans = FxHashMap::<u32, Vec<Span>>::default();
    for member in groups.iter().filter(|group| show(group)).flat_map(|group| &group.members) {
        spans.entry(member.function.file).or_default().push(member.span);
    }
    let covers = FxHashMap::from_iter(spans.into_iter().map(|(file, spans)| (file, Cover::from_iter(spans))));
    let is_shown = |member: &Member| {
        let covered = covers.get(&member.function.file).map_or(0, |cover| cover.length_in(member.span));
        f64::from(covered) >= COVERED * member.span.range().len() as f64
    };
    groups.retain(|group| show(group) || !group.members.iter().all(is_shown));
}
