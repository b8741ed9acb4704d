//! What the jobs share about the stored baseline: where it is, whose turn it is to write it, and whether it fits a scan.

use std::io;
use std::path::{Path, PathBuf};

use crate::baseline::{Baseline, Fault, MAX_BYTES};
use crate::detect::Detection;
use crate::error::{Error, ErrorKind, Warning};
use crate::project::{FileSet, Snapshot};
use crate::source::Bytes;
use crate::source::{Lock, Unreadable};
use crate::{baseline, source};

pub fn baseline_path(files: &FileSet) -> PathBuf {
    files.settings.baseline_path(&files.root.folder)
}

/// Is told the baseline's path if another process keeps that locked for a while.
pub type Waiting<'a> = &'a dyn Fn(&Path);

/// A command's turn to rewrite the baseline, from before it reads the file until it has written it.
pub struct Turn {
    path: PathBuf,
    _lock: Lock,
    /// `None` if the file was missing or unreadable.
    before: Option<Vec<u8>>,
}

impl Turn {
    pub fn wait(path: &Path, waiting: Waiting) -> Result<Self, Error> {
        let lock = Lock::wait_for(path, || waiting(path)).map_err(|error| {
            let shown = source::from_here(path);
            let shown = shown.display();
            ErrorKind::Output.because(match error.kind() {
                io::ErrorKind::WouldBlock => {
                    format!("another process keeps {shown} locked; let it finish or end it, and run this again")
                }
                _ => format!("cannot write {shown}, because its folder cannot be locked: {error}; check that the folder exists, and that you may read and write it"),
            })
        })?;
        Ok(Self { path: path.to_owned(), _lock: lock, before: source::read(path, MAX_BYTES).ok() })
    }

    /// Says whether the file changed. Git, an editor or an earlier release does not wait its turn, so what one of
    /// them has written meanwhile is left alone.
    pub fn save(&self, baseline: &Baseline) -> Result<bool, Error> {
        if source::read(&self.path, MAX_BYTES).ok() != self.before {
            return Err(ErrorKind::Output.because(format!(
                "another program changed {} during the scan, so nothing was written; run this again",
                source::from_here(&self.path).display()
            )));
        }
        baseline.save(&self.path)
    }
}

/// Under `--staged`, the baseline that will be committed.
pub fn load_baseline(files: &FileSet, warnings: &mut Vec<Warning>) -> Result<Baseline, Fault> {
    let path = baseline_path(files);
    let staged = files.checkout.as_ref().filter(|_| files.settings.staged).zip(files.root.locate(&path));
    let Some((checkout, name)) = staged.filter(|(checkout, name)| checkout.unmodified(name).is_none()) else {
        return Baseline::load(&path);
    };
    if path.exists() {
        let message =
            "the baseline has changes that are not staged, and they do not count; `git add` it".to_owned();
        warnings.push(Warning { path: name.clone(), line: 1, message });
    }
    let bytes = checkout.repository.read(&[checkout.staged(&name).ok_or(Fault::Missing)?], MAX_BYTES);
    let bytes = bytes.map_err(|error| Unreadable::Io(std::io::Error::other(error)));
    Baseline::from_bytes(
        bytes.and_then(|mut all| all.pop().and_then(Bytes::whole).ok_or(Unreadable::TooLarge(MAX_BYTES))),
    )
}

/// The baseline, for a job that can do without.
pub fn optional_baseline(files: &FileSet, warnings: &mut Vec<Warning>) -> Option<Baseline> {
    let path = baseline_path(files);
    match load_baseline(files, warnings) {
        Ok(stored) => Some(stored),
        Err(Fault::Missing) => None,
        Err(fault) => {
            let message =
                format!("its settings and what it accepts are not used, because {}", fault.at(&path));
            let path = files.root.name(&source::real_path(&path).unwrap_or(path));
            warnings.push(Warning { path, line: 1, message });
            None
        }
    }
}

/// What counts as a clone: as the settings say, or else as the baseline does, if there is one.
pub fn detection_in_force(files: &FileSet, warnings: &mut Vec<Warning>) -> Detection {
    files.settings.detection(optional_baseline(files, warnings).as_ref().map(Baseline::detection))
}

/// Why a stored baseline cannot be compared with this scan, if it cannot.
pub fn misfit(snapshot: &Snapshot, stored: &Baseline, path: &Path) -> Option<Error> {
    let (update, migrate) = (baseline::command("update", path), baseline::command("migrate", path));
    let path = source::from_here(path);
    let path = path.display();
    if let Some((language, tag)) = stored.stale_tag(&snapshot.corpus) {
        return Some(ErrorKind::Baseline.because(format!(
                "the baseline {path} was made with the language tag `{tag}`, and this clonecfg has `{}`; run `{migrate}` and commit the result, or install the release that made it",
                language.tag()
            )));
    }
    let describe = |detection: Detection| {
        let Detection { strictness, similarity, min_size, cross_language, sensitivity } = detection;
        [
            format!("sensitivity {}", sensitivity.name()),
            format!("strictness {}", strictness.name()),
            format!("similarity {similarity}"),
            format!("min-size {min_size}"),
            format!("cross-language {cross_language}"),
        ]
    };
    let (then, now) = describe(stored.detection())
        .into_iter()
        .zip(describe(snapshot.detection))
        .find(|(then, now)| then != now)?;
    Some(ErrorKind::Baseline.because(format!(
            "the baseline {path} was made with {then}, and this scan has {now}; drop that setting to use the baseline's, or run `{update}` with the new one"
        )))
}
