//! Runs the searches for functions and for blocks, and joins their results.

use std::collections::BTreeSet;

use super::corpus::{Corpus, FunctionId};
use super::detection::Detection;
use super::functions::{FlowFingerprints, permuted};
use super::group::Group;
use super::{blocks, functions, selection};

pub fn detect(corpus: &Corpus, detection: &Detection, sorted: &FlowFingerprints) -> Vec<Group> {
    use rayon::prelude::*;
    let (groups, repeats) =
        rayon::join(|| functions::groups(corpus, detection, sorted), || blocks::repeats(corpus, detection));
    let mut groups = selection::select(corpus, groups, repeats, detection);
    groups.par_iter_mut().for_each(|group| group.kind = group.classify(corpus));
    groups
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
        .collect()
}
