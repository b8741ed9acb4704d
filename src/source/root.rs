//! The project root, to which reported and stored paths are relative.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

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
        let resolved = paths.iter().map(|path| path.canonicalize().map_err(|error| (path.clone(), error)));
        let mut paths = resolved.collect::<Result<Vec<_>, _>>()?;
        paths.sort();
        paths.dedup();
        let is_common = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
        let common = paths[0].ancestors().find(is_common).unwrap_or(Path::new(""));
        let is_marked =
            |folder: &&Path| folder.join("clonecfg.toml").is_file() || folder.join(".git").exists();
        let folder = common.ancestors().find(is_marked).unwrap_or(common).to_owned();
        Ok(Self { folder, paths })
    }

    /// A path as reports have it: from the root, with `/`. Bytes that are not UTF-8 become `\xNN`.
    pub fn name(&self, path: &Path) -> String {
        let parts = path.strip_prefix(&self.folder).unwrap_or(path).components();
        parts.map(|part| escape(part.as_os_str().as_encoded_bytes())).collect::<Vec<_>>().join("/")
    }

    /// A test of whether a reported path lies within what is scanned.
    pub fn scope(&self) -> impl Fn(&str) -> bool + use<> {
        let names: rustc_hash::FxHashSet<String> = self.paths.iter().map(|path| self.name(path)).collect();
        move |path| {
            let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
            folders.chain(["", path]).any(|name| names.contains(name))
        }
    }
}

pub(super) fn escape(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// A path as it opens from the current folder.
pub fn from_here(path: &Path) -> PathBuf {
    static HERE: LazyLock<PathBuf> = LazyLock::new(|| Path::new(".").canonicalize().unwrap_or_default());
    let shared = path.components().zip(HERE.components()).take_while(|(left, right)| left == right).count();
    // With nothing in common but the top of the file system, the whole path reads better.
    if shared <= 1 {
        return path.to_owned();
    }
    HERE.components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(path.components().skip(shared))
        .collect()
}

/// A word as it can be pasted into a shell.
pub fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word.chars().all(|letter| letter.is_alphanumeric() || "-_./=,:@+".contains(letter));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
