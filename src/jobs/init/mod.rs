//! `init`: the settings with which a project starts. Under them the gate passes today.

mod suggestions;

use std::path::Path;

use self::suggestions::suggestions;
use super::scan::scan_with_progress;
use crate::error::{Error, ErrorKind, Warning};
use crate::project::{Progress, find_root, source_files};
use crate::report::{Counterpart, Fate, FirstGate, Note, Production, Setup};
use crate::settings::Settings;
use crate::source::git::Repository;
use crate::source::literal_glob;
use crate::switching::{Carried, Threshold, carry_over, file_with_settings};

pub fn init(folder: &Path, no_cache: bool, progress: Progress) -> Result<Setup, Error> {
    let root = find_root(&[folder.to_owned()])?;
    let sources = Vec::from_iter(source_files(folder).into_iter().map(|(path, _)| path));
    let Carried { settings, threshold, mut notes } = carry_over(&root, &sources);
    let mut settings = Settings { no_cache, only_gated: true, ..settings };
    let scan = match scan_with_progress(&settings, progress) {
        Err(error) if error.kind() != ErrorKind::Input => return Err(error),
        scan => scan.map_err(|error| error.to_string()),
    };
    let unreadable = scan.as_ref().map(|report| report.sources.unread.clone()).unwrap_or_default();
    settings.exclude.extend(unreadable.iter().map(|path| literal_glob(path)));
    if let Some(theirs) = threshold {
        let today = scan.as_ref().map(|report| report.summary.production.clone()).unwrap_or_default();
        let (percent, note) = passing_threshold(&theirs, &today);
        settings.threshold = Some(percent);
        notes.push(note);
    }
    let suggestions = scan.as_ref().map(suggestions).unwrap_or_default();
    Ok(Setup { settings, notes, unreadable, scan, suggestions })
}

/// Another tool's percentage is not ours. One that fails today is raised to leave a whole point of room, since
/// deleting code that has no copy raises the share too.
fn passing_threshold(theirs: &Threshold, today: &Production) -> (f64, Note) {
    let setting = format!("threshold {}", theirs.percent);
    if !today.exceeds(theirs.percent) {
        return (theirs.percent, Note::carried(&theirs.file, &setting, Counterpart::Threshold));
    }
    let raised = (today.duplicated_percent + 1.0).ceil().min(100.0);
    let fate = Fate::Raised { to: raised, today: today.duplicated_percent };
    (raised, Note::new(&theirs.file, &setting, fate))
}

pub fn first_gate(root: &Path) -> FirstGate {
    match Repository::open(root) {
        Ok(repository) if repository.commit("HEAD").is_none() => FirstGate::AfterFirstCommit,
        Ok(repository) => {
            let branch = repository.default_branch().filter(|branch| repository.bases(branch).is_ok());
            FirstGate::Against(branch.unwrap_or_else(|| "HEAD".to_owned()))
        }
        Err(_) => FirstGate::Baseline,
    }
}

/// For a project that has no settings of ours, and has some for jscpd.
pub fn advice_to_init(root: &Path) -> Option<Warning> {
    let path = file_with_settings(&find_root(&[root.to_owned()]).ok()?)?;
    let message = "jscpd's settings are not used; `clonecfg init` carries them over".to_owned();
    Some(Warning { path, line: 1, message })
}
