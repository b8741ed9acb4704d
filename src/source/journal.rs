//! Changes several files as one. Until the change is committed, the old files are kept in a folder of the project.
//!
//! New bytes are first written in full beside their files, so a full disk changes nothing. Then each is renamed into
//! place. Any error puts the old files back. If the process is killed instead, [`Journal::recover`] does.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use super::root::from_here;
use crate::error::{Error, ErrorKind};

const FOLDER: &str = ".clonecfg-journal";
const LIST: &str = "files.json";

pub struct Rewrite {
    /// Relative to the project root.
    pub path: String,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// For each file, the hashes of all that it has been made to hold. The first is of its old bytes.
type Versions = BTreeMap<String, Vec<String>>;

pub struct Journal {
    root: PathBuf,
    versions: Versions,
    /// Tells a journal in use from one that was left behind.
    _lock: File,
}

#[derive(Default)]
pub struct Recovery {
    /// How many files were put back.
    pub restored: usize,
    /// The files that someone has edited since, and that were left as they are.
    pub edited: Vec<String>,
}

fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// Where a file's next bytes wait. Through a link, it is the file behind it that is replaced.
fn with_draft(path: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let real = path.canonicalize()?;
    Ok((real.with_added_extension("clonecfg-tmp"), real))
}

fn write_durably(path: &Path, bytes: &[u8], like: Option<&Path>) -> io::Result<()> {
    _ = fs::remove_file(path);
    let mut file = File::create_new(path)?;
    like.into_iter().try_for_each(|like| file.set_permissions(like.metadata()?.permissions()))?;
    file.write_all(bytes)?;
    file.sync_all()
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| {
        ErrorKind::Output.because(format!(
            "cannot write {}: {error}; no file was changed, so mend that and run the command again",
            from_here(path).display()
        ))
    }
}

impl Journal {
    pub fn is_left_in(root: &Path) -> bool {
        root.join(FOLDER).symlink_metadata().is_ok()
    }

    fn open(root: &Path) -> Result<Self, Error> {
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
        let list = fs::read(folder.join(LIST)).unwrap_or_default();
        let versions = serde_json::from_slice(&list).unwrap_or_default();
        Ok(Self { root: root.to_owned(), versions, _lock: lock })
    }

    /// Undoes a change that was cut off.
    pub fn recover(root: &Path) -> Result<Recovery, Error> {
        Self::open(root)?.roll_back().map_err(|error| {
            ErrorKind::Output.because(format!(
                "cannot undo the change that was cut off: {error}; the old files are in {}",
                from_here(&root.join(FOLDER)).display()
            ))
        })
    }

    pub fn begin(root: &Path, files: &[Rewrite]) -> Result<Self, Error> {
        let (mut journal, folder) = (Self::open(root)?, root.join(FOLDER));
        write_durably(&folder.join(".gitignore"), b"*\n", None).map_err(unwritable(&folder))?;
        journal.versions = files.iter().map(|file| (file.path.clone(), vec![hash(&file.old)])).collect();
        for file in files {
            let (path, backup) = (root.join(&file.path), journal.backup(&file.path));
            if path.canonicalize().is_ok_and(|real| !real.starts_with(root)) {
                return Err(unwritable(&path)(io::Error::other("a link takes it out of the project")));
            } else if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
                return Err(unwritable(&path)(io::Error::other("it is read-only")));
            }
            write_durably(&backup, &file.old, Some(&path)).map_err(unwritable(&backup))?;
        }
        Ok(journal)
    }

    fn backup(&self, path: &str) -> PathBuf {
        self.root.join(FOLDER).join(hash(path.as_bytes()))
    }

    /// Gives the files their new bytes. Fails if one holds something that this journal did not write.
    pub fn set(&mut self, files: &[Rewrite]) -> Result<(), Error> {
        let mut drafts = Vec::new();
        for file in files {
            let path = self.root.join(&file.path);
            let (draft, real) = with_draft(&path).map_err(unwritable(&path))?;
            self.versions.entry(file.path.clone()).or_default().push(hash(&file.new));
            drafts.push((file, draft, real));
        }
        let list = self.root.join(FOLDER).join(LIST);
        let next_list = list.with_extension("new");
        write_durably(&next_list, &serde_json::to_vec(&self.versions).unwrap_or_default(), None)
            .and_then(|()| fs::rename(&next_list, &list))
            .map_err(unwritable(&list))?;
        drafts.retain(|(file, _, real)| fs::read(real).ok().as_ref() != Some(&file.new));
        for (file, draft, real) in &drafts {
            write_durably(draft, &file.new, Some(real)).map_err(unwritable(real))?;
        }
        if let Some((.., real)) = drafts.iter().find(|(file, _, real)| {
            !fs::read(real).is_ok_and(|now| self.versions[&file.path].contains(&hash(&now)))
        }) {
            let path = from_here(real);
            return Err(ErrorKind::Input.because(format!("{} was changed by something else, so it is left alone and the other files are as they were; take out any part of the change that it already holds, and run the command again", path.display())));
        }
        drafts.iter().try_for_each(|(_, draft, real)| fs::rename(draft, real).map_err(unwritable(real)))
    }

    pub fn commit(mut self) -> Result<(), Error> {
        let list = self.root.join(FOLDER).join(LIST);
        fs::remove_file(&list).map_err(unwritable(&list))?;
        self.versions.clear();
        Ok(())
    }

    /// A file that someone has edited since stays as it is. A journal may have come with the project, so it reaches nothing outside.
    fn roll_back(&mut self) -> io::Result<Recovery> {
        let mut recovery = Recovery::default();
        let is_inside =
            |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        for (name, versions) in self.versions.iter().filter(|(name, _)| is_inside(name)) {
            let Ok((draft, real)) = with_draft(&self.root.join(name)) else { continue };
            _ = fs::remove_file(&draft);
            let (now, backup) = (hash(&fs::read(&real)?), self.backup(name));
            if !versions.contains(&now) {
                recovery.edited.push(name.clone());
            } else if versions.first() != Some(&now) && real.starts_with(&self.root) && !backup.is_symlink() {
                // Renaming needs no space. Build tools go by the time, so that must be new.
                File::options().write(true).open(&backup)?.set_modified(std::time::SystemTime::now())?;
                fs::rename(&backup, &real).or_else(|_| fs::copy(&backup, &real).map(drop))?;
                recovery.restored += 1;
            }
        }
        Ok(recovery)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // If that fails, the folder stays, and the next run says so and tries again.
        if self.roll_back().is_ok() {
            _ = fs::remove_dir_all(self.root.join(FOLDER));
        }
    }
}
