//! Groups of whole functions. Equal fingerprints form buckets, and buckets that are near each other form stars.
//!
//! Every member of a star is near its centre. If A is near B and B is near C, but A is not near C, then A and C
//! share a group only if B is its centre. So chains of small edits do not grow into one huge group.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::index::Index;
use crate::detect::{Corpus, Detection, FunctionId, Group, Member, Scope};
use crate::fingerprint::{Fingerprint, Unit, mix};

/// The data-flow fingerprints of the functions that may be reordered copies.
pub type FlowFingerprints = rustc_hash::FxHashMap<FunctionId, Fingerprint>;

fn candidates(corpus: &Corpus, detection: &Detection) -> impl Iterator<Item = FunctionId> {
    corpus.ids().filter(|&id| {
        corpus.function(id).size >= detection.min_size.max(1) && !corpus.function(id).is_module()
    })
}

/// The sets of functions that have the same units, and yet are not written alike.
pub fn permuted(corpus: &Corpus, detection: &Detection) -> Vec<Vec<FunctionId>> {
    let unordered = |id: FunctionId, of: fn(&Unit) -> u32| {
        let units = corpus.function(id).units.iter();
        units.fold(0u64, |sum, unit| sum.wrapping_add(mix(mix(0, of(unit).into()), 0)))
    };
    let key =
        |id| (detection.compared_language(corpus.file(id).language), unordered(id, |unit| unit.shape), id);
    let mut keyed = Vec::from_iter(candidates(corpus, detection).map(key));
    keyed.sort_unstable();
    let differs = |one: FunctionId, other: FunctionId| {
        let wordings = |id: FunctionId| corpus.function(id).units.iter().map(|unit| unit.wording);
        // Arms that differ only in their literals can change places under one fingerprint.
        corpus.function(one).fingerprint != corpus.function(other).fingerprint
            || (unordered(one, |unit| unit.wording) == unordered(other, |unit| unit.wording)
                && !wordings(one).eq(wordings(other)))
    };
    let sets = keyed
        .chunk_by(|left, right| (left.0, left.1) == (right.0, right.1))
        .filter(|set| set[1..].iter().any(|other| differs(set[0].2, other.2)));
    sets.map(|set| set.iter().map(|&(.., id)| id).collect()).collect()
}

pub fn groups(corpus: &Corpus, detection: &Detection, sorted: &FlowFingerprints) -> Vec<Group> {
    let key = |id: FunctionId| sorted.get(&id).copied().unwrap_or(corpus.function(id).fingerprint);
    let keyed = candidates(corpus, detection)
        .map(|id| (detection.compared_language(corpus.file(id).language), key(id), id));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable();
    let mut groups = Vec::new();
    for family in keyed.chunk_by(|left, right| left.0 == right.0) {
        let buckets = family.chunk_by(|left, right| left.1 == right.1);
        let mut buckets: Vec<Vec<FunctionId>> =
            buckets.map(|bucket| bucket.iter().map(|&(.., id)| id).collect()).collect();
        // The order decides the centres, and must not depend on paths.
        buckets.sort_by_key(|bucket| Reverse((bucket.len(), corpus.function(bucket[0]).size)));
        let units: Vec<_> = buckets.iter().map(|bucket| &corpus.function(bucket[0]).units[..]).collect();
        let stars = stars(&Index::new(&units, *detection), &buckets, &nested_pairs(corpus, &buckets));
        for (centre, star) in stars.iter().enumerate() {
            let Some(leaves) = star else { continue };
            let members_of = |&(bucket, similarity): &(usize, f64)| {
                buckets[bucket].iter().map(move |&id| Member { similarity, ..Member::whole(corpus, id) })
            };
            let mut members: Vec<Member> =
                [(centre, 1.0)].iter().chain(leaves).flat_map(members_of).collect();
            let centre = members[0].function;
            members.sort_by_key(|member| member.function);
            members.dedup_by(|inner, outer| corpus.are_nested(inner.function, outer.function));
            members.sort_by_key(|member| member.function != centre);
            if members.len() == 2 {
                members.sort_by_key(|member| member.function);
                (members[0].similarity, members[1].similarity) =
                    (1.0, members[0].similarity.min(members[1].similarity));
            }

            groups.extend((members.len() > 1).then_some(Group::new(Scope::Function, members)));
        }
    }
    groups
}

/// The pairs of buckets of which one holds a part of the other. A function is no copy of its part.
fn nested_pairs(corpus: &Corpus, buckets: &[Vec<FunctionId>]) -> FxHashSet<(usize, usize)> {
    let all = buckets.iter().enumerate().flat_map(|(bucket, ids)| ids.iter().map(move |&id| (id, bucket)));
    let mut all = Vec::from_iter(all);
    all.sort_unstable();
    let mut pairs = FxHashSet::default();
    for (position, &(outer, one)) in all.iter().enumerate() {
        let inside = all[position + 1..].iter().take_while(|&&(inner, _)| corpus.are_nested(outer, inner));
        pairs.extend(inside.flat_map(|&(_, other)| [(one, other), (other, one)]));
    }
    pairs
}

/// For each bucket that is the centre of a star, its leaves with their similarity.
fn stars(
    index: &Index,
    buckets: &[Vec<FunctionId>],
    nested: &FxHashSet<(usize, usize)>,
) -> Vec<Option<Vec<(usize, f64)>>> {
    let mut stars: Vec<Option<Vec<(usize, f64)>>> = vec![None; buckets.len()];
    let mut centre_of: Vec<Option<usize>> = vec![None; buckets.len()];
    // A bucket that is taken is never asked for its partners, which keeps large families linear.
    for bucket in 0..buckets.len() {
        if centre_of[bucket].is_none() {
            let is_free = |other: usize| {
                other > bucket && centre_of[other].is_none() && !nested.contains(&(bucket, other))
            };
            let leaves = Vec::from_iter(index.partners(bucket, is_free));
            leaves.iter().for_each(|&(leaf, _)| centre_of[leaf] = Some(bucket));
            stars[bucket] = Some(leaves);
        }
    }
    // A function whose partners were all taken by others must still be in a group.
    let was_leaf: Vec<bool> = centre_of.iter().map(Option::is_some).collect();
    for lone in (0..buckets.len()).filter(|&bucket| buckets[bucket].len() == 1) {
        if !stars[lone].as_ref().is_some_and(Vec::is_empty) {
            continue;
        }
        let may_join = |other: usize| was_leaf[other] && !nested.contains(&(lone, other));
        let Some((partner, similarity)) = index.partners(lone, may_join).next() else { continue };
        let mut leaves = stars[partner].take().unwrap_or_default();
        if let Some(old) = centre_of[partner].take()
            && let Some(siblings) = &mut stars[old]
            && let Some(position) = siblings.iter().position(|&(leaf, _)| leaf == partner)
        {
            let (_, to_old) = siblings.remove(position);
            if siblings.is_empty() {
                leaves.push((old, to_old));
                (stars[old], centre_of[old]) = (None, Some(partner));
            }
        }
        leaves.push((lone, similarity));
        (stars[lone], centre_of[lone], stars[partner]) = (None, Some(partner), Some(leaves));
    }
    stars
}
