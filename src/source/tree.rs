//! The folders of one state of a project, whether that is on disk, staged or in a commit.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::decode::{MAX_FILE_BYTES, decode, read};
use super::paths::{child_of, parts_of};
use super::root::escape;

/// The names in a folder, without links.
#[derive(Default)]
pub struct Entries {
    pub files: BTreeSet<String>,
    pub folders: BTreeSet<String>,
}

/// What has been worked out for each of some paths.
pub struct ByPath<T>(RwLock<FxHashMap<String, Arc<T>>>);

impl<T> Default for ByPath<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<T> ByPath<T> {
    pub fn get(&self, path: &str, work_out: impl FnOnce() -> T) -> Arc<T> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
        known.unwrap_or_else(|| {
            let value = Arc::new(work_out());
            self.0
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.to_owned(), Arc::clone(&value));
            value
        })
    }

    fn paths(&self) -> Vec<String> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect()
    }
}

/// Paths are from the root. Each folder and file is read at most once.
pub struct FileTree {
    /// `None` if all is known from the start.
    disk: Option<Disk>,
    folders: ByPath<Entries>,
    texts: ByPath<String>,
}

struct Disk {
    root: PathBuf,
    ignored: FxHashSet<String>,
}

impl FileTree {
    /// Without what git has `ignored`, which no commit would have.
    pub fn on_disk(root: PathBuf, ignored: FxHashSet<String>) -> Self {
        Self { disk: Some(Disk { root, ignored }), folders: ByPath::default(), texts: ByPath::default() }
    }

    /// `texts` has those of the `files` that will be asked for.
    pub fn listed<'a>(
        files: impl Iterator<Item = &'a str>,
        texts: impl IntoIterator<Item = (String, Arc<String>)>,
    ) -> Self {
        let mut folders = FxHashMap::<&str, Entries>::default();
        for path in files {
            let (mut folder, name) = parts_of(path);
            folders.entry(folder).or_default().files.insert(name.to_owned());
            while !folder.is_empty() {
                let (parent, name) = parts_of(folder);
                if !folders.entry(parent).or_default().folders.insert(name.to_owned()) {
                    break;
                }
                folder = parent;
            }
        }
        let folders = folders.into_iter().map(|(path, entries)| (path.to_owned(), Arc::new(entries)));
        Self {
            disk: None,
            folders: ByPath(RwLock::new(folders.collect())),
            texts: ByPath(RwLock::new(texts.into_iter().collect())),
        }
    }

    pub fn entries(&self, folder: &str) -> Arc<Entries> {
        self.folders.get(folder, || self.disk.as_ref().map(|disk| disk.entries(folder)).unwrap_or_default())
    }

    pub fn has_file(&self, path: &str) -> bool {
        let (folder, name) = parts_of(path);
        self.entries(folder).files.contains(name)
    }

    /// Empty if the file cannot be read.
    pub fn text(&self, path: &str) -> Arc<String> {
        let on_disk = |disk: &Disk| read(&disk.root.join(path), MAX_FILE_BYTES).and_then(decode).ok();
        self.texts.get(path, || self.disk.as_ref().and_then(on_disk).unwrap_or_default())
    }

    /// The folders and files on disk that the answers so far rest on.
    pub fn consulted(&self) -> Vec<PathBuf> {
        let Some(disk) = &self.disk else { return Vec::new() };
        self.folders.paths().into_iter().chain(self.texts.paths()).map(|path| disk.root.join(path)).collect()
    }
}

impl Disk {
    fn entries(&self, folder: &str) -> Entries {
        let mut entries = Entries::default();
        for entry in std::fs::read_dir(self.root.join(folder)).into_iter().flatten().flatten() {
            let name = escape(entry.file_name().as_encoded_bytes());
            match entry.file_type() {
                _ if !self.ignored.is_empty() && self.ignored.contains(&child_of(folder, &name)) => {}
                Ok(kind) if kind.is_file() => _ = entries.files.insert(name),
                Ok(kind) if kind.is_dir() => _ = entries.folders.insert(name),
                _ => {}
            }
        }
        entries
    }
}
