//! Takes in one pair after another.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cluster::{Cluster, Occurrence, Tally};
use crate::detect::corpus::FunctionId;
use crate::detect::judge::{Judge, Pair};
use crate::detect::model::Comparer;
use crate::detect::place::Place;
use crate::detect::ranges::overlap;

/// How much of the longer of two places the other must have, for them to be one copy.
const SAME_COPY: f64 = 0.6;
/// How much of a place other copies must have, to show it.
const SHOWN: f64 = 0.5;

/// From this share of matched words on, a pair is all but verbatim.
const VERBATIM: f32 = 0.95;

/// The copies in one function.
#[derive(Default)]
struct InFunction {
    /// The words in the longest.
    longest: usize,
    /// The first word of each, and its position among all copies.
    starts: BTreeSet<(usize, usize)>,
}

pub struct Grouper<'a> {
    judge: &'a Judge<'a>,
    comparer: Comparer,
    copies: Vec<Occurrence>,
    /// For each copy, its cluster.
    homes: Vec<usize>,
    by_owner: FxHashMap<FunctionId, InFunction>,
    clusters: Vec<Cluster>,
    /// The clusters that were found not to fit together, and the confidence that was asked of them.
    apart: FxHashSet<([usize; 2], u64)>,
}

impl<'a> Grouper<'a> {
    pub fn new(judge: &'a Judge<'a>) -> Self {
        Self {
            judge,
            comparer: Comparer::default(),
            copies: Vec::new(),
            homes: Vec::new(),
            by_owner: FxHashMap::default(),
            clusters: Vec::new(),
            apart: FxHashSet::default(),
        }
    }

    /// Any two copies that it brings together must have the `least` confidence.
    pub fn add(&mut self, pair: &Pair, least: f64) {
        let places = pair.places.each_ref();
        let around = places.map(|place| self.overlapping(place));
        if self.is_told(places, &around) {
            return;
        }
        let is_frozen = places.iter().any(|place| self.judge.corpus.is_frozen(place.owner));
        let known = [0, 1].map(|side| self.same_copy(places[side], &around[side], is_frozen));
        // Two places in one copy are a repetition inside it, which its group does not show.
        let is_shown = [
            self.is_shown(places[0], around[0].iter()),
            self.is_shown(places[1], around[1].iter().filter(|copy| !around[0].contains(copy))),
        ];
        let is_verbatim = pair.matched_share >= VERBATIM;
        let has_joined = match known {
            // A verbatim part of a longer copy may belong to both groups.
            [Some(one), Some(other)] => {
                self.merge([one, other], pair, least)
                    || (is_verbatim
                        && (self.join(one, pair, 1, true, least) || self.join(other, pair, 0, true, least)))
            }
            [Some(copy), None] => self.join(copy, pair, 1, is_shown[1], least),
            [None, Some(copy)] => self.join(copy, pair, 0, is_shown[0], least),
            [None, None] => false,
        };
        // Verbatim code says something new even where two other groups show its places, and all of it makes one group.
        let is_news = is_shown.contains(&false) || (is_verbatim && known.contains(&None));
        if !has_joined && is_news {
            let home = self.clusters.len();
            self.clusters.push(Cluster::new(Tally::of(pair), is_frozen));
            for (place, is_shown) in places.into_iter().zip(is_shown) {
                let is_marginal = self.judge.is_marginal(pair);
                self.insert(Occurrence { place: place.clone(), is_shown, is_marginal }, home);
            }
        }
    }

    /// Each cluster, in the order in which they were made, with its copies.
    pub fn into_clusters(self) -> Vec<(Tally, Vec<Occurrence>)> {
        let with_copies = |cluster: &Cluster| {
            (cluster.tally, cluster.copies.iter().map(|&copy| self.copies[copy].clone()).collect())
        };
        self.clusters.iter().filter(|cluster| !cluster.copies.is_empty()).map(with_copies).collect()
    }

    fn overlapping(&self, place: &Place) -> Vec<usize> {
        let Some(InFunction { longest, starts }) = self.by_owner.get(&place.owner) else { return Vec::new() };
        let near = starts.range((place.words.start.saturating_sub(*longest), 0)..(place.words.end, 0));
        near.map(|&(_, copy)| copy).filter(|&copy| self.copies[copy].place.overlap(place) > 0).collect()
    }

    fn is_shown<'copy>(&self, place: &Place, copies: impl Iterator<Item = &'copy usize>) -> bool {
        // They come in the order of their first words, and may overlap each other.
        let mut rest = place.words.clone();
        let mut covered = 0;
        for words in copies.map(|&copy| &self.copies[copy].place.words) {
            covered += overlap(words, &rest);
            rest.start = rest.start.max(words.end);
        }
        covered as f64 >= SHOWN * place.words.len() as f64
    }

    /// Whether one cluster already tells of the two places, in two or more of its copies. They may show the places,
    /// perhaps as a repetition cut at another point, or be the better part of them.
    fn is_told(&self, places: [&Place; 2], around: &[Vec<usize>; 2]) -> bool {
        around[0].iter().map(|&copy| self.homes[copy]).any(|home| {
            let own = |side: usize| around[side].iter().filter(move |&&copy| self.homes[copy] == home);
            let tells = |side: usize| {
                let lies_inside = |known: &Place| known.overlap(places[side]) == known.words.len();
                self.is_shown(places[side], own(side))
                    || own(side).any(|&copy| lies_inside(&self.copies[copy].place))
            };
            own(0).chain(own(1)).any(|copy| Some(copy) != own(0).next()) && tells(0) && tells(1)
        })
    }

    fn same_copy(&self, place: &Place, around: &[usize], is_frozen: bool) -> Option<usize> {
        let share = |&copy: &usize| {
            let known = &self.copies[copy].place;
            known.overlap(place) as f64 / known.words.len().max(place.words.len()) as f64
        };
        let fits = |copy: &usize| {
            share(copy) >= SAME_COPY && self.clusters[self.homes[*copy]].is_frozen == is_frozen
        };
        around.iter().copied().filter(fits).min_by(|one, other| share(other).total_cmp(&share(one)))
    }

    /// Judges each of the `ones` with each of the `others`. `None` unless all are copies.
    fn resemble(&mut self, ones: &[Place], others: &[Place], judged: &Pair, least: f64) -> Option<Tally> {
        let mut tally = Tally::EMPTY;
        for places in ones.iter().flat_map(|one| others.iter().map(move |other| [one.clone(), other.clone()]))
        {
            let is_judged = places.iter().all(|place| judged.places.contains(place));
            let pair = if is_judged { judged.clone() } else { self.judge.pair(places, &mut self.comparer) };
            if !self.judge.admits(&pair, least) {
                return None;
            }
            tally.add(Tally::of(&pair));
        }
        Some(tally)
    }

    fn touches(&self, place: &Place, home: usize) -> bool {
        self.overlapping(place).iter().any(|&copy| self.homes[copy] == home)
    }

    /// Adds one side of a pair to the cluster of the `known` copy, if it fits there.
    fn join(&mut self, known: usize, pair: &Pair, side: usize, is_shown: bool, least: f64) -> bool {
        let home = self.homes[known];
        let place = pair.places[side].clone();
        if self.touches(&place, home) {
            return false;
        }
        let samples = self.clusters[home].samples.clone();
        let Some(tally) = self.resemble(&samples, std::slice::from_ref(&place), pair, least) else {
            return false;
        };
        if !self.clusters[home].tally.is_as_tight_with(tally) {
            return false;
        }
        self.clusters[home].tally.add(tally);
        self.insert(Occurrence { place, is_shown, is_marginal: self.judge.is_marginal(pair) }, home);
        true
    }

    /// Makes one of the clusters of two copies, if they fit together.
    fn merge(&mut self, copies: [usize; 2], pair: &Pair, least: f64) -> bool {
        let mut homes = copies.map(|copy| self.homes[copy]);
        homes.sort_by_key(|&home| (std::cmp::Reverse(self.clusters[home].copies.len()), home));
        let [larger, smaller] = homes;
        if !self.apart.insert((homes, least.to_bits())) {
            return false;
        }
        if self.clusters[smaller].copies.iter().any(|&copy| self.touches(&self.copies[copy].place, larger)) {
            return false;
        }
        let [ones, others] = homes.map(|home| self.clusters[home].samples.clone());
        let Some(mut tally) = self.resemble(&ones, &others, pair, least) else { return false };
        if homes.iter().any(|&home| !self.clusters[home].tally.is_as_tight_with(tally)) {
            return false;
        }
        tally.add(self.clusters[smaller].tally);
        let moved = std::mem::take(&mut self.clusters[smaller].copies);
        moved.iter().for_each(|&copy| self.homes[copy] = larger);
        let cluster = &mut self.clusters[larger];
        cluster.tally.add(tally);
        cluster.copies.extend(moved);
        others.iter().for_each(|place| cluster.add_sample(self.judge, place));
        true
    }

    fn insert(&mut self, copy: Occurrence, home: usize) {
        let InFunction { longest, starts } = self.by_owner.entry(copy.place.owner).or_default();
        *longest = copy.place.words.len().max(*longest);
        starts.insert((copy.place.words.start, self.copies.len()));
        self.clusters[home].add_sample(self.judge, &copy.place);
        self.clusters[home].copies.push(self.copies.len());
        self.homes.push(home);
        self.copies.push(copy);
    }
}
