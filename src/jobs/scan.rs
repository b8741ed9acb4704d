//! `scan` and `diff`: finds the groups, and compares them with a baseline or a git revision.

use super::baseline_file::{baseline_path, load_baseline, misfit, optional_baseline};
use super::changed_settings::changed_settings;
use super::newly_accepted::newly_accepted;
use crate::baseline::{Baseline, DEFAULT_NAME, Fault};
use crate::detect::Detection;
use crate::error::{Error, ErrorKind, Warning};
use crate::gate::{Doubt, Ungated, Verdict, against, how_to_gate, with_stored};
use crate::project::{FileSet, Progress, Project};
use crate::report::{Report, assemble};
use crate::settings::{Reference, Settings};
use crate::source::git::Parting;

/// Finds the clones under the settings' paths, and compares them with the baseline if there is one.
pub fn scan(settings: &Settings) -> Result<Report, Error> {
    scan_with_progress(settings, &|_, _| {})
}

pub fn scan_with_progress(settings: &Settings, progress: Progress) -> Result<Report, Error> {
    scan_loading(settings, |files, detection| Project::load(files, detection, progress))
}

/// A scan of the project that `load` gives.
pub(super) fn scan_loading(
    settings: &Settings,
    load: impl FnOnce(FileSet, Detection) -> Result<Project, Error>,
) -> Result<Report, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let mut notes = Vec::new();
    let name = files.root.locate(&path).unwrap_or_else(|| DEFAULT_NAME.to_owned());
    // A baseline that was not asked for must not stand in the way of a scan.
    let warn_or_fail = |error: Error, notes: &mut Vec<Warning>| {
        let loss = match settings.reference {
            Reference::Automatic => "groups have no status",
            Reference::Revision(_) => "what it accepts is not used",
            _ => return Err(error),
        };
        notes.push(Warning { path: name.clone(), line: 1, message: format!("{loss}, because {error}") });
        Ok(None)
    };
    let mut stored = match &settings.reference {
        Reference::None => None,
        Reference::Revision(_) => optional_baseline(&files, &mut notes),
        reference => match load_baseline(&files, &mut notes) {
            Ok(stored) => Some(stored),
            Err(Fault::Missing) if *reference == Reference::Automatic => None,
            Err(fault) => warn_or_fail(fault.at(&path), &mut notes)?,
        },
    };
    let ungated = Ungated::new(settings, stored.as_ref());
    let stored_path = stored.is_some().then_some(&*path);
    let files = if settings.only_gated { files.setting_aside(ungated.languages.clone()) } else { files };
    let parting = match (&settings.reference, &files.checkout) {
        (Reference::Revision(revision), Some(checkout)) => Some(checkout.repository.parting(revision)?),
        _ => None,
    };
    let project = load(files, settings.detection(stored.as_ref().map(Baseline::detection)))?;
    let files = &project.files;
    let mut snapshot = project.snapshot(settings.checked());
    if settings.only_gated {
        notes.extend(ungated.set_passages_aside(&mut snapshot, stored_path));
        if stored.is_none() && parting.is_none() {
            notes.extend(ungated.set_newly_read_aside(&mut snapshot));
        }
    }
    // A list of what is accepted needs only the same hashes, and not the same groups.
    let is_usable = |stored: &Baseline| {
        parting.is_some()
            && stored.detection().strictness == snapshot.detection.strictness
            && stored.stale_tag(&snapshot.corpus).is_none()
    };
    if let Some(baseline) = &stored
        && !is_usable(baseline)
        && let Some(misfit) = misfit(&snapshot, baseline, &path)
    {
        stored = warn_or_fail(misfit, &mut notes)?;
    }
    let verdict = match parting.as_ref().zip(files.checkout.as_ref()) {
        Some((Parting { bases, doubt }, checkout)) => {
            let verdict = against(&project, &snapshot, &checkout.repository, bases, stored.as_ref())?;
            notes.extend(doubt.as_ref().map(|cut| Warning::of_project(cut.to_string())));
            Some(Verdict { doubt: doubt.clone().map(Doubt::Cut), ..verdict })
        }
        None => stored
            .as_ref()
            .map(|stored| with_stored(&project, &snapshot, stored, files.root.locate(&path).as_deref())),
    };
    let verdict = match verdict {
        Some(Verdict { doubt: Some(doubt), .. }) if settings.reference == Reference::Automatic => {
            warn_or_fail(ErrorKind::Baseline.because(doubt), &mut notes)?;
            None
        }
        verdict => verdict,
    };
    // The sensitivity `low` finds no copy in a format.
    let set_aside = snapshot.omitted.set_aside.iter().copied();
    let advice = how_to_gate(
        set_aside.filter(|language| !(language.is_format() && snapshot.detection.is_low())),
        stored_path,
    );
    if let Some(advice) = advice.as_ref().filter(|_| snapshot.corpus.files.is_empty() && !settings.staged) {
        return Err(ErrorKind::Input.because(format!("the gate has no file to judge: {}", advice.message)));
    }
    notes.extend(advice);
    snapshot.omitted.unread.retain(|path| ungated.needs(path));
    snapshot.omitted.warnings.extend(notes);
    let mut report = assemble(files, snapshot, verdict, settings.threshold.map(|_| &ungated));
    if let Some((Parting { bases, .. }, checkout)) = parting.zip(files.checkout.as_ref()) {
        let is_involved = files.involvement();
        report.skipped_files = project.skipped_in_change(checkout, &bases)?;
        report.skipped_files.retain(|file| is_involved(&file.path));
        report.changed_settings = changed_settings(files, &bases);
        report.newly_accepted = stored.map_or(Vec::new(), |stored| newly_accepted(files, &stored, &bases));
    }
    Ok(report)
}
