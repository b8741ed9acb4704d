//! Reads format 3 of the baseline file, and format 2, which only lacks some of it.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use serde::Deserialize;
use serde_json::json;

use super::abridged::Precision;
use super::model::{Accepted, Baseline, Entry, SearchRevision};
use super::unit_hashes::{UnitHash, UnitHashes};
use crate::detect::{Detection, Scope};
use crate::frontend::usual_language;

const NOTHING: &str = "-";

/// A path, a name and its hashes. A block may also have those of its function.
type Row = Vec<String>;

#[derive(Deserialize)]
struct Stored {
    format_version: u64,
    search: Option<SearchRevision>,
    languages: BTreeMap<String, String>,
    settings: Detection,
    groups: BTreeMap<String, Vec<StoredGroup>>,
    #[serde(default)]
    patterns: BTreeMap<String, Vec<StoredGroup>>,
    watched: BTreeMap<String, Vec<Row>>,
    #[serde(default)]
    tests: BTreeMap<String, Vec<String>>,
}

#[derive(Deserialize)]
struct StoredGroup {
    id: String,
    scope: Scope,
    #[serde(default)]
    drifted: bool,
    reason: Option<String>,
    members: Vec<Row>,
}

fn from_base64(part: &str) -> Option<UnitHashes> {
    let bytes = BASE64.decode(part).ok()?;
    let (hashes, []) = bytes.as_chunks() else { return None };
    Some(UnitHashes(hashes.iter().map(|&bytes| UnitHash::of_stored(u32::from_be_bytes(bytes))).collect()))
}

/// The hashes are `DIGEST.FINGERPRINT.STATEMENTS`, after `LANGUAGE:` if the path does not tell it, and before `.STEPS`
/// if it has those. What a member has in common with the `first` of its group is empty, and `-` stands for no statements.
fn entry(path: &str, name: &str, hashes: &str, first: Option<&Entry>) -> Option<Entry> {
    let (language, hashes) = hashes.split_once(':').or_else(|| Some((usual_language(path)?, hashes)))?;
    let (digest, fingerprint, statements, steps) = match Vec::from_iter(hashes.split('.'))[..] {
        [digest, fingerprint, statements] => (digest, fingerprint, statements, ""),
        [digest, fingerprint, statements, steps] => (digest, fingerprint, statements, steps),
        _ => return None,
    };
    let hex = |part: &str| {
        Some(String::from_iter(BASE64.decode(part).ok()?.iter().map(|byte| format!("{byte:02x}"))))
    };
    Some(Entry {
        path: path.to_owned(),
        name: name.to_owned(),
        language: language.to_owned(),
        fingerprint: if fingerprint.is_empty() { first?.fingerprint.clone() } else { hex(fingerprint)? },
        digest: hex(digest)?,
        statements: match first {
            Some(first) if statements.is_empty() => first.statements.clone(),
            _ if statements == NOTHING => UnitHashes::default(),
            _ => from_base64(statements)?,
        },
        steps: from_base64(steps)?,
    })
}

pub fn parse(text: &str) -> Result<Baseline, String> {
    let stored: Stored = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let read = |row: &Row, column: usize, first: Option<&Entry>| {
        let entry = row.get(column).and_then(|hashes| entry(&row[0], &row[1], hashes, first));
        entry.ok_or_else(|| {
            let start = json!(row.iter().take(2).collect::<Vec<_>>());
            format!("the entry that starts with {start} is not a path, a name and its hashes")
        })
    };
    let mut watched: Vec<Entry> =
        stored.watched.values().flatten().map(|row| read(row, 2, None)).collect::<Result<_, _>>()?;
    let mut groups = Vec::new();
    // Two branches may each have written the function around a block.
    let mut holders = BTreeSet::new();
    for StoredGroup { id, scope, drifted, reason, members: rows } in stored.groups.into_values().flatten() {
        let (mut members, mut own_holders) = (Vec::new(), Vec::new());
        for row in &rows {
            members.push(read(row, 2, members.first())?);
            own_holders.extend((row.len() > 3).then(|| read(row, 3, None)).transpose()?);
        }
        watched.extend(own_holders.iter().filter(|&holder| !holders.contains(holder)).cloned());
        holders.extend(own_holders);
        groups.push(Accepted { id, scope, members, reason, is_drift: drifted });
    }
    let mut patterns = Vec::new();
    for StoredGroup { id, scope, reason, members: rows, .. } in stored.patterns.into_values().flatten() {
        let members = rows.iter().map(|row| read(row, 2, None)).collect::<Result<_, _>>()?;
        patterns.push(Accepted { id, scope, members, reason, is_drift: false });
    }
    let mut test_copies = Vec::new();
    for marks in stored.tests.values().flatten() {
        test_copies
            .extend(BASE64.decode(marks).map_err(|error| format!("`tests` has {error}"))?.as_chunks().0);
    }
    test_copies.sort_unstable();
    Ok(Baseline {
        tags: stored.languages,
        detection: stored.settings,
        groups,
        watched,
        test_copies,
        patterns,
        gated: BTreeSet::new(),
        is_selection: false,
        suppressions: None,
        precision: Precision::Whole,
        format: stored.format_version,
        search: stored.search.unwrap_or(SearchRevision::OF_FORMAT_2),
    })
}
