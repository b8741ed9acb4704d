//! A project as git has it: in a commit, or staged.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::iter::Either;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::file_set::{FileSet, Placed};
use super::layouts::layout_of;
use super::state::Project;
use crate::error::Error;
use crate::frontend::classing::{Layout, Placement};
use crate::frontend::{Input, Language};
use crate::source::git::{Blob, GitError, Repository};
use crate::source::{Bytes, MAX_FILE_BYTES, folders_above, may_be_script};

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
            (Language::or_format_by_name(Path::new(&blob.name)).is_some() || blob.is_executable)
                && files.is_gone(&blob.name)
        };
        let changes = self.read_earlier(repository, blobs, |blob| {
            wanted(&blob.name)
                && !unchanged.contains(blob.name.as_str())
                && (self.has(&blob.name) || was_source(blob))
        })?;
        let mut earlier = self.with_only(|path| unchanged.contains(path));
        earlier.take_in(changes);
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
        for (path, file) in self.read_earlier(repository, blobs, is_wanted)? {
            let input = files.admit(&path, file).ok().map(|(input, _)| input);
            texts.insert(path, input);
        }
        Ok(texts)
    }

    /// The `wanted` source files of a commit. One that is still there is placed as it is today, so that a change to its
    /// surroundings does not make its old copies new. One that is gone is placed as it was then.
    fn read_earlier(
        &self,
        repository: &Repository,
        blobs: &[Blob],
        wanted: impl Fn(&Blob) -> bool,
    ) -> Result<Vec<(String, Placed)>, Error> {
        let files = &self.files;
        let chosen = files.sources_among(blobs, wanted);
        let gone = chosen.iter().filter(|blob| !self.has(&blob.name));
        let folders = FxHashSet::from_iter(gone.flat_map(|blob| folders_above(&blob.name)));
        let then = (!folders.is_empty())
            .then(|| layout_of(repository, blobs, |folder| folders.contains(folder)))
            .transpose()?;
        let layout = |path: &str| then.as_ref().filter(|_| !self.has(path)).unwrap_or(&self.layout);
        files.place_blobs(&chosen, layout, |blobs| repository.read(blobs, MAX_FILE_BYTES))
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

    /// The `wanted` of a tree's `blobs` that may be source files, as far as the settings admit them.
    pub(super) fn sources_among<'a>(
        &self,
        blobs: &'a [Blob],
        wanted: impl Fn(&Blob) -> bool,
    ) -> Vec<&'a Blob> {
        let names: FxHashSet<&str> = blobs.iter().map(|blob| blob.name.as_str()).collect();
        let is_chosen = |blob: &&Blob| {
            self.may_be_source(blob)
                && wanted(blob)
                && !self.leaves_out(&blob.name, |name| names.contains(name))
        };
        blobs.iter().filter(is_chosen).collect()
    }

    pub(super) fn may_be_source(&self, blob: &Blob) -> bool {
        let path = Path::new(&blob.name);
        match Language::or_format_by_name(path) {
            Some(language) if self.scans(&language) => true,
            named => named.is_none_or(Language::is_format) && may_be_script(path, blob.is_executable),
        }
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

    /// The source files among some blobs. `read` is given those whose contents matter.
    pub(super) fn place_blobs<'a>(
        &self,
        blobs: &[&Blob],
        layout: impl Fn(&str) -> &'a Layout + Sync,
        read: impl FnOnce(&[&Blob]) -> Result<Vec<Bytes>, GitError>,
    ) -> Result<Vec<(String, Placed)>, Error> {
        let unopened = |blob: &Blob| {
            let language = Language::or_format_by_name(Path::new(&blob.name))?;
            let file = self.placed(layout(&blob.name), language, &blob.name, || Ok(String::new()));
            matches!(file.placement, Placement::Skipped(_)).then(|| (blob.name.clone(), file))
        };
        let (mut files, others): (Vec<_>, Vec<&Blob>) =
            blobs.par_iter().partition_map(|&blob| unopened(blob).map_or(Either::Right(blob), Either::Left));
        let opened = |(bytes, blob): (Bytes, &&Blob)| {
            let path = Path::new(&blob.name);
            let is_script = may_be_script(path, blob.is_executable);
            let language = Language::of_name_or_script(path, || {
                Language::of_script(bytes.start()).filter(|_| is_script)
            });
            let language = language.filter(|language| self.scans(language))?;
            let decoded = || language.decode(&blob.name, bytes.into_source(path)?);
            Some((blob.name.clone(), self.placed(layout(&blob.name), language, &blob.name, decoded)))
        };
        files.par_extend(read(&others)?.into_par_iter().zip(&others).filter_map(opened));
        Ok(files)
    }
}
