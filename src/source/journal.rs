//! Changes several files as one. Until the change is committed, all their versions are kept in a folder of the project.
//!
//! A version is first stored there in full, so a full disk changes nothing. Then the files are written in place, and
//! nothing is ever put beside them. [`Journal::undo`] takes the change back, or the next run does if this one is killed.
//!
//! Others may edit the files meanwhile, and their edits are kept. Where an edit or a commit builds on the change, all of
//! the change stays, since a part of it would not work.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::git::{GitError, Repository, checkout_of};
use super::held::{Contents, HeldContents, contents_of, put};
use super::root::from_here;
use super::write::put_in_place;
use crate::error::{Error, ErrorKind};

pub(super) const FOLDER: &str = ".clonecfg-journal";
pub(super) const LIST: &str = "files.json";
/// It exists while files are being written, when one may hold parts of two versions.
const WRITING: &str = "writing";

pub struct Rewrite {
    /// Relative to the project root.
    pub path: String,
    pub old: Contents,
    pub new: Contents,
}

/// What git's `HEAD` had of a file when the change began.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum InHead {
    Blob(String),
    Absent,
    /// Git is not installed, or will not read the checkout.
    Unknown,
}

impl InHead {
    fn of(name: &str, committed: &BTreeMap<String, String>) -> Self {
        committed.get(name).cloned().map_or(Self::Absent, Self::Blob)
    }
}

/// What the list says of a file.
#[derive(Serialize, Deserialize)]
struct Listed {
    /// The hash of each version, which is also its name in the folder.
    versions: Vec<Option<String>>,
    committed: InHead,
}

struct Entry {
    versions: HeldContents,
    committed: InHead,
}

pub struct Journal {
    root: PathBuf,
    files: BTreeMap<String, Entry>,
    /// Tells a journal in use from one that was left behind.
    lock: Option<File>,
}

/// What became of a change that was to be taken back.
pub enum Undoing {
    /// So many files were put back.
    Done(usize),
    /// It stays, because this file was edited in the changed lines.
    Edited(String),
    /// It stays, because this file was committed.
    Committed(String),
}

pub(super) fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// Writes a file of the journal, whole or not at all. Only its owner may read it, since the source may be private.
fn store(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(path.with_file_name(""))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    put_in_place(file, path)
}

/// Reads a version that the journal holds.
pub(super) fn stored(path: &Path, its_hash: &str) -> io::Result<Vec<u8>> {
    let is_plain = blake3::Hash::from_hex(its_hash).is_ok() && !path.is_symlink();
    let bytes = is_plain.then(|| fs::read(path)).transpose()?;
    bytes.filter(|bytes| hash(bytes) == its_hash).ok_or_else(|| io::Error::other("the journal is damaged"))
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| {
        ErrorKind::Output.because(format!(
            "cannot write {}: {error}; mend that and run the command again",
            from_here(path).display()
        ))
    }
}

/// The id of each file in git's `HEAD`.
pub(super) fn committed_files(root: &Path) -> Result<BTreeMap<String, String>, GitError> {
    let blobs = checkout_of(root).map(|_| Repository::open(root)?.files_of_head()).transpose()?;
    Ok(blobs.into_iter().flatten().map(|blob| (blob.name, blob.id)).collect())
}

/// Whether a path lies in the project, also with its links followed. The file need not exist.
pub(super) fn is_inside(root: &Path, name: &str) -> bool {
    let path = root.join(name);
    let existing = if path.symlink_metadata().is_ok() { path } else { path.with_file_name("") };
    Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        && super::real_path(&existing).is_ok_and(|real| real.starts_with(root))
}

/// Makes the journal's folder, and keeps other runs out of it.
pub(super) fn lock(root: &Path) -> Result<File, Error> {
    let folder = root.join(FOLDER);
    let open = || {
        fs::create_dir_all(&folder)?;
        let is_link = folder.is_symlink() || folder.join("lock").is_symlink();
        if is_link { Err(io::Error::other("it is a link")) } else { File::create(folder.join("lock")) }
    };
    let lock = open().map_err(unwritable(&folder))?;
    if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
        return Err(
            ErrorKind::Output.because("another clonecfg is changing this project; wait for it to finish")
        );
    }
    Ok(lock)
}

impl Journal {
    pub fn is_left_in(root: &Path) -> bool {
        root.join(FOLDER).symlink_metadata().is_ok()
    }

    pub(super) fn open(root: &Path, lock: File) -> Result<Self, Error> {
        let files = Self::read(root).map_err(|error| stuck(root, error))?;
        Ok(Self { root: root.to_owned(), files, lock: Some(lock) })
    }

    /// A journal may have come with the project, so it reaches nothing outside.
    fn read(root: &Path) -> io::Result<BTreeMap<String, Entry>> {
        let folder = root.join(FOLDER);
        let Some(list) = contents_of(&folder.join(LIST))? else { return Ok(BTreeMap::new()) };
        let mut list: BTreeMap<String, Listed> = serde_json::from_slice(&list)?;
        list.retain(|name, listed| is_inside(root, name) && !listed.versions.is_empty());
        let version = |name: String| stored(&folder.join(&name), &name);
        let entry = |(name, Listed { versions, committed })| {
            let versions = versions.into_iter().map(|name| name.map(version).transpose());
            Ok((name, Entry { versions: HeldContents(versions.collect::<io::Result<_>>()?), committed }))
        };
        list.into_iter().map(entry).collect()
    }

    /// Takes over files that already have their new bytes, none of which has been committed.
    pub(super) fn of_written(root: &Path, lock: File, files: Vec<Rewrite>) -> Result<Self, Error> {
        let committed = committed_files(root).map_err(|error| stuck(root, error))?;
        let entry = |Rewrite { path, old, new }| {
            let committed = InHead::of(&path, &committed);
            (path, Entry { versions: HeldContents(vec![old, new]), committed })
        };
        let journal =
            Self { root: root.to_owned(), files: files.into_iter().map(entry).collect(), lock: Some(lock) };
        journal.save().map_err(|error| stuck(root, error))?;
        Ok(journal)
    }

    /// Fails if a file cannot be written, or no longer has its old bytes.
    pub fn begin(root: &Path, files: &[Rewrite]) -> Result<Self, Error> {
        let mut journal = Self::open(root, lock(root)?)?;
        let ignore_file = root.join(FOLDER).join(".gitignore");
        fs::write(&ignore_file, "*\n").map_err(unwritable(&ignore_file))?;
        let committed = match committed_files(root) {
            Err(GitError::Missing(_) | GitError::NoRepository { .. }) => None,
            committed => Some(committed?),
        };
        for file in files {
            let path = root.join(&file.path);
            if !is_inside(root, &file.path) {
                return Err(unwritable(&path)(io::Error::other("a link takes it out of the project")));
            } else if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
                return Err(unwritable(&path)(io::Error::other("it is read-only")));
            } else if contents_of(&path).map_err(unwritable(&path))? != file.old {
                return Err(journal.disturbed(&file.path, "changed after the scan, so it is left alone"));
            }
            let entry = Entry {
                versions: HeldContents(vec![file.old.clone()]),
                committed: committed
                    .as_ref()
                    .map_or(InHead::Unknown, |committed| InHead::of(&file.path, committed)),
            };
            journal.files.insert(file.path.clone(), entry);
        }
        Ok(journal)
    }

    fn disturbed(&self, name: &str, what: &str) -> Error {
        ErrorKind::Input.because(format!("{} {what}", from_here(&self.root.join(name)).display()))
    }

    fn now(&self, name: &str) -> Result<Contents, Error> {
        let path = self.root.join(name);
        contents_of(&path).map_err(unwritable(&path))
    }

    /// A file of which a commit has been made since the change began.
    fn committed_since(&self) -> Result<Option<&String>, GitError> {
        if self.files.values().all(|entry| entry.committed == InHead::Unknown) {
            return Ok(None);
        }
        let committed = committed_files(&self.root)?;
        let found = self.files.iter().find(|(name, entry)| InHead::of(name, &committed) != entry.committed);
        Ok(found.map(|(name, _)| name))
    }

    /// Gives the files with which it began their new bytes.
    pub fn set(&mut self, files: &[Rewrite]) -> Result<(), Error> {
        if let Some(name) = self.committed_since()? {
            return Err(self.disturbed(name, "was committed while the check ran"));
        }
        let mut state = Vec::new();
        for file in files {
            let contents = self.files[&file.path].versions.with_edits(&self.now(&file.path)?, &file.new);
            state.push((
                &file.path,
                contents.ok_or_else(|| self.disturbed(&file.path, "was edited while the check ran"))?,
            ));
        }
        for file in files {
            self.files.entry(file.path.clone()).and_modify(|entry| entry.versions.0.push(file.new.clone()));
        }
        self.save().map_err(unwritable(&self.root.join(FOLDER)))?;
        self.write(state).map(drop)
    }

    fn save(&self) -> io::Result<()> {
        let folder = self.root.join(FOLDER);
        let mut list = BTreeMap::new();
        for (name, Entry { versions, committed }) in &self.files {
            for bytes in versions.0.iter().flatten().filter(|bytes| !folder.join(hash(bytes)).exists()) {
                store(&folder.join(hash(bytes)), bytes)?;
            }
            let versions = versions.0.iter().map(|version| version.as_deref().map(hash)).collect();
            list.insert(name, Listed { versions, committed: committed.clone() });
        }
        store(&folder.join(LIST), &serde_json::to_vec(&list)?)
    }

    /// Gives how many files it changed.
    fn write(&self, state: Vec<(&String, Contents)>) -> Result<usize, Error> {
        let mark = self.root.join(FOLDER).join(WRITING);
        if !mark.exists() {
            File::create_new(&mark).map_err(unwritable(&mark))?;
        }
        let mut changed = 0;
        for (name, contents) in state {
            if self.now(name)? != contents {
                let path = self.root.join(name);
                put(&path, &contents).map_err(unwritable(&path))?;
                changed += 1;
            }
        }
        fs::remove_file(&mark).map_err(unwritable(&mark))?;
        Ok(changed)
    }

    /// Makes the change final. Fails if a file has lost its part of it, as it does when an editor saves the old text.
    pub fn commit(&mut self) -> Result<(), Error> {
        for (name, Entry { versions, .. }) in &self.files {
            if versions.first() != versions.last() && versions.nearest(&self.now(name)?) == versions.first() {
                return Err(
                    self.disturbed(name, "was saved without its part of the change while the check ran")
                );
            }
        }
        let list = self.root.join(FOLDER).join(LIST);
        fs::remove_file(&list).map_err(unwritable(&list))?;
        self.files.clear();
        Ok(())
    }

    /// Takes back all of the change, or none of it. If that fails, the folder stays, and the next run tries again.
    pub fn undo(mut self) -> Result<Undoing, Error> {
        let undoing = self.roll_back().map_err(|error| stuck(&self.root, error))?;
        self.files.clear();
        Ok(undoing)
    }

    fn has_written_nothing(&self) -> bool {
        self.files.values().all(|entry| entry.versions.0.len() == 1)
    }

    fn roll_back(&self) -> Result<Undoing, Error> {
        if self.has_written_nothing() {
            return Ok(Undoing::Done(0));
        }
        if let Some(name) = self.committed_since()? {
            return Ok(Undoing::Committed(name.clone()));
        }
        let was_writing = self.root.join(FOLDER).join(WRITING).exists();
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut edited = None;
        for (name, Entry { versions, .. }) in &self.files {
            let now = self.now(name)?;
            let now = if was_writing && versions.is_half_written(&now) { versions.last() } else { &now };
            match versions.with_edits(now, versions.first()) {
                Some(contents) => before.push((name, contents)),
                None => edited = Some(name),
            }
            after.extend(versions.with_edits(now, versions.last()).map(|contents| (name, contents)));
        }
        match edited {
            None => self.write(before).map(Undoing::Done),
            Some(name) => self.write(after).map(|_| Undoing::Edited(name.clone())),
        }
    }
}

pub(super) fn stuck(root: &Path, error: impl std::fmt::Display) -> Error {
    let folder = from_here(&root.join(FOLDER));
    ErrorKind::Output.because(format!(
        "cannot undo an unfinished change ({error}); run the command again to try once more; the old files are in {}, which you can delete to keep the files as they are",
        folder.display()
    ))
}

impl Drop for Journal {
    fn drop(&mut self) {
        if self.has_written_nothing() {
            let folder = self.root.join(FOLDER);
            if fs::remove_dir_all(&folder).is_err() {
                // On some file systems of Windows, a deleted file stays in its folder until it is closed.
                drop(self.lock.take());
                _ = fs::remove_dir(&folder);
            }
        }
    }
}
