//! What `init` says: what became of each setting, what the first scan found, and what to run next.

use super::style::{BOLD, NOTE};
use crate::output::escape::printable;
use crate::report::{FirstGate, Setup};
use crate::source::quoted;
use crate::switching::{Fate, Note};

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let lines = String::from_iter(lines.into_iter().map(|line| format!("  {}\n", printable(&line))));
    if lines.is_empty() { lines } else { format!("{BOLD}{}{BOLD:#}\n{lines}\n", printable(title)) }
}

/// A line for each fate, with the settings that share it.
fn fates<'a>(notes: impl Iterator<Item = (&'a Note, &'a String)>) -> Vec<String> {
    let mut rows: Vec<(Vec<&str>, &str)> = Vec::new();
    for (note, fate) in notes {
        let setting = if note.setting.is_empty() { "the whole file" } else { &note.setting };
        match rows.iter_mut().find(|(_, known)| known == fate) {
            Some((settings, _)) => settings.push(setting),
            None => rows.push((vec![setting], fate)),
        }
    }
    rows.iter().map(|(settings, fate)| format!("{}: {fate}", settings.join(", "))).collect()
}

pub fn setup_text(setup: &Setup) -> String {
    let mut files = Vec::from_iter(setup.notes.iter().map(|note| &note.file));
    files.sort();
    files.dedup();
    let mut out = String::new();
    if files.is_empty() {
        out += "There are no settings of jscpd or SonarQube to carry over.\n\n";
    }
    for file in files {
        let notes = setup.notes.iter().filter(|note| note.file == *file);
        let (carried, left): (Vec<_>, Vec<_>) = notes.partition(|note| matches!(note.fate, Fate::Carried(_)));
        for (title, notes) in [("Carried over", carried), ("Not carried over", left)] {
            let lines = fates(notes.into_iter().map(|note| {
                let (Fate::Carried(fate) | Fate::Left(fate)) = &note.fate;
                (note, fate)
            }));
            out += &section(&format!("{title} from {file}"), lines);
        }
    }
    out += &section("Excluded, since they cannot be analysed", setup.unreadable.iter().cloned());
    let suggested = setup.suggestions.iter().map(|one| format!("{}: {}", one.folder, one.evidence()));
    out += &section("Perhaps to exclude; each is a comment in clonecfg.toml", suggested);
    out + &match &setup.scan {
        Ok(report) => format!("Today: {}\n", report.summary_line()),
        Err(why) => format!("{NOTE}There is nothing to gate yet{NOTE:#}, since {}\n", printable(why)),
    }
}

pub fn next_steps_text(gate: &FirstGate) -> String {
    let (first, command) = match gate {
        FirstGate::Against(revision) => {
            ("", format!("clonecfg diff --against {}", printable(&quoted(revision))))
        }
        FirstGate::AfterFirstCommit => {
            ("make the first commit, and then ", "clonecfg diff --against HEAD".to_owned())
        }
        FirstGate::Baseline => {
            ("accept today's copies and ", "clonecfg baseline update && clonecfg diff".to_owned())
        }
    };
    format!("\nNext, {first}run the gate. It fails when a change adds a copy:\n  {BOLD}{command}{BOLD:#}\n")
}
