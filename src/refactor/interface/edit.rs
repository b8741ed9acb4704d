//! A change to a file's decoded text.

use crate::ir::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// Relative to the project root.
    pub path: String,
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn insertion(path: &str, offset: u32, text: String) -> Self {
        Self { path: path.to_owned(), span: Span { start: offset, end: offset }, text }
    }

    /// Insertions at one place, or at the edge of a replacement, do not collide.
    pub fn collides_with(&self, other: &Self) -> bool {
        self.path == other.path && self.span.overlaps(other.span)
    }
}

/// A span of one text, and what takes its place.
pub type Replacement = (Span, String);

pub fn insertion(offset: u32, text: impl Into<String>) -> Replacement {
    (Span { start: offset, end: offset }, text.into())
}

/// A whole text, less some spans.
pub fn without(text: &str, removed: Vec<Span>) -> String {
    apply(text, Span::new(0, text.len()), removed.into_iter().map(|span| (span, String::new())).collect())
}

/// The part `within` of a text, with some replacements. One that lies inside an earlier one is dropped,
/// and so is an insertion that is asked for twice.
pub fn apply(text: &str, within: Span, mut replacements: Vec<Replacement>) -> String {
    replacements.sort_by_key(|(span, _)| (span.start, span.end > span.start, std::cmp::Reverse(span.end)));
    let mut out = String::new();
    let mut done = within.start;
    for (position, replacement @ (span, new)) in replacements.iter().enumerate() {
        let mut here = replacements[..position].iter().rev().take_while(|(other, _)| other == span);
        if span.start >= done && span.end <= within.end && !here.any(|other| other == replacement) {
            out.extend([Span { start: done, end: span.start }.of(text), new]);
            done = span.end;
        }
    }
    out + Span { start: done, end: within.end }.of(text)
}
