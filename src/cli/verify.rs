//! `verify`.

use super::console::{Console, Output};
use super::flags::{self, Flags, Selection};
use super::outcome::Outcome;
use super::resolve::{Resolved, resolve};
use crate::error::Error;
use crate::jobs;

use crate::output::terminal::verification_text;
use crate::report::CallVerdict;

pub fn verify(flags: &Flags, command: &flags::Verify, console: &Console) -> Result<Outcome, Error> {
    let selection = Selection { files: command.files.clone(), ..Selection::default() };
    let Resolved { settings, root, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let verification = jobs::verify(&settings, &command.against, &console.progress())?;
    console.warn(&root, &verification.warnings);
    console.write_result(output, command.format, &verification, || {
        verification_text(&verification, &root, &command.against)
    })?;
    Ok(if verification.count(CallVerdict::Differs) > 0 { Outcome::GateFailed } else { Outcome::Done })
}
