//! The baseline as a file: reading any format, writing the newest, and what can be wrong with it.

use std::collections::{BTreeMap, BTreeSet};

use std::path::Path;

use serde::Deserialize;

use super::abridged::Precision;
use super::model::{Accepted, Entry, FORMAT, SearchRevision};
use super::{Baseline, conflict, format, format_3};
use crate::detect::Detection;
use crate::error::{Error, ErrorKind};

use crate::source;
use crate::source::{AtomicFile, Unreadable};

pub const DEFAULT_NAME: &str = "clonecfg-baseline.json";
pub const MAX_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub(crate) enum Fault {
    Missing,
    Unreadable(Unreadable),
    Conflict {
        line: usize,
        /// What the two sides accept together, if each can be read.
        merged: Option<Box<Baseline>>,
    },
    Damaged(String),
    /// JSON of some other kind, which must not be overwritten.
    Foreign,
    Newer(u64),
}

/// The `clonecfg baseline` command that acts on this file.
pub fn command(verb: &str, path: &Path) -> String {
    match source::from_here(path) {
        path if path == Path::new(DEFAULT_NAME) => format!("clonecfg baseline {verb}"),
        path => format!("clonecfg baseline {verb} --baseline {}", source::quoted(&path.to_string_lossy())),
    }
}

impl Fault {
    pub fn at(&self, path: &Path) -> Error {
        let (update, merge) = (command("update", path), command("merge", path));
        let path = source::from_here(path);
        let path = path.display();
        ErrorKind::Baseline.because(match self {
            Self::Missing => format!("there is no baseline at {path}; compare with a branch, as in `--against origin/main`, or make one with `{update}`"),
            Self::Unreadable(reason) => format!("the baseline {path} cannot be read: {reason}. Restore it from version control, or delete it and run `{update}`"),
            Self::Conflict { line, .. } => format!("the baseline {path} has git conflict markers at line {line}; run `{merge}` to keep what either side accepts, or `{update}` to accept all that is there now"),
            Self::Damaged(reason) => format!("the baseline {path} is damaged: {reason}. Restore it from version control, or run `{update}` to accept what is there now"),
            Self::Foreign => format!("{path} is not a clonecfg baseline; name another file with --baseline, or delete it and run `{update}`"),
            Self::Newer(format) => format!("the baseline {path} has format {format}, and this clonecfg reads formats up to {FORMAT}; upgrade clonecfg"),
        })
    }
}

#[derive(Deserialize)]
struct Header {
    format_version: Option<u64>,
}

#[derive(Deserialize)]
struct Format1 {
    languages: BTreeMap<String, String>,
    settings: Detection,
    groups: BTreeMap<String, Vec<Accepted>>,
    watched: BTreeMap<String, Vec<Entry>>,
}

impl From<Format1> for Baseline {
    fn from(stored: Format1) -> Self {
        Self {
            tags: stored.languages,
            detection: stored.settings,
            groups: stored.groups.into_values().flatten().collect(),
            watched: stored.watched.into_values().flatten().collect(),
            test_copies: Vec::new(),
            patterns: Vec::new(),
            gated: BTreeSet::new(),
            is_selection: false,
            suppressions: None,
            precision: Precision::Whole,
            format: 1,
            search: SearchRevision::FIRST,
        }
    }
}

impl Baseline {
    /// Reads a baseline of this or any earlier format.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::load(path).map_err(|fault| fault.at(path))
    }

    pub(crate) fn load(path: &Path) -> Result<Self, Fault> {
        Self::from_bytes(source::read(path, MAX_BYTES))
    }

    pub(crate) fn from_bytes(bytes: Result<Vec<u8>, Unreadable>) -> Result<Self, Fault> {
        match bytes.and_then(source::decode) {
            Err(Unreadable::Io(error)) if error.kind() == std::io::ErrorKind::NotFound => Err(Fault::Missing),
            Err(reason) => Err(Fault::Unreadable(reason)),
            Ok(text) => Self::parse(&text),
        }
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        let is_marker = |line: &str| line.starts_with("<<<<<<<") || line.starts_with(">>>>>>>");
        if let Some(line) = text.lines().position(is_marker) {
            let [ours, theirs] = conflict::sides(text).map(|side| Self::parse(&side).ok());
            let merged = ours.zip(theirs).and_then(|(ours, theirs)| ours.merged(theirs)).map(Box::new);
            return Err(Fault::Conflict { line: line + 1, merged });
        }
        let damaged = |error: serde_json::Error| Fault::Damaged(error.to_string());
        let baseline = match serde_json::from_str::<Header>(text).map_err(damaged)?.format_version {
            None => return Err(Fault::Foreign),
            Some(..=1) => serde_json::from_str::<Format1>(text).map_err(damaged)?.into(),
            Some(2 | 3) => format_3::parse(text).map_err(Fault::Damaged)?,
            Some(FORMAT) => format::parse(text).map_err(Fault::Damaged)?,
            Some(format) => return Err(Fault::Newer(format)),
        };
        baseline.detection.check().map_err(Fault::Damaged)?;
        if let Some(entry) = baseline.entries().find(|entry| !baseline.tags.contains_key(&entry.language)) {
            let language = &entry.language;
            return Err(Fault::Damaged(format!(
                "it has entries in `{language}` but no tag for that language"
            )));
        }
        Ok(baseline)
    }

    /// Writes the file whole or not at all, and says whether it changed. One that already says the
    /// same is left as it is, however an editor has laid it out.
    pub(crate) fn save(&self, path: &Path) -> Result<bool, Error> {
        let text = format::render(self);
        let says_the_same =
            |existing: Self| existing.format == self.format && format::render(&existing) == text;
        if Self::load(path).is_ok_and(says_the_same) {
            return Ok(false);
        }
        let shown = source::from_here(path);
        if text.len() as u64 > MAX_BYTES {
            let cure = "raise --min-size, pass --tests skip, or keep one baseline for each part of the tree";
            return Err(ErrorKind::Output.because(format!(
                "{} would be over the limit of {} MiB; {cure}",
                shown.display(),
                MAX_BYTES >> 20
            )));
        }
        AtomicFile::prepare(path).and_then(|file| file.commit(text.as_bytes())).map_err(|error| {
            let cure = "Any earlier baseline is unchanged; mend that and run again";
            ErrorKind::Output.because(format!("cannot write {}: {error}. {cure}", shown.display()))
        })?;
        Ok(true)
    }
}
