//! The kinds of file that jscpd checks and we do not read.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use super::project_files::ProjectFiles;
use super::run::{Choice, Run};
use crate::frontend::Language;
use crate::project::files_where;
use crate::report::Note;
use crate::source::Root;

/// The commoner of the extensions that jscpd checks unless it is told otherwise.
const EXTENSIONS: &str = "aspx bash cc clj coffee cpp cs css cxx dart ejs elm erl feature fs gradle graphql groovy haml \
    handlebars hbs hh hpp hs htm html jl json jsp kt kts less lua m md ml mm php pl pm proto ps1 pug pyx r rb sass \
    scala scss sh sql styl svg swift twig vb xml xsl yaml yml";

fn other_extension(path: &Path) -> Option<&str> {
    let extension = path.extension()?.to_str().filter(|_| Language::of_path(path).is_none())?;
    EXTENSIONS.split(' ').any(|known| known == extension).then_some(extension)
}

/// The files of those kinds, together with our `sources`. Sorted.
pub fn with_other_formats(root: &Root, sources: &[String]) -> Vec<String> {
    let mut all = files_where(&root.folder, &|path| other_extension(path).is_some());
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
        if let Some(extension) = other_extension(Path::new(path)) {
            *counts.entry(extension).or_insert(0_usize) += 1;
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let kinds = Vec::from_iter(counts.iter().map(|(extension, count)| format!("{count} .{extension}")));
    let why = format!("jscpd checks {}, and clonecfg reads no such file", kinds.join(", "));
    (!kinds.is_empty()).then(|| Note::left(file, "other kinds of file", why))
}
