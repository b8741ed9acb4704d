//! The search by hashes: whole functions, and blocks whose statements kept their shape.
//!
//! Its groups are the result at the sensitivity `low`, and candidates at the others. They must never change, since
//! they are all that this release and the baseline of an earlier one are sure to agree on.

mod blocks;
mod functions;
mod idioms;
mod index;
mod selection;
mod similarity;

use rayon::prelude::*;

pub use blocks::run_at;
pub use functions::{FlowFingerprints, permuted};
pub use similarity::{MOST_ALIKE, align, weight};

use super::{Corpus, Detection, FunctionId, Group};
use crate::fingerprint::size_of;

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

/// Every function that has a partner, or holds a run that is repeated.
pub fn involved(corpus: &Corpus, detection: &Detection) -> Vec<FunctionId> {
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
