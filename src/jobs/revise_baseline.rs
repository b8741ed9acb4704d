//! `baseline update`, `prune`, `migrate`, `merge` and `accept`.

use std::path::PathBuf;

use super::baseline_file::{baseline_path, misfit};
use super::choose_groups::choose;
use crate::analysis::Checked;
use crate::baseline::{Acceptance, Baseline, Comparison, DEFAULT_NAME, Fault, Present};
use crate::detect::{Group, involved};
use crate::error::{Error, ErrorKind, Warning};
use crate::gate::{excuse_what_format_1_missed, how_to_gate, ungated_languages};
use crate::project::{FileSet, Progress, Project, Snapshot};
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
    /// Settle a git conflict in it, keeping what either side accepts.
    Merge,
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

/// Accepts just the groups, or the drifts, whose ids start so. It makes the baseline if there is none.
pub fn accept_groups(settings: &Settings, ids: &[String], reason: Option<&str>) -> Result<Revised, Error> {
    accept_with_progress(settings, ids, reason, &|_, _| {})
}

pub fn accept_with_progress(
    settings: &Settings,
    ids: &[String],
    reason: Option<&str>,
    progress: Progress,
) -> Result<Revised, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let stored = match Baseline::load(&path) {
        Err(Fault::Missing) => None,
        stored => Some(stored.map_err(|fault| fault.at(&path))?),
    };
    let files = files.setting_aside(ungated_languages(settings, stored.as_ref()));
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let (snapshot, absence) = (project.snapshot(Checked::Nothing), project.files.absence());
    let present = Present { corpus: &snapshot.corpus, groups: &snapshot.groups, absence: &absence };
    let mut baseline = match &stored {
        Some(stored) if let Some(misfit) = misfit(&snapshot, stored, &path) => return Err(misfit),
        Some(stored) => in_newest_format(stored.clone(), stored, &snapshot, &present, settings),
        None => Baseline::of(&snapshot.corpus, &[], Default::default(), snapshot.detection),
    };
    let with_advice = |error: Error| match how_to_gate(
        snapshot.omitted.set_aside.iter().copied(),
        stored.as_ref().map(|_| &*path),
    ) {
        Some(advice) => error.kind().because(format!("{error}. Also, {}", advice.message)),
        None => error,
    };
    for acceptance in choose(&project, &snapshot, stored.as_ref(), ids).map_err(with_advice)? {
        baseline.accept(&present, Acceptance { reason: reason.map(str::to_owned), ..acceptance });
    }
    save(baseline, stored, path, snapshot.omitted.warnings.clone())
}

/// Finishes a revision of a baseline whose file may have an older format. That passed the copies in code which its
/// release did not read, so they are accepted now.
fn in_newest_format(
    mut revised: Baseline,
    stored: &Baseline,
    today: &Snapshot,
    present: &Present,
    settings: &Settings,
) -> Baseline {
    if !stored.is_old_format() {
        return revised;
    }
    revised.set_newest_format();
    let judgements = Comparison::new(&revised, present).groups;
    for (group, judgement) in
        today.groups.iter().zip(judgements).filter(|(_, judgement)| judgement.has_added())
    {
        let mut passed = judgement.clone();
        excuse_what_format_1_missed(today, group, &mut passed);
        let members = group
            .members
            .iter()
            .zip(&passed.members)
            .filter(|(_, judged)| !judged.is_added)
            .map(|(member, _)| member.clone());
        let group = Group::new(group.scope, members.collect());
        if group.members.len() > judgement.members.iter().filter(|judged| !judged.is_added).count().max(1) {
            revised.accept(
                &Present { groups: &[], ..*present },
                Acceptance { group, drift: None, reason: None },
            );
        }
    }
    revised.drop_ungated(&today.corpus, settings);
    revised
}

fn save(
    baseline: Baseline,
    stored: Option<Baseline>,
    path: PathBuf,
    warnings: Vec<Warning>,
) -> Result<Revised, Error> {
    let changed = baseline.save(&path)?;
    Ok(Revised {
        path,
        baseline,
        groups_before: stored.map(|stored| stored.group_ids().len()),
        changed,
        warnings,
    })
}

pub fn revise_with_progress(
    settings: &Settings,
    revision: Revision,
    progress: Progress,
) -> Result<Revised, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);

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
        Err(Fault::Conflict { merged: Some(merged), .. })
            if revision == Revision::Merge || (revision == Revision::Update && files.root.is_whole()) =>
        {
            Some(*merged)
        }
        Err(Fault::Conflict { .. }) if revision == Revision::Merge => {
            return Err(ErrorKind::Baseline.because(format!(
                "the two sides of {} are damaged, or have other settings, tags or formats; keep one side with `git checkout --ours`, and accept the other's groups again",
                source::from_here(&path).display()
            )));
        }
        Err(Fault::Conflict { .. } | Fault::Damaged(_) | Fault::Foreign)
            if revision == Revision::Update && files.root.is_whole() && is_ours() =>
        {
            None
        }
        Err(Fault::Damaged(_)) if !is_ours() => return Err(Fault::Foreign.at(&path)),
        Err(fault) => return Err(fault.at(&path)),
    };
    // Only an update adds a language, since it alone accepts the copies that the language has.
    let files = if revision == Revision::Update {
        files
    } else {
        files.setting_aside(ungated_languages(settings, stored.as_ref()))
    };
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let snapshot = project.snapshot(Checked::Nothing);
    let absence = project.files.absence();
    let present = Present { corpus: &snapshot.corpus, groups: &snapshot.groups, absence: &absence };
    // The functions that a baseline must remember, so that no move, deletion or small edit fails the gate.
    let watched = || {
        // The relaxed search may give a copy to the function around the one that holds it now.
        let mut watched = involved(&snapshot.corpus, &snapshot.detection.relaxed());
        watched.extend(snapshot.groups.iter().flat_map(|group| &group.members).map(|member| member.function));
        watched
    };
    let afresh = || Baseline::of(&snapshot.corpus, &snapshot.groups, watched(), snapshot.detection);
    let mut baseline = match (&stored, revision) {
        (None, _) => afresh(),
(Some(stored), Revision::Merge) => stored.clone(),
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
    match &stored {
        // Pruning alone is no reason to give others a file that their release cannot read.
        Some(stored) if revision == Revision::Prune && baseline.has_entries_of(stored) => {
            baseline = stored.clone()
        }
        Some(stored) if revision != Revision::Update => {
            baseline = in_newest_format(baseline, stored, &snapshot, &present, settings)
        }
        _ => {
            if let Some(stored) = &stored {
                baseline.keep_reasons(stored);
                baseline.keep_languages(stored);
            }
            baseline.drop_ungated(&snapshot.corpus, settings);
        }
    }
    save(baseline, stored, path, snapshot.omitted.warnings.clone())
}
