//! Lists the source files under the scanned paths.
//!
//! The walk is our own, on the `ignore` crate's matchers, because that crate's walker neither says
//! what it skipped nor stops looking for ignore files at the project root.

use std::collections::BTreeSet;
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
    /// Each ignore file that could not be read, with the reason.
    pub unreadable_ignore_files: BTreeSet<(String, String)>,
}

/// The ignore files in force, outermost first.
type Rules = Vec<Arc<Gitignore>>;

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
            let rules = above
                .iter()
                .rev()
                .filter_map(|folder| {
                    walker.rules_of(folder, |name| folder.join(name).symlink_metadata().is_ok(), &mut listing)
                })
                .collect();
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
            listing.unreadable_ignore_files.extend(part.unreadable_ignore_files);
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

    fn rules_of(
        &self,
        folder: &Path,
        has_file: impl Fn(&str) -> bool,
        listing: &mut Listing,
    ) -> Option<Arc<Gitignore>> {
        let names = [".gitignore", ".ignore"]
            .into_iter()
            .filter(|name| self.filter.honours_ignores && has_file(name));
        let mut texts = Vec::new();
        for path in names.map(|name| folder.join(name)) {
            match read(&path, MAX_FILE_BYTES).and_then(decode) {
                Ok(text) => texts.push(text),
                // People keep their scratch files in a folder of this name.
                Err(_) if path.ends_with(".ignore") && path.is_dir() => {}
                Err(reason) => {
                    _ = listing.unreadable_ignore_files.insert((self.root.name(&path), reason.to_string()))
                }
            }
        }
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
        if !self.is_named(folder) && self.filter.is_foreign_folder("", has_file) {
            listing.skipped.folders += 1;
            return (listing, below);
        }
        let rules: Rules =
            outer.iter().cloned().chain(self.rules_of(folder, has_file, &mut listing)).collect();
        for (entry, file_name) in entries.iter().zip(&names) {
            let (path, file_name) = (entry.path(), file_name.to_string_lossy());
            let kind = entry.file_type().ok();
            let (is_folder, is_link) =
                (kind.is_some_and(|kind| kind.is_dir()), kind.is_some_and(|kind| kind.is_symlink()));
            if self.filter.is_uncounted(&file_name)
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
            if is_folder && self.filter.is_foreign_folder(&file_name, |_| false) {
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
