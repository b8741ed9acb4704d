//! A project that keeps up with the work tree.
//!
//! It asks for the stamps of its files and folders, which takes milliseconds. Unlike events from the
//! operating system, that cannot lag or overflow, so an answer right after a write is current.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rayon::prelude::*;

use super::file_set::{FileSet, Listed};
use super::state::{Change, Project};
use crate::frontend::Language;
use crate::frontend::classing::Placement;
use crate::source::{Found, Stamp};

pub struct Watched {
    pub project: Project,
    /// By path from the root.
    sources: BTreeMap<String, (Found, Language, Stamp)>,
    /// All that decides which files there are, and what their surroundings say of them.
    consulted: BTreeMap<PathBuf, Stamp>,
    /// The folders that the walk entered.
    walked: BTreeSet<PathBuf>,
}

impl Watched {
    /// It has no files until it is told to list them.
    pub fn new(project: Project) -> Self {
        Self { project, sources: BTreeMap::new(), consulted: BTreeMap::new(), walked: BTreeSet::new() }
    }

    /// Lists the files, and reads those that have changed. `files` must have the project's settings, which were read
    /// from `others` at some time after `start`.
    pub fn list(&mut self, files: Arc<FileSet>, others: Vec<PathBuf>, start: SystemTime) {
        let Listed { files: listed, omitted, mut consulted, .. } = files.list();
        let repository = files.checkout.as_ref().map(|checkout| &checkout.repository);
        // Git makes a lock file in its folder for each commit and checkout, and notes each fetch.
        let own = [".", "FETCH_HEAD", "reftable", "info/exclude"].map(|name| repository?.own_path(name).ok());
        consulted.extend(others.into_iter().chain(own.into_iter().flatten()));

        let mut earlier = std::mem::take(&mut self.sources);
        for (found, language) in listed {
            let stamp = earlier.remove(&found.name).map_or(Stamp::Recent, |(.., stamp)| stamp);
            self.sources.insert(found.name.clone(), (found, language, stamp));
        }
        self.project.layout = Arc::clone(&files.layout);
        self.project.files = files;
        self.project.unlisted = omitted;
        self.project.update(earlier.into_keys().map(|name| (name, Change::Removed)));
        for name in self.project.misplaced() {
            self.sources.entry(name).and_modify(|(.., stamp)| *stamp = Stamp::Recent);
        }
        self.read_edited();
        self.walked = consulted.iter().cloned().collect();
        consulted.extend(self.project.layout.tree.consulted());
        self.consulted =
            consulted.into_par_iter().map(|path| (path.clone(), Stamp::of(&path, start))).collect();
    }

    /// Whether files may have come or gone, or the branch or the settings have changed.
    pub fn needs_listing(&self) -> bool {
        let now = SystemTime::now();
        self.consulted.par_iter().any(|(path, &stamp)| !Stamp::of(path, now).confirms(stamp))
    }

    pub fn request_listing(&mut self) {
        self.consulted.values_mut().for_each(|stamp| *stamp = Stamp::Recent);
    }

    pub fn read_edited(&mut self) {
        let now = SystemTime::now();
        let edited = self.sources.par_iter_mut().filter_map(|(_, (found, language, stamp))| {
            let earlier = std::mem::replace(stamp, Stamp::of(&found.path, now));
            (!stamp.confirms(earlier)).then(|| (found.clone(), *language))
        });
        self.project.read(edited.collect(), &|_, _| {});
    }

    pub fn language_of(&self, name: &str) -> Option<Language> {
        self.sources
            .get(name)
            .map(|&(_, language, _)| language)
            .or_else(|| Language::or_format_by_name(name.as_ref()))
    }

    /// The path from the root of a file that is scanned, or would be once it is saved.
    pub fn name_of(&self, path: &Path) -> Option<String> {
        let files = &self.project.files;
        let name = files.root.locate(path)?;
        let is_opened =
            |language| matches!(files.placement(&files.layout, language, &name), Placement::Open(_));
        if let Some(&(_, language, _)) = self.sources.get(&name) {
            return is_opened(language).then_some(name);
        }
        let (path, language) = (files.root.folder.join(&name), Language::or_format_by_name(path)?);
        // A file that exists and was not listed has been left out.
        let folder =
            path.ancestors().find(|path| path.symlink_metadata().is_ok()).filter(|path| path.is_dir())?;
        let is_scanned = self.walked.contains(folder)
            && files.root.scope()(&name)
            && files.scans(&language)
            && is_opened(language)
            && !files.leaves_out(&name, |name| files.root.folder.join(name).exists());
        is_scanned.then_some(name)
    }
}
