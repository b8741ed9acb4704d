//! Takes a file from one version to another, and keeps what someone has edited in it meanwhile.
//!
//! It works on lines of bytes, so the encoding does not matter.

use std::collections::BTreeSet;
use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Some lines of the base, and those that take their place.
struct Hunk<'a> {
    replaced: Range<usize>,
    lines: &'a [&'a [u8]],
}

fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

fn words(bytes: &[u8]) -> BTreeSet<&[u8]> {
    bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && *byte != b'_').collect()
}

fn hunks<'a>(base: &[&[u8]], changed: &'a [&'a [u8]]) -> Vec<Hunk<'a>> {
    let operations = capture_diff_slices(Algorithm::Patience, base, changed);
    let changes = operations.iter().filter(|operation| operation.tag() != DiffTag::Equal);
    changes.map(|change| Hunk { replaced: change.old_range(), lines: &changed[change.new_range()] }).collect()
}

/// How many lines only one of two versions has, whatever their indentation and their line ends.
pub fn distance(one: &[u8], other: &[u8]) -> usize {
    let [one, other] =
        [one, other].map(|bytes| Vec::from_iter(lines(bytes).into_iter().map(<[u8]>::trim_ascii)));
    hunks(&one, &other).iter().map(|hunk| hunk.replaced.len() + hunk.lines.len()).sum()
}

/// Whether an edit and a change of version cannot both be made.
fn collide(edit: &Hunk, change: &Hunk) -> bool {
    let overlap = edit.replaced.start < change.replaced.end && change.replaced.start < edit.replaced.end;
    let touch = edit.replaced.start <= change.replaced.end && change.replaced.start <= edit.replaced.end;
    // Indented lines belong to the code beside them.
    let first = edit.lines.iter().find(|line| !line.trim_ascii().is_empty());
    let stands_alone = edit.replaced.is_empty() && first.is_none_or(|line| !line[0].is_ascii_whitespace());
    overlap || (touch && !stands_alone)
}

/// `target` with the edits that turned `base` into `edited`. `None` if one is in a line that `target` has otherwise,
/// or uses a name that `target` no longer has.
pub fn carried_over(base: &[u8], edited: &[u8], target: &[u8]) -> Option<Vec<u8>> {
    let lost = &words(base) - &words(target);
    let [base, edited, target] = [base, edited, target].map(lines);
    let edits = hunks(&base, &edited);
    let changes = hunks(&base, &target);
    let is_orphan = |edit: &Hunk| edit.lines.iter().any(|line| !words(line).is_disjoint(&lost));
    if edits.iter().any(|edit| is_orphan(edit) || changes.iter().any(|change| collide(edit, change))) {
        return None;
    }
    let mut all = Vec::from_iter(changes.iter().chain(&edits));
    all.sort_by_key(|hunk| (hunk.replaced.start, hunk.replaced.end));
    let mut carried = Vec::new();
    let mut done = 0;
    for hunk in all {
        carried.extend([&base[done..hunk.replaced.start], hunk.lines].concat());
        done = hunk.replaced.end;
    }
    carried.extend(&base[done..]);
    let are_lines_whole = carried.iter().rev().skip(1).all(|line| line.ends_with(b"\n"));
    are_lines_whole.then(|| carried.concat())
}

#[test]
fn an_edit_is_kept_unless_it_depends_on_what_is_undone() {
    let merged = "import helper\n\nlimit = 1\n\ndef f():\n    helper()\n";
    let old = "\nlimit = 1\n\ndef f():\n    work()\n";
    let undone = |edited: String| carried_over(merged.as_bytes(), edited.as_bytes(), old.as_bytes());
    assert_eq!(undone(merged.replace('1', "2")), Some(old.replace('1', "2").into()));
    assert_eq!(undone(format!("{merged}more = 1\n")), Some(format!("{old}more = 1\n").into()));
    assert_eq!(undone(merged.replace("helper()", "other()")), None);
    assert_eq!(undone(merged.replace('1', "helper()")), None);
    assert_eq!(undone(format!("{merged}    more()\n")), None);
}
