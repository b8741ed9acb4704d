//! What a baseline holds.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::unit_hashes::UnitHashes;
use crate::detect::{self, Corpus, Detection, FunctionId, Group, Member, Scope};
use crate::fingerprint::Sensitivity;
use crate::frontend::Language;

/// The clones that a project has accepted.
#[derive(Clone, Debug, PartialEq)]
pub struct Baseline {
    pub(super) tags: BTreeMap<String, String>,
    pub(super) detection: Detection,
    pub(super) groups: Vec<Accepted>,
    /// Whole functions that are not members of an accepted function group.
    pub(super) watched: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Accepted {
    pub id: String,
    pub scope: Scope,
    pub members: Vec<Entry>,
}

/// A function or a run, as it was.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Entry {
    pub path: String,
    pub name: String,
    pub language: String,
    pub fingerprint: String,
    /// Of the tokens, so that it outlives a change of tag.
    pub(super) digest: String,
    pub(super) statements: UnitHashes,
}

impl Entry {
    pub(super) fn new(corpus: &Corpus, member: &Member) -> Self {
        let file = corpus.file(member.function);
        Self {
            path: file.path.clone(),
            name: corpus.function(member.function).name.clone(),
            language: file.language.name().to_owned(),
            fingerprint: member.fingerprint.to_string(),
            digest: member.digest(corpus).short(),
            statements: UnitHashes::of(member.units(corpus)),
        }
    }

    /// Whether it has so few statements that one edit, such as a renamed method, can change them all.
    pub(super) fn is_short(&self, sensitivity: Sensitivity) -> bool {
        sensitivity > Sensitivity::Low && self.statements.0.len() <= 4
    }

    pub(super) fn whole(corpus: &Corpus, id: FunctionId) -> Self {
        Self::new(corpus, &Member::whole(corpus, id))
    }
}

impl Accepted {
    pub(super) fn new(scope: Scope, mut members: Vec<Entry>) -> Self {
        members.sort();
        let id = detect::group_id(
            scope,
            members.iter().map(|member| (member.language.as_str(), member.fingerprint.clone())),
        );
        Self { id, scope, members }
    }

    fn of(corpus: &Corpus, group: &Group) -> Self {
        Self::new(group.scope, group.members.iter().map(|member| Entry::new(corpus, member)).collect())
    }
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
        for member in
            groups.iter().filter(|group| group.scope == Scope::Function).flat_map(|group| &group.members)
        {
            watched.remove(&member.function);
        }
        let languages = corpus.files.iter().map(|file| file.language).collect::<BTreeSet<_>>();
        Self {
            tags: languages
                .iter()
                .map(|language| (language.name().to_owned(), language.tag().to_owned()))
                .collect(),
            detection,
            groups: groups.par_iter().map(|group| Accepted::of(corpus, group)).collect(),
            watched: watched.par_iter().map(|&id| Entry::whole(corpus, id)).collect(),
        }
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

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.groups.iter().flat_map(|group| &group.members).chain(&self.watched)
    }

    /// The first language of the scan whose tag is not the one stored, with that one.
    pub(crate) fn stale_tag(&self, corpus: &Corpus) -> Option<(Language, &str)> {
        let in_use =
            Language::all().filter(|&language| corpus.files.iter().any(|file| file.language == language));
        in_use
            .filter_map(|language| Some((language, self.tag(language)?)))
            .find(|(language, stored)| language.tag() != *stored)
    }
}
