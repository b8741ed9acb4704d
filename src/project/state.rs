//! The one owner of a scanned project.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::file_set::{FileSet, Listed, Placed, Progress};
use super::omitted::{LeftOut, Omitted};
use crate::analysis::reordering::Permutations;
use crate::analysis::rules::{Violation, inconsistent_renames};
use crate::analysis::{Analyser, Checked};
use crate::cache::Cache;
use crate::detect::model::Statistics;
use crate::detect::{Corpus, Detection, Group, LastSearches, Notes, Search, SourceFile, hashed_groups};
use crate::error::{Error, Warning};
use crate::fingerprint::{Sensitivity, Summariser};
use crate::frontend::classing::{Class, ClassRule, Layout, Placement};
use crate::frontend::{Detail, Input, Language};
use crate::prove::scan::{ChainJudge, DecodedFacts, arms_out_of_order, unreachable_arms};
use crate::prove::{Facts, suspects};
use crate::settings::{Reference, Settings, Tests};
use crate::source::{Found, MAX_FILE_BYTES, Unreadable};

/// What became of a file.
pub enum Change {
    /// It has this text now, or cannot be read.
    Text(Language, Result<String, Unreadable>),
    Removed,
}

/// What a project has of a source file.
#[derive(Clone)]
struct Known {
    language: Language,
    placement: Placement,
    /// The file with the rule that gave its class.
    outcome: Result<(Arc<SourceFile>, ClassRule), LeftOut>,
}

/// The summary of every file, kept current by [`Self::update`]. A clone shares the summaries, so it
/// costs little to try changes on one.
#[derive(Clone)]
pub struct Project {
    pub files: Arc<FileSet>,
    pub detection: Detection,
    summaries: Arc<Cache>,
    /// Holds what a snapshot works out.
    searches: Arc<Cache>,
    /// `None` if there will be no second snapshot of much the same code.
    last_searches: Option<Arc<LastSearches>>,
    /// By path from the root.
    known: BTreeMap<String, Known>,
    /// That of the state which its changes come from.
    pub(super) layout: Arc<Layout>,
    /// What the walk of the work tree left out.
    pub(super) unlisted: Omitted,
}

/// What a project is for, which decides where its results are kept.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// All is cached on disk, for the next run.
    Scan,
    /// Only summaries are worth writing, since each state is searched once.
    History,
    /// Nothing is written, since each keystroke would leave an entry.
    Server,
}

impl Project {
    /// A project without files.
    pub fn new(files: Arc<FileSet>, detection: Detection, purpose: Purpose) -> Self {
        let root = (!files.settings.no_cache).then_some(&files.root.folder);
        let summaries = Arc::new(match purpose {
            Purpose::Scan | Purpose::History => Cache::new(root),
            Purpose::Server => Cache::read_only(root),
        });
        let (searches, last_searches) = match purpose {
            Purpose::Scan => (Arc::clone(&summaries), None),
            Purpose::History | Purpose::Server => (Arc::new(Cache::in_memory()), Some(Arc::default())),
        };
        let layout = Arc::clone(&files.layout);
        let (known, unlisted) = Default::default();
        Self { files, detection, summaries, searches, last_searches, known, layout, unlisted }
    }

    /// The project as the work tree has it, or the index if the settings say so. Fails if no file could be analysed.
    pub fn load(files: FileSet, detection: Detection, progress: Progress) -> Result<Self, Error> {
        Self::new(files.into(), detection, Purpose::Scan).filled(progress)
    }

    /// The same for a server, which has this project already. Only the files whose text is new are parsed.
    pub fn load_again(&self, files: FileSet, detection: Detection) -> Result<Self, Error> {
        let start = if detection == self.detection && files.settings.tests == self.files.settings.tests {
            Self { layout: Arc::clone(&files.layout), files: files.into(), ..self.clone() }
        } else {
            Self::new(files.into(), detection, Purpose::Server)
        };
        start.filled(&|_, _| {})
    }

    fn filled(self, progress: Progress) -> Result<Self, Error> {
        let files = &self.files;
        let Listed { files: mut listed, omitted: unlisted, .. } = files.list();
        let mut staged = Vec::new();
        if let Some(checkout) = files.checkout.as_ref().filter(|_| files.settings.staged) {
            let differing = listed.extract_if(.., |(found, _)| checkout.unmodified(&found.name).is_none());
            let differing: BTreeSet<String> = differing.map(|(found, _)| found.name).collect();
            let in_scope = files.root.scope();
            let blobs = checkout.all_staged()?;
            let chosen = files.sources_among(&blobs, |blob| {
                let is_on_disk =
                    || files.root.folder.join(&blob.name).symlink_metadata().is_ok_and(|it| it.is_file());
                differing.contains(&blob.name) || (in_scope(&blob.name) && !is_on_disk())
            });
            staged = files.place_blobs(
                &chosen,
                |_| &self.layout,
                |blobs| checkout.repository.read(blobs, MAX_FILE_BYTES),
            )?;
        }
        let names = BTreeSet::from_iter(listed.iter().map(|(found, _)| found.name.as_str()));
        let mut project = Self { unlisted, ..self.with_only(|path| names.contains(path)) };
        project.read(listed, progress);
        project.take_in(staged);
        let is_lost = |known: &Known| !matches!(known.outcome, Ok(_) | Err(LeftOut::SetAside(_)));
        // A commit need not have any source.
        if project.known.values().all(is_lost) && !project.files.settings.staged {
            return Err(project.corpus().1.nothing_analysed());
        }
        Ok(project)
    }

    /// Takes in these files as the work tree has them now.
    pub(super) fn read(&mut self, files: Vec<(Found, Language)>, progress: Progress) {
        let set = Arc::clone(&self.files);
        self.take_in(set.read_all(files, progress));
    }

    /// Takes in changes, at most one for each path. Only the files whose text is new are parsed.
    pub fn update(&mut self, changes: impl IntoIterator<Item = (String, Change)>) {
        let mut edited = Vec::new();
        for (path, change) in changes {
            match change {
                Change::Text(language, text) => {
                    let file = self.files.placed(&self.layout, language, &path, || text);
                    edited.push((path, file));
                }
                Change::Removed => _ = self.known.remove(&path),
            }
        }
        self.take_in(edited);
    }

    pub(super) fn take_in(&mut self, files: impl IntoParallelIterator<Item = (String, Placed)>) {
        let known = |(path, file): (String, Placed)| {
            let Placed { language, placement, .. } = file;
            let outcome =
                self.files.admit(&path, file).and_then(|(input, rule)| Ok((self.summarise(input)?, rule)));
            // Notebooks, scripts and formats may hold any data, and one that cannot be read must not stop the gate.
            let outcome = outcome.map_err(|reason| match reason {
                LeftOut::Refused(warning) if !language.must_be_readable(&path) => LeftOut::Special(warning),
                reason => reason,
            });
            (path, Known { language, placement, outcome })
        };
        let known: Vec<_> = files.into_par_iter().map(known).collect();
        self.known.extend(known);
    }

    /// The files that must be read again, because the layout has changed around them.
    pub(super) fn misplaced(&self) -> Vec<String> {
        let has_moved = |(path, known): &(&String, &Known)| {
            known.placement != self.files.placement(&self.layout, known.language, path)
        };
        self.known.par_iter().filter(has_moved).map(|(path, _)| path.clone()).collect()
    }

    /// Whether both have the same files, in surroundings that say the same of them.
    pub fn has_same_layout(&self, other: &Self) -> bool {
        self.paths().eq(other.paths())
            && self
                .known
                .values()
                .zip(other.known.values())
                .all(|(one, other)| one.placement == other.placement)
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.known.keys().map(String::as_str)
    }

    pub fn has(&self, path: &str) -> bool {
        self.known.contains_key(path)
    }

    pub(super) fn outcome(&self, path: &str) -> Option<&Result<(Arc<SourceFile>, ClassRule), LeftOut>> {
        self.known.get(path).map(|known| &known.outcome)
    }

    pub(super) fn left_out(&self, path: &str) -> Option<&LeftOut> {
        self.outcome(path)?.as_ref().err()
    }

    /// Whether some of a file's code could not be analysed.
    pub fn is_incomplete(&self, path: &str) -> bool {
        match self.outcome(path) {
            Some(Ok((file, _))) => file.summary.is_incomplete,
            outcome => matches!(outcome, Some(Err(LeftOut::Refused(_)))),
        }
    }

    /// Whether neither has taken in a change since one was cloned from the other.
    pub fn has_same_code(&self, other: &Self) -> bool {
        let is_same = |(one, other): (&Known, &Known)| match (&one.outcome, &other.outcome) {
            (Ok((one, rule)), Ok((other, other_rule))) => Arc::ptr_eq(one, other) && rule == other_rule,
            (one, other) => one.as_ref().err() == other.as_ref().err(),
        };
        self.paths().eq(other.paths()) && self.known.values().zip(other.known.values()).all(is_same)
    }

    /// Whether its summaries are those that it would make with these settings.
    pub fn is_set_up_as(&self, files: &FileSet, detection: Detection) -> bool {
        let plain = |files: &FileSet| Settings {
            reference: Reference::None,
            accept_list: None,
            ..files.settings.clone()
        };
        self.detection == detection
            && self.files.root.folder == files.root.folder
            && plain(&self.files) == plain(files)
    }

    pub(super) fn with_only(&self, keeps: impl Fn(&str) -> bool) -> Self {
        let kept = self.known.iter().filter(|(path, _)| keeps(path));
        Self {
            files: Arc::clone(&self.files),
            detection: self.detection,
            summaries: Arc::clone(&self.summaries),
            searches: Arc::clone(&self.searches),
            last_searches: self.last_searches.clone(),
            known: kept.map(|(path, known)| (path.clone(), known.clone())).collect(),
            layout: Arc::clone(&self.layout),
            unlisted: Omitted::default(),
        }
    }

    fn summarise(&self, input: Input) -> Result<Arc<SourceFile>, LeftOut> {
        // A file without functions does not keep its text, so two empty texts do not prove that it is unchanged.
        if let Some(Ok((known, _))) = self.outcome(&input.path)
            && !input.text.is_empty()
            && known.text == input.text
        {
            return Ok(Arc::clone(known));
        }
        let Detection { strictness, min_size, sensitivity, .. } = self.detection;
        let is_low = sensitivity == Sensitivity::Low;
        let key = format!(
            "summary {} {} {strictness:?} {min_size} {is_low}",
            input.reading(),
            input.language.tag()
        );
        let summary = self.summaries.remember(&[key.as_bytes(), input.text.as_bytes()], || {
            let (file, lines) = input.lower(Detail::Summary).map_err(LeftOut::Refused)?;
            let notes = Notes {
                facts: postcard::to_stdvec(&Facts::of(&file)).unwrap_or_default(),
                suspects: suspects(&file),
            };
            let summariser = Summariser::new(&file, &lines, strictness);
            Ok((summariser.file(&input.text, self.detection.relaxed().min_size, sensitivity), notes))
        })?;
        Ok(Arc::new(SourceFile::new(input, summary, self.files.settings.tests == Tests::Skip)))
    }

    /// The files as they are now, and what is left out.
    pub fn corpus(&self) -> (Corpus, Omitted) {
        let (mut files, mut omitted) = (Vec::new(), self.unlisted.clone());
        for known in self.known.values() {
            match known.outcome.clone() {
                Ok((file, _)) => files.push(file),
                Err(reason) => omitted.add(reason),
            }
        }
        let is_test = |file: &SourceFile| matches!(self.outcome(&file.path), Some(Ok((_, rule))) if rule.class() == Class::Test);
        let mut corpus = Corpus::new(files, is_test);
        if self.files.settings.tests == Tests::Skip {
            omitted.skipped.tests += corpus.remove_test_files();
        }
        corpus.mark_frozen(|path| !self.detection.is_low() && self.files.is_frozen(path));
        for file in &corpus.files {
            for (line, message) in file.summary.warnings.iter().cloned() {
                omitted.warnings.push(Warning { path: file.path.clone(), line, message });
            }
        }
        (corpus, omitted)
    }

    /// The groups as they are now. The rules look for bugs in the `checked` code.
    pub fn snapshot(&self, checked: Checked) -> Snapshot {
        self.snapshot_by(checked, Statistics::new)
    }

    /// For a project that has only some files of a whole one: the groups that any statistics of the whole could give.
    pub fn widest_snapshot(&self) -> Snapshot {
        self.snapshot_by(Checked::Nothing, |_| Statistics::default())
    }

    /// The groups within some of the files, scored by the statistics of all.
    pub fn snapshot_within(&self, is_wanted: impl Fn(&str) -> bool) -> Snapshot {
        self.with_only(is_wanted).snapshot_by(Checked::Nothing, |_| Statistics::new(&self.corpus().0))
    }

    fn snapshot_by(&self, checked: Checked, statistics: impl Fn(&Corpus) -> Statistics + Sync) -> Snapshot {
        let (corpus, mut omitted) = self.corpus();
        self.searches.age();
        let facts = DecodedFacts::default();
        let analyser = Analyser::new(&corpus, self.detection, &self.searches, checked);
        let chains = ChainJudge::new(&analyser, &facts);
        let permutations = Permutations::find(&analyser, &chains);
        let hashed = hashed_groups(&corpus, &self.detection, &permutations.flow_fingerprints(&corpus));
        let search = Search {
            corpus: &corpus,
            detection: self.detection,
            min_confidence: self.files.settings.min_confidence,
            cache: &self.searches,
            memory: self.last_searches.as_deref(),
        };
        // The rules read a slip from the little that differs, which needs copies as close as hashes find.
        let check = || {
            let (renames, dead_arms) = rayon::join(
                || inconsistent_renames(&analyser, &hashed),
                || unreachable_arms(&chains, &hashed),
            );
            [arms_out_of_order(&chains, &permutations), renames, dead_arms].concat()
        };
        let (groups, violations) = rayon::join(|| search.groups(&hashed, statistics(&corpus)), check);
        omitted.warnings.extend(analyser.warnings());
        omitted.warnings.sort();
        Snapshot { corpus, groups, hashed, violations, omitted, detection: self.detection }
    }
}

/// A project's code and its groups at one moment.
pub struct Snapshot {
    pub corpus: Corpus,
    pub groups: Vec<Group>,
    /// The groups of the sensitivity `low`.
    pub hashed: Vec<Group>,
    pub violations: Vec<Violation>,
    pub omitted: Omitted,
    pub detection: Detection,
}
