//! A project that goes from commit to commit, and has at each the files that a scan of its checkout would have.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use ignore::gitignore::Gitignore;

use super::layouts::text_of;
use super::state::{Change, Project};
use crate::error::Error;
use crate::frontend::classing::{Layout, is_configuration};
use crate::source::git::{Blob, Reader, TreeChanges};
use crate::source::{FileTree, MAX_FILE_BYTES, ignore_rules};

/// Git scans what it tracks whatever `.gitignore` says, so only these files can hide a part of a commit.
const IGNORE_FILE: &str = ".ignore";

#[derive(Clone)]
pub struct Replay {
    pub project: Project,
    tree: BTreeMap<String, Blob>,
    /// By folder, with its `/`.
    ignore_files: BTreeMap<String, Gitignore>,
    /// By path, the texts that the layout needs.
    configurations: BTreeMap<String, Arc<String>>,
}

/// The folder with its `/`, and the name in it.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

impl Replay {
    /// `project` has no files yet.
    pub fn new(project: Project) -> Self {
        Self {
            project,
            tree: BTreeMap::new(),
            ignore_files: BTreeMap::new(),
            configurations: BTreeMap::new(),
        }
    }

    /// Says whether any file that is scanned was among the changes.
    pub fn step(&mut self, changes: &TreeChanges, reader: &mut Reader) -> Result<bool, Error> {
        let files = self.project.files.clone();
        let mut names: Vec<String> = changes.keys().cloned().collect();
        let mut has_new_layout = false;
        for (path, blob) in changes {
            let before = match blob {
                Some(blob) => self.tree.insert(path.clone(), blob.clone()),
                None => self.tree.remove(path),
            };
            has_new_layout |= before.is_none() || blob.is_none() || is_configuration(path);
            let mut text = || {
                let bytes = reader.read(&Vec::from_iter(blob), MAX_FILE_BYTES)?.pop();
                Ok::<_, Error>(bytes.map(text_of).unwrap_or_default())
            };
            if is_configuration(path) {
                self.configurations.insert(path.clone(), text()?.into());
            }
            let (folder, name) = split(path);
            if name == IGNORE_FILE && files.filter.honours_ignores {
                self.ignore_files
                    .extend(ignore_rules(Path::new(""), &text()?).map(|rules| (folder.to_owned(), rules)));
            }
            // Such a file decides about all others in its folder.
            if name == IGNORE_FILE || files.filter.is_foreign_folder("", |mark| mark == name) {
                names.extend(self.tree.keys().filter(|path| path.starts_with(folder)).cloned());
            }
        }
        if has_new_layout {
            let tree = FileTree::listed(self.tree.keys().map(String::as_str), self.configurations.clone());
            self.project.layout = Layout::new(tree).into();
            names.extend(self.project.misplaced());
        }
        names.sort_unstable();
        names.dedup();

        let in_scope = files.root.scope();
        let is_scanned = |blob: &&Blob| {
            files.may_be_source(blob)
                && in_scope(&blob.name)
                && !files.leaves_out(&blob.name, |name| self.tree.contains_key(name))
                && !self.is_ignored(&blob.name)
        };
        let blobs = Vec::from_iter(names.iter().filter_map(|name| self.tree.get(name)).filter(is_scanned));
        let read = files.place_blobs(
            &blobs,
            |_| &self.project.layout,
            |blobs| reader.read(blobs, MAX_FILE_BYTES),
        )?;
        let read = BTreeMap::from_iter(read);
        names.retain(|name| self.project.has(name) && !read.contains_key(name));
        let has_changed = !read.is_empty() || !names.is_empty();
        self.project.update(names.into_iter().map(|name| (name, Change::Removed)));
        self.project.take_in(read);
        Ok(has_changed)
    }

    /// As in a walk, the nearest rule decides about each folder on the way down, and then about the file.
    fn is_ignored(&self, path: &str) -> bool {
        let is_ignored = |end: usize| {
            let mut rules = self.ignore_files.iter().rev().filter_map(|(folder, rules)| {
                Some(rules.matched(path[..end].strip_prefix(folder)?, end < path.len()))
            });
            rules.find(|rule| !rule.is_none()).is_some_and(|rule| rule.is_ignore())
                && !self.project.files.is_named(&format!("{}/", &path[..end]))
        };
        path.match_indices('/').map(|(end, _)| end).chain([path.len()]).any(is_ignored)
    }
}
