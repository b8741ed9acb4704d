//! Runs the stages: candidates, the model, and the grouper.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::aligned::{LastSearches, links};
use super::corpus::{Corpus, FunctionId};
use super::detection::Detection;
use super::group::{Group, GroupKind, Scope};
use super::judge::{Judge, Pair};
use super::model::{Comparer, Statistics};
use super::place::Place;
use super::shown::without_shown_passages;
use super::{grouping, hashed};
use crate::cache::Cache;

/// Each member of a group that hashes found is paired with this many of those after it.
const HASHED_PARTNERS: usize = 3;

pub struct Search<'a> {
    pub corpus: &'a Corpus,
    pub detection: Detection,
    /// `None` for that of the sensitivity.
    pub min_confidence: Option<f64>,
    pub cache: &'a Cache,
    pub memory: Option<&'a LastSearches>,
}

impl Search<'_> {
    /// One group for each duplication.
    pub fn groups(&self, hashed: &[Group], statistics: Statistics) -> Vec<Group> {
        let Self { corpus, detection, .. } = *self;
        let judge = Judge::new(corpus, detection, statistics, hashed);
        let asked = self.min_confidence.unwrap_or(detection.usual_confidence());
        let mut groups = if detection.is_low() {
            hashed
                .par_iter()
                .map_init(Comparer::default, |comparer, group| scored(&judge, group, comparer))
                .collect()
        } else {
            // A higher bar only leaves groups out, so that the others keep their copies and their ids.
            let least = asked.min(detection.usual_confidence());
            grouping::groups(&judge, self.pairs(&judge, hashed, least), least)
        };
        let allows_near = detection.similarity <= hashed::MOST_ALIKE;
        groups.retain(|group| group.confidence >= asked && (allows_near || group.kind != GroupKind::Near));
        without_shown_passages(corpus, groups)
    }

    /// The candidates of both searches that are at least this likely to be copies.
    fn pairs(&self, judge: &Judge, hashed: &[Group], confidence: f64) -> Vec<Pair> {
        let links = links(self.corpus, &self.detection, self.cache, self.memory);
        let aligned = links.par_iter().flat_map_iter(|link| {
            link.matches.iter().map(|found| {
                let place =
                    |side: usize| Place::new(self.corpus, link.functions[side], found.ranges[side].clone());
                judge.compared_pair([place(0), place(1)], &found.comparison)
            })
        });
        let by_hashes = hashed.par_iter().flat_map_iter(|group| neighbours(self.corpus, group));
        let by_hashes =
            by_hashes.map_init(Comparer::default, |comparer, places| judge.pair(places, comparer));
        aligned.chain(by_hashes).filter(|pair| judge.admits(pair, confidence)).collect()
    }
}

/// Pairs each member with those whose words are most like its own, which keeps the work linear.
fn neighbours(corpus: &Corpus, group: &Group) -> Vec<[Place; 2]> {
    let mut places = Vec::from_iter(group.members.iter().filter_map(|member| Place::of(corpus, member)));
    places.sort_by(|one, other| one.tokens(corpus).cmp(other.tokens(corpus)));
    let with_later = |(position, one): (usize, &Place)| {
        let later = places[position + 1..].iter().take(HASHED_PARTNERS);
        // Where a function repeats with a period, hashes cut it at every point. The aligned search finds the period.
        let later = later.filter(|other| group.scope == Scope::Function || other.owner != one.owner);
        Vec::from_iter(later.map(|other| [one.clone(), other.clone()]))
    };
    places.iter().enumerate().flat_map(with_later).collect()
}

/// A group of the sensitivity `low`, where the model only describes what hashes have decided.
fn scored(judge: &Judge, group: &Group, comparer: &mut Comparer) -> Group {
    let pairs = neighbours(judge.corpus, group);
    let count = pairs.len().max(1) as f64;
    let mut scored = group.clone();
    for score in pairs.into_iter().map(|places| judge.pair(places, comparer).score) {
        scored.confidence += score.confidence / count;
        scored.worth += score.worth / count;
    }
    scored
}

/// Every function that is in a candidate which some statistics could make a group of.
pub fn involved(corpus: &Corpus, detection: &Detection) -> BTreeSet<FunctionId> {
    let mut functions = BTreeSet::from_iter(hashed::involved(corpus, detection));
    if !detection.is_low() {
        let judge = Judge::new(corpus, *detection, Statistics::default(), &[]);
        let cache = Cache::new(None);
        let search =
            Search { corpus, detection: *detection, min_confidence: None, cache: &cache, memory: None };
        let places =
            search.pairs(&judge, &[], detection.usual_confidence()).into_iter().flat_map(|pair| pair.places);
        // Other settings may cut a copy elsewhere, and give it to a closure in it or to the function around it.
        for place in places {
            let span = place.span(corpus);
            let nested = corpus.ids_in(place.owner.file as usize).skip(place.owner.index as usize);
            let nested =
                nested.take_while(|&id| corpus.function(id).span.start < span.end || id == place.owner);
            let is_touched =
                |&id: &FunctionId| corpus.owner(id) == place.owner && corpus.function(id).span.overlaps(span);
            functions.extend(nested.filter(is_touched));
        }
    }
    functions
}
