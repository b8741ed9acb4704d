//! What `init` says: what became of each setting, what the first scan found, and what to run next.

use super::style::{BOLD, NOTE};
use crate::output::escape::printable;
use crate::report::{Counterpart, Fate, FirstGate, Note, Setup};
use crate::source::quoted;

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let lines = String::from_iter(lines.into_iter().map(|line| format!("  {}\n", printable(&line))));
    if lines.is_empty() { lines } else { format!("{BOLD}{}{BOLD:#}\n{lines}\n", printable(title)) }
}

fn key_of(counterpart: Counterpart) -> &'static str {
    match counterpart {
        Counterpart::Include => "include",
        Counterpart::Exclude => "exclude",
        Counterpart::Language => "language",
        Counterpart::Mirrors => "mirrors",
        Counterpart::Threshold => "threshold",
    }
}

fn fate_text(fate: &Fate) -> String {
    match fate {
        Fate::Carried(counterpart) => format!("as `{}`", key_of(*counterpart)),
        Fate::WholeProject => "the whole project is scanned".to_owned(),
        Fate::Raised { to, today } => format!(
            "as `threshold`, raised to {to}: clonecfg counts renamed and edited copies too, and finds {today:.1}% today"
        ),
        Fate::Left(why) => why.clone(),
    }
}

/// A line for each fate, with the settings that share it.
fn fates(notes: &[&Note]) -> Vec<String> {
    let mut rows: Vec<(Vec<&str>, &Fate)> = Vec::new();
    for Note { setting, fate, .. } in notes {
        let setting = if setting.is_empty() { "the whole file" } else { setting };
        match rows.iter_mut().find(|(_, known)| *known == fate) {
            Some((settings, _)) => settings.push(setting),
            None => rows.push((vec![setting], fate)),
        }
    }
    rows.iter().map(|(settings, fate)| format!("{}: {}", settings.join(", "), fate_text(fate))).collect()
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
        let (carried, left): (Vec<_>, Vec<_>) = notes.partition(|note| !matches!(note.fate, Fate::Left(_)));
        for (title, notes) in [("Carried over", carried), ("Not carried over", left)] {
            out += &section(&format!("{title} from {file}"), fates(&notes));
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
