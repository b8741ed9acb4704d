//! A comment that suppresses code, as a file's summary keeps it: enough to list it, and to know it again when it has
//! moved.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::samples::{SAMPLE_SIZE, samples};
use crate::ir::{Directive, File, Function, Span};
use crate::source::Lines;

/// The name of what a comment for a whole file covers.
const WHOLE_FILE: &str = "<file>";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IgnoreComment {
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

impl IgnoreComment {
    /// Each of the `comments` comes with what it covers.
    pub fn all(file: &File, lines: &Lines, text: &str, comments: &[(&Directive, Span)]) -> Vec<Self> {
        if comments.is_empty() {
            return Vec::new();
        }
        let mut by_end = FxHashMap::<u32, Vec<&Function>>::default();
        for function in &file.functions {
            by_end.entry(function.span.end).or_default().push(function);
        }
        let name = |span: Span| match span.end {
            u32::MAX => Some(WHOLE_FILE.to_owned()),
            end => by_end.get(&end)?.iter().find(|it| span.contains(it.span)).map(|it| it.name.clone()),
        };
        let samples = samples(file, text, &Vec::from_iter(comments.iter().map(|&(_, span)| span)));
        let summarise = |(&(comment, span), sample): (&(&Directive, Span), _)| Self {
            line: lines.in_file(lines.line(comment.span.start)),
            reason: reason(comment),
            code: SuppressedCode { name: name(span), sample },
        };
        comments.iter().zip(samples).map(summarise).collect()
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
