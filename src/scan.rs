//! The jobs that people ask for, each as a walk through the stages.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::baseline::{self, Baseline, Comparison, DEFAULT_NAME, Fault, Present, Status};
use crate::detect::{self, Corpus, Detection, FunctionId, Group};
use crate::error::{Error, ErrorKind};
use crate::project::{Cache, Omitted, Progress, Project, Warning};
use crate::report::{self, Report};
use crate::review::{DecodedFacts, Finding, Reviewer};
use crate::settings::{Reference, Settings, Tests};
use crate::source::{self, git::Repository};

/// Finds the clones under the settings' paths, and compares them with the baseline if there is one.
pub fn scan(settings: &Settings) -> Result<Report, Error> {
    scan_with_progress(settings, &|_, _| {})
}

/// Today's code and its groups.
pub struct Analysis {
    pub corpus: Corpus,
    pub groups: Vec<Group>,
    pub findings: Vec<Finding>,
    pub omitted: Omitted,
    pub detection: Detection,
    pub cache: Cache,
}

impl Analysis {
    pub fn new(project: &Project, stored: Option<&Baseline>) -> Result<Self, Error> {
        let detection = project.settings.detection(stored.map(Baseline::detection));
        let cache = project.cache(&detection);
        let (corpus, omitted) = project.load(&cache)?;
        let facts = DecodedFacts::default();
        let reviewer =
            Reviewer::new(&corpus, detection, &cache, project.settings.tests == Tests::Gate, &facts);
        let (sorted, mut findings) = reviewer.shuffles();
        let groups = detect::detect(&corpus, &detection, &sorted);
        findings.extend(reviewer.findings(&groups));
        Ok(Self { groups, findings, corpus, omitted, detection, cache })
    }

    pub fn present<'a>(&'a self, project: &'a Project) -> Present<'a> {
        Present::new(&self.corpus, &self.groups, &project.root)
    }

    /// The functions that a baseline must remember, so that no move, deletion or small edit fails
    /// the gate.
    pub fn watched(&self) -> BTreeSet<FunctionId> {
        detect::involved(&self.corpus, &self.detection.relaxed())
    }

    /// Why a stored baseline cannot be compared with this scan, if it cannot.
    pub fn misfit(&self, stored: &Baseline, path: &Path) -> Option<Error> {
        let (update, migrate) = (baseline::command("update", path), baseline::command("migrate", path));
        let path = source::from_here(path);
        let path = path.display();
        if let Some((language, tag)) = stored.stale_tag(&self.corpus) {
            return Some(ErrorKind::Baseline.because(format!(
                "the baseline {path} was made with the language tag `{tag}`, and this clonecfg has `{}`; run `{migrate}` and commit the result, or install the release that made it",
                language.tag()
            )));
        }
        let describe = |detection: Detection| {
            let Detection { strictness, similarity, min_size, cross_language } = detection;
            [
                format!("strictness {}", strictness.name()),
                format!("similarity {similarity}"),
                format!("min-size {min_size}"),
                format!("cross-language {cross_language}"),
            ]
        };
        let (then, now) = describe(stored.detection())
            .into_iter()
            .zip(describe(self.detection))
            .find(|(then, now)| then != now)?;
        Some(ErrorKind::Baseline.because(format!(
            "the baseline {path} was made with {then}, and this scan has {now}; drop that setting to use the baseline's, or run `{update}` with the new one"
        )))
    }
}

pub fn baseline_path(project: &Project) -> PathBuf {
    match &project.settings.reference {
        Reference::File(Some(path)) => path.clone(),
        _ => project.root.folder.join(DEFAULT_NAME),
    }
}

pub fn scan_with_progress(settings: &Settings, progress: Progress) -> Result<Report, Error> {
    let project = Project::open(settings, progress)?;
    let path = baseline_path(&project);
    let mut notes = Vec::new();
    // A baseline that was not asked for must not stand in the way of a scan.
    let mut object = |error: Error| match settings.reference {
        Reference::Automatic => {
            notes.push(Warning {
                path: DEFAULT_NAME.to_owned(),
                line: 1,
                message: format!("groups have no status, because {error}"),
            });
            Ok(())
        }
        _ => Err(error),
    };
    let mut stored = match (&settings.reference, Baseline::load(&path)) {
        (Reference::None, _) => None,
        (_, Ok(stored)) => Some(stored),
        (Reference::Revision(_), _) | (Reference::Automatic, Err(Fault::Missing)) => None,
        (_, Err(fault)) => object(fault.at(&path)).map(|()| None)?,
    };
    let revision = match &settings.reference {
        Reference::Revision(revision) => {
            let repository = Repository::open(&project.root.folder)?;
            Some((repository.merge_base(revision)?, repository))
        }
        _ => None,
    };

    let mut analysis = Analysis::new(&project, stored.as_ref())?;
    if let Some((commit, repository)) = &revision {
        stored = Some(baseline_of_revision(&project, &analysis, repository, commit)?);
    } else if let Some(misfit) = stored.as_ref().and_then(|stored| analysis.misfit(stored, &path)) {
        stored = object(misfit).map(|()| None)?;
    }
    analysis.omitted.warnings.extend(notes);
    let mut comparison = stored.as_ref().map(|stored| Comparison::new(stored, &analysis.present(&project)));
    if let Some(comparison) = comparison.as_mut().filter(|_| revision.is_none()) {
        find_originals(&project, &analysis, comparison, &path);
    }
    let Analysis { corpus, groups, findings, omitted, detection, .. } = analysis;
    Ok(report::assemble(report::Parts {
        root: project.root,
        tests: settings.tests,
        corpus,
        groups,
        findings,
        omitted,
        detection,
        comparison,
    }))
}

/// A baseline that accepts all that a commit had.
fn baseline_of_revision(
    project: &Project,
    analysis: &Analysis,
    repository: &Repository,
    commit: &str,
) -> Result<Baseline, Error> {
    // A file that is still there and was not scanned is no part of the comparison.
    let wanted =
        |path: &str| analysis.corpus.find(path).is_some() || !project.root.folder.join(path).exists();
    let earlier = project.load_revision(repository, commit, &analysis.cache, wanted)?;
    let facts = DecodedFacts::default();
    let reviewer = Reviewer::new(&earlier, analysis.detection, &analysis.cache, false, &facts);
    let groups = detect::detect(&earlier, &analysis.detection, &reviewer.shuffles().0);
    Ok(Baseline::of(&earlier, &groups, earlier.ids().collect(), analysis.detection))
}

/// A baseline does not know code that had no copy, so both sides of a paste look added to it.
/// Git can often tell which is the original. That changes no status.
fn find_originals(
    project: &Project,
    analysis: &Analysis,
    comparison: &mut Comparison,
    baseline: &Path,
) -> Option<()> {
    let corpus = &analysis.corpus;
    let groups = analysis.groups.iter().zip(&mut comparison.groups);
    let mut unclear: Vec<_> = groups
        .filter(|(_, judgement)| {
            judgement.status == Status::New && judgement.members.iter().all(|member| member.is_added)
        })
        .collect();
    unclear.first()?;
    let repository = Repository::open(&project.root.folder).ok()?;
    let accepted_at = repository.last_change(&baseline.canonicalize().ok()?);
    for commit in accepted_at.iter().map(String::as_str).chain(["HEAD^", "HEAD"]) {
        let paths: BTreeSet<&str> = unclear
            .iter()
            .flat_map(|(group, _)| &group.members)
            .map(|member| corpus.file(member.function).path.as_str())
            .collect();
        paths.first()?;
        let Ok(earlier) =
            project.load_revision(&repository, commit, &analysis.cache, |path| paths.contains(path))
        else {
            continue;
        };
        unclear.retain_mut(|(group, judgement)| {
            let existed: Vec<bool> =
                group.members.iter().map(|member| baseline::existed(&earlier, corpus, member)).collect();
            let is_clear = existed.contains(&true) && existed.contains(&false);
            judgement
                .members
                .iter_mut()
                .zip(existed)
                .for_each(|(member, existed)| member.is_added = !(is_clear && existed));
            !is_clear
        });
    }
    Some(())
}
