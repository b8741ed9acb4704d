//! What the surroundings of two places say of them. Paths play no part, so moving a file changes no score.

use crate::detect::corpus::Corpus;
use crate::detect::place::Place;

pub const FEATURES: [&str; 2] = ["top-level code", "share of their functions"];

/// `shares` say how much of its function each place is.
pub fn features(corpus: &Corpus, places: [&Place; 2], shares: [f64; 2]) -> [f32; FEATURES.len()] {
    let is_top_level = places.iter().any(|place| corpus.function(place.owner).is_module());
    [is_top_level.into(), (shares[0] as f32 + shares[1] as f32) / 2.0]
}
