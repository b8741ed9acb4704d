//! Which files belong to a project, and how they are read from the work tree.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::frozen::is_migration;
use super::layouts::layout_of;
use super::omitted::{LeftOut, Omitted};
use super::unread::unread_kinds;
use crate::baseline::Absence;
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::classing::{Class, ClassRule, Layout, Placement, Wishes};
use crate::frontend::{Input, Language, Parsed, no_graph};
use crate::settings::{Reference, Settings, Tests};
use crate::source;
use crate::source::git::{Checkout, GitError, checkout_of};
use crate::source::{FileTree, Filter, Found, Globs, Listing, PassedOver, Root, Unreadable, Walker};

/// Is told how many files are done, out of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub struct FileSet {
    pub root: Root,
    pub settings: Settings,
    /// `None` outside a git checkout.
    pub checkout: Option<Checkout>,
    pub(super) filter: Filter,
    /// That of the work tree, or of the index if the settings say so.
    pub(super) layout: Arc<Layout>,
    test_files: Globs,
    production_files: Globs,
    frozen_files: Globs,
    /// Why git did not list the files of what looks like a checkout.
    git_fault: Option<String>,
    /// The languages whose files are noted, and not parsed.
    set_aside: Vec<Language>,
}

/// A source file of some state of the project.
pub struct Placed {
    pub(super) language: Language,
    pub(super) placement: Placement,
    /// Empty if it was needless to read it.
    pub(super) text: Result<String, Unreadable>,
}

/// What a walk of the work tree found.
pub(super) struct Listed {
    pub files: Vec<(Found, Language)>,
    pub passed_over: Vec<(String, PassedOver)>,
    pub omitted: Omitted,
    /// See [`Listing::consulted`].
    pub consulted: Vec<PathBuf>,
}

impl FileSet {
    pub fn open(settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        let root = find_root(&settings.paths)?;
        let globs = |key: &str, patterns| {
            Globs::new(patterns, &root)
                .map(|globs| globs.excusing_existing(&root))
                .map_err(|error| ErrorKind::Settings.because(format!("bad {key} pattern: {error}")))
        };
        let all_excluded = [&settings.exclude[..], &settings.exclude_if_present].concat();
        let excluded = globs("exclude", &all_excluded)?.expecting_only(settings.exclude.len());
        let included = globs("include", &settings.include)?;
        let test_files = globs("test-files", &settings.test_files)?;
        let production_files = globs("production-files", &settings.production_files)?;
        let frozen_files = globs("frozen-files", &settings.frozen_files)?;
        let filter = Filter {
            excluded,
            included,
            honours_ignores: !settings.no_ignore,
            tool_folders: Language::tool_folders(),
        };
        let needs_git = settings.staged || matches!(settings.reference, Reference::Revision(_));
        let opened = (needs_git || checkout_of(&root.folder).is_some()).then(|| Checkout::open(&root.folder));
        let (checkout, git_fault) = match opened {
            None => (None, None),
            Some(Ok(checkout)) => (Some(checkout), None),
            Some(Err(error)) if needs_git => return Err(error.into()),
            Some(Err(GitError::Missing(error))) => {
                (None, Some(format!("git could not be run ({error}); install it")))
            }
            Some(Err(GitError::NoRepository { reason, .. })) => (None, Some(format!("git says: {reason}"))),
            Some(Err(error)) => (None, Some(error.to_string())),
        };
        let layout = match &checkout {
            Some(checkout) if settings.staged => {
                layout_of(&checkout.repository, &checkout.all_staged()?, |_| true)?
            }
            _ => {
                let ignored = checkout.as_ref().map(Checkout::ignored).unwrap_or_default();
                Layout::new(FileTree::on_disk(root.folder.clone(), ignored))
            }
        };
        Ok(Self {
            root,
            settings: settings.clone(),
            checkout,
            filter,
            layout: layout.into(),
            test_files,
            production_files,
            frozen_files,
            git_fault,
            set_aside: Vec::new(),
        })
    }

    /// The same files, without those of some languages.
    pub fn setting_aside(self, languages: Vec<Language>) -> Self {
        Self { set_aside: languages, ..self }
    }

    /// Whether a file has been deleted. One that a sparse checkout leaves out has not.
    pub fn is_gone(&self, path: &str) -> bool {
        match &self.checkout {
            Some(checkout) if self.settings.staged => checkout.staged(path).is_none(),
            Some(checkout) if checkout.is_sparse(path) => false,
            _ => self.root.folder.join(path).symlink_metadata().is_err_and(|error| {
                matches!(error.kind(), std::io::ErrorKind::NotFound | std::io::ErrorKind::NotADirectory)
            }),
        }
    }

    /// A test of whether the report is about a path: `--changed` has it, or was not given.
    pub fn involvement(&self) -> impl Fn(&str) -> bool {
        let changed = &self.settings.changed;
        let is_changed = source::within(changed.iter().filter_map(|path| self.root.locate(path)).collect());
        move |path| changed.is_empty() || is_changed(path)
    }

    /// What the scan says of a file that it did not analyse.
    pub fn absence(&self) -> impl Fn(&str) -> Absence + Sync {
        let in_scope = self.root.scope();
        move |path| match self.is_gone(path) {
            true if in_scope(path) && !path.starts_with("../") => Absence::Deleted,
            true => Absence::DeletedOutside,
            false => Absence::Unknown,
        }
    }

    /// The id of the blob that a scanned file equals, if git knows of one.
    pub fn blob_id(&self, path: &str) -> Option<&str> {
        let checkout = self.checkout.as_ref()?;
        let blob = if self.settings.staged { checkout.staged(path) } else { checkout.unmodified(path) };
        blob.map(|blob| blob.id.as_str())
    }

    pub(super) fn placement(&self, layout: &Layout, language: Language, path: &str) -> Placement {
        let lists =
            [(&self.production_files, ClassRule::ProductionFiles), (&self.test_files, ClassRule::TestFiles)];
        let wishes = Wishes {
            declared: lists.iter().find(|(globs, _)| globs.matches(path)).map(|&(_, rule)| rule),
            scans_generated_and_vendored: !self.filter.honours_ignores,
            skips_tests: self.settings.tests == Tests::Skip,
            is_named: &|path| self.is_named(&format!("{path}/")),
        };
        Placement::of(layout, language, path, &wishes)
    }

    /// Calls `read` unless the file is skipped whatever it holds.
    pub(super) fn placed(
        &self,
        layout: &Layout,
        language: Language,
        path: &str,
        read: impl FnOnce() -> Result<String, Unreadable>,
    ) -> Placed {
        let placement = self.placement(layout, language, path);
        let is_unwanted = language.is_format() && self.set_aside.contains(&language);
        let text = if is_unwanted || matches!(placement, Placement::Skipped(_)) {
            Ok(String::new())
        } else {
            read()
        };
        Placed { language, placement, text }
    }

    pub(super) fn is_frozen(&self, path: &str) -> bool {
        self.frozen_files.matches(path) || (is_migration(path) && !self.production_files.matches(path))
    }

    /// Whether the files whose names suggest a language may be in one that is scanned.
    pub(super) fn scans(&self, language: &Language) -> bool {
        self.settings.scans(*language)
            || self.settings.languages.iter().any(|named| named.shares_extension_of(*language))
    }

    fn walk(&self, root: &Root) -> Listing {
        let is_source =
            |path: &Path| Language::or_format_on_disk(path).is_some_and(|language| self.scans(&language));
        let listing =
            Walker { root, filter: &self.filter, checkout: self.checkout.as_ref(), is_source: &is_source }
                .list();
        // A walk tries the filter's patterns by itself. These must be tried too, to tell the unused ones.
        let passed_over = listing.passed_over.iter().map(|(path, _)| path.trim_end_matches('/'));
        for path in listing.files.iter().map(|found| found.name.as_str()).chain(passed_over) {
            self.production_files.matches(path);
        }
        listing
    }

    fn walk_whole(&self) -> Listing {
        self.walk(&Root { paths: vec![self.root.folder.clone()], ..self.root.clone() })
    }

    /// The warnings about the settings and the checkout as a whole. They need a walk to have been made.
    fn general_warnings(&self) -> Vec<String> {
        let unused = || {
            let lists = [
                ("exclude", &self.filter.excluded),
                ("include", &self.filter.included),
                ("production-files", &self.production_files),
            ];
            lists.into_iter().flat_map(|(key, globs)| globs.unused().map(move |pattern| (key, pattern)))
        };
        if !self.root.is_whole() && self.root.is_marked() && unused().next().is_some() {
            // A pattern may be meant for another part of the project.
            self.walk_whole();
        }
        let unused = unused().map(|(key, pattern)| {
            format!("the {key} pattern `{pattern}` matches nothing; write it from the project root, with `/` between folders, or remove it")
        });
        let mirrors = self.settings.mirrors.iter().flatten().filter(|tree| {
            self.is_gone(tree)
                && !self.root.folder.join(tree).exists()
                && !self.checkout.as_ref().is_some_and(|checkout| checkout.tracks_files_in(tree))
        });
        let mirrors = mirrors.map(|tree| {
            format!("the mirror `{tree}` does not exist; give a folder or a file from the project root")
        });
        let git = self.git_fault.iter().map(|fault| {
            format!("the files are listed without git, and history is not used, because {fault}")
        });
        unused.chain(mirrors).chain(git).collect()
    }

    pub(super) fn list(&self) -> Listed {
        let listing = self.walk(&self.root);
        let unread_kinds = unread_kinds(&listing.passed_over);
        let mut omitted = Omitted { skipped: listing.skipped, unread_kinds, ..Omitted::default() };
        omitted.warnings.extend(self.general_warnings().into_iter().map(Warning::of_project));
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
        let mut files = Vec::new();
        for found in listing.files {
            let Some(language) = Language::or_format_on_disk(&found.path) else { continue };
            omitted.only_tracked.extend(found.is_only_tracked.then(|| found.name.clone()));
            files.push((found, language));
        }
        Listed { files, passed_over: listing.passed_over, omitted, consulted: listing.consulted }
    }

    /// A folder that the user named, or named a part of, is scanned whatever it is called. It ends with `/`.
    pub(super) fn is_named(&self, folder: &str) -> bool {
        self.root.paths.iter().any(|named| format!("{}/", self.root.name(named)).starts_with(folder))
    }

    /// Turns a file into an input, with the rule that makes it production or test code, unless it is to be left out.
    pub(super) fn admit(&self, path: &str, file: Placed) -> Result<(Input, ClassRule), LeftOut> {
        let Placed { language, placement, text } = file;
        let language = text.as_ref().map_or(language, |text| language.by_contents(path, text));
        let rule = match &text {
            _ if !self.settings.scans(language) => Some(ClassRule::OtherLanguage),
            Ok(text) => Some(placement.rule(language, path, text)),
            Err(Unreadable::Media) => Some(ClassRule::NotText),
            Err(_) => placement.rule_without_text(),
        };
        let is_skipped = |rule: ClassRule| match rule.class() {
            Class::Production => false,
            Class::Test => self.settings.tests == Tests::Skip,
            Class::Skipped => true,
        };
        match (rule, text) {
            (Some(rule), _) if is_skipped(rule) => Err(LeftOut::Skipped(rule)),
            _ if self.set_aside.contains(&language) => Err(LeftOut::SetAside(language)),
            (rule, Ok(text)) => {
                Ok((Input { path: path.to_owned(), language, text }, rule.unwrap_or(ClassRule::Source)))
            }
            (_, Err(reason)) => Err(LeftOut::unreadable(path, &reason)),
        }
    }

    /// Reads each file on the thread that goes on to work on it.
    pub(super) fn read_all<'a>(
        &'a self,
        mut files: Vec<(Found, Language)>,
        progress: Progress<'a>,
    ) -> impl ParallelIterator<Item = (String, Placed)> + 'a {
        // Largest first, from one queue, so that no thread is left with a long file at the end.
        files.sort_by_key(|(found, _)| Reverse(found.bytes));
        let done = AtomicUsize::new(0);
        let all = files.len();
        files.into_iter().par_bridge().map(move |(found, language)| {
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, all);
            let read = || language.decode(&found.name, source::read_source(&found.path)?);
            let file = self.placed(&self.layout, language, &found.name, read);
            (found.name, file)
        })
    }

    /// Parses every file of the work tree and runs `work` on it, for the jobs that need trees rather than groups.
    /// The results are in the order of the paths. Fails if no file could be parsed.
    pub fn each<T: Send>(
        &self,
        progress: Progress,
        work: impl Fn(Parsed, Class) -> T + Sync,
    ) -> Result<(Vec<T>, Omitted), Error> {
        let Listed { mut files, mut omitted, .. } = self.list();
        let formats = BTreeSet::from_iter(
            files.extract_if(.., |(_, language)| language.is_format()).map(|(_, format)| format.name()),
        );
        if files.is_empty() && !formats.is_empty() {
            return Err(ErrorKind::Input.because(format!("no file was analysed: {}", no_graph(formats))));
        }
        let outcomes = self.read_all(files, progress).map(|(path, file)| {
            let outcome = self.admit(&path, file).and_then(|(input, rule)| {
                if input.language.is_format() {
                    return Err(LeftOut::Skipped(ClassRule::OtherLanguage));
                }
                let parsed = input.parse().map_err(LeftOut::Refused)?;
                Ok((parsed.warnings(), work(parsed, rule.class())))
            });
            (path, outcome)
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
        if results.is_empty() && omitted.set_aside.is_empty() {
            Err(omitted.nothing_analysed())
        } else {
            Ok((results, omitted))
        }
    }

    /// The same for the project's other files in some languages, if the user named only a part of it.
    /// Those that cannot be read are left out without a word, as nobody asked about them.
    pub fn each_other<T: Send>(
        &self,
        languages: &BTreeSet<Language>,
        progress: Progress,
        work: impl Fn(Parsed, Class) -> T + Sync,
    ) -> Vec<T> {
        if self.root.is_whole() || !self.root.is_marked() {
            return Vec::new();
        }
        let is_named = self.root.scope();
        let others = self.walk_whole().files.into_iter().filter_map(|found| {
            let language =
                Language::or_format_on_disk(&found.path).filter(|language| languages.contains(language))?;
            (!is_named(&found.name)).then_some((found, language))
        });
        let results = self.read_all(others.collect(), progress).filter_map(|(path, file)| {
            let (input, rule) = self.admit(&path, file).ok()?;
            Some((path, work(input.parse().ok()?, rule.class())))
        });
        results.collect::<BTreeMap<_, _>>().into_values().collect()
    }
}

pub fn find_root(paths: &[PathBuf]) -> Result<Root, Error> {
    Root::find(paths).map_err(|(path, error)| {
        ErrorKind::Input.because(format!("cannot scan {}: {error}; check the path", path.display()))
    })
}

/// The files of any kind that a scan of a root would come by, and that are wanted.
pub fn files_where(root: &Path, is_wanted: &(dyn Fn(&Path) -> bool + Sync)) -> Vec<String> {
    let Ok(FileSet { root, filter, checkout, .. }) = FileSet::open(&Settings::new([root])) else {
        return Vec::new();
    };
    let walker = Walker { root: &root, filter: &filter, checkout: checkout.as_ref(), is_source: is_wanted };
    walker.list().files.into_iter().map(|found| found.name).collect()
}

/// Every source file under a root, whatever a scan was told to leave out.
pub fn source_files(root: &Path) -> Vec<(String, Language)> {
    let listed = FileSet::open(&Settings::new([root])).map(|files| files.list().files).unwrap_or_default();
    listed.into_iter().map(|(found, language)| (found.name, language)).collect()
}
