//! A project as git has it: in a commit, or staged.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::file_set::FileSet;
use super::state::{Change, Project};
use crate::error::Error;
use crate::frontend::{Input, Language};
use crate::source::git::{Blob, Repository};
use crate::source::{MAX_FILE_BYTES, Unreadable, may_be_script};

impl Project {
    /// Whether a commit's file is one of the project's, with the same text.
    pub fn has_unchanged(&self, blob: &Blob) -> bool {
        self.has(&blob.name) && self.files.blob_id(&blob.name) == Some(&blob.id)
    }

    /// A project with just the `wanted` source files among the `blobs` of a commit. A file that is still there and was
    /// not scanned is left out. One that has not changed since is not read again.
    pub fn at_commit(
        &self,
        repository: &Repository,
        blobs: &[Blob],
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let files = &self.files;
        let unchanged = blobs.iter().filter(|blob| wanted(&blob.name) && self.has_unchanged(blob));
        let unchanged = FxHashSet::from_iter(unchanged.map(|blob| blob.name.as_str()));
        // Of the deleted files, only those that are plainly source are worth fetching in a partial clone.
        let was_source = |blob: &Blob| {
            (Language::of_name(Path::new(&blob.name)).is_some() || blob.is_executable)
                && files.is_gone(&blob.name)
        };
        let changes = files.read_blobs(repository, blobs, |blob| {
            wanted(&blob.name)
                && !unchanged.contains(blob.name.as_str())
                && (self.has(&blob.name) || was_source(blob))
        })?;
        let mut earlier = self.with_only(|path| unchanged.contains(path));
        earlier.update(changes);
        Ok(earlier)
    }

    /// The path of each source file that may differ from a commit's `blobs`, with its text there if it had any.
    pub fn texts_before(
        &self,
        repository: &Repository,
        blobs: &[Blob],
    ) -> Result<BTreeMap<String, Option<Input>>, Error> {
        let files = &self.files;
        let unchanged = FxHashSet::from_iter(
            blobs.iter().filter(|blob| self.has_unchanged(blob)).map(|blob| blob.name.as_str()),
        );
        let today = self.paths().filter(|path| !unchanged.contains(path));
        let mut texts = BTreeMap::from_iter(today.map(|path| (path.to_owned(), None)));
        let is_wanted = |blob: &Blob| {
            texts.contains_key(&blob.name) || (!self.has(&blob.name) && files.is_gone(&blob.name))
        };
        for (path, change) in files.read_blobs(repository, blobs, is_wanted)? {
            if let Change::Text(language, text) = change {
                texts.insert(path.clone(), files.admit(&path, language, text).ok());
            }
        }
        Ok(texts)
    }
}

impl FileSet {
    /// The files that a change started from. After criss-cross merges there are several `bases`: a file that one of
    /// them has as it is today has not changed, and the others are those of the first.
    pub fn before_change(&self, repository: &Repository, bases: &[String]) -> Result<Vec<Blob>, Error> {
        let mut before = BTreeMap::new();
        for (position, base) in bases.iter().enumerate() {
            let counts = |blob: &Blob| position == 0 || self.blob_id(&blob.name) == Some(&blob.id);
            before.extend(
                repository.files(base)?.into_iter().filter(counts).map(|blob| (blob.name.clone(), blob)),
            );
        }
        Ok(before.into_values().collect())
    }

    /// The source files among the `wanted` of a tree's `blobs`, as far as the settings admit them.
    pub(super) fn read_blobs(
        &self,
        repository: &Repository,
        blobs: &[Blob],
        wanted: impl Fn(&Blob) -> bool,
    ) -> Result<Vec<(String, Change)>, Error> {
        let names: FxHashSet<&str> = blobs.iter().map(|blob| blob.name.as_str()).collect();
        let is_chosen = |blob: &&Blob| {
            self.may_be_source(blob)
                && wanted(blob)
                && !self.leaves_out(&blob.name, |name| names.contains(name))
        };
        let chosen: Vec<&Blob> = blobs.iter().filter(is_chosen).collect();
        Ok(self.changes(&chosen, repository.read(&chosen, MAX_FILE_BYTES)?))
    }

    pub(super) fn may_be_source(&self, blob: &Blob) -> bool {
        let path = Path::new(&blob.name);
        Language::of_name(path)
            .map_or(may_be_script(path, blob.is_executable), |language| self.scans(&language))
    }

    /// Whether a path of a tree is excluded, or lies in a folder of tools. `has` says which files the tree has.
    pub(super) fn leaves_out(&self, path: &str, has: impl Fn(&str) -> bool) -> bool {
        let is_foreign = |(end, _)| {
            let (folder, name) = (&path[..=end], path[..end].rsplit('/').next().unwrap_or_default());
            self.filter.is_foreign_folder(name, |file| has(&format!("{folder}{file}")))
                && !self.is_named(folder)
        };
        self.filter.excludes(path, false) || path.match_indices('/').any(is_foreign)
    }

    /// What the contents of some blobs mean for a project, as far as they are scanned.
    pub(super) fn changes(&self, blobs: &[&Blob], contents: Vec<Option<Vec<u8>>>) -> Vec<(String, Change)> {
        let contents = contents.into_par_iter().zip(blobs);
        contents.filter_map(|(bytes, blob)| Some((blob.name.clone(), self.change(blob, bytes)?))).collect()
    }

    fn change(&self, blob: &Blob, bytes: Option<Vec<u8>>) -> Option<Change> {
        let language =
            Language::of_name(Path::new(&blob.name)).or_else(|| Language::of_script(bytes.as_ref()?));
        let language =
            language.filter(|language| self.scans(language) && !self.skips_as_test(*language, &blob.name))?;
        let bytes = bytes.ok_or(Unreadable::TooLarge(MAX_FILE_BYTES));
        Some(Change::Text(language, bytes.and_then(|bytes| language.decode(&blob.name, bytes))))
    }
}
