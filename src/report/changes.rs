//! What `fix` and `propagate` would change, and what they refuse to.

use std::collections::BTreeMap;

use serde::Serialize;

use super::model::{self, Sources};
use crate::detect::Member;
use crate::refactor::{Blocker, BlockerKind, Edit, Workspace};
use crate::source::line_start;

#[derive(Default, Serialize)]
pub struct Changes {
    pub changes: Vec<Change>,
    pub refused: Vec<Refusal>,
    /// Whether the files have been changed.
    pub written: bool,
}

/// One merge, or one edit carried to its twins. It needs none of the others.
#[derive(Serialize)]
pub struct Change {
    pub group: String,
    /// What it does, in a line.
    pub summary: String,
    /// Of the first copy that it changes.
    pub path: String,
    pub line: u32,
    /// How many copies it merges or edits.
    pub copies: usize,
    pub edits: Vec<TextEdit>,
}

/// Lines and columns count from 1, in characters, in the file before any change. The end is not included.
#[derive(Serialize)]
pub struct TextEdit {
    pub path: String,
    pub start_line: usize,
    pub start_column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub text: String,
    #[serde(skip)]
    pub edit: Edit,
}

#[derive(Serialize)]
pub struct Refusal {
    pub group: String,
    /// What the first reason is about.
    pub kind: BlockerKind,
    /// Each as `path:line: message`.
    pub reasons: Vec<String>,
    #[serde(skip)]
    pub places: Vec<(String, u32, String)>,
}

/// The line and the column of an offset.
fn line_and_column(text: &str, offset: u32) -> (usize, usize) {
    let before = &text[..offset as usize];
    let line = memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1;
    (line, before[line_start(text, offset) as usize..].chars().count() + 1)
}

impl Change {
    /// `copies` are those that it changes, and at least one.
    pub fn new(
        workspace: &Workspace,
        group: &str,
        summary: String,
        copies: &[&model::Member],
        edits: Vec<Edit>,
    ) -> Self {
        let located = |edit: Edit| {
            let old = workspace.text(&edit.path).unwrap_or_default();
            let (start_line, start_column) = line_and_column(old, edit.span.start);
            let (end_line, end_column) = line_and_column(old, edit.span.end);
            let Edit { path, text, .. } = edit.clone();
            TextEdit { path, start_line, start_column, end_line, end_column, text, edit }
        };
        Self {
            group: group.to_owned(),
            summary,
            path: copies[0].path.clone(),
            line: copies[0].start_line,
            copies: copies.len(),
            edits: edits.into_iter().map(located).collect(),
        }
    }
}

impl Refusal {
    fn at(group: &str, kind: BlockerKind, places: Vec<(String, u32, String)>) -> Self {
        let reasons = places.iter().map(|(path, line, message)| format!("{path}:{line}: {message}"));
        Self { group: group.to_owned(), kind, reasons: reasons.collect(), places }
    }

    /// `blockers` are at least one, and concern `members`.
    pub fn new(sources: &Sources, group: &str, members: &[Member], blockers: &[Blocker]) -> Self {
        let place = |blocker: &Blocker| {
            let file = sources.corpus.file(members[blocker.copy].function);
            (file.path.clone(), blocker.line, blocker.message.clone())
        };
        Self::at(group, blockers[0].kind, blockers.iter().map(place).collect())
    }
}

impl Changes {
    pub fn collides_with(&self, edits: &[Edit]) -> Option<&Change> {
        self.changes.iter().find(|change| {
            change.edits.iter().any(|own| edits.iter().any(|edit| own.edit.collides_with(edit)))
        })
    }

    /// Refuses the changes at these positions, each for its reason.
    pub fn withdraw(&mut self, mut reasons: BTreeMap<usize, String>) {
        for (position, change) in std::mem::take(&mut self.changes).into_iter().enumerate() {
            match reasons.remove(&position) {
                Some(reason) => {
                    let places = vec![(change.path, change.line, reason)];
                    self.refused.push(Refusal::at(&change.group, BlockerKind::Context, places));
                }
                None => self.changes.push(change),
            }
        }
    }
}
