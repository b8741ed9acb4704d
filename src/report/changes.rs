//! What `fix` and `propagate` would change, and what they refuse to.

use std::collections::BTreeMap;

use serde::Serialize;

use super::model::Sources;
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

impl Change {
    pub fn new(
        workspace: &Workspace,
        group: &str,
        summary: String,
        (path, line): (&str, u32),
        copies: usize,
        edits: Vec<Edit>,
    ) -> Self {
        let located = |edit: Edit| {
            let text = workspace.text(&edit.path).unwrap_or_default();
            let [(start_line, start_column), (end_line, end_column)] =
                [edit.span.start, edit.span.end].map(|offset| {
                    let (before, start) = (&text[..offset as usize], line_start(text, offset) as usize);
                    (
                        memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1,
                        before[start..].chars().count() + 1,
                    )
                });
            TextEdit {
                path: edit.path.clone(),
                start_line,
                start_column,
                end_line,
                end_column,
                text: edit.text.clone(),
                edit,
            }
        };
        Self {
            group: group.to_owned(),
            summary,
            path: path.to_owned(),
            line,
            copies,
            edits: edits.into_iter().map(located).collect(),
        }
    }
}

impl Refusal {
    fn at(group: &str, kind: BlockerKind, places: Vec<(String, u32, String)>) -> Self {
        Self {
            group: group.to_owned(),
            kind,
            reasons: places.iter().map(|(path, line, message)| format!("{path}:{line}: {message}")).collect(),
            places,
        }
    }

    /// `blockers` are at least one, and concern `members`.
    pub fn new(sources: &Sources, group: &str, members: &[Member], blockers: &[Blocker]) -> Self {
        let place = |blocker: &Blocker| {
            (
                sources.corpus.file(members[blocker.copy].function).path.clone(),
                blocker.line,
                blocker.message.clone(),
            )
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
                Some(reason) => self.refused.push(Refusal::at(
                    &change.group,
                    BlockerKind::Context,
                    vec![(change.path, change.line, reason)],
                )),
                None => self.changes.push(change),
            }
        }
    }
}
