//! Takes a project's files, from the work tree or from git, through to their summaries, in parallel.

mod cache;
mod revision;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

pub use self::cache::Cache;
use crate::detect::{Corpus, Detection, Notes, SourceFile};
use crate::error::{Error, ErrorKind};
use crate::fingerprint::{FileSummary, Summariser};
use crate::frontend::Language;
use crate::ir;
use crate::patterns::{self, Facts};
use crate::settings::{Settings, Tests};
use crate::source::{self, Filter, Found, Lines, MAX_FILE_BYTES, Root, Skipped, Unreadable};

/// Something that was not analysed, or not as the user meant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Warning {
    /// Relative to the project root.
    pub path: String,
    /// 1 if it concerns the whole file.
    pub line: u32,
    /// The cause and the cure.
    pub message: String,
}

/// Is told how many files are done, out of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub struct Project<'a> {
    pub root: Root,
    pub settings: &'a Settings,
    filter: Filter,
    progress: Progress<'a>,
}

/// A decoded source file.
pub struct Input {
    pub path: String,
    pub language: Language,
    pub text: String,
}

/// What a pass over the files gave, and what it left out.
pub struct Pass<T> {
    /// In the order of the paths.
    pub results: Vec<T>,
    pub omitted: Omitted,
}

#[derive(Default)]
pub struct Omitted {
    pub skipped: Skipped,
    pub warnings: Vec<Warning>,
    /// The files and folders that should have been analysed and could not be.
    pub unread: Vec<String>,
}

enum Outcome<T> {
    Done(T),
    Generated,
    Special(Warning),
    Refused(Warning),
}

impl Input {
    pub fn lower(&self) -> Result<(ir::File, Lines), Warning> {
        // Huge files take turns, so that memory does not grow with the number of threads.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = (self.text.len() > 1 << 20).then(|| TURN.lock());
        let lines = Lines::new(&self.text);
        match self.language.lower(&self.text) {
            Ok(file) => Ok((file, lines)),
            Err(refusal) => Err(self.warning(&lines, &refusal)),
        }
    }

    pub fn warning(&self, lines: &Lines, problem: &ir::Problem) -> Warning {
        Warning {
            path: self.path.clone(),
            line: lines.line(problem.offset),
            message: problem.message.clone(),
        }
    }
}

impl<'a> Project<'a> {
    pub fn open(settings: &'a Settings, progress: Progress<'a>) -> Result<Self, Error> {
        settings.check()?;
        let filter = Filter::new(&settings.exclude, !settings.no_ignore);
        let filter =
            filter.map_err(|error| ErrorKind::Settings.because(format!("bad exclude pattern: {error}")))?;
        Ok(Self { root: find_root(&settings.paths)?, settings, filter, progress })
    }

    fn language(&self, path: &Path) -> Option<Language> {
        let wanted = &self.settings.languages;
        Language::of_path(path).filter(|language| wanted.is_empty() || wanted.contains(language))
    }

    fn skips_as_test(&self, language: Language, path: &str) -> bool {
        self.settings.tests == Tests::Skip && language.is_test_path(path)
    }

    /// Runs `work` on every source file. Fails if there was none that it could do.
    pub fn each<T: Send>(&self, work: impl Fn(Input) -> Result<T, Warning> + Sync) -> Result<Pass<T>, Error> {
        let listing = source::discover(&self.root, &self.filter, &|path| self.language(path).is_some());
        let mut omitted = Omitted { skipped: listing.skipped, ..Omitted::default() };
        for (path, reason) in listing.unreadable {
            let message =
                format!("this folder cannot be read ({reason}); mend its permissions or exclude it");
            omitted.unread.push(path.clone());
            omitted.warnings.push(Warning { path, line: 1, message });
        }
        let found = listing.files.iter().filter_map(|found| Some((found, self.language(&found.path)?)));
        let mut queue: Vec<_> = found
            .filter(|(found, language)| !self.skips_as_test(*language, &found.name))
            .enumerate()
            .collect();
        omitted.skipped.tests = (listing.files.len() - queue.len()) as u32;

        // Largest first, from one queue, so that no thread is left with a long file at the end.
        queue.sort_by_key(|(_, (found, _))| Reverse(found.bytes));
        let done = AtomicUsize::new(0);
        let outcomes = queue.iter().par_bridge().map(|&(position, (found, language))| {
            let outcome = self.process(found, language, &work);
            (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, queue.len());
            (position, outcome)
        });
        let mut outcomes: Vec<_> = outcomes.collect();
        outcomes.sort_unstable_by_key(|&(position, _)| position);

        let mut results = Vec::with_capacity(outcomes.len());
        for (_, outcome) in outcomes {
            match outcome {
                Outcome::Done(result) => results.push(result),
                Outcome::Generated => omitted.skipped.generated += 1,
                Outcome::Special(warning) => omitted.warnings.push(warning),
                Outcome::Refused(warning) => {
                    omitted.unread.push(warning.path.clone());
                    omitted.warnings.push(warning);
                }
            }
        }
        omitted.skipped.refused = omitted.warnings.len() as u32;
        if results.is_empty() {
            return Err(self.nothing_analysed(&omitted));
        }
        Ok(Pass { results, omitted })
    }

    fn process<T>(
        &self,
        found: &Found,
        language: Language,
        work: impl Fn(Input) -> Result<T, Warning>,
    ) -> Outcome<T> {
        let warning = |reason: &Unreadable, cure: &str| Warning {
            path: found.name.clone(),
            line: 1,
            message: format!("not analysed: {reason}{cure}"),
        };
        match source::read(&found.path, MAX_FILE_BYTES).and_then(source::decode) {
            Ok(text) if self.filter.honours_ignores && source::is_generated(&text) => Outcome::Generated,
            Ok(text) => work(Input { path: found.name.clone(), language, text })
                .map_or_else(Outcome::Refused, Outcome::Done),
            Err(reason @ Unreadable::Special) => Outcome::Special(warning(&reason, "")),
            Err(reason @ Unreadable::Binary) => Outcome::Refused(warning(&reason, ", or exclude it")),
            Err(reason @ Unreadable::TooLarge(_)) => {
                Outcome::Refused(warning(&reason, "; split it or exclude it"))
            }
            Err(reason) => Outcome::Refused(warning(&reason, "; make it readable or exclude it")),
        }
    }

    fn nothing_analysed(&self, omitted: &Omitted) -> Error {
        let Skipped { ignored, folders, generated, tests, links, .. } = omitted.skipped;
        let extensions: Vec<String> =
            Language::all().flat_map(Language::extensions).map(|extension| format!(".{extension}")).collect();
        let cause = match omitted.warnings.first() {
            Some(warning) => format!("{}:{}: {}", warning.path, warning.line, warning.message),
            None if ignored + folders + generated + tests + links > 0 => format!(
                "no source file ({}) is left after skipping {}; check the paths, --exclude, --language and --tests, or pass --no-ignore",
                extensions.join(", "),
                omitted.skipped
            ),
            None => format!(
                "there is no source file ({}) to scan; check the paths and --language",
                extensions.join(", ")
            ),
        };
        ErrorKind::Input.because(format!("no file was analysed: {cause}"))
    }

    pub fn cache(&self, detection: &Detection) -> Cache {
        Cache::new((!self.settings.no_cache).then_some(&self.root.folder), detection)
    }

    /// The summaries of the work tree.
    pub fn load(&self, cache: &Cache) -> Result<(Corpus, Omitted), Error> {
        let Pass { mut results, mut omitted } = self.each(|input| self.summarise(input, cache))?;
        mark_test_modules(&mut results);
        omitted.skipped.tests +=
            results.extract_if(.., |file| file.in_tests && self.settings.tests == Tests::Skip).count() as u32;
        for file in &results {
            let warnings = file.summary.warnings.iter().cloned();
            omitted.warnings.extend(warnings.map(|(line, message)| Warning {
                path: file.path.clone(),
                line,
                message,
            }));
        }
        omitted.warnings.sort();
        Ok((Corpus { files: results }, omitted))
    }

    fn summarise(&self, input: Input, cache: &Cache) -> Result<SourceFile, Warning> {
        let summary = cache.get_or_make(&input, |detection| -> Result<(FileSummary, Notes), Warning> {
            let (file, lines) = input.lower()?;
            let notes = Notes {
                facts: postcard::to_stdvec(&Facts::of(&file)).unwrap_or_default(),
                suspects: patterns::suspects(&file),
            };
            Ok((
                Summariser::new(&file, &lines, detection.strictness).file(detection.relaxed().min_size),
                notes,
            ))
        })?;
        Ok(SourceFile::new(
            input.path,
            input.language,
            input.text,
            summary,
            self.settings.tests == Tests::Skip,
        ))
    }
}

/// Marks the files of the modules that another file declares to be test code. Such a module lies
/// beside the file that declares it, or in the folder named after that.
fn mark_test_modules(files: &mut [SourceFile]) {
    let mut modules = BTreeSet::new();
    for file in files.iter() {
        let path = Path::new(&file.path);
        let is_root =
            path.file_stem().is_some_and(|stem| ["mod", "lib", "main"].iter().any(|root| stem == *root));
        let folder = if is_root { path.with_file_name("") } else { path.with_extension("") };
        modules.extend(file.summary.test_modules.iter().map(|module| folder.join(module)));
    }
    for file in files.iter_mut().filter(|_| !modules.is_empty()) {
        file.in_tests |=
            Path::new(&file.path).with_extension("").ancestors().any(|module| modules.contains(module));
    }
}

pub fn find_root(paths: &[std::path::PathBuf]) -> Result<Root, Error> {
    Root::find(paths).map_err(|(path, error)| {
        ErrorKind::Input.because(format!("cannot scan {}: {error}; check the path", path.display()))
    })
}
