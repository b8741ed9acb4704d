//! `explain`: one group's copies side by side, and how to merge them.

use super::choose_groups::{by_id, unknown_id};
use crate::error::{Error, ErrorKind};
use crate::report::{Explanation, Merging, Report};

/// What `show` makes of the explanation of the group whose id starts with what the user wrote.
pub fn explained<T>(
    report: &Report,
    written: &str,
    show: impl FnOnce(&Explanation) -> T,
) -> Result<T, Error> {
    let mut known = Vec::new();
    for (group, found) in report.groups_as_found() {
        known.push((group.id.clone(), (found, group.members.clone())));
    }
    // A group whose copies have parted is known by the id that it has in the baseline.
    for (drift, found) in report.drifted.iter().zip(&report.sources.drifted) {
        if report.groups.iter().all(|group| group.id != drift.id) {
            known.push((drift.id.clone(), (found, drift.copies().cloned().collect())));
        }
    }
    let (id, (found, members)) = by_id(&known, written)?.ok_or_else(|| unknown_id(written))?;
    let workspace = report.sources.workspace();
    let explanation =
        Explanation::new(&Merging::new(&report.sources, &workspace, [*found]), id, found, members);
    let explanation = explanation
        .ok_or_else(|| ErrorKind::Input.because("the copies could not be read again; run with --no-cache"))?;
    Ok(show(&explanation))
}
