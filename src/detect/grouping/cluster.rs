//! A group while it is being made.

use crate::detect::judge::{Judge, Pair};
use crate::detect::model::Score;
use crate::detect::place::Place;

/// How many differently worded copies of a cluster a newcomer is compared with. It keeps large groups linear.
const MOST_SAMPLES: usize = 16;
/// How much less similar than a cluster's closest pair its other pairs may be.
const MOST_LOOSENING: f64 = 0.12;

#[derive(Clone)]
pub struct Occurrence {
    pub place: Place,
    /// A group that was made earlier shows most of it.
    pub is_shown: bool,
    /// As the pair that brought it in is, which is the first and so the best that has it.
    pub is_marginal: bool,
}

/// The pairs that were judged within a cluster, added up.
#[derive(Clone, Copy)]
pub struct Tally {
    pairs: f64,
    confidence: f64,
    worth: f64,
    /// The least of any pair.
    pub similarity: f64,
    /// The greatest of any pair, as `size` is.
    closest: f64,
    pub size: u32,
}

impl Tally {
    pub const EMPTY: Self =
        Self { pairs: 0.0, confidence: 0.0, worth: 0.0, similarity: 1.0, closest: 0.0, size: 0 };

    pub fn of(pair: &Pair) -> Self {
        let Pair { similarity, size, score, .. } = *pair;
        let Score { confidence, worth } = score;
        Self { pairs: 1.0, confidence, worth, similarity, closest: similarity, size }
    }

    pub fn add(&mut self, other: Self) {
        self.pairs += other.pairs;
        self.confidence += other.confidence;
        self.worth += other.worth;
        self.similarity = self.similarity.min(other.similarity);
        self.closest = self.closest.max(other.closest);
        self.size = self.size.max(other.size);
    }

    /// Whether these further pairs would leave the cluster about as tight. If not, they would hide its close copies.
    pub fn is_as_tight_with(&self, further: Self) -> bool {
        further.similarity >= self.closest - MOST_LOOSENING
    }

    pub fn mean_confidence(&self) -> f64 {
        self.confidence / self.pairs
    }

    pub fn mean_worth(&self) -> f64 {
        self.worth / self.pairs
    }
}

pub struct Cluster {
    /// Positions among the grouper's copies. Empty once it has joined another.
    pub copies: Vec<usize>,
    /// The places that stand for all its copies.
    pub samples: Vec<Place>,
    pub tally: Tally,
    /// It has a copy in frozen code. Such a copy joins no cluster of live code.
    pub is_frozen: bool,
}

impl Cluster {
    pub fn new(tally: Tally, is_frozen: bool) -> Self {
        Self { copies: Vec::new(), samples: Vec::new(), tally, is_frozen }
    }

    pub fn add_sample(&mut self, judge: &Judge, place: &Place) {
        if self.samples.len() < MOST_SAMPLES
            && self.samples.iter().all(|known| known.tokens(judge.corpus).ne(place.tokens(judge.corpus)))
        {
            self.samples.push(place.clone());
        }
    }
}
