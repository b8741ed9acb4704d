//! A project that stays in memory for a server. It follows the disk, the settings and an editor's unsaved text,
//! and gives the report that a scan of all that would give.

mod check;
mod judge;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub use self::check::Check;
use self::judge::Judge;
use super::baseline_file::{baseline_path, optional_baseline};
use super::similar::Search;
use crate::baseline::Baseline;
use crate::error::{Error, Warning};
use crate::fingerprint::Sensitivity;
use crate::project::{Change, FileSet, Project, Purpose, Watched};
use crate::report::{FailOn, Report, Similar, assemble};
use crate::settings::Settings;

pub struct Configured {
    pub settings: Settings,
    pub fail_on: Vec<FailOn>,
    /// The files that these depend on.
    pub sources: Vec<PathBuf>,
}

/// Reads the settings for some paths.
pub type Configure<'a> = &'a dyn Fn(&[PathBuf]) -> Result<Configured, Error>;

pub struct Live {
    disk: Watched,
    /// The same with the `unsaved` texts, which are by path from the root.
    current: Project,
    unsaved: BTreeMap<String, Arc<str>>,
    judge: Judge,
    pub fail_on: Vec<FailOn>,
    /// What is wrong with the baseline.
    warnings: Vec<Warning>,
    /// Kept until something changes.
    report: Option<Arc<Report>>,
}

impl Live {
    /// Brings a project up to date with the disk, or loads it. After an error it is as it was.
    pub fn refresh<'a>(
        slot: &'a mut Option<Self>,
        paths: &[PathBuf],
        configure: Configure,
    ) -> Result<&'a mut Self, Error> {
        let before = slot.as_ref().map(|live| live.disk.project.clone());
        let needs_reload = slot.as_mut().is_none_or(|live| live.disk.needs_listing());
        let live = match (needs_reload, slot) {
            (false, Some(live)) => {
                live.disk.read_edited();
                live
            }
            (_, slot) => Self::reload(slot, paths, configure)?,
        };
        if !before.is_some_and(|before| before.has_same_code(&live.disk.project)) {
            live.forget_unsaved();
        }
        Ok(live)
    }

    /// Makes the next refresh read the settings again.
    pub fn request_reload(&mut self) {
        self.disk.request_listing();
    }

    fn reload<'a>(
        slot: &'a mut Option<Self>,
        paths: &[PathBuf],
        configure: Configure,
    ) -> Result<&'a mut Self, Error> {
        let start = SystemTime::now();
        let Configured { settings, fail_on, mut sources } = configure(paths)?;
        let (files, mut warnings) = (Arc::new(FileSet::open(&settings)?), Vec::new());
        sources.push(baseline_path(&files));
        let (stored, bases) = (optional_baseline(&files, &mut warnings), Judge::bases(&files)?);
        let detection = settings.detection(stored.as_ref().map(Baseline::detection));

        // The summaries hold for as long as the settings that made them.
        let (mut disk, judge) =
            match slot.take().filter(|live| live.disk.project.is_set_up_as(&files, detection)) {
                Some(live) => (live.disk, Some(live.judge)),
                None => (Watched::new(Project::new(Arc::clone(&files), detection, Purpose::Server)), None),
            };
        disk.list(files, sources, start);
        let judge = judge.filter(|judge| judge.is_current(&disk.project, &stored, &bases));
        let judge = judge.unwrap_or_else(|| Judge::new(&disk.project, stored, bases));
        let current = disk.project.clone();
        let live = Self { disk, current, unsaved: BTreeMap::new(), judge, fail_on, warnings, report: None };
        Ok(slot.insert(live))
    }

    fn forget_unsaved(&mut self) {
        (self.current, self.unsaved, self.report) = (self.disk.project.clone(), BTreeMap::new(), None);
    }

    pub fn settings(&self) -> &Settings {
        &self.current.files.settings
    }

    /// The path from the root of a file that is scanned, or would be once it is saved.
    pub fn name_of(&self, path: &Path) -> Option<String> {
        self.disk.name_of(path)
    }

    /// Lays these texts, and no others, over the files on disk. A refresh may drop them.
    pub fn set_unsaved(&mut self, texts: BTreeMap<String, Arc<str>>) {
        if self.unsaved.keys().any(|name| !texts.contains_key(name)) {
            self.forget_unsaved();
        }
        let before = self.current.clone();
        let edited = texts.iter().filter(|(name, text)| self.unsaved.get(*name) != Some(text));
        self.current.update(edited.filter_map(|(name, text)| {
            let language = self.disk.language_of(name)?;
            Some((name.clone(), Change::Text(language, language.decode_text(name, text))))
        }));
        self.unsaved = texts;
        self.report.take_if(|_| !before.has_same_code(&self.current));
    }

    pub fn has_syntax_error(&self, name: &str) -> bool {
        self.current.is_incomplete(name)
    }

    pub fn report(&mut self) -> Result<Arc<Report>, Error> {
        if let Some(report) = &self.report {
            return Ok(Arc::clone(report));
        }
        let mut snapshot = self.current.snapshot(self.settings().checked());
        snapshot.omitted.warnings.extend(self.warnings.iter().cloned());
        let verdict = self.judge.verdict(&self.current, &snapshot)?;
        Ok(Arc::clone(self.report.insert(Arc::new(assemble(
            &self.current.files,
            snapshot,
            Some(verdict),
            None,
        )))))
    }

    pub fn has_words(&self) -> bool {
        self.current.detection.sensitivity > Sensitivity::Low
    }

    pub fn similar(&self, search: &Search) -> Similar {
        search.run(&self.current.corpus().0, self.current.detection, None)
    }
}
