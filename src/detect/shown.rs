//! Drops the groups of passages that other groups already show.
//!
//! A query is copied with the function around it, and a graph may have found a part of a top-level table too. Where
//! files of a format are wholly the same, that is all there is to say of them. And a pasted file is a finding of its own
//! only if little of it is in any other.

use rustc_hash::FxHashMap;

use super::corpus::Corpus;
use super::group::{Group, GroupKind, MatchedBy, Member};
use super::place::Place;
use crate::fingerprint::Cover;
use crate::ir::{PassageKind, Span};

/// How much of a copy the others must cover.
const COVERED: f64 = 0.7;
/// How many words of a [file in brief](PassageKind::Brief) the others must leave. Classes share a few accessors by chance.
const LEAST_UNSHOWN_OF_PART: usize = 48;
const LEAST_UNSHOWN_OF_WHOLE: usize = 16;
const LEAST_UNSHOWN_SHARE: f64 = 1.0 / 3.0;
const NEARLY_ALL: f64 = 0.9;

/// The source of the copies in some groups.
struct Shown(FxHashMap<u32, Cover>);

impl Shown {
    fn by<'a>(groups: impl Iterator<Item = &'a Group>) -> Self {
        let mut spans = FxHashMap::<u32, Vec<Span>>::default();
        for member in groups.flat_map(|group| &group.members) {
            spans.entry(member.function.file).or_default().push(member.span);
        }
        Self(spans.into_iter().map(|(file, spans)| (file, Cover::from_iter(spans))).collect())
    }

    fn covers(&self, member: &Member) -> bool {
        let covered = self.0.get(&member.function.file).map_or(0, |cover| cover.length_in(member.span));
        f64::from(covered) >= COVERED * member.span.range().len() as f64
    }

    /// Only its functions count, since its declarations were judged on their own.
    fn leaves_enough_of_file(&self, corpus: &Corpus, member: &Member) -> bool {
        let Some(place) = Place::of(corpus, member) else { return false };
        let cover = self.0.get(&member.function.file);
        let mut unshown = 0;
        for (step, words) in place.stretch(corpus).steps_with_words() {
            if cover.is_none_or(|cover| !cover.overlaps(step.head())) {
                unshown += words.iter().filter(|word| word.is_telling_name()).count();
            }
        }
        let all = corpus.function(member.function).steps.words.len();
        let is_nearly_all = place.words.len() as f64 >= NEARLY_ALL * all as f64;
        let least = if is_nearly_all { LEAST_UNSHOWN_OF_WHOLE } else { LEAST_UNSHOWN_OF_PART };
        unshown >= least && unshown as f64 >= LEAST_UNSHOWN_SHARE * place.words.len() as f64
    }
}

pub fn without_shown_passages(corpus: &Corpus, groups: Vec<Group>) -> Vec<Group> {
    let (mut groups, passages): (Vec<Group>, Vec<Group>) =
        groups.into_iter().partition(|group| group.matched_by(corpus) == MatchedBy::Graph);
    let is_of_files = |group: &Group| {
        corpus.function(group.members[0].function).passage.is_some_and(|it| it.kind == PassageKind::Brief)
    };
    let (files, passages): (Vec<Group>, Vec<Group>) = passages.into_iter().partition(is_of_files);
    let is_whole = |member: &Member| member.units.len() == corpus.function(member.function).units.len();
    let (wholes, parts): (Vec<Group>, Vec<Group>) = passages
        .into_iter()
        .partition(|group| group.kind == GroupKind::Identical && group.members.iter().all(is_whole));

    for further in [wholes, parts] {
        let shown = Shown::by(groups.iter());
        groups.extend(further.into_iter().filter(|group| !group.members.iter().all(|it| shown.covers(it))));
    }
    let shown = Shown::by(groups.iter());
    let is_news = |group: &Group| {
        group.members.iter().any(|it| it.function != group.members[0].function)
            && group.members.iter().all(|it| shown.leaves_enough_of_file(corpus, it))
    };
    groups.extend(files.into_iter().filter(is_news));
    groups
}
