//! Format 4 of the baseline file, which this release writes. docs/internals/baseline.md describes it.
//!
//! All that accepting a group adds is in one place: the function around a block is written with that block.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::abridged::{Precision, name_key, unknown_name};
use super::bits::{BitReader, BitWriter};
use super::layout::{Tree, array, common_folder, folder_of, spread};
use super::model::{Accepted, Baseline, Entry, FORMAT, SearchRevision, TestCopy};
use super::packing::{Detail, Packer, Unpacker};
use crate::detect::{Detection, Scope};
use crate::fingerprint::{Fingerprint, SuppressedCode};

const GROUP_LISTS: usize = 64;
const OTHER_LISTS: usize = 16;
/// Stands for the folder of the row above.
const BESIDE: &str = "./";

type Lists<T> = BTreeMap<String, Vec<T>>;

#[derive(Deserialize)]
struct Stored {
    search: SearchRevision,
    languages: BTreeMap<String, String>,
    gated: BTreeSet<String>,
    settings: Detection,
    groups: Lists<StoredGroup>,
    #[serde(default)]
    patterns: Lists<StoredGroup>,
    watched: BTreeMap<String, Tree>,
    #[serde(default)]
    tests: Lists<String>,
    suppressions: Option<Lists<(String, Option<String>, String)>>,
}

/// Its id, its scope and its notes; a row for each file, with the names of the copies there; and the hashes.
#[derive(Deserialize)]
struct StoredGroup(String, Scope, Notes, Vec<Vec<String>>, String);

#[derive(Serialize, Deserialize)]
struct Notes {
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    drifted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// What each path starts with.
    #[serde(rename = "in", default, skip_serializing_if = "String::is_empty")]
    folder: String,
}

pub fn parse(text: &str) -> Result<Baseline, String> {
    let stored: Stored = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let unreadable = |what: &str| format!("the hashes of {what} cannot be read");
    let mut watched = Vec::new();
    for (path, hashes) in stored.watched.into_values().flat_map(|tree| tree.files("")) {
        watched.extend(read_watched(&path, &hashes).ok_or_else(|| unreadable(&path))?);
    }
    let read = |group: &StoredGroup, detail| {
        read_group(group, detail).ok_or_else(|| unreadable(&format!("the group {}", group.0)))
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
        gated: stored.gated,
        detection: stored.settings,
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
        ("gated", json!(baseline.gated).to_string()),
        ("settings", json!(baseline.detection).to_string()),
        ("groups", group_lists(&baseline.groups, Detail::COPY, &mut watched, GROUP_LISTS)),
    ];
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
        for member in &group.members {
            if group.scope == Scope::Block {
                let mut holders = watched.remove(&(&member.path, &member.name)).unwrap_or_default();
                holders.sort_by_cached_key(|holder| packed_alone(holder, Detail::HOLDER));
                packer.bits.count(holders.len());
                holders.iter().for_each(|holder| packer.entry(holder, Detail::HOLDER));
            }
            packer.entry(member, detail);
        }
        let key = group.id.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        (key.unwrap_or(0), group_item(group, &packer.bits.finish()))
    };
    spread(groups.into_iter().map(item).collect(), count, array)
}

/// Entries are put in order by this, so that what the file leaves out plays no part.
fn packed_alone(entry: &Entry, detail: Detail) -> String {
    let mut packer = Packer::default();
    packer.entry(entry, detail);
    packer.bits.finish()
}

fn group_item(group: &Accepted, hashes: &str) -> String {
    // Somebody will look for a group that has a reason, so its paths are written out.
    let is_brief = group.reason.is_none();
    let folder = common_folder(group.members.iter().map(|member| member.path.as_str()).filter(|_| is_brief));
    let mut above = "";
    let mut rows = Vec::new();
    for copies in group.members.chunk_by(|one, other| one.path == other.path) {
        let path = &copies[0].path[folder.len()..];
        let beside = path.strip_prefix(folder_of(above)).filter(|_| is_brief && above.contains('/'));
        let file = beside.map_or(path.to_owned(), |rest| format!("{BESIDE}{rest}"));
        let names = copies.iter().map(|copy| &copy.name);
        rows.push(json!(Vec::from_iter([&file].into_iter().chain(names))).to_string());
        above = path;
    }
    let notes = Notes { drifted: group.is_drift, reason: group.reason.clone(), folder: folder.to_owned() };
    format!(
        "[{},{},{},[\n{}],\n\"{hashes}\"]",
        json!(group.id),
        json!(group.scope),
        json!(notes),
        rows.join(",\n")
    )
}

/// The group, and the functions around its blocks.
fn read_group(
    StoredGroup(id, scope, notes, rows, hashes): &StoredGroup,
    detail: Detail,
) -> Option<(Accepted, Vec<Entry>)> {
    let mut unpacker = Unpacker::new(hashes)?;
    let mut members = Vec::new();
    let mut holders = Vec::new();
    let mut path = String::new();
    for row in rows {
        let (file, names) = row.split_first()?;
        path = match file.strip_prefix(BESIDE) {
            Some(rest) => format!("{}{rest}", folder_of(&path)),
            None => format!("{}{file}", notes.folder),
        };
        for name in names {
            for _ in 0..if *scope == Scope::Block { unpacker.bits.count()? } else { 0 } {
                holders.push(unpacker.entry(&path, name, Detail::HOLDER)?);
            }
            members.push(unpacker.entry(&path, name, detail)?);
        }
    }
    unpacker.bits.finish()?;
    let reason = notes.reason.clone();
    Some((Accepted { id: id.clone(), scope: *scope, members, reason, is_drift: notes.drifted }, holders))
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
