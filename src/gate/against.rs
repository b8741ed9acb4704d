//! Compares with the commits that a change started from. A baseline file then serves as a list of what is accepted.

use std::sync::Arc;

use super::edits::TracedDrift;
use super::rules::{Earlier, Facts};
use super::suppressions::{added_suppressions, suppressions_of};
use super::verdict::Verdict;
use super::wording::Growth;
use crate::analysis::Checked;
use crate::baseline::{Baseline, Comparison, Entry, Judgement, Present};
use crate::detect::{Member, SourceFile};
use crate::error::{Error, Warning};
use crate::project::{FileSet, Project, Snapshot};
use crate::source::git::Repository;

/// A baseline that accepts all that an earlier state had.
pub(super) fn accepting_all(earlier: &Snapshot) -> Baseline {
    Baseline::of(&earlier.corpus, &earlier.groups, earlier.corpus.ids().collect(), earlier.detection)
}

/// A state to compare with.
pub struct Base {
    commit: Option<String>,
    snapshot: Snapshot,
    baseline: Baseline,
}

impl Base {
    pub fn new(project: &Project, commit: Option<String>) -> Self {
        let snapshot = project.snapshot(Checked::Nothing);
        Self { commit, baseline: accepting_all(&snapshot), snapshot }
    }

    /// How today's groups stand to it.
    pub(super) fn compared_with(&self, present: &Present) -> Earlier {
        self.with_growth(Comparison::new(&self.baseline, present).groups, present)
    }

    fn with_growth(&self, groups: Vec<Judgement>, present: &Present) -> Earlier {
        let has_added = groups.iter().any(Judgement::has_added);
        let growth = has_added.then(|| Growth::since(&self.snapshot, present.corpus, |_| true)).flatten();
        Earlier { groups, growth }
    }

    /// The project at each of the `bases`. With none, one state without files.
    pub fn at_each(project: &Project, repository: &Repository, bases: &[String]) -> Result<Vec<Self>, Error> {
        let at = |commit: Option<&String>| {
            let mut blobs = Vec::new();
            if let Some(commit) = commit {
                blobs = repository.files(commit)?;
                blobs.extend(repository.deleted_elsewhere(commit, project.files.settings.staged)?);
            }
            Ok(Self::new(&project.at_commit(repository, &blobs, |_| true)?, commit.cloned()))
        };
        (0..bases.len().max(1)).map(|position| at(bases.get(position))).collect()
    }
}

/// A copy is added, or has drifted, only if that is so against each of the `bases`. With none, all is new.
pub fn against(
    project: &Project,
    today: &Snapshot,
    repository: &Repository,
    bases: &[String],
    accepted: Option<&Baseline>,
) -> Result<Verdict, Error> {
    let states = Base::at_each(project, repository, bases)?;
    Ok(against_states(&project.files, today, &states, accepted, |_| false))
}

/// A copy that `was_failing` in these `states` stays added until the baseline accepts it.
pub fn against_states(
    files: &FileSet,
    today: &Snapshot,
    states: &[Base],
    accepted: Option<&Baseline>,
    was_failing: impl Fn(&Member) -> bool,
) -> Verdict {
    let (corpus, absence) = (&today.corpus, files.absence());
    let present = Present { corpus, groups: &today.groups, absence: &absence };
    let mut verdict = Verdict::default();
    let mut facts = Facts::new(today, &files.settings, accepted, &present);
    for (position, state @ Base { commit, snapshot: earlier, baseline }) in states.iter().enumerate() {
        if let Some(commit) = commit {
            warn_of_faults(earlier, today, commit, &mut verdict.warnings);
        }
        let is_same = |(now, then): (&Arc<SourceFile>, _)| Arc::ptr_eq(now, then);
        verdict.is_unchanged |= corpus.files.len() == earlier.corpus.files.len()
            && corpus.files.iter().zip(&earlier.corpus.files).all(is_same);
        let Comparison { groups, drifted, resolved, .. } = Comparison::new(baseline, &present);
        facts.earlier.push(state.with_growth(groups, &present));
        let suppressions = added_suppressions(corpus, &suppressions_of(&earlier.corpus));
        if position == 0 {
            verdict.new_suppressions = suppressions;
            let traced = |drift| TracedDrift::new(drift, corpus, &[&earlier.corpus]);
            verdict.drifted = drifted.into_iter().map(traced).collect();
            verdict.resolved = resolved.into_iter().map(|group| baseline.groups()[group].clone()).collect();
        } else {
            verdict.new_suppressions.retain(|place| suppressions.contains(place));
            verdict.drifted.retain(|TracedDrift { drift, .. }| {
                drift.edits.iter().any(|edit| {
                    Entry::new(corpus, &edit.member).find_in(&earlier.corpus, drift.scope).is_none()
                })
            });
        }
    }
    if let Some(accepted) = accepted {
        let comparison = Comparison::new(accepted, &present);
        for (position, (group, listed)) in today.groups.iter().zip(&comparison.groups).enumerate() {
            let still_fails =
                |&copy: &usize| listed.members[copy].is_added && was_failing(&group.members[copy]);
            let failing = (0..group.members.len()).filter(still_fails);
            facts.blame.added.extend(failing.map(|copy| (position, copy)));
        }
        verdict.drifted.retain(|TracedDrift { drift, .. }| {
            !drift.edits.iter().all(|edit| comparison.accepts_as_is(&present, &edit.member))
        });
        verdict.prunable = comparison.prunable(&present);
        facts.listed = Some(comparison.groups);
    }
    facts.conclude(verdict)
}

/// Code that the base revision has and that cannot be read there looks new.
fn warn_of_faults(
    Snapshot { corpus, omitted, .. }: &Snapshot,
    today: &Snapshot,
    commit: &str,
    warnings: &mut Vec<Warning>,
) {
    let lost_code = |warning: &Warning| {
        corpus.find(&warning.path).is_none_or(|file| corpus.files[file].summary.is_incomplete)
    };
    let is_repeated = |warning: &Warning| {
        today
            .omitted
            .warnings
            .iter()
            .any(|now| (&now.path, &now.message) == (&warning.path, &warning.message))
    };
    for warning in omitted.warnings.iter().filter(|warning| lost_code(warning) && !is_repeated(warning)) {
        let message = format!(
            "copies in this file may count as new, because the base revision {commit:.12} has a fault at line {}. A scan of that revision says: {}",
            warning.line, warning.message
        );
        warnings.push(Warning { line: 1, message, ..warning.clone() });
    }
}
