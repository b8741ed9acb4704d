//! Finds the near misses of a function without comparing it with all others.
//!
//! A function is a multiset of weighted units, ordered rarest first. Two that reach the threshold
//! must share a unit among the first few of each, so only those are indexed. That filter and the
//! ones on size and overlap are exact: they drop no pair that alignment would accept.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::similarity::{MOST_ALIKE, aligned_weight, reaches, weight};
use crate::detect::Detection;
use crate::fingerprint::{Unit, size_of};

/// The nth unit of one shape in a function.
#[derive(Clone, Copy)]
struct Element {
    /// How common the shape is, the shape, and n. Equal keys are the same element.
    key: (u32, u32, u32),
    unit: u32,
    weight: u32,
}

struct Entry<'a> {
    units: &'a [Unit],
    elements: Vec<Element>,
    total: u32,
    /// How many of the elements are indexed.
    prefix: usize,
}

pub struct Index<'a> {
    entries: Vec<Entry<'a>>,
    postings: FxHashMap<(u32, u32, u32), Vec<u32>>,
    detection: Detection,
}

impl<'a> Index<'a> {
    pub fn new(functions: &[&'a [Unit]], detection: Detection) -> Self {
        let mut counts: FxHashMap<u32, u32> = FxHashMap::default();
        functions.iter().copied().flatten().for_each(|unit| *counts.entry(unit.shape).or_default() += 1);
        let entries: Vec<Entry> =
            functions.par_iter().map(|units| Entry::new(units, &counts, detection.similarity)).collect();
        let mut postings: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        for (id, entry) in entries.iter().enumerate() {
            for element in entry.shared_prefix() {
                postings.entry(element.key).or_default().push(id as u32);
            }
        }
        Self { entries, postings, detection }
    }

    /// Each `wanted` function that is a near miss of `id`, with the similarity, in order of id.
    pub fn partners(&self, id: usize, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (usize, f64)> {
        let lists = self.entries[id].shared_prefix().filter_map(|element| self.postings.get(&element.key));
        let is_candidate = |&other: &u32| other as usize != id && wanted(other as usize);
        let mut candidates = Vec::from_iter(lists.flatten().copied().filter(is_candidate));
        candidates.sort_unstable();
        candidates.dedup();
        candidates
            .into_iter()
            .filter_map(move |other| Some((other as usize, self.verify(id, other as usize)?)))
    }

    fn verify(&self, left: usize, right: usize) -> Option<f64> {
        let (left, right) = (&self.entries[left], &self.entries[right]);
        let (totals, threshold) = (left.total + right.total, self.detection.similarity);
        if !reaches(left.total.min(right.total), totals, threshold) {
            return None;
        }
        let shared = left.shared_with(right);
        let is_candidate = reaches(shared.clone().map(|element| element.weight).sum(), totals, threshold)
            && size_of(shared.map(|element| &left.units[element.unit as usize])) >= self.detection.min_size;
        let aligned = is_candidate.then(|| aligned_weight(left.units, right.units))?;
        (reaches(aligned, totals, threshold) && threshold <= MOST_ALIKE)
            .then(|| (2.0 * f64::from(aligned) / f64::from(totals)).min(MOST_ALIKE))
    }
}

impl<'a> Entry<'a> {
    fn new(units: &'a [Unit], counts: &FxHashMap<u32, u32>, threshold: f64) -> Self {
        // Most functions have too much that no other has.
        let total = units.iter().map(weight).sum();
        let common = units.iter().filter(|unit| counts[&unit.shape] > 1).map(weight).sum();
        if !reaches(common, total + common, threshold) {
            return Self { prefix: 0, units, elements: Vec::new(), total };
        }
        let element = |(position, unit): (usize, &Unit)| Element {
            key: (counts[&unit.shape], unit.shape, 0),
            unit: position as u32,
            weight: weight(unit),
        };
        let mut elements: Vec<Element> = units.iter().enumerate().map(element).collect();
        elements.sort_unstable_by_key(|element| (element.key, element.unit));
        for same in elements.chunk_by_mut(|left, right| left.key.1 == right.key.1) {
            same.iter_mut().zip(0..).for_each(|(element, nth)| element.key.2 = nth);
        }
        // The best case for a partner is to consist of just what the two share.
        let mut rest = total;
        let needed = elements.iter().take_while(|element| {
            let could_reach = reaches(rest, total + rest, threshold);
            rest -= element.weight;
            could_reach
        });
        Self { prefix: needed.count(), units, elements, total }
    }

    /// The indexed elements, less those that no other function can have.
    fn shared_prefix(&self) -> impl Iterator<Item = &Element> {
        self.elements[..self.prefix].iter().filter(|element| element.key.0 > 1)
    }

    fn shared_with(&self, other: &Self) -> impl Iterator<Item = &Element> + Clone {
        let mut rest = &other.elements[..];
        self.elements.iter().filter(move |element| {
            while let [first, later @ ..] = rest
                && first.key < element.key
            {
                rest = later;
            }
            rest.first().is_some_and(|first| first.key == element.key)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(shape: u32) -> Unit {
        Unit { shape, outline: shape / 2, weight: (1 + shape / 2 * 5 % 17) as u8, base: 2, ..Unit::default() }
    }

    /// The definition of a near miss, written without any of the index's code.
    fn brute_force(left: &[Unit], right: &[Unit], detection: &Detection) -> bool {
        let lcs = |left: &[Unit], right: &[Unit]| {
            let mut table = vec![vec![0; right.len() + 1]; left.len() + 1];
            for (i, a) in left.iter().enumerate() {
                for (j, b) in right.iter().enumerate() {
                    let taken = if a.shape == b.shape { table[i][j] + weight(a) } else { 0 };
                    table[i + 1][j + 1] = taken.max(table[i][j + 1]).max(table[i + 1][j]);
                }
            }
            table[left.len()][right.len()]
        };
        let by_rank = |units: &[Unit]| {
            let mut units = units.to_vec();
            units.sort_by_key(|unit| unit.rank);
            units
        };
        let aligned = lcs(left, right).max(lcs(&by_rank(left), &by_rank(right)));
        let count = |units: &[Unit], shape| units.iter().filter(|unit| unit.shape == shape).count();
        let shared = left
            .iter()
            .enumerate()
            .filter(|(at, unit)| count(&left[..*at], unit.shape) < count(right, unit.shape))
            .map(|(_, unit)| unit);
        let totals: u32 = left.iter().chain(right).map(weight).sum();
        2.0 * f64::from(aligned) / f64::from(totals) >= detection.similarity - 1e-12
            && size_of(shared) >= detection.min_size
    }

    #[test]
    fn the_index_finds_exactly_the_pairs_that_brute_force_finds() {
        let mut pairs = 0;
        for seed in 0..60 {
            let mut random = fastrand::Rng::with_seed(seed);
            let alphabet = random.u32(4..80);
            let mut functions: Vec<Vec<Unit>> = Vec::new();
            for _ in 0..30 {
                let mut units = match random.choice(&functions) {
                    Some(original) if random.u8(..4) > 0 => original.clone(),
                    _ => (0..random.usize(3..20)).map(|_| unit(random.u32(..alphabet))).collect(),
                };
                for _ in 0..random.usize(..4) {
                    let (at, other) = (random.usize(..units.len()), random.usize(..units.len()));
                    match random.u8(..3) {
                        0 => units.insert(at, unit(random.u32(..alphabet))),
                        1 if units.len() > 1 => _ = units.remove(at),
                        _ => units.swap(at, other),
                    }
                }
                let (turn, count) = (random.u32(..3), units.len() as u32);
                units.iter_mut().zip(0..).for_each(|(unit, rank)| unit.rank = (rank + turn) % count);
                functions.push(units);
            }
            let similarity = [0.3, 0.5, 0.75, 0.8, 0.9, 0.99][seed as usize % 6];
            let detection = Detection { similarity, min_size: random.u32(1..30), ..Detection::default() };
            let index = Index::new(&functions.iter().map(Vec::as_slice).collect::<Vec<_>>(), detection);
            for (id, units) in functions.iter().enumerate() {
                let found: Vec<usize> = index.partners(id, |_| true).map(|(other, _)| other).collect();
                let expected = (0..functions.len())
                    .filter(|&other| other != id && brute_force(units, &functions[other], &detection));
                assert_eq!(found, expected.collect::<Vec<_>>(), "seed {seed}, function {id}");
                pairs += found.len();
            }
        }
        assert!(pairs > 1000, "the inputs held only {pairs} pairs");
    }
}
