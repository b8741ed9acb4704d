//! Compares with the baseline file.

use std::collections::BTreeSet;

use super::edits::TracedDrift;
use super::history::History;
use super::rules::{Earlier, Facts};
use super::selection::{add_older_code, has_new_group};
use super::suppressions::{CommentPlace, added_suppressions, suppressions_of};
use super::verdict::{Doubt, Verdict};
use crate::baseline::{Baseline, Comparison, Drift, Entry, Present};
use crate::detect::Corpus;
use crate::error::{Error, Warning};
use crate::project::{Project, Snapshot};
use crate::source::git::{Checkout, Repository};

/// `path` is the baseline's, from the root, if it lies below that.
pub fn with_stored(project: &Project, today: &Snapshot, stored: &Baseline, path: Option<&str>) -> Verdict {
    let (files, corpus, absence) = (&project.files, &today.corpus, project.files.absence());
    let present = Present { corpus, groups: &today.groups, absence: &absence };
    let comparison = Comparison::new(stored, &present);
    let mut verdict = Verdict { prunable: comparison.prunable(&present), ..Verdict::default() };
    let Comparison { groups, drifted, resolved, .. } = comparison;
    verdict.resolved = resolved.into_iter().map(|group| stored.groups()[group].clone()).collect();
    let mut facts = Facts::new(today, &files.settings, Some(stored), &present);
    facts.earlier.push(Earlier { groups, growth: None });
    let mut states = None;
    let mut knows_old_code = !stored.is_selection();
    if let Some(listed) = stored.suppressions() {
        let listed = Vec::from_iter(listed.iter().map(|(path, code)| (path.as_str(), code)));
        verdict.new_suppressions = added_suppressions(corpus, &listed);
    }
    if let Some(checkout) = &files.checkout {
        let history = History { project, today, repository: &checkout.repository, stored, path };
        let mut warn = |message: String| verdict.warnings.push(Warning::of_project(message));
        // History is slow to search, so it is asked only about the groups that would fail without it.
        match history.blame(&facts.rulings(), &facts.earlier[0].groups) {
            Ok((blame, advice)) => {
                facts.blame = blame;
                advice.map(str::to_owned).into_iter().for_each(&mut warn);
            }
            Err(error) => warn(format!(
                "the baseline alone decides what is new, because history cannot be read: {error}"
            )),
        }
        match add_older_code(&history, &present, &mut facts) {
            Ok(is_added) => knows_old_code |= is_added,
            Err(error) => warn(format!("the code from before the baseline cannot be read: {error}")),
        }
        match earlier_states(project, today, checkout, &drifted, path) {
            Ok(found) => states = found,
            Err(error) => warn(format!("drifts are shown without their old text, because {error}")),
        }
        match suppressions_of_latest_change(project, corpus, &checkout.repository) {
            Ok(added) => verdict.new_suppressions.extend(added),
            Err(error) => {
                warn(format!("the baseline alone says which suppressions are new, because {error}"))
            }
        }
    }
    if !knows_old_code && has_new_group(&facts) {
        verdict.doubt = Some(Doubt::Selection);
        let message = format!("old copies may be marked as new, because {}", Doubt::Selection);
        verdict.warnings.push(Warning::of_project(message));
    }
    let part = |drift: Drift| {
        let Some([previous, accepted]) = &states else { return TracedDrift::new(drift, corpus, &[]) };
        let is_earlier = drift
            .edits
            .iter()
            .all(|edit| Entry::new(corpus, &edit.member).find_in(previous, drift.scope).is_some());
        TracedDrift { is_earlier, ..TracedDrift::new(drift, corpus, &[previous, accepted]) }
    };
    verdict.drifted = drifted.into_iter().map(part).collect();
    facts.conclude(verdict)
}

/// The commit that the latest change was made on, if the clone has it. The latest change is what has not been
/// committed or, if no source is in that state, the last commit.
fn before_latest_change(project: &Project, repository: &Repository) -> Result<Option<String>, Error> {
    let Some(head) = repository.commit("HEAD") else { return Ok(None) };
    let committed = repository.files(&head)?;
    let unchanged = committed.iter().filter(|blob| project.has_unchanged(blob));
    Ok(if unchanged.count() == project.paths().count() { repository.commit("HEAD^") } else { Some(head) })
}

/// There are none if git does not have the state before it.
fn suppressions_of_latest_change(
    project: &Project,
    today: &Corpus,
    repository: &Repository,
) -> Result<BTreeSet<CommentPlace>, Error> {
    if suppressions_of(today).is_empty() {
        return Ok(BTreeSet::new());
    }
    let Some(commit) = before_latest_change(project, repository)? else { return Ok(BTreeSet::new()) };
    let (earlier, _) = project.at_commit(repository, &repository.files(&commit)?, |_| true)?.corpus();
    Ok(added_suppressions(today, &suppressions_of(&earlier)))
}

/// The files of the drifted copies before the latest change, and when the baseline was last committed.
fn earlier_states(
    project: &Project,
    today: &Snapshot,
    checkout: &Checkout,
    drifted: &[Drift],
    baseline: Option<&str>,
) -> Result<Option<[Corpus; 2]>, Error> {
    let (repository, edits) = (&checkout.repository, drifted.iter().flat_map(|drift| &drift.edits));
    let paths: BTreeSet<&str> = edits
        .flat_map(|edit| [edit.record.path.as_str(), &today.corpus.file(edit.member.function).path])
        .collect();
    let Some(head) = paths.first().and_then(|_| repository.commit("HEAD")) else { return Ok(None) };
    let previous = before_latest_change(project, repository)?;
    let accepted = baseline.map(|path| repository.last_change(&head, &[], [path])).transpose()?.flatten();
    let state = |commit: Option<String>| -> Result<Corpus, Error> {
        let blobs = commit.map(|commit| repository.files(&commit)).transpose()?.unwrap_or_default();
        Ok(project.at_commit(repository, &blobs, |path| paths.contains(path))?.corpus().0)
    };
    Ok(Some([state(previous)?, state(accepted.or(Some(head)))?]))
}
