//! The summaries of a git revision.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Cache, Input, Project};
use crate::detect::{Corpus, SourceFile};
use crate::error::Error;
use crate::source::git::Repository;
use crate::source::{self, Filter, MAX_FILE_BYTES};

impl Project<'_> {
    /// The `wanted` source files of a commit. One that could not be analysed then is left out.
    pub fn load_revision(
        &self,
        repository: &Repository,
        commit: &str,
        cache: &Cache,
        wanted: impl Fn(&str) -> bool + Sync,
    ) -> Result<Corpus, Error> {
        let blobs = repository.files(commit)?;
        let names: FxHashSet<&str> = blobs.iter().map(|blob| blob.name.as_str()).collect();
        let named: Vec<String> =
            self.root.paths.iter().map(|path| format!("{}/", self.root.name(path))).collect();
        let is_foreign = |path: &str| {
            path.match_indices('/').any(|(end, _)| {
                let (folder, name) = (&path[..=end], path[..end].rsplit('/').next().unwrap_or_default());
                Filter::is_foreign_folder(name, |file| names.contains(format!("{folder}{file}").as_str()))
                    && !named.iter().any(|named| named.starts_with(folder))
            })
        };
        let mut reader = repository.reader()?;
        let sources = blobs.iter().filter_map(|blob| Some((blob, self.language(Path::new(&blob.name))?)));
        let sources = sources.filter(|(blob, language)| {
            let path = blob.name.as_str();
            blob.bytes <= MAX_FILE_BYTES
                && wanted(path)
                && !self.filter.excludes(path)
                && !is_foreign(path)
                && !self.skips_as_test(*language, path)
        });
        let read = sources.map(|(blob, language)| (blob, language, reader.read(blob)));
        let files = read.par_bridge().map(|(blob, language, bytes)| {
            let text = source::decode(bytes?)
                .ok()
                .filter(|text| !(self.filter.honours_ignores && source::is_generated(text)));
            Ok(text.and_then(|text| {
                self.summarise(Input { path: blob.name.clone(), language, text }, cache).ok()
            }))
        });
        let mut files: Vec<SourceFile> = files.filter_map(Result::transpose).collect::<Result<_, Error>>()?;
        files.sort_by(|left, right| left.path.cmp(&right.path));
        Ok(Corpus { files })
    }
}
