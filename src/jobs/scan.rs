//! `scan` and `diff`: finds the groups, and compares them with a baseline or a git revision.

use super::baseline_file::{baseline_path, misfit, optional_baseline};
use super::originals::find_originals;
use crate::analysis::Checked;
use crate::baseline::{Baseline, Comparison, DEFAULT_NAME, Fault, Present};
use crate::error::{Error, Warning};
use crate::project::{FileSet, Progress, Project, Snapshot};
use crate::report::{Report, assemble};
use crate::settings::{Reference, Settings, Tests};
use crate::source::git::Repository;

/// Finds the clones under the settings' paths, and compares them with the baseline if there is one.
pub fn scan(settings: &Settings) -> Result<Report, Error> {
    scan_with_progress(settings, &|_, _| {})
}

pub fn scan_with_progress(settings: &Settings, progress: Progress) -> Result<Report, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let mut notes = Vec::new();
    // A baseline that was not asked for must not stand in the way of a scan.
    let warn_or_fail = |error: Error, notes: &mut Vec<Warning>| match settings.reference {
        Reference::Automatic => {
            let message = format!("groups have no status, because {error}");
            notes.push(Warning { path: DEFAULT_NAME.to_owned(), line: 1, message });
            Ok(None)
        }
        _ => Err(error),
    };
    let mut stored = match &settings.reference {
        Reference::None => None,
        Reference::Revision(_) => optional_baseline(&files, &mut notes),
        reference => match Baseline::load(&path) {
            Ok(stored) => Some(stored),
            Err(Fault::Missing) if *reference == Reference::Automatic => None,
            Err(fault) => warn_or_fail(fault.at(&path), &mut notes)?,
        },
    };
    let revision = match &settings.reference {
        Reference::Revision(revision) => {
            let repository = Repository::open(&files.root.folder)?;
            Some((repository.merge_base(revision)?, repository))
        }
        _ => None,
    };
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let mut snapshot =
        project.snapshot(if settings.tests == Tests::Gate { Checked::All } else { Checked::Production });
    if let Some((commit, repository)) = &revision {
        stored = Some(baseline_of_commit(&project, &snapshot, repository, commit, &mut notes)?);
    } else if let Some(misfit) = stored.as_ref().and_then(|stored| misfit(&snapshot, stored, &path)) {
        stored = warn_or_fail(misfit, &mut notes)?;
    }
    snapshot.omitted.warnings.extend(notes);
    let root = &project.files.root;
    let mut comparison = stored
        .as_ref()
        .map(|stored| Comparison::new(stored, &Present::new(&snapshot.corpus, &snapshot.groups, root)));
    if let Some(comparison) = comparison.as_mut().filter(|_| revision.is_none()) {
        find_originals(&project, &snapshot, comparison, &path);
    }
    Ok(assemble(&project.files, snapshot, comparison))
}

/// A baseline that accepts all that a commit had.
fn baseline_of_commit(
    project: &Project,
    today: &Snapshot,
    repository: &Repository,
    commit: &str,
    warnings: &mut Vec<Warning>,
) -> Result<Baseline, Error> {
    // A file that is still there and was not scanned is no part of the comparison.
    let wanted =
        |path: &str| today.corpus.find(path).is_some() || !project.files.root.folder.join(path).exists();
    let Snapshot { corpus, groups, omitted, .. } =
        project.at_commit(repository, commit, wanted)?.snapshot(Checked::Nothing);
    let lost_code = |warning: &Warning| {
        corpus.find(&warning.path).is_none_or(|file| corpus.files[file].summary.is_incomplete)
    };
    let is_repeated = |warning: &Warning| {
        today
            .omitted
            .warnings
            .iter()
            .any(|now| (&now.path, &now.message) == (&warning.path, &warning.message))
    };
    for warning in omitted.warnings.into_iter().filter(|warning| lost_code(warning) && !is_repeated(warning))
    {
        // The cure that follows the cause is for today's files.
        let cause = warning.message.split(';').next().unwrap_or_default().replace(" until it is fixed", "");
        let message = format!(
            "copies in this file may count as new, because the base revision {commit:.12} has a fault at line {} ({cause})",
            warning.line
        );
        warnings.push(Warning { line: 1, message, ..warning });
    }
    Ok(Baseline::of(&corpus, &groups, corpus.ids().collect(), today.detection))
}
