//! Undoes the change of a run that was killed, whichever release that run was of.
//!
//! The journal of an earlier release lists only the hashes of each file's versions, and holds only the old bytes. So an
//! edit cannot be told apart from the change, and any edit makes all of it stay.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::Path;

use super::git::{Repository, checkout_of};
use super::held::contents_of;
use super::journal::{
    FOLDER, Journal, LIST, Rewrite, Undoing, committed_files, hash, is_inside, lock, stored, stuck,
};
use crate::error::Error;

/// For each file, the hashes of all that it has been made to hold. The first is of its old bytes.
type Hashes = BTreeMap<String, Vec<String>>;

enum Left {
    ToUndo(Vec<Rewrite>),
    Stays(Undoing),
}

impl Journal {
    /// Undoes a change that was cut off.
    pub fn recover(root: &Path) -> Result<Undoing, Error> {
        let lock = lock(root)?;
        let folder = root.join(FOLDER);
        let list = fs::read(folder.join(LIST)).unwrap_or_default();
        let Ok(hashes) = serde_json::from_slice::<Hashes>(&list) else {
            return Self::open(root, lock)?.undo();
        };
        match left_by_earlier_release(root, hashes).map_err(|error| stuck(root, error))? {
            Left::ToUndo(files) => Self::of_written(root, lock, files)?.undo(),
            Left::Stays(undoing) => {
                _ = fs::remove_dir_all(folder);
                Ok(undoing)
            }
        }
    }
}

fn left_by_earlier_release(root: &Path, mut list: Hashes) -> io::Result<Left> {
    list.retain(|name, hashes| is_inside(root, name) && !hashes.is_empty());
    let committed = committed_files(root).map_err(io::Error::other)?;
    let uncommitted = checkout_of(root).map(|_| Repository::open(root)?.uncommitted()).transpose();
    let uncommitted = uncommitted.map_err(io::Error::other)?.unwrap_or_default();
    for name in list.keys() {
        // That release wrote the new bytes beside the file first.
        _ = fs::remove_file(root.join(name).with_added_extension("clonecfg-tmp"));
    }
    let mut files = Vec::new();
    for (path, hashes) in list {
        let new = contents_of(&root.join(&path))?;
        let version = new.as_deref().map(hash).and_then(|now| hashes.iter().position(|known| *known == now));
        if version == Some(0) {
            continue;
        } else if committed.contains_key(&path) && !uncommitted.contains(&path) {
            return Ok(Left::Stays(Undoing::Committed(path)));
        } else if version.is_none() {
            return Ok(Left::Stays(Undoing::Edited(path)));
        }
        let old = Some(stored(&root.join(FOLDER).join(hash(path.as_bytes())), &hashes[0])?);
        files.push(Rewrite { path, old, new });
    }
    Ok(Left::ToUndo(files))
}
