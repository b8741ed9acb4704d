//! `propagate`: carries the edit of each drifted group to the copies that lack it.

use super::baseline_file::baseline_path;
use super::choose_groups::whole_ids;
use super::scan::scan_with_progress;
use crate::error::{Error, ErrorKind};
use crate::frontend::{Input, Parsed};
use crate::gate::Original;
use crate::ir::Span;
use crate::project::{FileSet, Progress};
use crate::refactor::{Blocker, BlockerKind, Edit};
use crate::report::{Change, Changes, Merging, Refusal, Report};
use crate::settings::{Reference, Settings};

/// Compares with the revision in the settings. Without one, that is `HEAD`, or the baseline if nothing has drifted since.
pub fn find_drifts(settings: &Settings, progress: Progress) -> Result<Report, Error> {
    if matches!(settings.reference, Reference::Revision(_)) {
        let report = scan_with_progress(settings, progress)?;
        return report
            .sources
            .doubt
            .clone()
            .map_or(Ok(report), |doubt| Err(ErrorKind::Program.because(doubt)));
    }
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    if files.checkout.is_some() {
        let mut uncommitted = settings.clone();
        uncommitted.compare_with("HEAD");
        let report = scan_with_progress(&uncommitted, progress)?;
        if !report.drifted.is_empty() || !path.exists() {
            return Ok(report);
        }
    } else if !path.exists() {
        let cure =
            "run it in a git checkout, or store a baseline with `clonecfg baseline update` before editing";
        return Err(ErrorKind::Baseline
            .because(format!("there is no earlier state in which to find an edit; {cure}")));
    }
    scan_with_progress(&Settings { reference: Reference::File(Some(path)), ..settings.clone() }, progress)
}

fn parsed(Original { file, span }: &Original) -> Option<(Parsed, Span)> {
    let input = Input { path: file.path.clone(), language: file.language, text: file.text.clone() };
    Some((input.parse().ok()?, *span))
}

/// What a twin gets, out of an attempt for each copy that was edited.
fn agreed(
    attempts: Vec<Result<Vec<Edit>, Blocker>>,
    refusal: impl Fn(&str) -> Blocker,
) -> Result<Vec<Edit>, Blocker> {
    let Some(own) = attempts.iter().flatten().next() else {
        let unknown = "the text before the edit is not known; commit the baseline, or use --against";
        return attempts.into_iter().next().unwrap_or_else(|| Err(refusal(unknown)));
    };
    if attempts.iter().flatten().any(|other| other != own) {
        return Err(refusal("several copies were edited, each in another way; choose by hand"));
    }
    Ok(own.clone())
}

/// `ids` are the drifts that the user named, if any.
pub fn propagate(
    report: &Report,
    merging: &Merging,
    settings: &Settings,
    ids: &[String],
) -> Result<Changes, Error> {
    let sources = merging.sources;
    let mut changes = Changes::default();
    let wanted = whole_ids(report.drifted.iter().map(|drift| &drift.id), ids, |id| {
        let cure = "take one from `clonecfg diff --all` with the same flags";
        ErrorKind::Settings.because(format!("no drifted group has an id that starts with `{id}`; {cure}"))
    })?;
    for ((drift, group), originals) in report.drifted.iter().zip(&sources.drifted).zip(&sources.originals) {
        let is_wanted =
            if ids.is_empty() { settings.gates(drift.in_tests) } else { wanted.contains(&drift.id) };
        if !is_wanted {
            continue;
        }
        let members = Vec::from_iter(group.members.iter().enumerate());
        let (twins, edited) = members.split_at(drift.twins.len());
        let edits = originals.iter().zip(edited);
        let edits = Vec::from_iter(
            edits.filter_map(|(original, &edited)| Some((parsed(original.as_ref()?)?, edited))),
        );
        let mut made = Vec::<Edit>::new();
        let mut done = Vec::new();
        let mut blockers = Vec::new();
        for &twin in twins {
            let refusal = |message: &str| merging.blocker(twin, BlockerKind::Difference, message);
            let attempts = edits.iter().map(|(old, edited)| merging.carry(group.scope, old, *edited, twin));
            let collides = |own: &[Edit]| {
                changes.collides_with(own).is_some()
                    || made.iter().any(|other| own.iter().any(|edit| edit.collides_with(other)))
            };
            match agreed(attempts.collect(), refusal) {
                Ok(own) if collides(&own) => {
                    blockers
                        .push(refusal("another edit changes the same lines; run `propagate` again after it"));
                }
                Ok(own) => {
                    made.extend(own);
                    done.push(&drift.twins[twin.0]);
                }
                Err(blocker) => blockers.push(blocker),
            }
        }
        if !done.is_empty() {
            let names = Vec::from_iter(done.iter().map(|twin| format!("`{}`", twin.name)));
            let summary = format!("gives {} the edit of `{}`", names.join(", "), drift.edited[0].member.name);
            changes.changes.push(Change::new(merging.workspace, &drift.id, summary, &done, made));
        }
        if !blockers.is_empty() {
            changes.refused.push(Refusal::new(sources, &drift.id, &group.members, &blockers));
        }
    }
    Ok(changes)
}
