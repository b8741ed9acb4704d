//! `explain` and `match`.

use std::time::Duration;

use super::console::{Console, Output};
use super::flags::{Explain, Flags, Match, PlainFormat, Selection};
use super::resolve::{Resolved, resolve};
use crate::analysis::matches::External;
use crate::error::{Error, ErrorKind};
use crate::jobs::{by_id, check_matches, scan_with_progress, unknown_id};
use crate::output::formats::to_json;
use crate::output::terminal::{Explaining, verdicts_text};
use crate::report::{Explanation, Merging};

pub fn explain(flags: &Flags, command: &Explain, console: &Console) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(flags, &command.selection.files, &command.selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let report =
        scan_with_progress(&settings.with_optional_baseline(), &|done, all| console.progress(done, all))?;
    console.warn(&root, &report.warnings);

    let groups = report
        .groups
        .iter()
        .zip(&report.sources.groups)
        .map(|(group, found)| (group.id.clone(), (found, group.members.clone())));
    // A group whose copies have parted is known by the id that it has in the baseline.
    let parted = report
        .drifted
        .iter()
        .zip(&report.sources.drifted)
        .filter(|(drift, _)| report.groups.iter().all(|group| group.id != drift.id));
    let parted = parted.map(|(drift, found)| (drift.id.clone(), (found, drift.copies().cloned().collect())));
    let known: Vec<_> = groups.chain(parted).collect();
    let (id, (found, members)) = by_id(&known, &command.group)?.ok_or_else(|| unknown_id(&command.group))?;
    let workspace = report.sources.workspace();
    let explanation =
        Explanation::new(&Merging::new(&report.sources, &workspace, [*found]), id, found, members);
    let explanation = explanation
        .ok_or_else(|| ErrorKind::Input.because("the copies could not be read again; run with --no-cache"))?;
    match command.format {
        PlainFormat::Json => console.write(output, &to_json(&explanation)),
        PlainFormat::Text => console.write_styled(
            output,
            &Explaining {
                report: &report,
                explanation: &explanation,
                width: console.width(),
                shows_all: command.all,
            }
            .text(),
        ),
    }
}

pub fn matches(flags: &Flags, command: &Match, console: &Console) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(flags, &command.files, &Selection::default())?;
    let output = Output::open(command.destination.output.as_ref())?;
    let external = command
        .solver
        .map(|solver| External::find(solver, Duration::from_millis(command.solver_timeout)))
        .transpose();
    let external = external.map_err(|reason| ErrorKind::Program.because(reason))?;
    let progress = |done, all| console.progress(done, all);
    let matches = check_matches(&settings, external.as_ref(), &progress)?;
    console.warn(&root, &matches.warnings);
    match command.format {
        PlainFormat::Json => console.write(output, &to_json(&matches)),
        PlainFormat::Text => console.write_styled(output, &verdicts_text(&matches, &root, command.all)),
    }
}
