//! All that the gate leaves alone until the user adds it, so that an upgrade fails no gate.

use std::collections::BTreeSet;
use std::path::Path;

use super::earlier_reading::EarlierReading;
use crate::baseline::{self, Baseline, SearchRevision};
use crate::detect::{Corpus, Group, MatchedBy, Member};
use crate::error::Warning;
use crate::frontend::{Language, TOKENS_TAG};
use crate::project::Snapshot;
use crate::settings::Settings;

pub struct Ungated<'a> {
    settings: &'a Settings,
    /// Those that the baseline does not have or, without a baseline, that the pinned tags leave out.
    pub languages: Vec<Language>,
    /// The parsed languages of which only the functions are gated.
    pub passages: Vec<Language>,
    has_baseline: bool,
    /// That of the release which wrote the baseline or, without one, had the pinned tags.
    earlier: Option<EarlierReading<'a>>,
}

impl<'a> Ungated<'a> {
    pub fn new(settings: &'a Settings, stored: Option<&Baseline>) -> Self {
        let is_chosen = |tag, is_listed: &dyn Fn(&Baseline) -> bool| {
            stored.map_or_else(|| settings.admits_tag(tag), is_listed)
        };
        let is_gated = |language: &Language| {
            language.is_always_gated() || is_chosen(language.tag(), &|stored| stored.lists(*language))
        };
        let has_passages =
            |language: &Language| is_chosen(TOKENS_TAG, &|stored| stored.lists_passages(*language));
        let of_pins = if settings.admits_tag(TOKENS_TAG) {
            SearchRevision::CURRENT
        } else {
            SearchRevision::OF_FORMAT_2
        };
        Self {
            settings,
            languages: Language::all_with_formats().filter(|language| !is_gated(language)).collect(),
            passages: Language::all().filter(|language| !has_passages(language)).collect(),
            has_baseline: stored.is_some(),
            earlier: EarlierReading::of(stored.map_or(of_pins, Baseline::search), settings),
        }
    }

    /// Whether a copy passes even if a change adds it.
    pub fn has(&self, corpus: &Corpus, member: &Member) -> bool {
        let language = corpus.file(member.function).language;
        self.languages.contains(&language)
            || (member.matched_by(corpus) == MatchedBy::Tokens && self.passages.contains(&language))
    }

    /// Whether a copy counts where old code fails too, as under a threshold.
    pub fn counts(&self, corpus: &Corpus, member: &Member) -> bool {
        // Copies by tokens are gated only once the user has added them, in whatever file they are.
        let was_read = |earlier: &EarlierReading| {
            member.matched_by(corpus) == MatchedBy::Tokens || earlier.has(corpus, member)
        };
        !self.has(corpus, member) && self.earlier.as_ref().is_none_or(was_read)
    }

    /// Whether the gate cannot answer if this file or folder cannot be read.
    pub fn needs(&self, path: &str) -> bool {
        let are_languages_chosen = self.has_baseline || !self.settings.language_tags.is_empty();
        (are_languages_chosen || Language::of_path(path.as_ref()).is_none_or(Language::is_always_gated))
            && self.earlier.as_ref().is_none_or(|earlier| earlier.opened(path))
    }

    /// Removes the groups of ungated passages, and says how to gate them if there were any. `stored` is the path of
    /// the baseline, if there is one.
    pub fn set_passages_aside(&self, snapshot: &mut Snapshot, stored: Option<&Path>) -> Option<Warning> {
        let languages =
            remove_groups(snapshot, |corpus, members| members.iter().all(|member| self.has(corpus, member)));
        advice(languages, |names| format!("the copies outside {names} functions"), |_| TOKENS_TAG, stored)
    }

    /// For a gate that has no earlier state to tell old copies by. Removes the groups that the release of the pinned
    /// tags could not see, and says how to gate them if there were any.
    pub fn set_newly_read_aside(&self, snapshot: &mut Snapshot) -> Option<Warning> {
        let languages = remove_groups(snapshot, |corpus, members| {
            let counted = members.iter().filter(|member| self.counts(corpus, member)).count();
            counted < members.len() && (counted < 2 || !self.settings.has_enough_copies(counted))
        });
        let subject = |names: &str| format!("the copies in {names} code that earlier releases did not gate");
        advice(languages, subject, |_| TOKENS_TAG, None)
    }
}

/// Gives the languages of those that it removed.
fn remove_groups(snapshot: &mut Snapshot, is_ungated: impl Fn(&Corpus, &[Member]) -> bool) -> Vec<Language> {
    let Snapshot { corpus, groups, .. } = snapshot;
    let removed = groups.extract_if(.., |group: &mut Group| is_ungated(corpus, &group.members));
    let languages =
        removed.flat_map(|group| group.members).map(|member| corpus.file(member.function).language);
    Vec::from_iter(BTreeSet::from_iter(languages))
}

/// One line on how to gate the `languages`, if there are any. `stored` is the path of the baseline, if there is one.
pub fn how_to_gate(languages: impl IntoIterator<Item = Language>, stored: Option<&Path>) -> Option<Warning> {
    advice(Vec::from_iter(languages), |names| format!("the {names} files"), Language::tag, stored)
}

fn advice(
    languages: Vec<Language>,
    subject: fn(&str) -> String,
    tag: fn(Language) -> &'static str,
    stored: Option<&Path>,
) -> Option<Warning> {
    let subject = subject(&Vec::from_iter(languages.iter().map(|language| language.name())).join(", "));
    let flags = |flag: &str, value: fn(Language) -> &'static str| {
        let mut flags =
            Vec::from_iter(languages.iter().map(|&language| format!("--{flag} {}", value(language))));
        flags.dedup();
        flags.join(" ")
    };
    let (reason, mut cure) = match stored {
        Some(path) => (
            "not in the baseline",
            format!("run `{} {}`", baseline::command("update", path), flags("language", Language::name)),
        ),
        None => ("no tag is pinned", format!("add `{}`", flags("language-tag", tag))),
    };
    let requested = languages.iter().filter(|language| language.is_only_on_request());
    let requested = Vec::from_iter(requested.map(|language| language.name()));
    if !requested.is_empty() {
        cure += &format!(", and have `also-language = {requested:?}` in the configuration");
    }
    (!languages.is_empty())
        .then(|| Warning::of_project(format!("{subject} are not gated ({reason}); to gate them, {cure}")))
}
