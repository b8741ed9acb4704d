//! What a change accepts by altering the baseline. Such a copy passes, so a reviewer is told of it.

use std::collections::BTreeMap;

use super::baseline_file::baseline_path;
use crate::baseline::Baseline;
use crate::project::FileSet;
use crate::report::NewlyAccepted;

/// A baseline that lies outside the project, or that git ignores, is no part of the change.
pub fn newly_accepted(files: &FileSet, stored: &Baseline, bases: &[String]) -> Vec<NewlyAccepted> {
    let located = files.checkout.as_ref().zip(files.root.locate(&baseline_path(files)));
    let Some((checkout, name)) = located.filter(|(checkout, name)| checkout.ignores(name) != Some(true))
    else {
        return Vec::new();
    };
    let at =
        |base: &String| Baseline::from_bytes(Ok(checkout.repository.text_at(base, &name)?.into_bytes())).ok();
    let earlier = Vec::from_iter(bases.iter().filter_map(at));
    // A group that is accepted as a pattern too counts once.
    let added = BTreeMap::from_iter(stored.accepted_since(&earlier).map(|group| (&group.id, &group.reason)));
    added.into_iter().map(|(id, reason)| NewlyAccepted { id: id.clone(), reason: reason.clone() }).collect()
}
