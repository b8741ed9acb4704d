//! What one file has held during a change, and how it gets from what it holds now to one of those versions.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::carry_over::{carried_over, distance};
use super::write::{overwrite, take_owner};

/// The bytes of a file, or `None` where there is no file.
pub type Contents = Option<Vec<u8>>;

/// All that a file has been made to hold. The first is what it held before.
pub struct HeldContents(pub Vec<Contents>);

pub fn contents_of(path: &Path) -> io::Result<Contents> {
    match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some),
    }
}

/// A file that exists is written in place, which keeps its owner, its mode and its links. A new one gets its folder's owner.
pub fn put(path: &Path, contents: &Contents) -> io::Result<()> {
    match contents {
        None => fs::remove_file(path),
        Some(bytes) if path.exists() => overwrite(path, bytes),
        Some(bytes) => {
            let mut file = File::create_new(path)?;
            // Only the system's administrator can give a file away, and only then is there a need to.
            _ = path.with_file_name(".").metadata().and_then(|folder| take_owner(&file, &folder));
            file.write_all(bytes)?;
            file.sync_all()
        }
    }
}

/// Whether writing `new` over `old` and stopping halfway leaves `now`.
fn is_torn(now: &[u8], old: &[u8], new: &[u8]) -> bool {
    let written = now.iter().zip(new).take_while(|(one, other)| one == other).count();
    now[written..] == *old.get(written..).unwrap_or_default()
}

impl HeldContents {
    pub fn first(&self) -> &Contents {
        &self.0[0]
    }

    pub fn last(&self) -> &Contents {
        &self.0[self.0.len() - 1]
    }

    /// The version that a file's contents most likely were made from. An editor may have saved an earlier one.
    pub fn nearest(&self, now: &Contents) -> &Contents {
        let apart = |version: &&Contents| match (version, now) {
            (Some(version), Some(now)) => (distance(version, now), version != now),
            (None, None) => (0, false),
            _ => (usize::MAX, true),
        };
        self.0.iter().rev().min_by_key(apart).unwrap_or(self.last())
    }

    /// Whether the contents are what a write of one version over another leaves when it is cut off.
    pub fn is_half_written(&self, now: &Contents) -> bool {
        let all = || self.0.iter().map(|version| version.as_deref().unwrap_or_default());
        now.as_ref().is_some_and(|now| all().any(|old| all().any(|new| is_torn(now, old, new))))
    }

    /// `target` with the edits that others have made in the file. `None` if it cannot have them.
    pub fn with_edits(&self, now: &Contents, target: &Contents) -> Option<Contents> {
        match (self.nearest(now), now, target) {
            (base, ..) if base == now => Some(target.clone()),
            (base, ..) if base == target => Some(now.clone()),
            (Some(base), Some(now), Some(target)) => carried_over(base, now, target).map(Some),
            _ => None,
        }
    }
}

#[test]
fn a_write_that_was_cut_off_is_no_edit() {
    let held = HeldContents(vec![Some(b"one two three".into()), Some(b"ONE TWO".into())]);
    let is_half_written = |now: &str| held.is_half_written(&Some(now.into()));
    assert!(
        is_half_written("ONE two three") && is_half_written("ONE TWO three") && is_half_written("one two th")
    );
    assert!(!is_half_written("ONE 2") && !is_half_written("ONE"));
}
