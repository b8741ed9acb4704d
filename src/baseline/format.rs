//! Format 3 of the baseline file, and format 2, which only lacks some of it. docs/internals/baseline.md describes them.
//!
//! Git merges two insertions only if an unchanged line lies between them. So entries are spread by hash over
//! lists whose own lines are always there. All that accepting a group adds is in one place: the function around
//! a block is written with that block.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use serde::Deserialize;
use serde_json::json;

use super::model::{Accepted, Baseline, Entry, FORMAT, SearchRevision, TRACKED_DIGITS};
use super::unit_hashes::{UnitHash, UnitHashes};
use crate::detect::{Detection, Scope};
use crate::fingerprint::Fingerprint;
use crate::frontend::Language;

const GROUP_LISTS: usize = 64;
const OTHER_LISTS: usize = 16;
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

fn usual_language(path: &str) -> Option<&'static str> {
    Language::of_path(Path::new(path)).map(Language::name)
}

fn from_hex(digits: &str) -> Vec<u8> {
    let byte = |pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    digits.as_bytes().chunks(2).filter_map(byte).collect()
}

fn to_bytes(hashes: &UnitHashes) -> Vec<u8> {
    hashes.0.iter().flat_map(|hash| hash.0.to_be_bytes()).collect()
}

fn from_base64(part: &str) -> Option<UnitHashes> {
    let bytes = BASE64.decode(part).ok()?;
    let (hashes, []) = bytes.as_chunks() else { return None };
    Some(UnitHashes(hashes.iter().map(|&bytes| UnitHash(u32::from_be_bytes(bytes))).collect()))
}

/// `DIGEST.FINGERPRINT.STATEMENTS`, after `LANGUAGE:` if the path does not tell it, and before `.STEPS` if it has
/// those. What a member has in common with the `first` of its group is left empty, and `-` stands for no statements.
fn hashes(entry: &Entry, first: Option<&Entry>, fingerprint_digits: usize) -> String {
    let parts = |entry: &Entry| {
        let fingerprint = entry.fingerprint.get(..fingerprint_digits).unwrap_or(&entry.fingerprint);
        [from_hex(fingerprint), to_bytes(&entry.statements)]
    };
    let (own, first) = (parts(entry), first.map(parts));
    let [fingerprint, statements] = [0, 1].map(|part| {
        if first.as_ref().is_some_and(|first| first[part] == own[part]) {
            String::new()
        } else if own[part].is_empty() {
            NOTHING.to_owned()
        } else {
            BASE64.encode(&own[part])
        }
    });
    let language = if usual_language(&entry.path) == Some(&entry.language) {
        String::new()
    } else {
        format!("{}:", entry.language)
    };
    let steps = if entry.steps.0.is_empty() {
        String::new()
    } else {
        format!(".{}", BASE64.encode(to_bytes(&entry.steps)))
    };
    format!("{language}{}.{fingerprint}.{statements}{steps}", BASE64.encode(from_hex(&entry.digest)))
}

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
        format: stored.format_version,
        search: stored.search.unwrap_or(SearchRevision::OF_FORMAT_2),
    })
}

fn row(entry: &Entry, hashes: impl IntoIterator<Item = String>) -> String {
    json!(Vec::from_iter([entry.path.clone(), entry.name.clone()].into_iter().chain(hashes))).to_string()
}

pub fn render(baseline: &Baseline) -> String {
    let mut watched: BTreeMap<(&str, &str), Vec<&Entry>> = BTreeMap::new();
    for entry in &baseline.watched {
        watched.entry((&entry.path, &entry.name)).or_default().push(entry);
    }
    let brief = |entry: &Entry| hashes(entry, None, TRACKED_DIGITS);
    watched.values_mut().for_each(|namesakes| namesakes.sort_by_cached_key(|entry| brief(entry)));
    let mut accepted: Vec<&Accepted> = baseline.groups.iter().collect();
    accepted.sort();
    let mut holders = BTreeSet::new();
    let groups = accepted.into_iter().map(|group| {
        let mut own_holders = Vec::new();
        let members = group.members.iter().enumerate().map(|(position, member)| {
            let namesakes =
                watched.get_mut(&(&member.path, &member.name)).filter(|_| group.scope == Scope::Block);
            // One that equals an earlier one would be read as a repetition of it.
            let holder = namesakes.and_then(|namesakes| {
                namesakes.pop_if(|last| !holders.contains(&(&last.path, &last.name, brief(last))))
            });
            own_holders.extend(holder.map(|holder| (&holder.path, &holder.name, brief(holder))));
            let own = hashes(member, group.members.first().filter(|_| position > 0), usize::MAX);
            format!("  {}", row(member, [own].into_iter().chain(holder.map(brief))))
        });
        let members = Vec::from_iter(members);
        holders.extend(own_holders);
        group_item(group, &members)
    });
    let groups = lists(groups.collect(), GROUP_LISTS);
    let patterns = baseline.patterns.iter().map(|pattern| {
        let sample = |entry: &Entry| format!("  {}", row(entry, [brief(entry)]));
        group_item(pattern, &Vec::from_iter(pattern.members.iter().map(sample)))
    });
    let patterns = optional_lists("patterns", patterns.collect());
    // By file, so that an edit to one file changes lines that stand together.
    let by_file =
        |entry: &Entry| (Fingerprint::of(entry.path.as_bytes()).0.to_vec(), row(entry, [brief(entry)]));
    let watched = watched.into_values().flatten().map(by_file);
    let marks = baseline.test_copies.chunk_by(|left, right| left[0] >> 4 == right[0] >> 4);
    let marks: Vec<_> = marks
        .map(|marks| (marks[0].to_vec(), json!(BASE64.encode(marks.as_flattened())).to_string()))
        .collect();
    let tests = optional_lists("tests", marks);
    format!(
        "{{\n\"format_version\": {FORMAT},\n\"search\": {},\n\"languages\": {},\n\"settings\": {},\n\"groups\": {groups}{patterns},\n\"watched\": {}{tests}\n}}\n",
        json!(baseline.search),
        json!(baseline.tags),
        json!(baseline.detection),
        lists(watched.collect(), OTHER_LISTS),
    )
}

/// A group's key among the lists, and its text.
fn group_item(group: &Accepted, rows: &[String]) -> (Vec<u8>, String) {
    let drifted = if group.is_drift { r#", "drifted": true"# } else { "" };
    let reason =
        group.reason.as_ref().map(|reason| format!(r#", "reason": {}"#, json!(reason))).unwrap_or_default();
    let head = format!(r#""id": {}, "scope": {}{drifted}{reason}"#, json!(group.id), json!(group.scope));
    (from_hex(&group.id), format!(" {{{head}, \"members\": [\n{}]}}", rows.join(",\n")))
}

/// A key and its lists, after a comma. Nothing if there are no items.
fn optional_lists(key: &str, items: Vec<(Vec<u8>, String)>) -> String {
    if items.is_empty() { String::new() } else { format!(",\n\"{key}\": {}", lists(items, OTHER_LISTS)) }
}

/// An object of `count` lists. The first byte of an item's key chooses its list.
fn lists(mut items: Vec<(Vec<u8>, String)>, count: usize) -> String {
    items.sort();
    let mut lists = vec![Vec::new(); count];
    items
        .into_iter()
        .for_each(|(key, item)| lists[usize::from(*key.first().unwrap_or(&0)) * count / 256].push(item));
    let list = |(index, items): (usize, &Vec<String>)| {
        let end = if items.is_empty() { "" } else { "\n" };
        format!("\"{:02x}\":[\n{}{end}]", index * 256 / count, items.join(",\n"))
    };
    format!("{{{}}}", Vec::from_iter(lists.iter().enumerate().map(list)).join(","))
}
