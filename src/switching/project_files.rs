//! The project, as far as the translation of settings needs to know it.

use std::collections::BTreeSet;

use crate::source::{self, Globs, MAX_FILE_BYTES, Root};

/// A package of a monorepo lies at most this deep, as `apps/shop/web` does.
const PACKAGE_DEPTH: usize = 3;

pub struct ProjectFiles<'a> {
    pub root: &'a Root,
    /// The files that a scan without settings lists, sorted.
    pub sources: &'a [String],
}

impl<'a> ProjectFiles<'a> {
    pub fn has(&self, path: &str) -> bool {
        self.root.folder.join(path).is_file()
    }

    pub fn read(&self, path: &str) -> Result<String, String> {
        source::read(&self.root.folder.join(path), MAX_FILE_BYTES)
            .and_then(source::decode)
            .map_err(|reason| format!("it cannot be read: {reason}"))
    }

    /// The text of a file, if it exists and has one of some `words`, in any case. Another may be as broken as it likes.
    pub fn read_if_about(&self, path: &str, words: &[&str]) -> Option<Result<String, String>> {
        let may_be_about = |bytes: Vec<u8>| {
            // Without its zeros, UTF-16 spells such words as other encodings do.
            mentions(&String::from_utf8_lossy(&bytes).replace('\0', ""), words)
        };
        let bytes = || source::read(&self.root.folder.join(path), MAX_FILE_BYTES);
        (self.has(path) && bytes().map_or(true, may_be_about)).then(|| self.read(path))
    }

    /// The paths of the files in a folder, sorted.
    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.root.folder.join(folder)).into_iter().flatten().flatten();
        let paths = BTreeSet::from_iter(entries.map(|entry| self.root.name(&entry.path())));
        paths.into_iter().filter(|path| self.has(path)).collect()
    }

    /// The folders below the root that may be packages with settings of their own.
    pub fn packages(&self) -> BTreeSet<&'a str> {
        let above =
            |path: &'a String| path.match_indices('/').take(PACKAGE_DEPTH).map(|(end, _)| &path[..end]);
        self.sources.iter().flat_map(above).collect()
    }

    /// The globs that would match nothing on a walk to the source files. That a path merely exists here does not count,
    /// since one such as a build's folder may not exist in CI.
    pub fn unused(&self, globs: &[String]) -> Vec<String> {
        let Ok(globs) = Globs::new(globs, self.root) else { return Vec::new() };
        for path in self.sources {
            let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
            _ = folders.chain([path.as_str()]).find(|step| globs.matches(step));
        }
        globs.unused().map(str::to_owned).collect()
    }

    /// The source files that some of our globs match.
    pub fn matching(&self, globs: &[String]) -> Vec<&'a str> {
        let Ok(globs) = Globs::new(globs, self.root) else { return Vec::new() };
        self.sources.iter().map(String::as_str).filter(|path| globs.matches(path)).collect()
    }
}

/// Whether a text has, in any case, one of some `words` that are in lower case.
pub fn mentions(text: &str, words: &[&str]) -> bool {
    let lower = text.to_ascii_lowercase();
    words.iter().any(|word| lower.contains(word))
}
