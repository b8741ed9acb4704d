//! The project, as far as the translation of settings needs to know it.

use std::collections::BTreeSet;

use crate::source::{self, Globs, MAX_FILE_BYTES, Root};

/// A package of a monorepo lies at most this deep, as `apps/shop/web` does.
const PACKAGE_DEPTH: usize = 3;

pub struct Tree<'a> {
    pub root: &'a Root,
    /// The files that a scan without settings lists, sorted.
    pub sources: &'a [String],
}

impl<'a> Tree<'a> {
    pub fn has(&self, path: &str) -> bool {
        self.root.folder.join(path).is_file()
    }

    pub fn read(&self, path: &str) -> Result<String, String> {
        source::read(&self.root.folder.join(path), MAX_FILE_BYTES)
            .and_then(source::decode)
            .map_err(|reason| format!("it cannot be read: {reason}"))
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

    /// The globs that would match nothing on a walk to the source files.
    pub fn unused(&self, globs: &[String]) -> Vec<String> {
        // A path that merely exists here, such as a build's folder, may not exist in CI.
        let nowhere = Root { folder: self.root.folder.join("clonecfg.toml"), paths: Vec::new() };
        let Ok(globs) = Globs::new(globs, &nowhere) else { return Vec::new() };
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

/// A path from the root, without `.` and `..`. The root itself is empty. `None` if it leads out of the project.
pub fn joined(folder: &str, path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            name => parts.push(name),
        }
    }
    Some(parts.join("/"))
}

pub fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}
