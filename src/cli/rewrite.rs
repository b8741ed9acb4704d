//! `fix` and `propagate`: the commands that change code.

use std::path::Path;

use super::console::{Console, Output};
use super::flags::{self, Flags, PlainFormat, Rewriting};
use super::resolve::{Resolved, resolve};
use super::signals::HeldSignals;
use crate::error::{Error, ErrorKind};
use crate::jobs::{
    self, Fix, Writing, find_drifts, groups_to_fix, helper_file, rewrites, scan_with_progress, why_it_stays,
};
use crate::output::formats::{applies_here, patch, to_json};
use crate::output::terminal::changes_text;
use crate::output::{counted, shown_path};
use crate::refactor::Choices;
use crate::report::{Changes, Merging};
use crate::source::{Journal, Rewrite, Undoing};

/// Deals with a change that was cut off, before its files are scanned.
fn recover(root: &Path, rewriting: &Rewriting, console: &Console) -> Result<(), Error> {
    if !Journal::is_left_in(root) {
        return Ok(());
    } else if !rewriting.write {
        return Err(ErrorKind::Input.because("an earlier --write was cut off, or is still running; run the command with --write, which first undoes it"));
    }
    let undoing = Journal::recover(root)?;
    if let Undoing::Done(files) = undoing {
        console.say(&format!("undid a change that was cut off, in {}", counted(files, "file")));
    } else if let Some(reason) = why_it_stays(root, &undoing) {
        console.say(&format!("an earlier --write was cut off; {reason}"));
    }
    Ok(())
}

fn write(
    merging: &Merging,
    changes: &mut Changes,
    rewriting: &Rewriting,
    console: &Console,
) -> Result<Vec<Rewrite>, Error> {
    let signals = HeldSignals::hold()?;
    let writing = Writing {
        merging,
        allows_dirty: rewriting.allow_dirty,
        check: rewriting.check.as_deref(),
        tell: &|line| console.say(line),
        is_interrupted: &|| signals.has_any(),
    };
    let written = writing.write(changes);
    if let Err(error) = &written
        && signals.has_any()
    {
        console.error(error);
    }
    signals.release();
    written
}

fn finish(
    merging: &Merging,
    mut changes: Changes,
    noun: &str,
    rewriting: &Rewriting,
    output: Output,
    console: &Console,
) -> Result<(), Error> {
    let root = merging.workspace.root;
    let files = if rewriting.write {
        write(merging, &mut changes, rewriting, console)?
    } else {
        rewrites(merging, &mut changes)
    };
    if rewriting.format == PlainFormat::Json {
        return console.write(output, &to_json(&changes));
    } else if !rewriting.write || rewriting.destination.output.is_some() {
        console.write_bytes(output, &patch(root, &files))?;
    }
    if !rewriting.write && !applies_here(root, &files) {
        console.say(&format!("the patch applies in {}", shown_path(root, ".")));
    }
    console.say(&changes_text(root, &changes, files.len(), noun));
    Ok(())
}

pub fn fix(flags: &Flags, command: &flags::Fix, console: &Console) -> Result<(), Error> {
    let rewriting = &command.rewriting;
    let Resolved { settings, root, .. } = resolve(flags, &command.selection)?;
    let settings = settings.with_optional_baseline();
    let output = Output::open(rewriting.destination.output.as_ref())?;
    let trimmed = |names: &Vec<String>| names.iter().map(|name| name.trim().to_owned()).collect();
    let choices = Choices {
        name: command.name.clone(),
        into: command.into.as_ref().map(|path| helper_file(&root, path)).transpose()?,
        parameters: command.parameters.as_ref().map(trimmed),
    };
    recover(&root, rewriting, console)?;
    let report = scan_with_progress(&settings, &console.progress())?;
    console.warn(&root, &report.warnings);
    let groups = groups_to_fix(&report, &settings, &rewriting.group)?;
    let workspace = report.sources.workspace().with_helper_file(choices.into.as_deref());
    let merging = Merging::new(&report.sources, &workspace, groups.iter().map(|&(_, found)| found));
    let fix = Fix {
        merging: &merging,
        settings: &settings,
        choices: &choices,
        is_insistent: command.all || !rewriting.group.is_empty(),
        are_named: !rewriting.group.is_empty(),
    };
    finish(&merging, fix.changes(&groups)?, "merge", rewriting, output, console)
}

pub fn propagate(flags: &Flags, command: &flags::Propagate, console: &Console) -> Result<(), Error> {
    let rewriting = &command.rewriting;
    let Resolved { mut settings, root, .. } = resolve(flags, &command.selection)?;
    command.against.iter().for_each(|revision| settings.compare_with(revision));
    let output = Output::open(rewriting.destination.output.as_ref())?;
    recover(&root, rewriting, console)?;
    let report = find_drifts(&settings, &console.progress())?;
    console.warn(&root, &report.warnings);
    let workspace = report.sources.workspace();
    let merging = Merging::new(&report.sources, &workspace, &report.sources.drifted);
    if report.drifted.is_empty() && command.against.is_none() {
        console.say("no copy has drifted from its twins; name an earlier commit with --against if the edit is committed, and make it by hand if it only changes what already differed");
    }
    let changes = jobs::propagate(&report, &merging, &settings, &rewriting.group)?;
    finish(&merging, changes, "edit", rewriting, output, console)
}
