//! Today's code, and which entries of a baseline lie within what was scanned.

use super::model::{Baseline, Entry};
use crate::detect::{Corpus, Group};
use crate::source::Root;

/// Today's code.
pub struct Present<'a> {
    pub corpus: &'a Corpus,
    pub groups: &'a [Group],
    root: &'a Root,
    in_scope: Box<dyn Fn(&str) -> bool + Sync + 'a>,
}

impl<'a> Present<'a> {
    pub fn new(corpus: &'a Corpus, groups: &'a [Group], root: &'a Root) -> Self {
        Self { corpus, groups, root, in_scope: Box::new(root.scope()) }
    }

    fn is_gone(&self, path: &str) -> bool {
        self.root.folder.join(path).symlink_metadata().is_err_and(|error| {
            matches!(error.kind(), std::io::ErrorKind::NotFound | std::io::ErrorKind::NotADirectory)
        })
    }

    /// Whether this scan would have found the entry's function, had it been there.
    pub fn sees(&self, entry: &Entry) -> bool {
        match self.corpus.find(&entry.path).map(|file| &self.corpus.files[file]) {
            Some(file) => !file.summary.is_incomplete && !file.skipped_tests.contains(&entry.name),
            None => (self.in_scope)(&entry.path) && self.is_gone(&entry.path),
        }
    }

    /// Whether the entry's code, if it is not found in its place, may have moved somewhere else.
    pub(super) fn may_have_left(&self, entry: &Entry) -> bool {
        self.sees(entry) || (self.corpus.find(&entry.path).is_none() && self.is_gone(&entry.path))
    }
}

impl Baseline {
    /// Whether it has entries in files that this scan did not read.
    pub(crate) fn reaches_beyond(&self, present: &Present) -> bool {
        self.entries().any(|entry| !present.sees(entry))
    }
}
