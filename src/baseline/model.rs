//! What a baseline holds.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::abridged::{Precision, is_same_name, name_key};
use super::marks;
use super::unit_hashes::{Multiset, UnitHash, UnitHashes, is_mostly, is_related};
use crate::detect::{self, Corpus, Detection, FunctionId, Group, Member, Place, Scope};
use crate::fingerprint::{Sensitivity, SuppressedCode};
use crate::frontend::Language;
use crate::ir::ReadSince;

/// The clones that a project has accepted.
#[derive(Clone, Debug, PartialEq)]
pub struct Baseline {
    pub(super) tags: BTreeMap<String, String>,
    /// What is gated although it has no tag: the languages of which the project had no file, and the
    /// [passages](passages_key) of each parsed language.
    pub(super) gated: BTreeSet<String>,
    pub(super) detection: Detection,
    /// `accept` made it and no `update` followed, so it says nothing of the project's other copies.
    pub(super) is_selection: bool,
    pub(super) groups: Vec<Accepted>,
    /// Whole functions that are not members of an accepted function group.
    pub(super) watched: Vec<Entry>,
    /// All that is kept of the groups in test code, which cannot fail the gate: a mark for each copy. Sorted.
    pub(super) test_copies: Vec<TestCopy>,
    /// Groups of which further copies pass. Their members are samples, and are not followed.
    pub(super) patterns: Vec<Accepted>,
    /// The suppressions that the project had, each after its path. `None` if they were not noted.
    pub(super) suppressions: Option<Vec<(String, SuppressedCode)>>,
    pub(super) precision: Precision,
    /// The format of the file that it was read from.
    pub(super) format: u64,
    /// That of the release which last looked at all the code for it.
    pub(super) search: SearchRevision,
}

/// Counts the releases that find other copies than the one before. A release that changes the candidates, the model
/// or the bars raises [`Self::CURRENT`], and then need do no more to keep old baselines passing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SearchRevision(u32);

impl SearchRevision {
    /// That of format 1. It read no scripts or notebooks, nor all that git tracks, and took more for syntax errors.
    pub const FIRST: Self = Self(1);
    pub const OF_FORMAT_2: Self = Self(2);
    pub const CURRENT: Self = Self(3);

    /// Whether its release read the code that is read since some release.
    pub fn reads(self, since: ReadSince) -> bool {
        match since {
            ReadSince::Format1 => true,
            ReadSince::Format2 => self > Self::FIRST,
            ReadSince::Format4 => self > Self::OF_FORMAT_2,
        }
    }
}

/// The format that this release writes.
pub(super) const FORMAT: u64 = 4;

/// The start of a copy's fingerprint.
pub(super) type TestCopy = [u8; 3];

/// How many digits of its fingerprint are enough to find a function again.
pub(super) const TRACKED_DIGITS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Accepted {
    pub id: String,
    pub scope: Scope,
    pub members: Vec<Entry>,
    #[serde(skip)]
    pub reason: Option<String>,
    /// What was accepted is an edit that parted the copies. They need not be a group any more.
    #[serde(skip)]
    pub(super) is_drift: bool,
}

/// A function or a run, as it was.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Entry {
    pub path: String,
    /// A watched function that was read from the file has a [stand-in](super::abridged) here.
    pub name: String,
    pub language: String,
    /// A watched function that was read from the file has none.
    pub fingerprint: String,
    /// Of the tokens, so that it outlives a change of tag.
    pub(super) digest: String,
    pub(super) statements: UnitHashes,
    /// The [marks](super::marks) of its steps, for a function with pieces or a copy that is a part of a statement.
    #[serde(skip)]
    pub(super) steps: UnitHashes,
}

impl Entry {
    pub fn new(corpus: &Corpus, member: &Member) -> Self {
        let file = corpus.file(member.function);
        let (statements, steps) = if member.is_partial {
            (UnitHashes::default(), Place::of(corpus, member))
        } else {
            let is_whole = member.fingerprint == corpus.function(member.function).fingerprint;
            let steps = is_whole.then(|| marks::steps_in_pieces(corpus, member.function)).flatten();
            (UnitHashes::of(member.units(corpus)), steps)
        };
        Self {
            path: file.path.clone(),
            name: corpus.function(member.function).name.clone(),
            language: file.language.name().to_owned(),
            fingerprint: member.fingerprint.to_string(),
            digest: member.digest(corpus).short(),
            statements,
            steps: UnitHashes(marks::of_steps(corpus, steps)),
        }
    }

    /// Whether it is a copy that is a part of a statement.
    pub(super) fn is_partial(&self) -> bool {
        self.statements.0.is_empty() && !self.steps.0.is_empty()
    }

    /// Those of its statements or, if it is a part of one, of its steps.
    pub(super) fn marks(&self) -> Vec<UnitHash> {
        if self.is_partial() { self.steps.0.clone() } else { self.statements.shapes() }
    }

    pub(super) fn weight(&self) -> u32 {
        if self.is_partial() { self.steps.weight() } else { self.statements.weight() }
    }

    /// Keeps some of the marks of a function. It asks about each, in order.
    pub(super) fn retain_marks(&mut self, mut keeps: impl FnMut(UnitHash) -> bool) {
        self.statements.0.retain(|hash| keeps(hash.shape()));
        self.steps.0.retain(|&hash| keeps(hash));
    }

    /// Whether it has so few statements that one edit, such as a renamed method, can change them all.
    pub(super) fn is_short(&self, sensitivity: Sensitivity) -> bool {
        sensitivity > Sensitivity::Low && (1..=4).contains(&self.statements.0.len())
    }

    /// Whether a good part of the statements of the shorter are in the other too.
    pub fn is_related_to(&self, other: &Self) -> bool {
        is_related(self.overlap(other), self.weight().min(other.weight()))
    }

    /// The share of the longer one's statements that the other has too.
    pub fn likeness(&self, other: &Self) -> f64 {
        f64::from(self.overlap(other)) / f64::from(self.weight().max(other.weight()))
    }

    pub(super) fn is_mostly_like(&self, other: &Self) -> bool {
        is_mostly(self.overlap(other), self.weight().max(other.weight()))
    }

    fn overlap(&self, other: &Self) -> u32 {
        Multiset::from_iter(self.marks()).overlap(&Multiset::from_iter(other.marks()))
    }

    pub fn is_in_place_of(&self, other: &Self) -> bool {
        self.path == other.path && self.is_named(&other.name)
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        is_same_name(&self.name, name)
    }

    /// The same for two entries in one place, even if one has only the key of its name.
    pub(super) fn place(&self) -> (String, u16) {
        (self.path.clone(), name_key(&self.name))
    }

    pub(super) fn whole(corpus: &Corpus, id: FunctionId) -> Self {
        Self::new(corpus, &Member::whole(corpus, id))
    }
}

impl Accepted {
    pub(super) fn new(scope: Scope, mut members: Vec<Entry>) -> Self {
        members.sort();
        Self { id: id_of(scope, &members), scope, members, reason: None, is_drift: false }
    }

    /// The same acceptance, of other copies.
    pub(super) fn with(&self, members: Vec<Entry>) -> Self {
        Self { reason: self.reason.clone(), is_drift: self.is_drift, ..Self::new(self.scope, members) }
    }

    fn of(corpus: &Corpus, group: &Group) -> Self {
        Self::new(group.scope, group.members.iter().map(|member| Entry::new(corpus, member)).collect())
    }
}

fn passages_key(language: Language) -> String {
    format!("{} tokens", language.name())
}

/// The id of a group with these members.
pub(super) fn id_of(scope: Scope, members: &[Entry]) -> String {
    let fingerprints = members.iter().map(|member| (member.language.as_str(), member.fingerprint.clone()));
    detect::group_id(scope, fingerprints)
}

/// The members of the groups of one scope.
pub(super) fn members_in(groups: &[Accepted], scope: Scope) -> impl Iterator<Item = &Entry> {
    groups.iter().filter(move |group| group.scope == scope).flat_map(|group| &group.members)
}

impl Baseline {
    /// Accepts `groups`, and keeps the unit hashes of the `watched` functions.
    pub(crate) fn of(
        corpus: &Corpus,
        groups: &[Group],
        mut watched: BTreeSet<FunctionId>,
        detection: Detection,
    ) -> Self {
        use rayon::prelude::*;
        let of_functions = groups.iter().filter(|group| group.scope == Scope::Function);
        for member in of_functions.flat_map(|group| &group.members) {
            watched.remove(&member.function);
        }
        let tag = |language: Language| (language.name().to_owned(), language.tag().to_owned());
        Self {
            tags: corpus.languages().map(tag).collect(),
            detection,
            groups: groups.par_iter().map(|group| Accepted::of(corpus, group)).collect(),
            watched: watched.par_iter().map(|&id| Entry::whole(corpus, id)).collect(),
            test_copies: Vec::new(),
            patterns: Vec::new(),
            gated: BTreeSet::new(),
            is_selection: false,
            suppressions: None,
            precision: Precision::Whole,
            format: FORMAT,
            search: SearchRevision::CURRENT,
        }
    }

    /// The one to which `accept` adds the first group.
    pub(crate) fn empty_selection(corpus: &Corpus, detection: Detection) -> Self {
        Self { is_selection: true, ..Self::of(corpus, &[], BTreeSet::new(), detection) }
    }

    pub(crate) fn is_selection(&self) -> bool {
        self.is_selection
    }

    /// Earlier formats do not say so, but `accept` watches only the functions around its blocks.
    pub(crate) fn may_be_selection(&self) -> bool {
        let holds_block =
            |entry| members_in(&self.groups, Scope::Block).any(|block| block.is_in_place_of(entry));
        self.is_selection
            || (self.suppressions.is_none()
                && self.test_copies.is_empty()
                && self.watched.iter().all(holds_block))
    }

    /// Notes that it has all of the project's copies.
    pub(crate) fn set_complete(&mut self) {
        self.is_selection = false;
    }

    pub(crate) fn set_newest_format(&mut self) {
        self.format = FORMAT;
    }

    pub(crate) fn search(&self) -> SearchRevision {
        self.search
    }

    pub(crate) fn set_search(&mut self, search: SearchRevision) {
        self.search = search;
    }

    pub(crate) fn has_entries_of(&self, other: &Self) -> bool {
        let sorted = |baseline: &Self| {
            let mut entries: Vec<Entry> = baseline.entries().cloned().collect();
            entries.sort();
            (entries, baseline.groups.len())
        };
        sorted(self) == sorted(other)
    }

    /// The settings with which it was made.
    pub fn detection(&self) -> Detection {
        self.detection
    }

    /// The tag under which a language's fingerprints were made, if it had files of that language.
    pub fn tag(&self, language: Language) -> Option<&str> {
        self.tags.get(language.name()).map(String::as_str)
    }

    /// The ids of the accepted groups.
    pub fn group_ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.groups.iter().map(|group| group.id.as_str())
    }

    pub(crate) fn groups(&self) -> &[Accepted] {
        &self.groups
    }

    /// Gives each group the reason that it had in an `earlier` baseline, where it had the same id or two of the same places.
    pub(crate) fn keep_reasons(&mut self, earlier: &Self) {
        for old in earlier.groups.iter().filter(|old| old.reason.is_some()) {
            let was_there = |entry: &&Entry| old.members.iter().any(|known| known.is_in_place_of(entry));
            let is_same = |group: &Accepted| {
                group.id == old.id
                    || (group.scope == old.scope && group.members.iter().filter(was_there).count() > 1)
            };
            let heirs = self.groups.iter_mut().filter(|group| group.reason.is_none() && is_same(group));
            if let Some(heir) = heirs.min_by_key(|group| group.id != old.id) {
                heir.reason = old.reason.clone();
            }
        }
    }

    /// Whether it was written with a language in view.
    pub(crate) fn lists(&self, language: Language) -> bool {
        self.tag(language).is_some() || self.gated.contains(language.name())
    }

    /// Gates these languages from their first file on.
    pub(crate) fn gate(&mut self, languages: impl IntoIterator<Item = Language>) {
        let languages = languages.into_iter().filter(|language| !language.is_always_gated());
        self.gated.extend(languages.map(|language| language.name().to_owned()));
    }

    /// Whether it was written with the passages of a parsed language in view.
    pub(crate) fn lists_passages(&self, language: Language) -> bool {
        self.gated.contains(&passages_key(language))
    }

    pub(crate) fn gate_passages(&mut self, languages: impl IntoIterator<Item = Language>) {
        self.gated.extend(languages.into_iter().filter(|language| !language.is_format()).map(passages_key));
    }

    /// Goes on gating each language that an `earlier` baseline gated, even if this one saw no file of it.
    pub(crate) fn keep_languages(&mut self, earlier: &Self) {
        let was_gated = |&language: &Language| !language.is_always_gated() && earlier.tag(language).is_some();
        Language::all_with_formats()
            .filter(was_gated)
            .for_each(|language| self.add_tag(language.name(), language.tag()));
    }

    /// Takes over what an `earlier` baseline says beside its entries.
    pub(crate) fn inherit(&mut self, earlier: &Self) {
        self.gated.clone_from(&earlier.gated);
        self.suppressions.clone_from(&earlier.suppressions);
        self.is_selection = earlier.is_selection;
        self.precision = earlier.precision;
        self.search = earlier.search;
    }

    pub(crate) fn suppressions(&self) -> Option<&[(String, SuppressedCode)]> {
        self.suppressions.as_deref()
    }

    /// A language that has a tag keeps it.
    pub(super) fn add_tag(&mut self, language: &str, tag: &str) {
        self.tags.entry(language.to_owned()).or_insert_with(|| tag.to_owned());
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.groups.iter().flat_map(|group| &group.members).chain(&self.watched)
    }

    /// The first language of the scan whose tag is not the one stored, with that one.
    pub(crate) fn stale_tag(&self, corpus: &Corpus) -> Option<(Language, &str)> {
        let mut tags = corpus.languages().filter_map(|language| Some((language, self.tag(language)?)));
        tags.find(|(language, stored)| language.tag() != *stored)
    }
}
