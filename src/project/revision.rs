//! A project as a git commit had it.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::omitted::Omitted;
use super::state::{Change, Project};
use crate::error::Error;
use crate::source::{MAX_FILE_BYTES, Repository, Unreadable};

impl Project {
    /// A project with just the `wanted` source files of a commit.
    pub fn at_commit(
        &self,
        repository: &Repository,
        commit: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let (files, blobs) = (&self.files, repository.files(commit)?);
        let names: FxHashSet<&str> = blobs.iter().map(|blob| blob.name.as_str()).collect();
        let named: Vec<String> =
            files.root.paths.iter().map(|path| format!("{}/", files.root.name(path))).collect();
        let is_foreign = |path: &str| {
            path.match_indices('/').any(|(end, _)| {
                let (folder, name) = (&path[..=end], path[..end].rsplit('/').next().unwrap_or_default());
                files
                    .filter
                    .is_foreign_folder(name, |file| names.contains(format!("{folder}{file}").as_str()))
                    && !named.iter().any(|named| named.starts_with(folder))
            })
        };
        let mut changes: BTreeMap<String, Change> =
            self.paths().map(|path| (path.to_owned(), Change::Removed)).collect();
        let mut reader = repository.reader()?;
        for blob in &blobs {
            let path = blob.name.as_str();
            let Some(language) = files.language(Path::new(path)) else { continue };
            if wanted(path)
                && !files.filter.excludes(path)
                && !is_foreign(path)
                && !files.skips_as_test(language, path)
            {
                let text = if blob.bytes > MAX_FILE_BYTES {
                    Err(Unreadable::TooLarge(MAX_FILE_BYTES))
                } else {
                    language.decode(reader.read(blob)?)
                };
                changes.insert(blob.name.clone(), Change::Text(language, text));
            }
        }
        let mut earlier = self.clone();
        earlier.unlisted = Omitted::default();
        earlier.update(changes.into_par_iter());
        Ok(earlier)
    }
}
