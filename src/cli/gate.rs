//! `scan`, `diff` and `baseline`.

use super::console::{Console, Output};
use super::flags::{Flags, Scan, Selection};
use super::outcome::Outcome;
use super::resolve::{Resolved, repeatable_arguments, resolve};
use crate::error::{Error, ErrorKind};
use crate::jobs::{Revision, revise_with_progress, scan_with_progress};
use crate::output::{Format, View, counted, printable, shown_path};
use crate::report::FailOn;
use crate::settings::Reference;
use crate::source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Scan,
    Diff,
}

pub fn scan(flags: &Flags, command: &Scan, mode: Mode, console: &Console) -> Result<Outcome, Error> {
    let selection = &command.selection;
    let Resolved { mut settings, root, fail_on } = resolve(flags, &selection.files, selection)?;
    let fail_on = match (&command.fail_on[..], mode) {
        ([], Mode::Diff) => fail_on.unwrap_or_else(|| vec![FailOn::New, FailOn::Grown]),
        (given, _) => given.to_vec(),
    };
    let needs_baseline = fail_on.iter().any(|&condition| condition != FailOn::Any);
    settings.reference = match (&command.against, settings.reference) {
        (Some(revision), _) => Reference::Revision(revision.clone()),
        (None, Reference::Automatic) if needs_baseline => Reference::File(None),
        (None, reference) => reference,
    };
    if !needs_baseline && selection.baseline.is_none() {
        settings = settings.with_optional_baseline();
    }
    let extra = command.report.iter().map(|(format, path)| (*format, Some(path)));
    let mut files: Vec<_> = extra
        .clone()
        .filter_map(|(_, path)| path)
        .chain(&command.destination.output)
        .filter(|path| path.as_os_str() != "-")
        .collect();
    files.sort();
    if let Some(twice) = files.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(ErrorKind::Settings.because(format!(
            "two reports would go to {}; give each a file of its own",
            twice[0].display()
        )));
    }
    let outputs = extra
        .chain([(command.format, command.destination.output.as_ref())])
        .map(|(format, path)| Ok((format, Output::open(path)?)));
    let outputs = outputs.collect::<Result<Vec<_>, Error>>()?;

    let report = scan_with_progress(&settings, &|done, all| console.progress(done, all))?;
    console.warn(&root, &report.warnings);
    let view = View {
        changes_only: mode == Mode::Diff,
        fail_on,
        against: command.against.is_some(),
        top: (!command.all).then_some(command.top),
        arguments: repeatable_arguments(flags, selection),
    };
    for (format, output) in outputs {
        let text = report.render_view(format, &view);
        if format == Format::Text {
            console.write_styled(output, &text)?
        } else {
            console.write(output, &text)?
        }
    }
    if let Some(first) =
        report.sources.unread.first().filter(|_| mode == Mode::Diff || !view.fail_on.is_empty())
    {
        let (count, first) = (counted(report.sources.unread.len(), "path"), shown_path(&root, first));
        return Err(ErrorKind::Input.because(format!("the gate cannot answer, because {count} could not be read, first {first}; mend that, or leave it out with --exclude")));
    }
    let outcome = if report.fails(&view.fail_on) { Outcome::GateFailed } else { Outcome::Done };
    // The process ends here, and that frees the summaries far sooner than dropping them would.
    std::mem::forget(report);
    Ok(outcome)
}

pub fn revise(
    flags: &Flags,
    selection: &Selection,
    revision: Revision,
    console: &Console,
) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(flags, &selection.files, selection)?;
    let revised = revise_with_progress(&settings, revision, &|done, all| console.progress(done, all))?;
    console.warn(&root, &revised.warnings);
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
