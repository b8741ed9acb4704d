//! Runs the searches, and joins their results.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::aligned::{LastSearches, links};
use super::consolidate::consolidate;
use super::corpus::{Corpus, FunctionId};
use super::detection::Detection;
use super::functions::{FlowFingerprints, permuted};
use super::group::{Group, Member};
use super::{blocks, functions, selection};
use crate::cache::Cache;
use crate::fingerprint::{Sensitivity, size_of};

/// The groups that hashes find: of functions, and of blocks whose statements kept their shape. At the
/// sensitivity `low` there are no others.
pub fn hashed_groups(corpus: &Corpus, detection: &Detection, sorted: &FlowFingerprints) -> Vec<Group> {
    let (groups, repeats) =
        rayon::join(|| functions::groups(corpus, detection, sorted), || blocks::repeats(corpus, detection));
    let mut groups = selection::select(corpus, groups, repeats, detection);
    groups.par_iter_mut().for_each(|group| {
        group.kind = group.classify(corpus);
        group.size = group.members.iter().map(|member| size_of(member.units(corpus))).min().unwrap_or(0);
    });
    groups
}

/// The `hashed` groups together with the aligned copies, as one group for each duplication. No two copies
/// of a `stricter` group are parted.
pub fn all_groups(
    corpus: &Corpus,
    detection: &Detection,
    hashed: &[Group],
    stricter: &[Group],
    cache: &Cache,
    memory: Option<&LastSearches>,
) -> Vec<Group> {
    if detection.sensitivity == Sensitivity::Low {
        return hashed.to_vec();
    }
    let links = links(corpus, detection, cache, memory);
    consolidate(corpus, detection, hashed, stricter, links)
}

/// Every function that has a partner, or holds a run that is repeated.
pub fn involved(corpus: &Corpus, detection: &Detection) -> BTreeSet<FunctionId> {
    let (groups, repeats) = rayon::join(
        || functions::groups(corpus, detection, &FlowFingerprints::default()),
        || blocks::repeats(corpus, detection),
    );
    let whole = groups.iter().flat_map(|group| &group.members).map(|member| member.function);
    whole
        .chain(permuted(corpus, detection).into_iter().flatten())
        .chain(repeats.iter().flat_map(|repeat| &repeat.starts).map(|start| start.function))
        .chain(
            links(corpus, detection, &Cache::new(None), None)
                .into_iter()
                .flat_map(|link| link.places)
                .flat_map(|place| {
                    let span = corpus.function(place.function).steps.span(place.steps);
                    Member::aligned(corpus, place.function, span).map(|member| member.function)
                }),
        )
        .collect()
}
