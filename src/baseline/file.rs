//! Format 1 of the baseline file.
//!
//! Git merges two insertions only if an unchanged line lies between them. So entries are spread
//! by hash over shards whose lines are always there, and an entry's hashes have a line to themselves.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::Baseline;
use super::model::{Accepted, Entry};
use crate::detect::Detection;
use crate::error::{Error, ErrorKind};
use crate::fingerprint::{Fingerprint, Sensitivity};
use crate::source;
use crate::source::{AtomicFile, Unreadable};

pub const DEFAULT_NAME: &str = "clonecfg-baseline.json";
const FORMAT: u64 = 1;
const MAX_BYTES: u64 = 64 << 20;
const SHARDS: usize = 64;

#[derive(Debug)]
pub(crate) enum Fault {
    Missing,
    Unreadable(Unreadable),
    Conflict {
        line: usize,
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
        let update = command("update", path);
        let path = source::from_here(path);
        let path = path.display();
        ErrorKind::Baseline.because(match self {
            Self::Missing => format!("there is no baseline at {path}; make one with `{update}`, or compare with a branch, as in `--against origin/main`"),
            Self::Unreadable(reason) => format!("the baseline {path} cannot be read: {reason}. Restore it from version control, or delete it and run `{update}`"),
            Self::Conflict { line } => format!("the baseline {path} has git conflict markers at line {line}; keep both sides' entries, or run `{update}` to accept what is there now"),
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
struct Stored {
    languages: BTreeMap<String, String>,
    settings: Detection,
    groups: BTreeMap<String, Vec<Accepted>>,
    watched: BTreeMap<String, Vec<Entry>>,
}

impl Baseline {
    /// Reads a baseline of this or any earlier format.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::load(path).map_err(|fault| fault.at(path))
    }

    pub(crate) fn load(path: &Path) -> Result<Self, Fault> {
        match source::read(path, MAX_BYTES).and_then(source::decode) {
            Err(Unreadable::Io(error)) if error.kind() == std::io::ErrorKind::NotFound => Err(Fault::Missing),
            Err(reason) => Err(Fault::Unreadable(reason)),
            Ok(text) => Self::parse(&text),
        }
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        if let Some(line) =
            text.lines().position(|line| line.starts_with("<<<<<<<") || line.starts_with(">>>>>>>"))
        {
            return Err(Fault::Conflict { line: line + 1 });
        }
        let damaged = |error: serde_json::Error| Fault::Damaged(error.to_string());
        match serde_json::from_str::<Header>(text).map_err(damaged)?.format_version {
            None => return Err(Fault::Foreign),
            Some(format) if format > FORMAT => return Err(Fault::Newer(format)),
            Some(_) => {}
        }
        let stored: Stored = serde_json::from_str(text).map_err(damaged)?;
        stored.settings.check().map_err(Fault::Damaged)?;
        let baseline = Self {
            tags: stored.languages,
            detection: stored.settings,
            groups: stored.groups.into_values().flatten().collect(),
            watched: stored.watched.into_values().flatten().collect(),
        };
        if let Some(entry) = baseline.entries().find(|entry| !baseline.tags.contains_key(&entry.language)) {
            return Err(Fault::Damaged(format!(
                "it has entries in `{}` but no tag for that language",
                entry.language
            )));
        }
        Ok(baseline)
    }

    /// Writes the file whole or not at all, and says whether it changed. One that already says the
    /// same is left as it is, however an editor has laid it out.
    pub(crate) fn save(&self, path: &Path) -> Result<bool, Error> {
        let text = self.render();
        if Self::load(path).is_ok_and(|existing| existing.render() == text) {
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
        AtomicFile::prepare(path).and_then(|file| file.commit(text.as_bytes())).map(|()| true).map_err(
            |error| {
                ErrorKind::Output.because(format!(
                    "cannot write {}: {error}. Any earlier baseline is unchanged; mend that and run again",
                    shown.display()
                ))
            },
        )
    }

    fn render(&self) -> String {
        let tags: Vec<String> = self
            .tags
            .iter()
            .map(|(language, tag)| format!("    {}: {}", json!(language), json!(tag)))
            .collect();
        let groups = self.groups.iter().map(|group| {
            let members: Vec<String> = group.members.iter().map(|member| member.render("      ")).collect();
            let head = format!("\"id\": {}, \"scope\": {}", json!(group.id), json!(group.scope));
            (group.id.clone(), format!("    {{{head}, \"members\": [\n{}\n    ]}}", members.join(",\n")))
        });
        let place =
            |entry: &Entry| Fingerprint::of(format!("{} {}", entry.path, entry.name).as_bytes()).short();
        let watched = self.watched.iter().map(|entry| (place(entry), entry.render("    ")));
        let Detection { strictness, similarity, min_size, cross_language, sensitivity } = self.detection;
        // Left out where it is `low`, so that a file from before this setting stays as it is.
        let sensitivity = if sensitivity == Sensitivity::Low {
            String::new()
        } else {
            format!(", \"sensitivity\": {}", json!(sensitivity))
        };
        format!(
            "{{\n  \"format_version\": {FORMAT},\n  \"languages\": {{\n{}\n  }},\n  \"settings\": {{\"strictness\": {}, \"similarity\": {}, \
             \"min_size\": {min_size}, \"cross_language\": {cross_language}{sensitivity}}},\n  \"groups\": {},\n  \"watched\": {}\n}}\n",
            tags.join(",\n"),
            json!(strictness),
            json!(similarity),
            sharded(groups.collect()),
            sharded(watched.collect()),
        )
    }
}

impl Entry {
    fn render(&self, indent: &str) -> String {
        let [path, name, language, fingerprint, digest] =
            [&self.path, &self.name, &self.language, &self.fingerprint, &self.digest].map(|text| json!(text));
        format!(
            "{indent}{{\"path\": {path}, \"name\": {name},\n{indent} \"fingerprint\": {fingerprint}, \"digest\": {digest}, \"statements\": {},\n{indent} \"language\": {language}}}",
            json!(self.statements)
        )
    }
}

/// An object of lists. Each item has a key in hexadecimal, whose first byte chooses its list.
fn sharded(mut items: Vec<(String, String)>) -> String {
    items.sort();
    let mut shards = vec![Vec::new(); SHARDS];
    for (key, item) in items {
        let byte = key.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()).unwrap_or(0);
        shards[usize::from(byte) * SHARDS / 256].push(item);
    }
    let mut text = String::from("{");
    for (index, items) in shards.iter().enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        let end = if items.is_empty() { "" } else { "\n" };
        _ = write!(text, "{separator}\"{:02x}\": [\n{}{end}  ]", index * 256 / SHARDS, items.join(",\n"));
    }
    text + "}"
}
