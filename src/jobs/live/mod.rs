//! A project that stays in memory for a server. It follows the disk, the settings and an editor's unsaved text,
//! and gives the report that a scan of all that would give.

mod judge;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rayon::prelude::*;

use self::judge::Judge;
use super::baseline_file::{baseline_path, optional_baseline};
use super::similar::Sought;
use crate::baseline::Baseline;
use crate::error::{Error, Warning};
use crate::fingerprint::Sensitivity;
use crate::project::{Change, FileSet, Project, Purpose, Watched};
use crate::report::{Report, Similar, assemble};
use crate::settings::Settings;

/// Reads the settings for some paths, and names the files that they depend on.
pub type Configure<'a> = &'a dyn Fn(&[PathBuf]) -> Result<(Settings, Vec<PathBuf>), Error>;

pub struct Live {
    disk: Watched,
    /// The same with the `unsaved` texts, which are by path from the root.
    current: Project,
    unsaved: BTreeMap<String, Arc<str>>,
    judge: Judge,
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
        let is_listed = slot.as_mut().is_some_and(|live| live.disk.poll());
        let live = match (is_listed, slot) {
            (true, Some(live)) => live,
            (_, slot) => Self::load(slot, paths, configure)?,
        };
        if !before.is_some_and(|before| before.has_same_code(&live.disk.project)) {
            live.forget_unsaved();
        }
        Ok(live)
    }

    /// Makes the next refresh read the settings again.
    pub fn distrust_settings(&mut self) {
        self.disk.forget_layout();
    }

    fn load<'a>(
        slot: &'a mut Option<Self>,
        paths: &[PathBuf],
        configure: Configure,
    ) -> Result<&'a mut Self, Error> {
        let start = SystemTime::now();
        let (settings, mut sources) = configure(paths)?;
        let (files, mut warnings) = (Arc::new(FileSet::open(&settings)?), Vec::new());
        sources.push(baseline_path(&files));
        let stored = optional_baseline(&files, &mut warnings);
        let (detection, bases) =
            (settings.detection(stored.as_ref().map(Baseline::detection)), Judge::bases(&files)?);

        // The summaries hold for as long as the settings that made them.
        let kept = slot.take().filter(|live| live.disk.project.is_set_up_as(&files, detection));
        let (mut disk, judge, report, unsaved) = match kept {
            Some(live) => (live.disk, Some(live.judge), live.report, Some((live.current, live.unsaved))),
            None => {
                (Watched::new(Project::new(Arc::clone(&files), detection, Purpose::Server)), None, None, None)
            }
        };
        disk.list(Arc::clone(&files), sources, start);
        let (mut current, unsaved) = unsaved.unwrap_or_else(|| (disk.project.clone(), BTreeMap::new()));
        current.files = files;
        let (judge, is_same) = Judge::new(judge, &disk.project, stored, bases);
        Ok(slot.insert(Self { disk, current, unsaved, judge, warnings, report: report.filter(|_| is_same) }))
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
        let edited = texts.par_iter().filter(|(name, text)| self.unsaved.get(*name) != Some(text));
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

    /// What "new" is measured against.
    pub fn basis(&self) -> String {
        self.judge.basis()
    }

    pub fn report(&mut self) -> Result<Arc<Report>, Error> {
        if let Some(report) = &self.report {
            return Ok(Arc::clone(report));
        }
        let mut snapshot = self.current.snapshot(self.settings().checked());
        snapshot.omitted.warnings.extend(self.warnings.iter().cloned());
        let verdict = self.judge.verdict(&self.current, &snapshot)?;
        Ok(Arc::clone(self.report.insert(Arc::new(assemble(&self.current.files, snapshot, Some(verdict))))))
    }

    pub fn has_words(&self) -> bool {
        self.current.detection.sensitivity > Sensitivity::Low
    }

    pub fn similar(&self, sought: &Sought) -> Similar {
        sought.search(&self.current.corpus().0, self.current.detection, None)
    }
}
