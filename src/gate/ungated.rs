//! The languages and the passages that the gate leaves alone until the user adds them, so that an upgrade fails no gate.

use std::collections::BTreeSet;
use std::path::Path;

use crate::baseline::{self, Baseline};
use crate::detect::{Corpus, Group, MatchedBy, Member};
use crate::error::Warning;
use crate::frontend::{Language, TOKENS_TAG};
use crate::ir::ReadSince;
use crate::project::Snapshot;
use crate::settings::Settings;

pub struct Ungated {
    languages: Vec<Language>,
    /// The parsed languages of which only the functions are gated.
    pub passages: Vec<Language>,
    /// The tags are pinned without that of tokens, so by a release that did not read all the scripts of components.
    has_earlier_pins: bool,
}

impl Ungated {
    pub fn new(settings: &Settings, stored: Option<&Baseline>) -> Self {
        let is_listed = |language| {
            stored.map_or(settings.admits_tag(TOKENS_TAG), |stored| stored.lists_passages(language))
        };
        Self {
            languages: ungated_languages(settings, stored),
            passages: Language::all().filter(|&language| !is_listed(language)).collect(),
            has_earlier_pins: stored.is_none() && !settings.admits_tag(TOKENS_TAG),
        }
    }

    pub fn has(&self, corpus: &Corpus, member: &Member) -> bool {
        let file = corpus.file(member.function);
        let is_new_script = || {
            file.language.is_component(&file.path)
                && corpus.function(member.function).read_since == ReadSince::Format4
        };
        self.languages.contains(&file.language)
            || (member.matched_by(corpus) == MatchedBy::Tokens && self.passages.contains(&file.language))
            || (self.has_earlier_pins && is_new_script())
    }

    /// Removes the groups of ungated passages, and says how to gate them if there were any. `stored` is the path of
    /// the baseline, if there is one.
    pub fn set_passages_aside(&self, snapshot: &mut Snapshot, stored: Option<&Path>) -> Option<Warning> {
        let Snapshot { corpus, groups, .. } = snapshot;
        let is_ungated = |group: &mut Group| group.members.iter().all(|member| self.has(corpus, member));
        let members = groups.extract_if(.., is_ungated).flat_map(|group| group.members);
        let languages = BTreeSet::from_iter(members.map(|member| corpus.file(member.function).language));
        let subject = |names: &str| format!("the copies outside {names} functions");
        advice(Vec::from_iter(languages), subject, |_| TOKENS_TAG, stored)
    }
}

/// Those that the baseline does not have or, without a baseline, that the pinned tags leave out.
pub fn ungated_languages(settings: &Settings, stored: Option<&Baseline>) -> Vec<Language> {
    let is_listed = |language: Language| {
        stored.map_or(settings.admits_tag(language.tag()), |stored| stored.lists(language))
    };
    Language::all_with_formats()
        .filter(|&language| !language.is_always_gated() && !is_listed(language))
        .collect()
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
