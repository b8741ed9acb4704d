//! Joins all the ways in which other tools are run into one set of settings.

use super::commands::Commands;
use super::project_files::ProjectFiles;
use super::run::{Choice, Run, Threshold};
use super::{jscpd, sonar};
use crate::report::{Counterpart, Fate, Note};
use crate::settings::Settings;
use crate::source::Root;

pub struct Carried {
    /// Without a threshold, since only a scan can say whether the other tool's holds for us.
    pub settings: Settings,
    pub threshold: Option<Threshold>,
    pub notes: Vec<Note>,
}

/// `sources` are the files that a scan without settings lists.
pub fn carry_over(root: &Root, sources: &[String]) -> Carried {
    let project = ProjectFiles { root, sources };
    let commands = Commands::of(&project);
    let mut notes = commands.notes.clone();
    let mut runs = jscpd::runs(&project, &commands, &mut notes);
    keep_what_others_check(&project, &mut runs);
    runs.push(sonar::run(&project, &commands));

    let excluded = unique(runs.iter().flat_map(|run| &run.excluded));
    let (exclude, exclude_if_present) = split_by_use(&project, excluded);
    let settings = Settings {
        include: union(runs.iter().map(|run| &run.included)),
        languages: union(runs.iter().map(|run| &run.languages)),
        exclude,
        exclude_if_present,
        mirrors: unique(runs.iter().flat_map(|run| &run.mirrors)),
        ..Settings::new([&root.folder])
    };
    let thresholds = runs.iter().filter_map(|run| run.threshold.as_ref());
    let threshold = thresholds.clone().max_by(|one, other| one.percent.total_cmp(&other.percent)).cloned();
    for lower in
        thresholds.filter(|one| threshold.as_ref().is_some_and(|highest| one.percent < highest.percent))
    {
        let why = "there is one threshold for the project, and it comes from the highest";
        notes.push(Note::left(&lower.file, &format!("threshold {}", lower.percent), why));
    }
    for note in runs.iter().flat_map(|run| &run.notes) {
        let is_lost = match note.fate {
            Fate::Carried(Counterpart::Include) => settings.include.is_empty(),
            Fate::Carried(Counterpart::Language) => settings.languages.is_empty(),
            _ => false,
        };
        let why = "another run of jscpd has no such limit";
        notes.push(if is_lost { Note::left(&note.file, &note.setting, why) } else { note.clone() });
    }
    Carried { settings, threshold, notes: unique(&notes) }
}

/// One run may ignore a part of the project because another checks it. That part must stay in the gate.
fn keep_what_others_check(project: &ProjectFiles, runs: &mut [Run]) {
    let checked = runs.iter().filter_map(|run| {
        let Choice::Only(globs) = &run.included else { return None };
        let ignored = project.matching(&run.excluded);
        let mut files = project.matching(globs);
        files.retain(|file| ignored.binary_search(file).is_err());
        Some(files).filter(|files| !files.is_empty())
    });
    let checked = Vec::from_iter(checked);
    for run in runs {
        let hides_a_run = |glob: &mut String| {
            let hidden = project.matching(std::slice::from_ref(glob));
            checked.iter().any(|files| files.iter().all(|file| hidden.binary_search(file).is_ok()))
        };
        let is_of_excluded = |note: &Note| note.fate == Fate::Carried(Counterpart::Exclude);
        let Some(position) = run.notes.iter().position(is_of_excluded) else { continue };
        let Note { file, setting, .. } = run.notes[position].clone();
        for glob in run.excluded.extract_if(.., hides_a_run) {
            run.notes.push(Note::left(
                &file,
                &format!("{setting} `{glob}`"),
                "another run checks those files",
            ));
        }
        if run.excluded.is_empty() {
            run.notes.remove(position);
        }
    }
}

/// The globs that leave out a source file today, and the others. A scan does not look into an excluded folder, so a glob
/// whose files all lie in one is among the others.
fn split_by_use(project: &ProjectFiles, globs: Vec<String>) -> (Vec<String>, Vec<String>) {
    let unused = project.unused(&globs);
    globs.into_iter().partition(|glob| !unused.contains(glob))
}

/// What any run reads. None means all.
fn union<'a, T: Clone + PartialEq + 'a>(choices: impl Iterator<Item = &'a Choice<T>>) -> Vec<T> {
    let mut all = Vec::new();
    for choice in choices {
        match choice {
            Choice::Unknown => {}
            Choice::All => return Vec::new(),
            Choice::Only(some) => all.extend(some),
        }
    }
    unique(all)
}

fn unique<'a, T: Clone + PartialEq + 'a>(items: impl IntoIterator<Item = &'a T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(item) {
            kept.push(item.clone());
        }
    }
    kept
}
