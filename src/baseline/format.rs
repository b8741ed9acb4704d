//! Format 4 of the baseline file, which this release writes. docs/internals/baseline.md describes it.
//!
//! All that accepting a group adds is in one place: the function around a block is written with that block.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::abridged::{Precision, name_key, unknown_name};
use super::bits::{BitReader, BitWriter};
use super::layout::{Tree, array, common_folder, spread};
use super::model::{Accepted, Baseline, Entry, FORMAT, SearchRevision, TestCopy, id_of};
use super::packing::{Detail, Packer, Unpacker};
use super::rows::{self, Row};
use crate::detect::{Detection, Scope};
use crate::fingerprint::{Fingerprint, SuppressedCode};
use crate::frontend::{Language, TOKENS_TAG};

const GROUP_LISTS: usize = 64;
const OTHER_LISTS: usize = 16;

type Lists<T> = BTreeMap<String, Vec<T>>;

#[derive(Deserialize)]
struct Stored {
    search: SearchRevision,
    languages: BTreeMap<String, String>,
    gated: BTreeSet<String>,
    settings: Detection,
    #[serde(default)]
    selection: bool,
    groups: Lists<StoredGroup>,
    #[serde(default)]
    patterns: Lists<StoredGroup>,
    watched: BTreeMap<String, Tree>,
    #[serde(default)]
    tests: Lists<String>,
    suppressions: Option<Lists<(String, Option<String>, String)>>,
}

/// Its notes, its copies, and its scope with the hashes.
#[derive(Deserialize)]
struct StoredGroup(Head, Vec<Row>, String);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a folder, or a group's notes")]
enum Head {
    /// What each path starts with.
    Folder(String),
    Notes(Notes),
}

#[derive(Serialize, Deserialize)]
struct Notes {
    id: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    drifted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn parse(text: &str) -> Result<Baseline, String> {
    let stored: Stored = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let unreadable = |what: &str| format!("the hashes of {what} cannot be read");
    let mut watched = Vec::new();
    for (path, hashes) in stored.watched.into_values().flat_map(|tree| tree.files("")) {
        watched.extend(read_watched(&path, &hashes).ok_or_else(|| unreadable(&path))?);
    }
    let read = |group: &StoredGroup, detail| {
        read_group(group, detail).ok_or_else(|| unreadable(&format!("the group of {}", json!(group.1))))
    };
    let mut groups = Vec::new();
    // Two branches may each have written the function around a block.
    let mut holders = BTreeSet::new();
    for group in stored.groups.values().flatten() {
        let (group, own_holders) = read(group, Detail::COPY)?;
        watched.extend(own_holders.iter().filter(|&holder| !holders.contains(holder)).cloned());
        holders.extend(own_holders);
        groups.push(group);
    }
    let patterns = stored.patterns.values().flatten().map(|pattern| Ok(read(pattern, Detail::SAMPLE)?.0));
    let mut test_copies = Vec::new();
    for marks in stored.tests.values().flatten() {
        let marks = read_numbers(marks, TEST_COPY_BITS).ok_or_else(|| unreadable("`tests`"))?;
        test_copies.extend(marks.into_iter().map(|mark| [16, 8, 0].map(|shift| (mark >> shift) as u8)));
    }
    test_copies.sort_unstable();
    let suppression = |(path, name, sample): (String, Option<String>, String)| {
        let sample = read_numbers(&sample, u32::BITS).ok_or_else(|| unreadable("`suppressions`"))?;
        Ok::<_, String>((path, SuppressedCode { name, sample }))
    };
    let suppressions =
        stored.suppressions.map(|lists| lists.into_values().flatten().map(suppression).collect());
    Ok(Baseline {
        tags: stored.languages,
        gated: with_formats_named(stored.gated),
        detection: stored.settings,
        is_selection: stored.selection,
        groups,
        watched,
        test_copies,
        patterns: patterns.collect::<Result<_, String>>()?,
        suppressions: suppressions.transpose()?,
        precision: Precision::Abridged,
        format: FORMAT,
        search: stored.search,
    })
}

pub fn render(baseline: &Baseline) -> String {
    let mut watched: Namesakes = BTreeMap::new();
    for entry in &baseline.watched {
        watched.entry((&entry.path, &entry.name)).or_default().push(entry);
    }
    let mut items = vec![
        ("format_version", FORMAT.to_string()),
        ("search", json!(baseline.search).to_string()),
        ("languages", json!(baseline.tags).to_string()),
        ("gated", json!(with_formats_as_tag(baseline)).to_string()),
        ("settings", json!(baseline.detection).to_string()),
        ("groups", group_lists(&baseline.groups, Detail::COPY, &mut watched, GROUP_LISTS)),
    ];
    if baseline.is_selection {
        items.insert(1, ("selection", true.to_string()));
    }
    if !baseline.patterns.is_empty() {
        items.push((
            "patterns",
            group_lists(&baseline.patterns, Detail::SAMPLE, &mut BTreeMap::new(), OTHER_LISTS),
        ));
    }
    items.push(("watched", watched_lists(&Vec::from_iter(watched.into_values().flatten()))));
    if !baseline.test_copies.is_empty() {
        items.push(("tests", test_lists(&baseline.test_copies)));
    }
    items.extend(baseline.suppressions.as_ref().map(|all| ("suppressions", suppression_lists(all))));
    let items = Vec::from_iter(items.iter().map(|(key, value)| format!("\"{key}\": {value}")));
    format!("{{\n{}\n}}\n", items.join(",\n"))
}

/// The formats that a scan reads unless it is told otherwise. There are too many to write out.
fn usual_formats() -> impl Iterator<Item = Language> {
    Language::all_with_formats()
        .filter(|language| language.tag() == TOKENS_TAG && !language.is_only_on_request())
}

fn with_formats_as_tag(baseline: &Baseline) -> BTreeSet<&str> {
    let mut gated = BTreeSet::from_iter(baseline.gated.iter().map(String::as_str));
    if usual_formats().all(|format| baseline.lists(format)) {
        usual_formats().for_each(|format| _ = gated.remove(format.name()));
        gated.insert(TOKENS_TAG);
    }
    gated
}

fn with_formats_named(mut gated: BTreeSet<String>) -> BTreeSet<String> {
    if gated.remove(TOKENS_TAG) {
        gated.extend(usual_formats().map(|format| format.name().to_owned()));
    }
    gated
}

/// The watched functions that are yet to be written, by their path and name.
type Namesakes<'a> = BTreeMap<(&'a str, &'a str), Vec<&'a Entry>>;

/// The first block in each place takes the watched functions of that place along.
fn group_lists<'a>(
    groups: &'a [Accepted],
    detail: Detail,
    watched: &mut Namesakes<'a>,
    count: usize,
) -> String {
    let mut groups = Vec::from_iter(groups);
    groups.sort();
    let item = |group: &'a Accepted| {
        let mut packer = Packer::default();
        let is_block = packer.bits.flag(group.scope == Scope::Block);
        for member in &group.members {
            if is_block {
                let mut holders = watched.remove(&(&member.path, &member.name)).unwrap_or_default();
                holders.sort_by_cached_key(|holder| packed_alone(holder, Detail::HOLDER));
                packer.bits.count(holders.len());
                holders.iter().for_each(|holder| packer.entry(holder, Detail::HOLDER));
            }
            packer.entry(member, detail);
        }
        let key = group.id.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        (key.unwrap_or(0), group_item(group, detail, &packer.bits.finish()))
    };
    spread(groups.into_iter().map(item).collect(), count, array)
}

/// Entries are put in order by this, so that what the file leaves out plays no part.
fn packed_alone(entry: &Entry, detail: Detail) -> String {
    let mut packer = Packer::default();
    packer.entry(entry, detail);
    packer.bits.finish()
}

fn group_item(group: &Accepted, detail: Detail, hashes: &str) -> String {
    let id_follows = group.members.iter().all(|member| detail.keeps_fingerprint(member))
        && group.id == id_of(group.scope, &group.members);
    // Somebody will look for a group that has a reason, so its id, its paths and its names are written out.
    let (head, rows) = if id_follows && group.reason.is_none() && !group.is_drift {
        let folder = common_folder(group.members.iter().map(|member| member.path.as_str()));
        (Head::Folder(folder.to_owned()), rows::brief(&group.members, folder))
    } else {
        let notes = Notes { id: group.id.clone(), drifted: group.is_drift, reason: group.reason.clone() };
        (Head::Notes(notes), rows::full(&group.members))
    };
    let rows = Vec::from_iter(rows.iter().map(|row| json!(row).to_string()));
    format!("[{},[\n{}],\n\"{hashes}\"]", json!(head), rows.join(",\n"))
}

/// The group, and the functions around its blocks.
fn read_group(
    StoredGroup(head, rows, hashes): &StoredGroup,
    detail: Detail,
) -> Option<(Accepted, Vec<Entry>)> {
    let mut unpacker = Unpacker::new(hashes)?;
    let scope = if unpacker.bits.flag()? { Scope::Block } else { Scope::Function };
    let (folder, notes) = match head {
        Head::Folder(folder) => (folder.as_str(), None),
        Head::Notes(notes) => ("", Some(notes)),
    };
    let mut members = Vec::new();
    let mut holders = Vec::new();
    for (path, name) in rows::places(rows, folder)? {
        for _ in 0..if scope == Scope::Block { unpacker.bits.count()? } else { 0 } {
            holders.push(unpacker.entry(&path, &name, Detail::HOLDER)?);
        }
        members.push(unpacker.entry(&path, &name, detail)?);
    }
    unpacker.bits.finish()?;
    let group = Accepted {
        id: notes.map_or_else(|| id_of(scope, &members), |notes| notes.id.clone()),
        scope,
        members,
        reason: notes.and_then(|notes| notes.reason.clone()),
        is_drift: notes.is_some_and(|notes| notes.drifted),
    };
    Some((group, holders))
}

fn list_of(path: &str) -> u8 {
    Fingerprint::of(path.as_bytes()).0[0]
}

/// The entries are sorted by path.
fn watched_lists(entries: &[&Entry]) -> String {
    let files = entries.chunk_by(|one, other| one.path == other.path).map(|functions| {
        let path = functions[0].path.as_str();
        let mut functions = functions.to_vec();
        functions.sort_by_cached_key(|entry| (name_key(&entry.name), packed_alone(entry, Detail::WATCHED)));
        let mut packer = Packer::default();
        packer.bits.count(functions.len());
        for function in functions {
            packer.bits.number(name_key(&function.name).into(), u16::BITS);
            packer.entry(function, Detail::WATCHED);
        }
        (list_of(path), (path, packer.bits.finish()))
    });
    spread(files.collect(), OTHER_LISTS, Tree::render)
}

fn read_watched(path: &str, hashes: &str) -> Option<Vec<Entry>> {
    let mut unpacker = Unpacker::new(hashes)?;
    let functions = (0..unpacker.bits.count()?).map(|_| {
        let name = unknown_name(unpacker.bits.number(u16::BITS)? as u16);
        unpacker.entry(path, &name, Detail::WATCHED)
    });
    let functions = functions.collect::<Option<_>>()?;
    unpacker.bits.finish().map(|()| functions)
}

const TEST_COPY_BITS: u32 = 8 * size_of::<TestCopy>() as u32;

fn test_lists(marks: &[TestCopy]) -> String {
    let marks =
        marks.iter().map(|&[first, second, third]| (first, u32::from_be_bytes([0, first, second, third])));
    spread(marks.collect(), OTHER_LISTS, |marks| {
        array(&Vec::from_iter((!marks.is_empty()).then(|| json!(numbers(marks, TEST_COPY_BITS)).to_string())))
    })
}

fn suppression_lists(suppressions: &[(String, SuppressedCode)]) -> String {
    let row = |(path, code): &(String, SuppressedCode)| {
        (list_of(path), json!([path, code.name, numbers(&code.sample, u32::BITS)]).to_string())
    };
    let mut rows = Vec::from_iter(suppressions.iter().map(row));
    rows.sort();
    spread(rows, OTHER_LISTS, array)
}

/// One that repeats the one before it takes a bit.
fn numbers(numbers: &[u32], width: u32) -> String {
    let mut bits = BitWriter::default();
    bits.count(numbers.len());
    for (position, &number) in numbers.iter().enumerate() {
        if bits.flag(numbers[..position].last() != Some(&number)) {
            bits.number(number, width);
        }
    }
    bits.finish()
}

fn read_numbers(text: &str, width: u32) -> Option<Vec<u32>> {
    let mut bits = BitReader::new(text)?;
    let mut numbers = Vec::new();
    for _ in 0..bits.count()? {
        numbers.push(if bits.flag()? { bits.number(width)? } else { *numbers.last()? });
    }
    bits.finish().map(|()| numbers)
}
