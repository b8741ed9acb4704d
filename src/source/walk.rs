//! Lists the source files under the scanned paths.
//!
//! The walk is our own, on the `ignore` crate's matchers, because that crate's walker neither says
//! what it skipped nor stops looking for ignore files at the project root.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rayon::prelude::*;

use super::{Filter, MAX_FILE_BYTES, Root, Skipped, decode, read};

pub struct Found {
    pub path: PathBuf,
    /// As reports have it.
    pub name: String,
    pub bytes: u64,
}

#[derive(Default)]
pub struct Listing {
    /// Sorted by name.
    pub files: Vec<Found>,
    pub skipped: Skipped,
    /// Each folder that could not be listed, with the reason.
    pub unreadable: Vec<(String, String)>,
}

/// The ignore files in force, outermost first.
type Rules = Vec<Arc<Gitignore>>;

/// Folders that say nothing about the project, so that having one does not change a report.
const UNCOUNTED: [&str; 3] = [".git", ".clonecfg-cache", "__pycache__"];

struct Walker<'a> {
    root: &'a Root,
    filter: &'a Filter,
    is_source: &'a (dyn Fn(&Path) -> bool + Sync),
}

pub fn discover(root: &Root, filter: &Filter, is_source: &(dyn Fn(&Path) -> bool + Sync)) -> Listing {
    let walker = Walker { root, filter, is_source };
    let (mut listing, mut level) = (Listing::default(), Vec::new());
    for path in &root.paths {
        let name = root.name(path);
        if !name.is_empty() && filter.excludes(&name) {
            listing.skipped.ignored += 1;
        } else if path.is_dir() {
            let above: Vec<&Path> =
                path.ancestors().skip(1).take_while(|folder| folder.starts_with(&root.folder)).collect();
            let rules = above.iter().rev().filter_map(|folder| walker.rules_of(folder, |_| true)).collect();
            level.push((path.clone(), rules));
        } else if is_source(path) {
            listing.files.push(Found {
                bytes: path.metadata().map_or(0, |file| file.len()),
                path: path.clone(),
                name,
            });
        } else {
            listing.skipped.ignored += 1;
        }
    }
    while !level.is_empty() {
        let visited: Vec<_> = level.par_iter().map(|(folder, rules)| walker.visit(folder, rules)).collect();
        level.clear();
        for (part, below) in visited {
            listing.files.extend(part.files);
            listing.unreadable.extend(part.unreadable);
            listing.skipped.ignored += part.skipped.ignored;
            listing.skipped.folders += part.skipped.folders;
            listing.skipped.links += part.skipped.links;
            level.extend(below);
        }
    }
    listing.files.sort_by(|left, right| left.name.cmp(&right.name));
    listing.unreadable.sort();
    listing
}

impl Walker<'_> {
    fn is_named(&self, path: &Path) -> bool {
        self.root.paths.binary_search_by(|named| named.as_path().cmp(path)).is_ok()
    }

    fn rules_of(&self, folder: &Path, has_file: impl Fn(&str) -> bool) -> Option<Arc<Gitignore>> {
        let names = [".gitignore", ".ignore"]
            .into_iter()
            .filter(|name| self.filter.honours_ignores && has_file(name));
        let texts: Vec<String> =
            names.filter_map(|name| read(&folder.join(name), MAX_FILE_BYTES).and_then(decode).ok()).collect();
        texts.first()?;
        let mut rules = GitignoreBuilder::new(folder);
        for line in texts.iter().flat_map(|text| text.lines()) {
            // Git, too, takes a malformed pattern to match nothing.
            _ = rules.add_line(None, line);
        }
        rules.build().ok().map(Arc::new)
    }

    fn visit(&self, folder: &Path, outer: &Rules) -> (Listing, Vec<(PathBuf, Rules)>) {
        let (mut listing, mut below) = (Listing::default(), Vec::new());
        let entries: Vec<DirEntry> = match std::fs::read_dir(folder).and_then(Iterator::collect) {
            Ok(entries) => entries,
            Err(error) => {
                listing.unreadable.push((self.root.name(folder), error.to_string()));
                return (listing, below);
            }
        };
        let names: Vec<_> = entries.iter().map(DirEntry::file_name).collect();
        let has_file = |wanted: &str| names.iter().any(|name| name == wanted);
        if !self.is_named(folder) && Filter::is_foreign_folder("", has_file) {
            listing.skipped.folders += 1;
            return (listing, below);
        }
        let rules: Rules = outer.iter().cloned().chain(self.rules_of(folder, has_file)).collect();
        for (entry, file_name) in entries.iter().zip(&names) {
            let (path, file_name) = (entry.path(), file_name.to_string_lossy());
            let kind = entry.file_type().ok();
            let (is_folder, is_link) =
                (kind.is_some_and(|kind| kind.is_dir()), kind.is_some_and(|kind| kind.is_symlink()));
            if UNCOUNTED.contains(&&*file_name)
                || self.is_named(&path)
                || !(is_folder || (self.is_source)(&path) || (is_link && path.is_dir()))
            {
                continue;
            }
            let name = self.root.name(&path);
            let verdict = rules
                .iter()
                .rev()
                .map(|rules| rules.matched(&path, is_folder))
                .find(|verdict| !verdict.is_none());
            if is_folder && Filter::is_foreign_folder(&file_name, |_| false) {
                listing.skipped.folders += 1;
            } else if verdict.is_some_and(|verdict| verdict.is_ignore()) || self.filter.excludes(&name) {
                listing.skipped.ignored += 1;
            } else if is_link {
                listing.skipped.links += 1;
            } else if is_folder {
                below.push((path, rules.clone()));
            } else {
                listing.files.push(Found {
                    bytes: entry.metadata().map_or(0, |file| file.len()),
                    path,
                    name,
                });
            }
        }
        (listing, below)
    }
}
