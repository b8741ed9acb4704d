//! The copies that have been taken in so far, and which of them are one duplication.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::place::{Place, SAME_BLOCK, Wording};
use crate::detect::{Corpus, FunctionId, Group};

/// In percent, how much of a place a known one must hold: to show it, and to make a whole finding needless.
pub const HALF: usize = 50;
const MOST: usize = 67;

/// Places that are copies of each other.
pub struct Duplication {
    pub places: Vec<Place>,
    /// The words in the longest place.
    longest: usize,
    pub size: u32,
    /// Set for a group that hashes found, as long as nothing is added to it.
    pub hashed: Option<Group>,
    /// That of the first place. Whatever joins must resemble it, or a chain of small edits would gather unrelated code.
    wording: Wording,
    /// Once it has joined an earlier one, how like that one it is.
    likeness: f64,
}

impl Duplication {
    pub fn new(corpus: &Corpus, places: Vec<Place>, size: u32, hashed: Option<Group>) -> Self {
        Self {
            wording: places[0].wording(corpus),
            likeness: 1.0,
            longest: places.iter().map(|place| place.words.len()).max().unwrap_or(0),
            places,
            size,
            hashed,
        }
    }
}

/// The known places of one function.
#[derive(Default)]
struct InFunction {
    /// The words in the longest.
    longest: usize,
    /// The first word of each, and its position among all places.
    starts: BTreeSet<(usize, usize)>,
}

/// The places so far, and the duplication that each belongs to.
#[derive(Default)]
pub struct Known {
    places: Vec<(Place, usize)>,
    by_owner: FxHashMap<FunctionId, InFunction>,
    duplications: Vec<Duplication>,
    /// For each duplication, itself or an earlier one that it has joined.
    joined: Vec<usize>,
}

impl Known {
    pub fn of(corpus: &Corpus, groups: &[Group]) -> Self {
        let mut known = Self { joined: (0..groups.len()).collect(), ..Self::default() };
        for (home, group) in groups.iter().enumerate() {
            Place::all_of(corpus, group).into_iter().for_each(|place| known.insert(place, home));
        }
        known
    }

    pub fn home(&self, place: usize) -> usize {
        let mut at = self.places[place].1;
        while self.joined[at] != at {
            at = self.joined[at];
        }
        at
    }

    fn overlapping(&self, place: &Place) -> Vec<usize> {
        let Some(InFunction { longest, starts }) = self.by_owner.get(&place.owner) else { return Vec::new() };
        let near = starts.range((place.words.start.saturating_sub(*longest), 0)..(place.words.end, 0));
        near.map(|&(_, known)| known).filter(|&known| self.places[known].0.overlap(place) > 0).collect()
    }

    /// The known places that hold at least `percent` of a place.
    pub fn holders(&self, place: &Place, percent: usize) -> impl Iterator<Item = usize> {
        self.overlapping(place)
            .into_iter()
            .filter(move |&known| 100 * self.places[known].0.overlap(place) >= percent * place.words.len())
    }

    /// The duplication that already shows at least `percent` of each place, each in a copy of its own.
    pub fn showing(&self, places: &[Place], percent: usize) -> Option<usize> {
        let holders = |index: usize| self.holders(&places[index], percent);
        holders(0).map(|first| self.home(first)).find(|&home| {
            let mut used = FxHashSet::default();
            (0..places.len())
                .all(|index| holders(index).any(|known| self.home(known) == home && used.insert(known)))
        })
    }

    pub fn add(&mut self, Duplication { places, longest, size, hashed, wording, likeness }: Duplication) {
        if let Some(home) = self.showing(&places, MOST) {
            self.duplications[home].size = self.duplications[home].size.max(size);
            return;
        }
        let overlapping: Vec<Vec<usize>> = places.iter().map(|place| self.overlapping(place)).collect();
        let same_copy = |(place, overlapping): (&Place, &Vec<usize>)| {
            // Without the limit on length, a chain of ever shorter overlaps would gather unrelated code.
            let fits = |&known: &usize| {
                self.places[known].0.is_same_copy(place)
                    && 100 * place.words.len() >= SAME_BLOCK * self.duplications[self.home(known)].longest
                    && wording.resembles(&self.duplications[self.home(known)].wording)
            };
            overlapping
                .iter()
                .copied()
                .filter(fits)
                .max_by_key(|&known| (self.places[known].0.overlap(place), Reverse(known)))
        };
        let mut same: Vec<Option<usize>> = places.iter().zip(&overlapping).map(same_copy).collect();
        // Two places in one known copy are a repetition inside it, which is another duplication.
        if same.iter().flatten().collect::<FxHashSet<_>>().len() < same.iter().flatten().count() {
            same.fill(None);
        }
        let is_shown = |index: usize| self.holders(&places[index], HALF).next().is_some();
        let homes: Vec<usize> = same.iter().flatten().map(|&known| self.home(known)).collect();
        let home = homes.iter().copied().min().unwrap_or(self.duplications.len());
        let shown: Vec<bool> =
            (0..places.len()).map(|index| same[index].is_none() && is_shown(index)).collect();
        // Code that larger groups show already is named again only as the original of some that they do not show.
        let is_known = |index: usize| shown[index] || same[index].is_some();
        if hashed.is_none() && shown.contains(&true) && (0..places.len()).all(is_known) {
            return;
        }
        if homes.is_empty() {
            self.duplications.push(Duplication {
                places: Vec::new(),
                longest,
                size,
                hashed,
                wording,
                likeness,
            });
            self.joined.push(home);
        } else {
            let (size, longest) = homes
                .iter()
                .map(|&other| &self.duplications[other])
                .fold((size, longest), |most, other| (most.0.max(other.size), most.1.max(other.longest)));
            let first = &mut self.duplications[home];
            (first.size, first.longest, first.hashed) = (size, longest, None);
            homes.iter().for_each(|&other| self.joined[other] = home);
        }
        // A new copy is no more like the first than the known one through which it joins.
        let similarity = same
            .iter()
            .zip(&places)
            .filter_map(|(known, place)| {
                let known = &self.places[(*known)?].0;
                Some(
                    known.member.similarity.min(place.member.similarity) * (2 * known.overlap(place)) as f64
                        / (known.words.len() + place.words.len()) as f64,
                )
            })
            .fold(1.0, f64::min);
        // Where two groups join, what they have in common bounds the copies of the later one.
        for later in homes.into_iter().filter(|&other| other != home) {
            self.duplications[later].likeness = similarity;
        }
        for ((mut place, same), is_shown) in places.into_iter().zip(same).zip(shown) {
            if same.is_some_and(|known| self.places[known].0.overlap(&place) == place.words.len()) {
                continue;
            }
            place.member.similarity = place.member.similarity.min(similarity);
            place.member.is_shown = is_shown;
            self.insert(place, home);
        }
    }

    pub fn into_duplications(mut self) -> Vec<Duplication> {
        let homes: Vec<usize> = (0..self.places.len()).map(|place| self.home(place)).collect();
        for ((mut place, own), home) in self.places.into_iter().zip(homes) {
            place.member.similarity = place.member.similarity.min(self.duplications[own].likeness);
            self.duplications[home].places.push(place);
        }
        self.duplications
    }

    fn insert(&mut self, place: Place, home: usize) {
        let InFunction { longest, starts } = self.by_owner.entry(place.owner).or_default();
        *longest = place.words.len().max(*longest);
        starts.insert((place.words.start, self.places.len()));
        self.places.push((place, home));
    }
}
