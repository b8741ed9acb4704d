//! `history`.

use super::console::{Console, Output};
use super::flags::{self, Flags, HistoryFormat};
use super::resolve::{Resolved, resolve};
use crate::error::Error;
use crate::jobs::{self, Period};
use crate::output::formats::{history_csv, html, to_json};
use crate::output::terminal::history_text;

pub fn history(flags: &Flags, command: &flags::History, console: &Console) -> Result<(), Error> {
    let mut selection = command.selection.clone();
    // A path that is gone leads to the project through the nearest folder that is not.
    for path in &mut selection.files.paths {
        *path = path.ancestors().find(|path| path.exists()).unwrap_or(".".as_ref()).to_owned();
    }
    let Resolved { settings, root, period: configured, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let period = Period {
        range: command.range.clone().or(configured.range),
        since: command.since.clone().or(configured.since),
        points: command.points.or(configured.points),
    };
    let history = jobs::history(&settings, &command.selection.files.paths, &period, &console.progress())?;
    console.warn(&root, &history.warnings);
    match command.format {
        HistoryFormat::Text => {
            console.write_styled(output, &history_text(&history, &root, console.width(), command.all))
        }
        HistoryFormat::Json => console.write(output, &to_json(&history)),
        HistoryFormat::Csv => console.write(output, &history_csv(&history)),
        HistoryFormat::Html => console.write(output, &html::history_page(&history, &root)),
    }
}
