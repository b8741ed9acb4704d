//! A comment that suppresses code, as a file's summary keeps it: enough to list it, and to know it again when it has
//! moved.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::mix;
use crate::ir::{Directive, File, Span};
use crate::source::Lines;

/// How many pairs of words stand for the suppressed code.
const SAMPLE_SIZE: usize = 32;
/// The name of what a comment for a whole file covers.
const WHOLE_FILE: &str = "<file>";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suppressed {
    /// Of the comment.
    pub line: u32,
    pub reason: Option<String>,
    pub code: SuppressedCode,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SuppressedCode {
    /// That of the file, or of the function with which the code ends. Lines between two comments have none.
    pub name: Option<String>,
    /// The lowest hashes of its pairs of words, sorted. Code that is alike has mostly the same ones.
    pub sample: Vec<u32>,
}

impl Suppressed {
    /// `span` is what the `comment` covers.
    pub fn new(file: &File, lines: &Lines, text: &str, comment: &Directive, span: Span) -> Self {
        let last = file.functions.iter().find(|it| it.span.end == span.end && span.contains(it.span));
        let name =
            if span.end == u32::MAX { Some(WHOLE_FILE.to_owned()) } else { last.map(|it| it.name.clone()) };
        let code = SuppressedCode { name, sample: sample(file, text, span) };
        Self { line: lines.line(comment.span.start), reason: reason(comment), code }
    }
}

/// What follows the comment's first word, without the punctuation that parts the two.
fn reason(comment: &Directive) -> Option<String> {
    let rest = match &comment.marker {
        Some(marker) => &marker.reason,
        None => {
            comment.text.trim_start_matches(|letter: char| letter.is_alphanumeric() || "-_".contains(letter))
        }
    };
    let rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || ":,;-–—".contains(letter));
    (!rest.is_empty()).then(|| Vec::from_iter(rest.split_whitespace()).join(" "))
}

/// Neither the layout nor the suppressing comments play a part in it.
fn sample(file: &File, text: &str, span: Span) -> Vec<u32> {
    let end = span.end.min(text.len() as u32);
    let mut comments =
        Vec::from_iter(file.directives.iter().map(|it| it.span).filter(|it| span.contains(*it)));
    comments.sort_by_key(|comment| comment.start);
    let starts = [span.start].into_iter().chain(comments.iter().map(|comment| comment.end));
    let ends = comments.iter().map(|comment| comment.start).chain([end]);
    let code = starts.zip(ends).filter_map(|(start, end)| text.get(start as usize..end as usize));
    let words = code.flat_map(|code| code.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()).map(|word| xxh3_64(word.as_bytes())));
    let mut pairs =
        Vec::from_iter(words.array_windows().map(|&[one, next]| (mix(mix(0, one), next) >> 32) as u32));
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().take(SAMPLE_SIZE).collect()
}

impl SuppressedCode {
    /// About what share of this code the `earlier` code had.
    pub fn share_in(&self, earlier: &Self) -> f64 {
        // A full sample says nothing of the hashes above its last.
        let limit = earlier.sample.get(SAMPLE_SIZE - 1).copied().unwrap_or(u32::MAX);
        let comparable = &self.sample[..self.sample.partition_point(|&hash| hash <= limit)];
        let shared = comparable.iter().filter(|hash| earlier.sample.binary_search(hash).is_ok()).count();
        shared as f64 / comparable.len().max(1) as f64
    }
}
