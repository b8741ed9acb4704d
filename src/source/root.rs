//! The project root, to which reported and stored paths are relative.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use super::platform::{Platform, real_path};

#[derive(Clone, Debug)]
pub struct Root {
    pub folder: PathBuf,
    /// What to scan: absolute and sorted. One inside another is scanned even where a walk would skip it.
    pub paths: Vec<PathBuf>,
}

impl Root {
    /// On failure, gives the path that does not exist.
    pub fn find(paths: &[PathBuf]) -> Result<Self, (PathBuf, io::Error)> {
        let here = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &here } else { paths };
        let resolved = paths.iter().map(|path| real_path(path).map_err(|error| (path.clone(), error)));
        let mut paths = resolved.collect::<Result<Vec<_>, _>>()?;
        paths.sort();
        paths.dedup();
        let is_common = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
        let common = paths[0].ancestors().find(is_common).unwrap_or(Path::new(""));
        let folder = common.ancestors().find(|folder| is_marked(folder)).unwrap_or(common).to_owned();
        Ok(Self { folder, paths })
    }

    /// Whether the folder says that it is a project's root, rather than being where the paths happen to meet.
    pub fn is_marked(&self) -> bool {
        is_marked(&self.folder)
    }

    pub fn is_whole(&self) -> bool {
        self.paths.contains(&self.folder)
    }

    /// The reported name of a path that need not exist. `None` if it lies outside the root.
    pub fn locate(&self, path: &Path) -> Option<String> {
        let path = std::path::absolute(path).ok()?;
        let resolve = |known: &Path| Some(real_path(known).ok()?.join(path.strip_prefix(known).ok()?));
        let path = path.ancestors().find_map(resolve)?;
        path.starts_with(&self.folder).then(|| self.name(&path))
    }

    /// A path as reports have it: from the root, with `/`. Bytes that are not UTF-8 become `\xNN`.
    pub fn name(&self, path: &Path) -> String {
        let parts = path.strip_prefix(&self.folder).unwrap_or(path).components();
        parts.map(|part| escape(part.as_os_str().as_encoded_bytes())).collect::<Vec<_>>().join("/")
    }

    /// A test of whether a reported path lies within what is scanned.
    pub fn scope(&self) -> impl Fn(&str) -> bool + use<> {
        within(self.paths.iter().map(|path| self.name(path)).collect())
    }
}

/// The reported name of a path that is absolute, or from the `root`, and need not exist. `None` if it lies outside.
pub fn named_in(root: &Path, written: &str) -> Option<String> {
    let path = root.join(written);
    // Even to ask whether a file is on another machine would log in there.
    let share = |path: &Path| Platform::THIS.share(&path.to_string_lossy());
    if share(&path).is_some_and(|named| Some(named) != share(root)) {
        return None;
    }
    Root { folder: root.to_owned(), paths: Vec::new() }.locate(&path)
}

fn is_marked(folder: &Path) -> bool {
    folder.join("clonecfg.toml").is_file() || folder.join(".git").exists()
}

/// A test of whether a reported path is one of `names`, or lies below one.
pub fn within(names: rustc_hash::FxHashSet<String>) -> impl Fn(&str) -> bool {
    move |path| {
        let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
        folders.chain(["", path]).any(|name| names.contains(name))
    }
}

pub(super) fn escape(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// A path as it opens from the current folder.
pub fn from_here(path: &Path) -> PathBuf {
    static HERE: LazyLock<PathBuf> = LazyLock::new(|| real_path(Path::new(".")).unwrap_or_default());
    let shared = path.components().zip(HERE.components()).take_while(|(left, right)| left == right).count();
    // With nothing in common but the top of the file system, the whole path reads better.
    if !path.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return path.components().collect();
    }
    let up = HERE.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}
