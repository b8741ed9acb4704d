//! The languages that the gate leaves alone until the user adds them, so that an upgrade fails no gate.

use std::path::Path;

use crate::baseline::{self, Baseline};
use crate::error::Warning;
use crate::frontend::Language;
use crate::settings::Settings;

/// Those that the baseline does not have or, without a baseline, that the pinned tags leave out.
pub fn ungated_languages(settings: &Settings, stored: Option<&Baseline>) -> Vec<Language> {
    let is_listed = |language: Language| match stored {
        Some(stored) => stored.lists(language),
        None => {
            settings.language_tags.is_empty()
                || settings.language_tags.iter().any(|tag| tag == language.tag())
        }
    };
    Language::all().filter(|&language| !language.is_always_gated() && !is_listed(language)).collect()
}

/// One line on how to gate the `languages`, if there are any. `stored` is the path of the baseline, if there is one.
pub fn how_to_gate(languages: impl IntoIterator<Item = Language>, stored: Option<&Path>) -> Option<Warning> {
    let languages = Vec::from_iter(languages);
    let names = Vec::from_iter(languages.iter().map(|language| language.name())).join(", ");
    let flags = |flag: &str, value: fn(Language) -> &'static str| {
        String::from_iter(languages.iter().map(|&language| format!(" --{flag} {}", value(language))))
    };
    let (reason, cure) = match stored {
        Some(path) => (
            "not in the baseline",
            format!("run `{}{}`", baseline::command("update", path), flags("language", Language::name)),
        ),
        None => ("no tag is pinned", format!("add `{}`", flags("language-tag", Language::tag).trim_start())),
    };
    (!languages.is_empty()).then(|| {
        Warning::of_project(format!("the {names} files are not gated ({reason}); to gate them, {cure}"))
    })
}
