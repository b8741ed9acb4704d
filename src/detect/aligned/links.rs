//! Searches every pair of functions that has candidates.
//!
//! The pairs are dealt into batches by their content, and the cache remembers each batch. So after an
//! edit, only the batches of the edited functions and of their partners are searched again.

use std::convert::Infallible;
use std::ops::Range;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::search::{Match, Searcher};
use super::seeds::{Candidate, candidates};
use crate::cache::Cache;
use crate::detect::{Corpus, Detection, FunctionId};
use crate::fingerprint::{Steps, mix};

const PAIRS_IN_BATCH: usize = 512;

/// Some steps of a function.
#[derive(Clone)]
pub struct Stretch {
    pub function: FunctionId,
    pub steps: Range<usize>,
}

/// Two places that are copies of each other.
pub struct Link {
    pub places: [Stretch; 2],
    pub size: u32,
    pub similarity: f64,
}

/// Two functions and their candidates.
struct FunctionPair<'a> {
    functions: [usize; 2],
    candidates: &'a [Candidate],
    /// A hash of all that the result depends on.
    key: u64,
}

impl<'a> FunctionPair<'a> {
    fn new(candidates: &'a [Candidate], digests: &[u64]) -> Self {
        let functions = candidates[0].functions.map(|function| function as usize);
        let mut pair = Self { functions, candidates, key: 0 };
        let key = functions
            .iter()
            .fold((functions[0] == functions[1]).into(), |key, &function| mix(key, digests[function]));
        pair.key = pair.seeds().flatten().fold(key, |key, step| mix(key, step as u64));
        pair
    }

    fn seeds(&self) -> impl Iterator<Item = [usize; 2]> {
        self.candidates.iter().map(|candidate| candidate.steps.map(|step| step as usize))
    }
}

pub fn links(corpus: &Corpus, detection: &Detection, cache: &Cache) -> Vec<Link> {
    // Ties are broken by position, so the code must decide the order of the functions, and not their paths.
    let with_steps: Vec<FunctionId> =
        corpus.ids().filter(|&id| !corpus.function(id).steps.list.is_empty()).collect();
    let mut ordered: Vec<(u64, FunctionId)> =
        with_steps.into_par_iter().map(|id| (corpus.function(id).steps.digest(), id)).collect();
    ordered.par_sort_unstable();
    let (digests, ids): (Vec<u64>, Vec<FunctionId>) = ordered.into_iter().unzip();
    let salt = |id| {
        detection
            .compared_language(corpus.file(id).language)
            .map_or(0, |language| xxh3_64(language.name().as_bytes()) as u32)
    };
    let functions: Vec<(&Steps, u32)> =
        ids.iter().map(|&id| (&corpus.function(id).steps, salt(id))).collect();

    let candidates = candidates(&functions);
    let pairs: Vec<FunctionPair> = candidates
        .par_chunk_by(|left, right| left.functions == right.functions)
        .map(|candidates| FunctionPair::new(candidates, &digests))
        .collect();
    let mut batches: Vec<Vec<FunctionPair>> =
        std::iter::repeat_with(Vec::new).take((pairs.len() / PAIRS_IN_BATCH).next_power_of_two()).collect();
    let count = batches.len();
    // A function's pairs stay together, which keeps its steps in the processor's cache.
    let batch_of = |pair: &FunctionPair| (digests[pair.functions[0]]) as usize % count;
    pairs.into_iter().for_each(|pair| batches[batch_of(&pair)].push(pair));

    let search = |batch: &Vec<FunctionPair>| {
        let keys: Vec<u8> = batch.iter().flat_map(|pair| pair.key.to_le_bytes()).collect();
        let Ok(found) = cache.remember(&[format!("links {detection:?}").as_bytes(), &keys], || {
            let (mut searcher, mut found) = (Searcher::default(), Vec::<(usize, Match)>::new());
            for (position, pair) in batch.iter().enumerate() {
                let matches = searcher.search(
                    pair.functions.map(|function| functions[function].0),
                    &mut Vec::from_iter(pair.seeds()),
                    detection,
                );
                found.extend(matches.into_iter().map(|found| (position, found)));
            }
            Ok::<_, Infallible>(found)
        });
        let link = |(position, Match { ranges, size, similarity }): (usize, Match)| {
            let places = [0, 1].map(|side| Stretch {
                function: ids[batch[position].functions[side]],
                steps: ranges[side].clone(),
            });
            Link { places, size, similarity }
        };
        Vec::from_iter(found.into_iter().map(link))
    };
    let mut links: Vec<Link> = batches.par_iter().flat_map_iter(search).collect();
    links.sort_by_key(|link| link.places.each_ref().map(|place| (place.function, place.steps.start)));
    links
}
