//! The model: how likely two places are to be copies, and to be worth acting on.
//!
//! It is two logistic regressions over the same features. `comparison` gives those of the code itself, `context`
//! those of where it stands, and `statistics` those of how common its words are in the project.
//! docs/internals/detection.md has the method, and `bench/model.py` fits the weights.
//!
//! All arithmetic is that of IEEE 754 in a fixed order, or `libm`'s, so every platform gives the same scores.

mod comparison;
mod context;
mod scale;
mod statistics;
mod subsequence;
mod weights;

pub use comparison::{Comparer, Comparison};
pub use statistics::Statistics;

use super::corpus::Corpus;
use super::place::Place;

/// What the model reads, in the order of its weights.
pub struct Features {
    code: [f32; comparison::FEATURES.len()],
    context: [f32; context::FEATURES.len()],
    statistics: [f32; statistics::FEATURES.len()],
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
        Self {
            code: comparison.features,
            context: context::features(corpus, places, shares),
            statistics: statistics.features(corpus, places, shares == [1.0; 2], comparison),
        }
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        comparison::FEATURES.into_iter().chain(context::FEATURES).chain(statistics::FEATURES)
    }

    pub fn values(&self) -> impl Iterator<Item = f32> {
        self.code.into_iter().chain(self.context).chain(self.statistics)
    }

    pub fn score(&self) -> Score {
        let mut sums = weights::BASE;
        for (value, (_, weights)) in self.values().zip(weights::WEIGHTS) {
            sums = [sums[0] + value * weights[0], sums[1] + value * weights[1]];
        }
        let [confidence, worth] = sums.map(|sum| 1.0 / (1.0 + f64::from(libm::expf(-sum))));
        Score { confidence, worth: worth.min(confidence) }
    }
}

#[test]
fn the_weights_are_those_of_these_features() {
    assert!(Features::names().eq(weights::WEIGHTS.map(|(name, _)| name)), "run bench/model.py");
}
