//! Git's own view of the files under a folder: what it tracks, and what it ignores.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::error::GitError;
use super::objects::{Blob, rows};
use super::repository::Repository;
use crate::source::decode::read;
use crate::source::root::escape;

pub struct Checkout {
    pub repository: Repository,
    /// The index, by path.
    tracked: BTreeMap<String, Blob>,
    /// The symbolic links of the index.
    links: FxHashSet<String>,
    /// The tracked files that a sparse checkout leaves out.
    sparse: FxHashSet<String>,
    /// Those that git has been told not to look at, so that it cannot say whether they are modified.
    unwatched: FxHashSet<String>,
    /// A file with a merge conflict, if there is one.
    conflict: Option<String>,
    /// Untracked files, and folders that hold nothing else. `None` if the whole folder is ignored.
    ignored: Option<FxHashSet<String>>,
    modified: OnceLock<Option<FxHashSet<String>>>,
}

fn names(listing: &[u8]) -> FxHashSet<String> {
    listing.split(|&byte| byte == 0).map(|name| escape(name.strip_suffix(b"/").unwrap_or(name))).collect()
}

impl Repository {
    /// The files that git would offer to add.
    pub fn untracked(&self) -> Result<FxHashSet<String>, GitError> {
        Ok(names(&self.run(&["ls-files", "-z", "--others", "--exclude-standard"], &[])?))
    }

    /// The files that differ from `HEAD`, staged or not, and those that git would offer to add.
    pub fn uncommitted(&self) -> Result<FxHashSet<String>, GitError> {
        let status = [
            "--no-optional-locks",
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "--untracked-files=all",
            "--",
            ".",
        ];
        let listing = self.run(&status, &[])?;
        // Each entry has two letters and a space before its path, which is from the top of the checkout.
        let path = |entry: &String| Some(entry.get(3..)?.strip_prefix(&self.prefix)?.to_owned());
        Ok(names(&listing).iter().filter_map(path).collect())
    }
}

impl Checkout {
    pub fn open(folder: &Path) -> Result<Self, GitError> {
        let repository = Repository::open(folder)?;
        let list_ignored = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
        let (index, ignored) = rayon::join(
            || repository.run(&["ls-files", "-z", "-v", "--stage"], &[]),
            || repository.run(&list_ignored, &[]),
        );
        let mut checkout = Self {
            repository,
            tracked: BTreeMap::new(),
            links: FxHashSet::default(),
            sparse: FxHashSet::default(),
            unwatched: FxHashSet::default(),
            conflict: None,
            // Inside an ignored folder, git lists `./` or fails.
            ignored: ignored.ok().map(|listing| names(&listing)).filter(|names| !names.contains(".")),
            modified: OnceLock::new(),
        };
        for (words, name) in rows(&index?) {
            let &[tag, mode, id, stage] = &words[..] else { continue };
            if tag.eq_ignore_ascii_case("S") && folder.join(&name).symlink_metadata().is_err() {
                checkout.sparse.insert(name.clone());
            } else if tag != "H" {
                checkout.unwatched.insert(name.clone());
            }
            if mode == "120000" {
                checkout.links.insert(name.clone());
            }
            if stage != "0" {
                checkout.conflict.get_or_insert_with(|| name.clone());
            }
            checkout.tracked.extend(Blob::new(name.clone(), mode, id).map(|blob| (name, blob)));
        }
        Ok(checkout)
    }

    /// Whether git would not offer to add a file, or anything in a folder. `None` if it does not say.
    pub fn ignores(&self, name: &str) -> Option<bool> {
        self.ignored.as_ref().map(|ignored| ignored.contains(name))
    }

    /// All that [`Self::ignores`] holds for.
    pub fn ignored(&self) -> FxHashSet<String> {
        self.ignored.clone().unwrap_or_default()
    }

    /// Whether a file on disk stands for a link, and holds only its target. Git writes those where it cannot make links.
    pub fn is_link_as_text(&self, name: &str, path: &Path) -> bool {
        const LONGEST_PATH: u64 = 4096;
        self.links.contains(name)
            && read(path, LONGEST_PATH).is_ok_and(|text| !text.trim_ascii_end().contains(&b'\n'))
    }

    pub fn tracked(&self) -> impl Iterator<Item = &str> {
        self.tracked.keys().map(String::as_str)
    }

    pub fn tracks_files_in(&self, folder: &str) -> bool {
        let prefix = format!("{folder}/");
        self.tracked.range(prefix.clone()..).next().is_some_and(|(name, _)| name.starts_with(&prefix))
    }

    pub fn is_sparse(&self, name: &str) -> bool {
        self.sparse.contains(name)
    }

    pub fn staged(&self, name: &str) -> Option<&Blob> {
        self.tracked.get(name)
    }

    /// Every staged file that the checkout does not leave out.
    pub fn all_staged(&self) -> Result<Vec<Blob>, GitError> {
        match &self.conflict {
            Some(name) => Err(GitError::Conflict(name.clone())),
            None => Ok(self.tracked.values().filter(|blob| !self.is_sparse(&blob.name)).cloned().collect()),
        }
    }

    /// Asks git now, and not when the answer is first needed.
    pub fn note_modified_files(&self) {
        self.modified();
    }

    fn modified(&self) -> &Option<FxHashSet<String>> {
        self.modified
            .get_or_init(|| Some(names(&self.repository.run(&["ls-files", "-z", "--modified"], &[]).ok()?)))
    }

    /// The staged file, if the work tree has the same. Git decides that, so that its filters apply.
    pub fn unmodified(&self, name: &str) -> Option<&Blob> {
        self.staged(name).filter(|_| {
            self.modified().as_ref().is_some_and(|modified| !modified.contains(name))
                && !self.unwatched.contains(name)
        })
    }
}
