//! `scan`, `diff` and `baseline`.

use std::path::Path;

use super::changed;
use super::config::unused_settings;
use super::console::{Console, Output};
use super::flags::{Accept, Flags, Scan, Selection};
use super::outcome::Outcome;
use super::resolve::{Resolved, repeatable_arguments, resolve};
use crate::error::{Error, ErrorKind, Warning};
use crate::jobs::{self, Revised, Revision, accept_with_progress, revise_with_progress, scan_with_progress};
use crate::output::{Format, View, counted, printable};
use crate::project::find_root;
use crate::report::{FailOn, Report};
use crate::settings::{Reference, Settings};
use crate::source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Scan,
    Diff,
}

pub fn scan(flags: &Flags, command: &Scan, mode: Mode, console: &Console) -> Result<Outcome, Error> {
    let mut selection = command.selection.clone();
    let changed = changed::located(&command.changed, &find_root(&selection.files.paths)?.folder);
    let mut mixed = None;
    if selection.files.paths.is_empty() && !changed.is_empty() {
        let (project, warning) = changed::project_of(&changed)?;
        selection.files.paths.push(project);
        mixed = warning;
    }
    let Resolved { mut settings, root, fail_on, config, unused_threshold, .. } = resolve(flags, &selection)?;
    settings.staged = command.staged;
    settings.changed = changed;
    settings.mirrors.extend(
        command.mirrors.iter().map(|trees| trees.split(',').map(|tree| tree.trim().to_owned()).collect()),
    );
    let against = command.against.clone().or(command.staged.then(|| "HEAD".to_owned()));
    let fail_on = match (&command.fail_on[..], mode) {
        ([], Mode::Diff) => fail_on.unwrap_or_else(|| FailOn::USUAL.into()),
        (given, _) => given.to_vec(),
    };
    settings.threshold = command.threshold.or(settings.threshold);
    // A threshold in the configuration does not change what a plain scan reads.
    settings.only_gated = mode == Mode::Diff || !fail_on.is_empty() || command.threshold.is_some();
    let needs_baseline = fail_on.iter().any(|&condition| condition != FailOn::Any);
    if let Some(revision) = &against {
        settings.compare_with(revision);
    } else if needs_baseline && settings.reference == Reference::Automatic {
        settings.reference = Reference::File(None);
    }
    if !needs_baseline && selection.baseline.is_none() {
        settings = settings.with_optional_baseline();
    }
    let outputs = open_outputs(command)?;

    let mut report = scan_with_progress(&settings, &console.progress())?;
    report.check_blame(&fail_on)?;
    if flags.config.is_none() {
        let folders = report.folders.iter().map(|folder| folder.path.as_str());
        report.warnings.extend(unused_settings(&root, folders, config.as_deref()));
    }
    report.warnings.extend(config.is_none().then(|| jobs::advice_to_init(&root)).flatten());
    report.warnings.extend(mixed);
    if let Some(threshold) = unused_threshold.filter(|_| command.threshold.is_none()) {
        report.warnings.push(Warning::of_project(format!(
            "the configured threshold of {threshold}% is not applied, because it is for the whole project; to hold this part to one, pass --threshold"
        )));
    }
    report.warnings.extend(path_warnings(&settings, mode, &report)?);
    if let Some(path) = selection.baseline.as_ref().filter(|path| against.is_some() && !path.exists()) {
        let message =
            format!("there is no baseline at {}, so nothing is accepted; check the path", path.display());
        report.warnings.push(Warning::of_project(message));
    }
    console.warn(&root, &report.warnings);
    let (paths, repeated) = repeatable_arguments(flags, &selection);
    let view = View {
        changes_only: mode == Mode::Diff,
        fail_on,
        against,
        staged: command.staged,
        top: (!command.all).then_some(command.top),
        paths,
        flags: repeated,
    };
    for (format, output) in outputs {
        let text = report.render_view(format, &view);
        if format == Format::Text {
            console.write_styled(output, &text)?
        } else {
            console.write(output, &text)?
        }
    }
    let has_failed =
        if settings.only_gated { !report.passes(&view.fail_on)? } else { report.fails_on_threshold() };
    let outcome = if has_failed { Outcome::GateFailed } else { Outcome::Done };
    // The process ends here, and that frees the summaries far sooner than dropping them would.
    std::mem::forget(report);
    Ok(outcome)
}

/// Where each report goes. The one of `--format` is the last.
fn open_outputs(command: &Scan) -> Result<Vec<(Format, Output)>, Error> {
    let mut reports = Vec::from_iter(command.report.iter().map(|(format, path)| (*format, Some(path))));
    reports.push((command.format, command.destination.output.as_ref()));
    let mut files = Vec::from_iter(reports.iter().filter_map(|&(_, path)| path));
    files.retain(|path| path.as_os_str() != "-");
    files.sort();
    if let Some([path, _]) = files.array_windows().find(|[one, other]| one == other) {
        let message = format!("two reports would go to {}; give each a file of its own", path.display());
        return Err(ErrorKind::Settings.because(message));
    }
    reports.into_iter().map(|(format, path)| Ok((format, Output::open(path)?))).collect()
}

/// Paths that make the gate look at less than the user may think.
fn path_warnings(settings: &Settings, mode: Mode, report: &Report) -> Result<Vec<Warning>, Error> {
    let root = find_root(&settings.paths)?;
    let mut warnings = changed::unjudged(&settings.changed, &root, report);
    if mode == Mode::Diff && !root.is_whole() && root.paths.iter().any(|path| path.is_file()) {
        warnings.push(Warning::of_project("the named files are compared only with each other, so a paste from any other file passes; to compare them with the whole project, put --changed before them".to_owned()));
    }
    Ok(warnings)
}

pub fn accept(flags: &Flags, command: &Accept, console: &Console) -> Result<(), Error> {
    let Resolved { mut settings, root, .. } = resolve(flags, &command.selection)?;
    command.against.iter().for_each(|revision| settings.compare_with(revision));
    settings.staged = command.staged;
    let accept = if command.pattern { jobs::Accept::Pattern } else { jobs::Accept::Copies };
    let reason = command.reason.as_deref();
    let waiting = |path: &Path| say_waiting(path, console);
    let revised =
        accept_with_progress(&settings, &command.groups, reason, accept, &console.progress(), &waiting)?;
    tell(flags, &root, &revised, console)?;
    if command.pattern && !flags.quiet {
        console.write(Output::open(None)?, "Further copies of the pattern will pass too.\n")?;
    }
    Ok(())
}

pub fn revise(
    flags: &Flags,
    selection: &Selection,
    revision: Revision,
    console: &Console,
) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(flags, selection)?;
    let waiting = |path: &Path| say_waiting(path, console);
    let revised = revise_with_progress(&settings, revision, &console.progress(), &waiting)?;
    tell(flags, &root, &revised, console)
}

fn say_waiting(baseline: &Path, console: &Console) {
    let path = source::from_here(baseline);
    console
        .say(&format!("waiting for another process that has locked {}", printable(&path.to_string_lossy())));
}

fn tell(flags: &Flags, root: &Path, revised: &Revised, console: &Console) -> Result<(), Error> {
    console.warn(root, &revised.warnings);
    let (path, groups) = (source::from_here(&revised.path), revised.baseline.group_ids().len());
    let (path, accepted) =
        (printable(&path.to_string_lossy()).into_owned(), counted(groups, "accepted group"));
    let line = match revised.groups_before {
        _ if !revised.changed => format!("{path} is up to date, with {accepted}.\n"),
        Some(before) if before != groups => {
            format!("Wrote {path}, with {accepted} where it had {before}. Commit it.\n")
        }
        _ => format!("Wrote {path}, with {accepted}. Commit it.\n"),
    };
    if flags.quiet { Ok(()) } else { console.write(Output::open(None)?, &line) }
}
