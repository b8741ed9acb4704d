//! Judges any two places, whichever search proposed them.

use rustc_hash::FxHashMap;

use super::corpus::Corpus;
use super::detection::Detection;
use super::group::{Group, Member};
use super::model::{Comparer, Comparison, Features, Score, Statistics};
use super::place::Place;

/// The least confidence of a large copy that was plainly pasted.
const PLAIN_PASTE: f64 = 0.85;

/// Two whole functions of one name that share so many of their words are reported from this confidence on, and then have that one.
const NAMESAKES_SHARE: f32 = 0.9;
const NAMESAKES_BAR: f64 = 0.6;
const NAMESAKES: f64 = 0.81;

/// Two places, and what is known of them.
#[derive(Clone)]
pub struct Pair {
    pub places: [Place; 2],
    pub similarity: f64,
    pub size: u32,
    /// How many words they share.
    pub matched: u32,
    /// Those as a share of all.
    pub matched_share: f32,
    pub score: Score,
}

pub struct Judge<'a> {
    pub corpus: &'a Corpus,
    pub detection: Detection,
    statistics: Statistics,
    hashed: FxHashMap<Place, (&'a Group, &'a Member)>,
}

impl<'a> Judge<'a> {
    pub fn new(
        corpus: &'a Corpus,
        detection: Detection,
        statistics: Statistics,
        hashed: &'a [Group],
    ) -> Self {
        let members = hashed.iter().flat_map(|group| group.members.iter().map(move |member| (group, member)));
        let hashed = members.filter_map(|found| Some((Place::of(corpus, found.1)?, found))).collect();
        Self { corpus, detection, statistics, hashed }
    }

    /// The places as members of a group that hashes found, if one has them all.
    pub fn as_hashed<'p>(
        &self,
        mut places: impl Iterator<Item = &'p Place>,
    ) -> Option<(&'a Group, Vec<&'a Member>)> {
        let &(group, first) = self.hashed.get(places.next()?)?;
        let member =
            |place| self.hashed.get(place).filter(|found| std::ptr::eq(found.0, group)).map(|found| found.1);
        Some((group, [Some(first)].into_iter().chain(places.map(member)).collect::<Option<_>>()?))
    }

    pub fn compare(&self, places: [&Place; 2], comparer: &mut Comparer) -> Comparison {
        comparer.compare(places.map(|place| place.stretch(self.corpus)), self.detection.strictness)
    }

    pub fn features(&self, places: [&Place; 2], comparison: &Comparison) -> Features {
        Features::new(self.corpus, &self.statistics, places, comparison)
    }

    pub fn pair(&self, places: [Place; 2], comparer: &mut Comparer) -> Pair {
        let comparison = self.compare(places.each_ref(), comparer);
        self.compared_pair(places, &comparison)
    }

    pub fn compared_pair(&self, places: [Place; 2], comparison: &Comparison) -> Pair {
        let by_hashes = self.as_hashed(places.iter()).map_or(0.0, |(_, members)| {
            let is_equal = members[0].fingerprint == members[1].fingerprint;
            if is_equal { 1.0 } else { members[0].similarity * members[1].similarity }
        });
        // Hashes see through inverted branches and reordered statements, which words do not.
        let (matched, matched_share) = if by_hashes == 1.0 {
            (places[0].words.len().min(places[1].words.len()) as u32, 1.0)
        } else {
            (comparison.matched, comparison.matched_share)
        };
        let mut pair = Pair {
            similarity: comparison.similarity.max(by_hashes),
            size: comparison.size,
            matched,
            matched_share,
            score: self.features(places.each_ref(), comparison).score(),
            places,
        };
        if self.is_plain_paste(&pair, comparison) {
            pair.score.confidence = pair.score.confidence.max(PLAIN_PASTE);
        } else if pair.score.confidence >= NAMESAKES_BAR && self.are_namesakes(&pair, comparison) {
            pair.score.confidence = pair.score.confidence.max(NAMESAKES);
        }
        pair
    }

    /// A small function that was pasted with its name has too few words for the model to be sure of it.
    fn are_namesakes(&self, pair: &Pair, comparison: &Comparison) -> bool {
        let own_name = |place: &Place| {
            let function = self.corpus.function(place.owner);
            // A function that nothing names is called after its place, in angle brackets.
            let is_named = !function.name.ends_with('>');
            let is_whole = place.share_of(self.corpus, place.owner) == 1.0;
            (is_named && is_whole && !self.corpus.in_tests(place.owner)).then_some(function.steps.name)
        };
        let [one, other] = &pair.places;
        comparison.spelled_share >= NAMESAKES_SHARE
            && own_name(one).is_some_and(|name| own_name(other) == Some(name))
    }

    /// The model goes by rarity, which says little of passages that are wholly the same, or of functions in test code.
    /// Tests repeat their words everywhere, and it was not fitted to any.
    fn is_plain_paste(&self, pair: &Pair, comparison: &Comparison) -> bool {
        let is_plain = |place: &Place| {
            let owner = self.corpus.function(place.owner);
            match owner.passage {
                Some(_) => place.words.len() == owner.steps.words.len(),
                None => self.corpus.in_tests(place.owner),
            }
        };
        comparison.similarity == 1.0 && self.is_large(pair) && pair.places.iter().all(is_plain)
    }

    fn is_of_passages(&self, pair: &Pair) -> bool {
        self.corpus.function(pair.places[0].owner).passage.is_some()
    }

    fn is_large(&self, pair: &Pair) -> bool {
        // The words of a passage count half towards its size, and a paste of so many is as sure as any.
        self.detection.is_large(if self.is_of_passages(pair) {
            pair.size.saturating_mul(2)
        } else {
            pair.size
        })
    }

    pub fn is_marginal(&self, pair: &Pair) -> bool {
        let is_sure = pair.similarity == 1.0 && self.is_large(pair);
        !is_sure && self.detection.is_marginal(pair.score.worth)
    }

    /// Whether a pair is large enough and alike enough for the settings, and at least this likely to be a copy.
    pub fn admits(&self, pair: &Pair, confidence: f64) -> bool {
        // Each migration states again the table or the view that it changes.
        let is_restated =
            self.is_of_passages(pair) && pair.places.iter().all(|place| self.corpus.is_frozen(place.owner));
        !is_restated
            && pair.size >= self.detection.min_size
            && pair.similarity >= self.detection.similarity
            && pair.score.confidence >= confidence
    }
}
