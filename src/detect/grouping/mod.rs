//! Makes tight groups of pairs: each copy of a group resembles each other one.
//!
//! Pairs are taken best first. Where a place of one is a copy that is already known, the other place joins that
//! copy's group if it resembles all of it. If it does not, the pair is a group of its own, unless other groups
//! already show both of its places. So forty handlers that are each a little like the next stay apart, and the
//! two of them that were pasted are a pair.

mod cluster;
mod describe;
mod grouper;

use std::cmp::Reverse;

use rayon::prelude::*;

use super::group::Group;
use super::judge::{Judge, Pair};
use super::place::Place;

/// `least` is the confidence that all the pairs have.
pub fn groups(judge: &Judge, mut pairs: Vec<Pair>, least: f64) -> Vec<Group> {
    let corpus = judge.corpus;
    // The likely pairs are grouped first and among themselves, so that a lower bar only adds to their groups.
    let usual = judge.detection.likely_confidence();
    pairs.par_sort_by_cached_key(|pair| {
        let owners = pair.places.each_ref().map(|place| place.owner);
        let words = f64::from(pair.matched) * f64::from(pair.matched_share * pair.matched_share);
        // The code breaks ties, so that the order does not depend on paths.
        let content =
            |place: &Place| (corpus.function(place.owner).steps.digest, place.steps.start, place.steps.end);
        (
            pair.score.confidence < usual,
            owners.iter().any(|&owner| corpus.is_frozen(owner)),
            owners.iter().any(|&owner| corpus.in_tests(owner)),
            Reverse((words * pair.score.confidence).to_bits()),
            pair.places.each_ref().map(content),
        )
    });
    let mut grouper = grouper::Grouper::new(judge);
    for pair in &pairs {
        grouper.add(pair, if pair.score.confidence < usual { least } else { usual });
    }
    describe::groups(judge, grouper.into_clusters())
}
