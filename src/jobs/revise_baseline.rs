//! `baseline update`, `prune` and `migrate`.

use std::path::PathBuf;

use super::baseline_file::{baseline_path, misfit};
use crate::analysis::Checked;
use crate::baseline::{Baseline, Comparison, DEFAULT_NAME, Fault, Present};
use crate::detect::involved;
use crate::error::{Error, ErrorKind, Warning};
use crate::project::{FileSet, Progress, Project};
use crate::settings::Settings;
use crate::source;

/// A way to rewrite a baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Revision {
    /// Accept today's clones.
    Update,
    /// Drop what is resolved, and accept nothing.
    Prune,
    /// Carry it to this release's format and tags, and accept nothing.
    Migrate,
}

/// What [`revise_baseline`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Revised {
    /// The file.
    pub path: PathBuf,
    /// What it holds now.
    pub baseline: Baseline,
    /// How many groups it accepted before, if it was there and could be read.
    pub groups_before: Option<usize>,
    /// False if the file was left as it was.
    pub changed: bool,
    /// What could not be analysed.
    pub warnings: Vec<Warning>,
}

/// Rewrites the baseline that the settings name, atomically.
pub fn revise_baseline(settings: &Settings, revision: Revision) -> Result<Revised, Error> {
    revise_with_progress(settings, revision, &|_, _| {})
}

pub fn revise_with_progress(
    settings: &Settings,
    revision: Revision,
    progress: Progress,
) -> Result<Revised, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let is_whole_tree = files.root.paths.contains(&files.root.folder);
    // Only a file that is plainly a broken baseline is overwritten, and only by a scan of everything.
    let is_ours = || {
        path.ends_with(DEFAULT_NAME)
            || std::fs::read(&path).is_ok_and(|bytes| {
                bytes.is_empty() || memchr::memmem::find(&bytes, b"\"format_version\"").is_some()
            })
    };
    let stored = match Baseline::load(&path) {
        Ok(stored) => Some(stored),
        Err(Fault::Missing) if revision == Revision::Update => None,
        Err(Fault::Conflict { .. } | Fault::Damaged(_) | Fault::Foreign)
            if revision == Revision::Update && is_whole_tree && is_ours() =>
        {
            None
        }
        Err(Fault::Damaged(_)) if !is_ours() => return Err(Fault::Foreign.at(&path)),
        Err(fault) => return Err(fault.at(&path)),
    };
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let snapshot = project.snapshot(Checked::Nothing);
    let present = Present::new(&snapshot.corpus, &snapshot.groups, &project.files.root);
    // The functions that a baseline must remember, so that no move, deletion or small edit fails the gate.
    let watched = || {
        // The relaxed search may give a copy to the function around the one that holds it now.
        let mut watched = involved(&snapshot.corpus, &snapshot.detection.relaxed());
        watched.extend(snapshot.groups.iter().flat_map(|group| &group.members).map(|member| member.function));
        watched
    };
    let afresh = || Baseline::of(&snapshot.corpus, &snapshot.groups, watched(), snapshot.detection);
    let baseline = match (&stored, revision) {
        (None, _) => afresh(),
        (Some(stored), Revision::Update) if !stored.reaches_beyond(&present) => afresh(),
        (Some(stored), Revision::Migrate) if stored.detection() == snapshot.detection => stored.migrated(&present).map_err(|entry| {
            ErrorKind::Baseline.because(format!(
                "cannot migrate {}: it has entries in {}, which was not analysed; scan the whole project, and fix any syntax error in that file",
                source::from_here(&path).display(),
                entry.path
            ))
        })?,
        (Some(stored), _) => {
            if let Some(misfit) = misfit(&snapshot, stored, &path) {
                let partial = ". This scan covers only some of its entries, so it cannot be rewritten for other settings: scan all that it covers, or delete it first";
                return Err(ErrorKind::Baseline.because(format!("{misfit}{}", if revision == Revision::Update { partial } else { "" })));
            }
            let (comparison, watched) = (Comparison::new(stored, &present), watched());
            if revision == Revision::Prune { comparison.pruned(&present, &watched) } else { comparison.updated(&present, watched) }
        }
    };
    let changed = baseline.save(&path)?;
    let warnings = snapshot.omitted.warnings.clone();
    Ok(Revised {
        path,
        baseline,
        groups_before: stored.map(|stored| stored.group_ids().len()),
        changed,
        warnings,
    })
}
