//! What to scan, and how.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::analysis::Checked;
use crate::baseline::DEFAULT_NAME;
use crate::detect::Detection;
use crate::error::{Error, ErrorKind};
use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::{Language, TOKENS_TAG};

/// What to do with groups that lie wholly in test code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tests {
    /// List them last, and never fail on them.
    #[default]
    Report,
    /// Fail on them as on any other.
    Gate,
    /// Do not scan test code.
    Skip,
}

/// What a scan is compared with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reference {
    /// `clonecfg-baseline.json` in the root, if it is there and fits. If it does not fit, the
    /// report has a warning and no statuses.
    #[default]
    Automatic,
    /// Nothing.
    None,
    /// A baseline that must be there and fit: the given file, or the one in the root.
    File(Option<PathBuf>),
    /// The commit at which `HEAD` parted from this git revision. What [`Settings::accept_list`] accepts passes too.
    Revision(String),
}

/// The settings of a scan. Start from [`Settings::new`] and change fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Files and folders. None means the current folder.
    pub paths: Vec<PathBuf>,
    /// Like the next four: where it is not given, the baseline's applies, or else the default.
    pub strictness: Option<Strictness>,
    /// See [`Detection::similarity`].
    pub similarity: Option<f64>,
    /// See [`Detection::min_size`].
    pub min_size: Option<u32>,
    /// See [`Detection::cross_language`].
    pub cross_language: Option<bool>,
    /// See [`Detection::sensitivity`].
    pub sensitivity: Option<Sensitivity>,
    /// Report and gate only the groups of at least this many copies. None means 2.
    pub min_copies: Option<u32>,
    /// Report and gate only the groups of at least this confidence. None means that of the sensitivity.
    pub min_confidence: Option<f64>,
    /// What to do with test code.
    pub tests: Tests,
    /// None means all but the formats of data and prose.
    pub languages: Vec<Language>,
    /// More to scan, beside those.
    pub also_languages: Vec<Language>,
    /// Globs of paths to leave out, relative to the root.
    pub exclude: Vec<String>,
    /// Also scan what `.gitignore` names, and generated files.
    pub no_ignore: bool,
    /// Neither read nor write `.clonecfg-cache` in the root.
    pub no_cache: bool,
    /// What to compare with.
    pub reference: Reference,
    /// Tags that this build must have.
    pub language_tags: Vec<String>,
    /// The baseline that goes with [`Reference::Revision`], if it is not the one in the root. It need not exist.
    pub accept_list: Option<PathBuf>,
    /// Scan what git has staged, and not the work tree.
    pub staged: bool,
    /// Report only what involves these files and folders. None means everything.
    pub changed: Vec<PathBuf>,
    /// Sets of folders or files, relative to the root, that copy each other on purpose.
    pub mirrors: Vec<Vec<String>>,
    /// Globs of more paths that are test code, relative to the root.
    pub test_files: Vec<String>,
    /// Globs of paths that are production code whatever they look like, relative to the root.
    pub production_files: Vec<String>,
    /// Globs of more paths that are frozen, as migrations are, relative to the root.
    pub frozen_files: Vec<String>,
    /// If there are any, only the files that match one of these globs are scanned.
    pub include: Vec<String>,
    /// More globs like [`Settings::exclude`], which get no warning if they match nothing.
    pub exclude_if_present: Vec<String>,
    /// The report [fails](crate::Report::fails) if more than this percentage of the production code is duplicated.
    pub threshold: Option<f64>,
    /// Only the gate's answer is wanted, so the languages that are not gated are not read.
    pub(crate) only_gated: bool,
    /// The files in which these settings were looked for.
    pub(crate) configuration: Vec<PathBuf>,
}

impl Settings {
    /// The default settings for these paths. No configuration file is read.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Compares with a git revision. A baseline that was named becomes the list of what is accepted.
    pub(crate) fn compare_with(&mut self, revision: &str) {
        if let Reference::File(path) =
            std::mem::replace(&mut self.reference, Reference::Revision(revision.to_owned()))
        {
            self.accept_list = path;
        }
    }

    /// The configuration may name a baseline before the first one is made.
    pub(crate) fn with_optional_baseline(self) -> Self {
        match &self.reference {
            Reference::File(Some(path)) if !path.exists() => Self { reference: Reference::None, ..self },
            _ => self,
        }
    }

    pub(crate) fn baseline_path(&self, root: &Path) -> PathBuf {
        match &self.reference {
            Reference::File(Some(path)) => path.clone(),
            Reference::Revision(_) if let Some(path) = &self.accept_list => path.clone(),
            _ => root.join(DEFAULT_NAME),
        }
    }

    pub(crate) fn detection(&self, stored: Option<Detection>) -> Detection {
        let stored = stored.unwrap_or_default();
        let fallback = stored.moved_to(self.sensitivity.unwrap_or(stored.sensitivity));
        Detection {
            strictness: self.strictness.unwrap_or(fallback.strictness),
            similarity: self.similarity.unwrap_or(fallback.similarity),
            min_size: self.min_size.unwrap_or(fallback.min_size),
            cross_language: self.cross_language.unwrap_or(fallback.cross_language),
            sensitivity: fallback.sensitivity,
        }
    }

    pub(crate) fn scans(&self, language: Language) -> bool {
        (self.languages.is_empty() && !language.is_only_on_request())
            || self.languages.contains(&language)
            || self.also_languages.contains(&language)
    }

    pub(crate) fn has_enough_copies(&self, copies: usize) -> bool {
        copies >= self.min_copies.unwrap_or(2) as usize
    }

    /// Whether a copy in production or in test code can fail the gate.
    pub(crate) fn gates(&self, in_tests: bool) -> bool {
        !in_tests || self.tests == Tests::Gate
    }

    pub(crate) fn checked(&self) -> Checked {
        if self.tests == Tests::Gate { Checked::All } else { Checked::Production }
    }

    /// Whether the tag is pinned, or none is.
    pub(crate) fn admits_tag(&self, tag: &str) -> bool {
        self.language_tags.is_empty() || self.language_tags.iter().any(|pinned| pinned == tag)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Some(short) = self.mirrors.iter().find(|trees| trees.len() < 2) {
            return Err(ErrorKind::Settings.because(format!(
                "the mirrors {short:?} are fewer than two; write them as mirrors = [[\"sync\", \"aio\"]], or --mirrors sync,aio"
            )));
        }
        self.detection(None).check().map_err(|reason| ErrorKind::Settings.because(reason))?;
        if let Some(count @ ..2) = self.min_copies {
            return Err(ErrorKind::Settings.because(format!(
                "min-copies is {count}, and a group has at least 2 copies; give 2 or more"
            )));
        }
        if let Some(confidence) = self.min_confidence.filter(|confidence| !(0.0..=1.0).contains(confidence)) {
            return Err(ErrorKind::Settings
                .because(format!("min-confidence is {confidence}; give a number from 0 to 1, such as 0.8")));
        }
        if let Some(threshold) = self.threshold.filter(|threshold| !(0.0..=100.0).contains(threshold)) {
            return Err(ErrorKind::Settings
                .because(format!("threshold is {threshold}; give a percentage from 0 to 100, such as 5")));
        }
        match self.language_tags.iter().find(|pinned| Language::all_with_formats().all(|language| language.tag() != *pinned)) {
            Some(pinned) => Err(ErrorKind::Settings.because(format!(
                "this clonecfg does not have the language tag `{pinned}`; it has {}. Install the release that has \
                 it, or run `clonecfg baseline migrate` and pin the new tag",
                Language::all().map(Language::tag).chain([TOKENS_TAG]).collect::<Vec<_>>().join(", ")
            ))),
            None => Ok(()),
        }
    }
}
