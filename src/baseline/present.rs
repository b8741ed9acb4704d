//! Today's code, and which entries of a baseline lie within what was scanned.

use super::model::{Baseline, Entry};
use crate::detect::{Corpus, Group};
use crate::ir::ReadSince;

/// What a scan says of a file that it did not analyse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    /// It has been deleted from the scanned paths.
    Deleted,
    /// It has been deleted elsewhere.
    DeletedOutside,
    /// It may well be there.
    Unknown,
}

/// Today's code.
pub struct Present<'a> {
    pub corpus: &'a Corpus,
    pub groups: &'a [Group],
    pub absence: &'a (dyn Fn(&str) -> Absence + Sync),
}

impl Present<'_> {
    /// Whether this scan would have found the entry's function, had it been there.
    pub fn sees(&self, entry: &Entry) -> bool {
        match self.corpus.find(&entry.path).map(|file| &self.corpus.files[file]) {
            Some(file) => {
                !file.summary.is_incomplete && !file.skipped_tests.iter().any(|name| entry.is_named(name))
            }
            None => (self.absence)(&entry.path) == Absence::Deleted,
        }
    }

    /// Whether a comment for another tool hides the entry's function, or a part of it.
    pub fn is_hidden(&self, entry: &Entry) -> bool {
        let file = self.corpus.find(&entry.path).map(|file| &self.corpus.files[file]);
        file.is_some_and(|file| file.summary.marked_functions.iter().any(|name| entry.is_named(name)))
    }

    /// The first release that read the entry's file as this one does.
    pub(super) fn read_since(&self, entry: &Entry) -> ReadSince {
        let file = self.corpus.find(&entry.path).map(|file| &self.corpus.files[file]);
        file.map(|file| file.summary.read_since).unwrap_or_default()
    }

    /// Whether the entry's code, if it is not found in its place, may have moved somewhere else.
    pub(super) fn may_have_left(&self, entry: &Entry) -> bool {
        (self.sees(entry) && !self.is_hidden(entry))
            || (self.corpus.find(&entry.path).is_none() && (self.absence)(&entry.path) != Absence::Unknown)
    }
}

impl Baseline {
    /// Notes today's suppressions, and keeps those of the files that this scan did not read.
    pub(crate) fn note_suppressions(&mut self, present: &Present) {
        let suppressions = self.suppressions.get_or_insert_default();
        suppressions.retain(|(path, _)| {
            present.corpus.find(path).is_none() && (present.absence)(path) != Absence::Deleted
        });
        let today = present.corpus.ignore_comments();
        suppressions.extend(today.map(|(path, comment)| (path.to_owned(), comment.code.clone())));
    }

    /// Whether it has entries in files that this scan did not read.
    pub(crate) fn reaches_beyond(&self, present: &Present) -> bool {
        self.entries().any(|entry| !present.sees(entry))
    }
}
