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
    let Resolved { settings, root, .. } = resolve(flags, &command.selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let report = scan_with_progress(&settings.with_optional_baseline(), &console.progress())?;
    console.warn(&root, &report.warnings);

    explained(&report, &command.group, |explanation| match command.format {
        PlainFormat::Json => console.write(output, &to_json(explanation)),
        PlainFormat::Text => {
            let page =
                Explaining { report: &report, explanation, width: console.width(), shows_all: command.all };
            console.write_styled(output, &page.text())
        }
    })?
}

pub fn matches(flags: &Flags, command: &Match, console: &Console) -> Result<Outcome, Error> {
    let selection = Selection { files: command.files.clone(), ..Selection::default() };
    let Resolved { settings, root, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let timeout = Duration::from_millis(command.solver_timeout);
    let external = command.solver.map(|solver| External::find(solver, timeout)).transpose();
    let external = external.map_err(|reason| ErrorKind::Program.because(reason))?;
    let matches = check_matches(&settings, external.as_ref(), &console.progress())?;
    console.warn(&root, &matches.warnings);
    console.write_result(output, command.format, &matches, || verdicts_text(&matches, &root, command.all))?;
    Ok(if command.fail_on.is_some() && matches.problems() > 0 { Outcome::GateFailed } else { Outcome::Done })
}
