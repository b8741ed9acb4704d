//! The kinds of file that jscpd checks and we scan only on request.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use super::project_files::ProjectFiles;
use super::run::{Choice, Run};
use crate::frontend::Language;
use crate::project::files_where;
use crate::report::Note;
use crate::source::Root;

/// The commoner of the formats of data and prose that jscpd checks unless it is told otherwise.
const FORMATS: [&str; 6] = ["gherkin", "json", "markdown", "svg", "xml", "yaml"];

fn other_format(path: &Path) -> Option<&'static str> {
    Language::or_format_by_name(path).map(Language::name).filter(|name| FORMATS.contains(name))
}

/// The files of those kinds, together with our `sources`. Sorted.
pub fn with_other_formats(root: &Root, sources: &[String]) -> Vec<String> {
    let mut all = files_where(&root.folder, &|path| other_format(path).is_some());
    all.extend_from_slice(sources);
    all.sort();
    all
}

/// Counts those that a `run` checks. It must have been translated for a `project` that lists them.
pub fn unread_note(project: &ProjectFiles, run: &Run, file: &str) -> Option<Note> {
    let checked = match &run.included {
        Choice::Only(globs) => project.matching(globs),
        Choice::All | Choice::Unknown => project.sources.iter().map(String::as_str).collect(),
    };
    let ignored = project.matching(&run.excluded);
    let mut counts = BTreeMap::new();
    // Its own settings lie in hidden files.
    let is_hidden = |path: &str| path.split('/').any(|name| name.starts_with('.'));
    for path in checked.into_iter().filter(|path| ignored.binary_search(path).is_err() && !is_hidden(path)) {
        if let Some(format) = other_format(Path::new(path)) {
            *counts.entry(format).or_insert(0_usize) += 1;
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let kinds = Vec::from_iter(counts.iter().map(|(format, count)| format!("{count} {format}")));
    let why = format!(
        "jscpd checks {}; clonecfg scans data and prose only if `also-language` names their format",
        kinds.join(", ")
    );
    (!kinds.is_empty()).then(|| Note::left(file, "other kinds of file", why))
}
