//! Lists the source files under the scanned paths.
//!
//! In a checkout, git says what is ignored. Elsewhere the `ignore` crate's matchers read the same files. The walk is
//! our own, because that crate's walker neither says what it skipped nor stops looking for ignore files at the project root.

use std::collections::BTreeSet;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rayon::prelude::*;

use super::git::Checkout;
use super::{Filter, MAX_FILE_BYTES, Root, Skipped, decode, read};

#[derive(Clone)]
pub struct Found {
    pub path: PathBuf,
    /// As reports have it.
    pub name: String,
    pub bytes: u64,
    /// It is listed only because git tracks it: its folder is hidden, or an ignore file names it.
    pub is_only_tracked: bool,
}

/// Why a walk does not list a file, or enter a folder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PassedOver {
    /// Nothing else speaks against it.
    NoSource,
    Ignored,
    Excluded,
    NotIncluded,
    ToolFolder,
    Repository,
    Link,
}

#[derive(Default)]
pub struct Listing {
    /// Sorted by name.
    pub files: Vec<Found>,
    /// The other files, and the folders that were not entered, whose names end with `/`. Sorted.
    pub passed_over: Vec<(String, PassedOver)>,
    pub skipped: Skipped,
    /// The folders and the ignore files that were read. While none of them changes, a walk finds the same files.
    pub consulted: Vec<PathBuf>,
    /// Each folder that could not be listed, with the reason.
    pub unreadable: Vec<(String, String)>,
    /// Each ignore file that could not be read, with the reason.
    pub unreadable_ignore_files: BTreeSet<(String, String)>,
}

impl Listing {
    /// Only source files and folders are counted.
    fn pass_over(&mut self, name: String, reason: PassedOver, is_counted: bool) {
        let count = match reason {
            PassedOver::ToolFolder => &mut self.skipped.folders,
            PassedOver::Repository => &mut self.skipped.repositories,
            PassedOver::Link => &mut self.skipped.links,
            _ => &mut self.skipped.ignored,
        };
        *count += u32::from(is_counted);
        self.passed_over.push((name, reason));
    }
}

/// What holds for a folder and all that is in it.
#[derive(Clone, Default)]
struct Rules {
    /// The ignore files in force, outermost first: each `.gitignore`, and each `.ignore`.
    files: Vec<[Option<Arc<Gitignore>>; 2]>,
    is_only_tracked: bool,
}

impl Rules {
    /// What the nearest rule for a path says: among all the files, and among the `.ignore` files.
    fn ignore(&self, path: &Path, is_folder: bool) -> [Option<bool>; 2] {
        [0, 1].map(|first| {
            let files = self.files.iter().flat_map(|files| &files[first..]).rev().flatten();
            let rule = files.map(|file| file.matched(path, is_folder)).find(|rule| !rule.is_none());
            rule.map(|rule| rule.is_ignore())
        })
    }
}

/// The rules of an ignore file that lies in `folder`.
pub fn ignore_rules(folder: &Path, text: &str) -> Option<Gitignore> {
    let mut rules = GitignoreBuilder::new(folder);
    // Git, too, takes a malformed pattern to match nothing.
    text.lines().for_each(|line| _ = rules.add_line(None, line));
    rules.build().ok()
}

pub struct Walker<'a> {
    pub root: &'a Root,
    pub filter: &'a Filter,
    pub checkout: Option<&'a Checkout>,
    pub is_source: &'a (dyn Fn(&Path) -> bool + Sync),
}

impl Walker<'_> {
    pub fn list(&self) -> Listing {
        let (root, mut listing, mut level) = (self.root, Listing::default(), Vec::new());
        for path in &root.paths {
            let name = root.name(path);
            if !name.is_empty()
                && let Some(reason) = self.by_settings(&name, path.is_dir())
            {
                listing.pass_over(if path.is_dir() { name + "/" } else { name }, reason, true);
            } else if self.is_link_as_text(&name, path) {
                listing.pass_over(name, PassedOver::Link, true);
            } else if path.is_dir() {
                let above: Vec<&Path> =
                    path.ancestors().skip(1).take_while(|folder| folder.starts_with(&root.folder)).collect();
                let files = above.iter().rev().map(|folder| {
                    let has_file = |name: &str| folder.join(name).symlink_metadata().is_ok();
                    self.ignore_files(folder, has_file, &mut listing)
                });
                level.push((path.clone(), Rules { files: files.collect(), is_only_tracked: false }));
            } else if (self.is_source)(path) {
                let bytes = path.metadata().map_or(0, |file| file.len());
                listing.files.push(Found { bytes, path: path.clone(), name, is_only_tracked: false });
            } else {
                listing.pass_over(name, PassedOver::NoSource, true);
            }
        }
        while !level.is_empty() {
            let visited: Vec<_> =
                level.par_drain(..).map(|(folder, rules)| self.visit(&folder, rules)).collect();
            for (part, below) in visited {
                listing.files.extend(part.files);
                listing.passed_over.extend(part.passed_over);
                listing.consulted.extend(part.consulted);
                listing.unreadable.extend(part.unreadable);
                listing.unreadable_ignore_files.extend(part.unreadable_ignore_files);
                listing.skipped.ignored += part.skipped.ignored;
                listing.skipped.folders += part.skipped.folders;
                listing.skipped.links += part.skipped.links;
                listing.skipped.repositories += part.skipped.repositories;
                level.extend(below);
            }
        }
        listing.files.sort_by(|left, right| left.name.cmp(&right.name));
        listing.passed_over.sort();
        listing.unreadable.sort();
        listing
    }

    fn by_settings(&self, name: &str, is_folder: bool) -> Option<PassedOver> {
        let reason = || {
            if self.filter.excluded.matches(name) { PassedOver::Excluded } else { PassedOver::NotIncluded }
        };
        self.filter.excludes(name, is_folder).then(reason)
    }

    fn is_link_as_text(&self, name: &str, path: &Path) -> bool {
        self.checkout.is_some_and(|checkout| checkout.is_link_as_text(name, path))
    }

    fn is_named(&self, path: &Path) -> bool {
        self.root.paths.binary_search_by(|named| named.as_path().cmp(path)).is_ok()
    }

    fn ignore_files(
        &self,
        folder: &Path,
        has_file: impl Fn(&str) -> bool,
        listing: &mut Listing,
    ) -> [Option<Arc<Gitignore>>; 2] {
        [".gitignore", ".ignore"].map(|name| {
            let path = (self.filter.honours_ignores && has_file(name)).then(|| folder.join(name))?;
            listing.consulted.push(path.clone());
            let text = read(&path, MAX_FILE_BYTES).and_then(decode).inspect_err(|reason| {
                // People keep their scratch files in a folder of this name.
                if !(name == ".ignore" && path.is_dir()) {
                    listing.unreadable_ignore_files.insert((self.root.name(&path), reason.to_string()));
                }
            });
            ignore_rules(folder, &text.ok()?).map(Arc::new)
        })
    }

    fn visit(&self, folder: &Path, mut rules: Rules) -> (Listing, Vec<(PathBuf, Rules)>) {
        let (mut listing, mut below) = (Listing::default(), Vec::new());
        listing.consulted.push(folder.to_owned());
        let entries: Vec<DirEntry> = match std::fs::read_dir(folder).and_then(Iterator::collect) {
            Ok(entries) => entries,
            Err(error) => {
                listing.unreadable.push((self.root.name(folder), error.to_string()));
                return (listing, below);
            }
        };
        let names: Vec<_> = entries.iter().map(DirEntry::file_name).collect();
        let has_file = |wanted: &str| names.iter().any(|name| name == wanted);
        let is_tracked = |name: &str| self.checkout.map(|checkout| checkout.tracks_files_in(name));
        if !self.is_named(folder) {
            if has_file(".git") && is_tracked(&self.root.name(folder)) == Some(false) {
                listing.pass_over(self.root.name(folder) + "/", PassedOver::Repository, true);
                return (listing, below);
            } else if self.filter.is_foreign_folder("", has_file) {
                listing.pass_over(self.root.name(folder) + "/", PassedOver::ToolFolder, true);
                return (listing, below);
            }
        }
        rules.files.push(self.ignore_files(folder, has_file, &mut listing));
        for (entry, file_name) in entries.iter().zip(&names) {
            let (path, file_name) = (entry.path(), file_name.to_string_lossy());
            let kind = entry.file_type().ok();
            let name = self.root.name(&path);
            let is_folder = kind.is_some_and(|kind| kind.is_dir());
            let is_link = kind.is_some_and(|kind| kind.is_symlink()) || self.is_link_as_text(&name, &path);
            let by_settings = self.by_settings(&name, is_folder);
            if self.filter.is_uncounted(&file_name) || self.is_named(&path) {
                continue;
            }
            let is_wanted = is_folder || (self.is_source)(&path) || (is_link && path.is_dir());
            let [by_any_file, by_own_file] = rules.ignore(&path, is_folder);
            let checkout = self.checkout.filter(|_| self.filter.honours_ignores);
            let by_git = checkout.and_then(|checkout| checkout.ignores(&name));
            let is_hidden = is_folder && file_name.starts_with('.');
            let is_only_tracked = rules.is_only_tracked || is_hidden || by_any_file == Some(true);
            let reason = if (is_hidden && is_tracked(&name) != Some(true))
                || (is_folder && self.filter.is_foreign_folder(&file_name, |_| false))
            {
                Some(PassedOver::ToolFolder)
            } else {
                by_settings
                    .or((by_own_file.or(by_git).or(by_any_file) == Some(true)).then_some(PassedOver::Ignored))
                    .or(is_link.then_some(PassedOver::Link))
                    .or((!is_wanted).then_some(PassedOver::NoSource))
            };
            if let Some(reason) = reason {
                listing.pass_over(if is_folder { name + "/" } else { name }, reason, is_wanted);
            } else if is_folder {
                below.push((path, Rules { is_only_tracked, ..rules.clone() }));
            } else {
                let bytes = entry.metadata().map_or(0, |file| file.len());
                listing.files.push(Found { bytes, path, name, is_only_tracked });
            }
        }
        (listing, below)
    }
}
