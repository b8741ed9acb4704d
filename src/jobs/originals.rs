//! Asks git which copy of a new group is the original.

use std::collections::BTreeSet;
use std::path::Path;

use crate::baseline;
use crate::baseline::{Comparison, Status};
use crate::project::{Project, Snapshot};
use crate::source::Repository;

/// A baseline does not know code that had no copy, so both sides of a paste look added to it.
/// Git can often tell which is the original. That changes no status.
pub fn find_originals(
    project: &Project,
    snapshot: &Snapshot,
    comparison: &mut Comparison,
    baseline: &Path,
) -> Option<()> {
    let corpus = &snapshot.corpus;
    let groups = snapshot.groups.iter().zip(&mut comparison.groups);
    let mut unclear: Vec<_> = groups
        .filter(|(_, judgement)| {
            judgement.status == Status::New && judgement.members.iter().all(|member| member.is_added)
        })
        .collect();
    unclear.first()?;
    let repository = Repository::open(&project.files.root.folder).ok()?;
    let accepted_at = repository.last_change(&baseline.canonicalize().ok()?);
    for commit in accepted_at.iter().map(String::as_str).chain(["HEAD^", "HEAD"]) {
        let paths: BTreeSet<&str> = unclear
            .iter()
            .flat_map(|(group, _)| &group.members)
            .map(|member| corpus.file(member.function).path.as_str())
            .collect();
        paths.first()?;
        let Ok(earlier) = project
            .at_commit(&repository, commit, |path| paths.contains(path))
            .map(|earlier| earlier.corpus().0)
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
