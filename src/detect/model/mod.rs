//! The model: how likely two places are to be copies, and to be worth acting on.
//!
//! It is two logistic regressions over the same features. `comparison` gives those of the code itself, `context`
//! those of where it stands, and `statistics` those of how common its words are in the project.
//! Places that are compared by their tokens have `passages` for the first two, and weights of their own.
//! docs/internals/detection.md has the method, and `bench/model.py` fits the weights.
//!
//! All arithmetic is that of IEEE 754 in a fixed order, or `libm`'s, so every platform gives the same scores.

mod comparison;
mod context;
mod passages;
mod scale;
mod statistics;
mod subsequence;
mod token_weights;
mod weights;

pub use comparison::{Comparer, Comparison};
pub use statistics::Statistics;

use super::corpus::Corpus;
use super::group::MatchedBy;
use super::place::Place;

/// What the model reads, in the order of its weights.
pub struct Features {
    matched_by: MatchedBy,
    pub values: Vec<f32>,
}

/// Both are from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// How likely the places are the same logic, so that a fix to one is due in the other.
    pub confidence: f64,
    /// How likely a maintainer would merge them, or ask for that in a review.
    pub worth: f64,
}

impl Features {
    pub fn new(
        corpus: &Corpus,
        statistics: &Statistics,
        places: [&Place; 2],
        comparison: &Comparison,
    ) -> Self {
        let shares = places.map(|place| place.share_of(corpus, place.function(corpus)));
        let of_project = statistics.features(corpus, places, shares == [1.0; 2], comparison);
        match corpus.function(places[0].owner).passage {
            Some(passage) => Self {
                matched_by: MatchedBy::Tokens,
                values: passages::features(corpus, passage.kind, places, comparison, of_project).to_vec(),
            },
            None => Self {
                matched_by: MatchedBy::Graph,
                values: [&comparison.features[..], &context::features(corpus, places, shares), &of_project]
                    .concat(),
            },
        }
    }

    pub fn names(matched_by: MatchedBy) -> Vec<&'static str> {
        match matched_by {
            MatchedBy::Graph => {
                [&comparison::FEATURES[..], &context::FEATURES, &statistics::FEATURES].concat()
            }
            MatchedBy::Tokens => passages::FEATURES.to_vec(),
        }
    }

    pub fn score(&self) -> Score {
        let (mut sums, weights) = base_and_weights(self.matched_by);
        for (value, (_, weights)) in self.values.iter().zip(weights) {
            sums = [sums[0] + value * weights[0], sums[1] + value * weights[1]];
        }
        let [confidence, worth] = sums.map(|sum| 1.0 / (1.0 + f64::from(libm::expf(-sum))));
        Score { confidence, worth: worth.min(confidence) }
    }
}

fn base_and_weights(matched_by: MatchedBy) -> ([f32; 2], &'static [(&'static str, [f32; 2])]) {
    match matched_by {
        MatchedBy::Graph => (weights::BASE, &weights::WEIGHTS),
        MatchedBy::Tokens => (token_weights::BASE, &token_weights::WEIGHTS),
    }
}

#[test]
fn the_weights_are_those_of_these_features() {
    for matched_by in [MatchedBy::Graph, MatchedBy::Tokens] {
        let weighted = Vec::from_iter(base_and_weights(matched_by).1.iter().map(|(name, _)| *name));
        assert_eq!(Features::names(matched_by), weighted, "run bench/model.py");
    }
}
