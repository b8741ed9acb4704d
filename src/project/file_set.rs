//! Which files belong to a project, and how they are read from the work tree.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::omitted::{LeftOut, Omitted};
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::{Input, Language, Parsed};
use crate::settings::{Settings, Tests};
use crate::source;
use crate::source::{Filter, Found, MAX_FILE_BYTES, Root, Unreadable};

/// Is told how many files are done, out of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub struct FileSet {
    pub root: Root,
    pub settings: Settings,
    pub(super) filter: Filter,
}

impl FileSet {
    pub fn open(settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        let filter = Filter::new(&settings.exclude, !settings.no_ignore, Language::tool_folders());
        let filter =
            filter.map_err(|error| ErrorKind::Settings.because(format!("bad exclude pattern: {error}")))?;
        Ok(Self { root: find_root(&settings.paths)?, settings: settings.clone(), filter })
    }

    /// The language of a file, if it is one of those that are scanned.
    pub(super) fn language(&self, path: &Path) -> Option<Language> {
        let wanted = &self.settings.languages;
        Language::of_path(path).filter(|language| wanted.is_empty() || wanted.contains(language))
    }

    pub(super) fn skips_as_test(&self, language: Language, path: &str) -> bool {
        self.settings.tests == Tests::Skip && language.is_test_path(path)
    }

    /// The source files of the work tree, and what the walk left out.
    pub(super) fn list(&self) -> (Vec<(Found, Language)>, Omitted) {
        let listing = source::discover(&self.root, &self.filter, &|path| self.language(path).is_some());
        let mut omitted = Omitted { skipped: listing.skipped, ..Omitted::default() };
        for (path, reason) in listing.unreadable {
            let message =
                format!("this folder cannot be read ({reason}); mend its permissions or exclude it");
            omitted.add(LeftOut::Refused(Warning { path, line: 1, message }));
        }
        for (path, reason) in listing.unreadable_ignore_files {
            let message = format!(
                "this ignore file cannot be read ({reason}), so what it names is scanned; mend it or remove it"
            );
            omitted.warnings.push(Warning { path, line: 1, message });
        }
        let mut files: Vec<_> = listing
            .files
            .into_iter()
            .filter_map(|found| self.language(&found.path).map(|language| (found, language)))
            .collect();
        omitted.skipped.tests = files
            .extract_if(.., |(found, language)| self.skips_as_test(*language, &found.name))
            .count() as u32;
        (files, omitted)
    }

    /// Turns what reading a file gave into an input, unless the file is to be left out.
    pub(super) fn admit(
        &self,
        path: &str,
        language: Language,
        text: Result<String, Unreadable>,
    ) -> Result<Input, LeftOut> {
        let warning = |reason: &Unreadable, cure: &str| Warning {
            path: path.to_owned(),
            line: 1,
            message: format!("not analysed: {reason}{cure}"),
        };
        Err(match text {
            Ok(text) if self.filter.honours_ignores && language.is_generated(&text) => LeftOut::Generated,
            Ok(text) => return Ok(Input { path: path.to_owned(), language, text }),
            Err(reason @ Unreadable::Special) => LeftOut::Special(warning(&reason, "")),
            Err(reason @ Unreadable::Binary) => LeftOut::Refused(warning(&reason, ", or exclude it")),
            Err(reason @ Unreadable::TooLarge(_)) => {
                LeftOut::Refused(warning(&reason, "; split it or exclude it"))
            }
            Err(reason) => LeftOut::Refused(warning(&reason, "; make it readable or exclude it")),
        })
    }

    /// Parses every file of the work tree and runs `work` on it, for the jobs that need trees rather than groups.
    /// The results are in the order of the paths. Fails if no file could be parsed.
    pub fn each<T: Send>(
        &self,
        progress: Progress,
        work: impl Fn(Parsed) -> T + Sync,
    ) -> Result<(Vec<T>, Omitted), Error> {
        let (files, mut omitted) = self.list();
        let outcomes = read_all(files, progress).map(|(path, language, text)| {
            let parsed =
                self.admit(&path, language, text).and_then(|input| input.parse().map_err(LeftOut::Refused));
            (path, parsed.map(|parsed| (parsed.warnings(), work(parsed))))
        });
        let mut results = Vec::new();
        for outcome in outcomes.collect::<BTreeMap<_, _>>().into_values() {
            match outcome {
                Ok((warnings, result)) => {
                    omitted.warnings.extend(warnings);
                    results.push(result);
                }
                Err(reason) => omitted.add(reason),
            }
        }
        if results.is_empty() { Err(omitted.nothing_analysed()) } else { Ok((results, omitted)) }
    }
}

/// Reads each file on the thread that goes on to work on it.
pub(super) fn read_all(
    mut files: Vec<(Found, Language)>,
    progress: Progress,
) -> impl ParallelIterator<Item = (String, Language, Result<String, Unreadable>)> {
    // Largest first, from one queue, so that no thread is left with a long file at the end.
    files.sort_by_key(|(found, _)| Reverse(found.bytes));
    let (done, all) = (AtomicUsize::new(0), files.len());
    files.into_iter().par_bridge().map(move |(found, language)| {
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, all);
        let text = source::read(&found.path, MAX_FILE_BYTES).and_then(|bytes| language.decode(bytes));
        (found.name, language, text)
    })
}

pub fn find_root(paths: &[std::path::PathBuf]) -> Result<Root, Error> {
    Root::find(paths).map_err(|(path, error)| {
        ErrorKind::Input.because(format!("cannot scan {}: {error}; check the path", path.display()))
    })
}
