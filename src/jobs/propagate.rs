//! `propagate`: carries the edit of each drifted group to the copies that lack it.

use super::baseline_file::baseline_path;
use super::scan::scan_with_progress;
use crate::detect::{Group, Member, Scope};
use crate::error::{Error, ErrorKind};
use crate::frontend::{Input, Parsed};
use crate::gate::Original;
use crate::ir::Span;
use crate::project::{FileSet, Progress};
use crate::refactor::propagate::{Version, carry};
use crate::refactor::{Blocker, BlockerKind, Edit, Fragment};
use crate::report::{Change, Changes, Merging, Refusal, Report};
use crate::settings::{Reference, Settings, Tests};

/// Compares with the revision in the settings. Without one, that is `HEAD`, or the baseline if nothing has drifted since.
pub fn find_drifts(settings: &Settings, progress: Progress) -> Result<Report, Error> {
    if matches!(settings.reference, Reference::Revision(_)) {
        return scan_with_progress(settings, progress);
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

fn carried(
    merging: &Merging,
    group: &Group,
    old: &(Parsed, Span),
    edited: (usize, &Member),
    twin: (usize, &Member),
) -> Result<Vec<Edit>, Blocker> {
    let ((language, own), (_, new)) = (merging.editor(twin)?, merging.editor(edited)?);
    let refusal = |message| merging.blocker(twin, BlockerKind::Context, message);
    if own.input.language != new.input.language {
        return Err(refusal("the copies are in two languages"));
    }
    let versions = [(&old.0, old.1), (new, edited.1.span), (own, twin.1.span)].map(|(parsed, span)| {
        let function = parsed.file.function_around(span)?;
        Some(Version {
            function: Fragment::of_function(twin.0, parsed, function, language.lexer()),
            copy: if group.scope == Scope::Function { function.span } else { span },
        })
    });
    let [Some(old), Some(new), Some(own)] = &versions else {
        return Err(refusal("the copy could not be read again; run with --no-cache"));
    };
    carry([old, new, own], language)
}

/// `ids` are the drifts that the user named, if any.
pub fn propagate(
    report: &Report,
    merging: &Merging,
    settings: &Settings,
    ids: &[String],
) -> Result<Changes, Error> {
    let (sources, mut changes) = (merging.sources, Changes::default());
    let all = Vec::from_iter(report.drifted.iter().map(|drift| (drift.id.clone(), ())));
    let unknown = |id| {
        ErrorKind::Settings.because(format!("no drifted group has an id that starts with `{id}`; take one from `clonecfg diff --all` with the same flags"))
    };
    let wanted = ids
        .iter()
        .map(|id| Ok(&super::choose_groups::by_id(&all, id)?.ok_or_else(|| unknown(id))?.0))
        .collect::<Result<Vec<_>, Error>>()?;
    for ((drift, group), originals) in report.drifted.iter().zip(&sources.drifted).zip(&sources.originals) {
        let is_gated = !drift.in_tests || settings.tests == Tests::Gate;
        let is_wanted = if ids.is_empty() { is_gated } else { wanted.contains(&&drift.id) };
        if !is_wanted {
            continue;
        }
        let members = Vec::from_iter(group.members.iter().enumerate());
        let (twins, edited) = members.split_at(drift.twins.len());
        let edits = Vec::from_iter(
            originals
                .iter()
                .zip(edited)
                .filter_map(|(original, &edited)| Some((parsed(original.as_ref()?)?, edited))),
        );
        let (mut made, mut done, mut blockers) = (Vec::<Edit>::new(), Vec::new(), Vec::new());
        for &twin in twins {
            let refusal = |message: &str| Err(merging.blocker(twin, BlockerKind::Difference, message));
            let attempts =
                Vec::from_iter(edits.iter().map(|(old, edited)| carried(merging, group, old, *edited, twin)));
            let outcome = match (attempts.iter().flatten().next(), attempts.first()) {
                (Some(own), _) if attempts.iter().flatten().any(|other| other != own) => {
                    refusal("several copies were edited, each in another way; choose by hand")
                }
                (Some(own), _)
                    if changes.collides_with(own).is_some()
                        || made.iter().any(|other| own.iter().any(|edit| edit.collides_with(other))) =>
                {
                    refusal("another edit changes the same lines; run `propagate` again after it")
                }
                (Some(own), _) => Ok(own.clone()),
                (None, Some(first)) => first.clone(),
                (None, None) => {
                    refusal("the text before the edit is not known; commit the baseline, or use --against")
                }
            };
            match outcome {
                Ok(own) => {
                    made.extend(own);
                    done.push(&drift.twins[twin.0]);
                }
                Err(blocker) => blockers.push(blocker),
            }
        }
        if let Some(first) = done.first() {
            let names = Vec::from_iter(done.iter().map(|twin| format!("`{}`", twin.name)));
            let summary = format!("gives {} the edit of `{}`", names.join(", "), drift.edited[0].member.name);
            changes.changes.push(Change::new(
                merging.workspace,
                &drift.id,
                summary,
                (&first.path, first.start_line),
                done.len(),
                made,
            ));
        }
        changes.refused.extend(
            (!blockers.is_empty()).then(|| Refusal::new(sources, &drift.id, &group.members, &blockers)),
        );
    }
    Ok(changes)
}
