//! Keeps users' text harmless and short, wherever it is shown.

use std::borrow::Cow;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use unicode_width::UnicodeWidthChar;

use crate::source;

/// Spells out control characters, and those that reorder text, so that none reaches a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |letter: char| {
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    // GitHub Actions takes `##[` anywhere in a line for the start of a command.
    if text.contains("##[") {
        return Cow::Owned(printable(&text.replace("##[", "##\\[")).into_owned());
    }
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let shown = |letter: char| {
        if is_unsafe(letter) { letter.escape_default().to_string() } else { letter.to_string() }
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// [`printable`] text for an element or a quoted attribute of HTML or XML.
pub fn in_markup(text: &str) -> String {
    // XML cannot hold the last two at all.
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
        ('\u{fffe}', "\u{fffd}"),
        ('\u{ffff}', "\u{fffd}"),
    ];
    entities.iter().fold(printable(text).into_owned(), |text, (letter, entity)| text.replace(*letter, entity))
}

/// A reported path as it opens from the current folder.
pub fn shown_path(root: &Path, path: &str) -> String {
    let shown = printable(&source::from_here(&root.join(path)).to_string_lossy()).into_owned();
    // GitHub Actions takes a line that starts with `::` for a command.
    if shown.trim_start().starts_with("::") { format!("./{shown}") } else { shown }
}

/// Cuts text to at most `width` columns, with an ellipsis if it was longer.
pub fn clipped(text: &str, width: usize) -> String {
    let mut used = 0;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used <= width
    };
    let mut kept: String = text.chars().take_while(fits).collect();
    if kept.len() < text.len() {
        kept.pop();
        kept.push('…');
    }
    kept
}

/// Both [`printable`] and [`clipped`].
pub fn brief(text: &str, width: usize) -> String {
    clipped(&printable(text), width)
}

/// A path with `/`, as a part of a URI.
pub fn percent_encoded(path: &str) -> String {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    utf8_percent_encode(path, RESERVED).to_string()
}

/// Lines of source without their common indentation, with tabs as spaces.
pub fn dedented<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let lines: Vec<String> = lines.map(|line| clipped(line, 1000).replace('\t', "    ")).collect();
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let common = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    lines
        .iter()
        .map(|line| printable(line.get(common..).unwrap_or_default().trim_end()).into_owned())
        .collect()
}

/// Some values, each in so many columns. Long values that start alike would all be cut before they differ, so they lose that start instead.
pub fn from_the_difference(values: &[String], width: usize) -> Vec<String> {
    let shared =
        |value: &String| values[0].chars().zip(value.chars()).take_while(|(one, other)| one == other).count();
    let shared = values.iter().map(shared).min().unwrap_or(0);
    let is_cut = values.iter().any(|value| unicode_width::UnicodeWidthStr::width(value.as_str()) > width)
        && 2 * shared > width;
    let cell = |value: &String| match value.as_str() {
        "" => "-".to_owned(),
        _ if is_cut => {
            brief(&String::from_iter("…".chars().chain(value.chars().skip(shared - width / 4))), width)
        }
        _ => brief(value, width),
    };
    values.iter().map(cell).collect()
}
