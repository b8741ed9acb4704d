//! `explain` and `match`.

use std::time::Duration;

use super::console::{Console, Output};
use super::flags::{Explain, Flags, Match, PlainFormat, Selection};
use super::outcome::Outcome;
use super::resolve::{Resolved, resolve};
use crate::error::{Error, ErrorKind};
use crate::jobs::{check_matches, explained, scan_with_progress};
use crate::output::formats::to_json;
use crate::output::terminal::{Explaining, verdicts_text};
use crate::prove::External;

pub fn explain(flags: &Flags, command: &Explain, console: &Console) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(flags, &command.selection.files, &command.selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let report =
        scan_with_progress(&settings.with_optional_baseline(), &|done, all| console.progress(done, all))?;
    console.warn(&root, &report.warnings);

    explained(&report, &command.group, |explanation| match command.format {
        PlainFormat::Json => console.write(output, &to_json(explanation)),
        PlainFormat::Text => console.write_styled(
            output,
            &Explaining { report: &report, explanation, width: console.width(), shows_all: command.all }
                .text(),
        ),
    })?
}

pub fn matches(flags: &Flags, command: &Match, console: &Console) -> Result<Outcome, Error> {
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
    }?;
    Ok(if command.fail_on.is_some() && matches.problems() > 0 { Outcome::GateFailed } else { Outcome::Done })
}
