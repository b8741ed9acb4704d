//! Searches every pair of functions that has candidates.
//!
//! The pairs are dealt into batches by their content, and the cache remembers each batch. So after an
//! edit, only the batches of the edited functions and of their partners are searched again. A project that stays
//! in memory also keeps the index and the result of each pair, so that only the edited functions cost any search.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::search::{Match, Searcher};
use super::seeds::{Candidate, SeedIndex};
use crate::cache::Cache;
use crate::detect::{Corpus, Detection, FunctionId, SourceFile};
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
        let distinct = self.candidates.chunk_by(|one, other| one.steps == other.steps);
        distinct.map(|same| same[0].steps.map(|step| step as usize))
    }
}

/// What one search leaves for the next.
#[derive(Default)]
struct LastSearch {
    index: SeedIndex,
    /// By the key of each pair.
    matches: FxHashMap<u64, Vec<Match>>,
}

/// The last search with each of some settings.
#[derive(Default)]
pub struct LastSearches(Mutex<Vec<(Detection, Arc<LastSearch>)>>);

impl LastSearches {
    fn with(&self, detection: &Detection) -> Option<Arc<LastSearch>> {
        self.0.lock().ok()?.iter().find(|(known, _)| known == detection).map(|(_, last)| Arc::clone(last))
    }

    fn keep(&self, detection: Detection, search: LastSearch) {
        if let Ok(mut all) = self.0.lock() {
            all.retain(|(known, _)| *known != detection);
            all.push((detection, Arc::new(search)));
        }
    }
}

pub fn links(
    corpus: &Corpus,
    detection: &Detection,
    cache: &Cache,
    memory: Option<&LastSearches>,
) -> Vec<Link> {
    // Ties are broken by position, so the code must decide the order of the functions, and not their paths.
    let with_steps = corpus.ids().filter(|&id| !corpus.function(id).steps.list.is_empty());
    let mut ordered = Vec::from_iter(with_steps.map(|id| (corpus.function(id).steps.digest, id)));
    ordered.par_sort_unstable();
    let (digests, ids): (Vec<u64>, Vec<FunctionId>) = ordered.into_iter().unzip();
    let salt = |file: &Arc<SourceFile>| {
        detection
            .compared_language(file.language)
            .map_or(0, |language| xxh3_64(language.name().as_bytes()) as u32)
    };
    let salts = Vec::from_iter(corpus.files.iter().map(salt));
    let functions: Vec<(&Steps, u32)> =
        ids.iter().map(|&id| (&corpus.function(id).steps, salts[id.file as usize])).collect();

    let name = format!("links {detection:?}");
    let last = memory.and_then(|memory| memory.with(detection)).unwrap_or_default();
    let index = last.index.updated(&functions);
    let index = if memory.is_some() { index } else { index.without_seeds() };
    let pairs: Vec<FunctionPair> = index
        .candidates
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
        let Ok(found) = cache.remember(&[name.as_bytes(), &keys], || {
            let (mut searcher, mut found) = (Searcher::default(), Vec::<(usize, Match)>::new());
            for (position, pair) in batch.iter().enumerate() {
                let matches = last.matches.get(&pair.key).cloned().unwrap_or_else(|| {
                    let sides = pair.functions.map(|function| functions[function].0);
                    searcher.search(sides, &mut Vec::from_iter(pair.seeds()), detection)
                });
                found.extend(matches.into_iter().map(|found| (position, found)));
            }
            Ok::<_, Infallible>(found)
        });
        found
    };
    let found: Vec<Vec<(usize, Match)>> = batches.par_iter().map(search).collect();
    let found = batches
        .iter()
        .zip(&found)
        .flat_map(|(batch, found)| found.iter().map(|(position, found)| (&batch[*position], found)));
    let link = |(pair, &Match { ref ranges, size, similarity }): (&FunctionPair, &Match)| {
        let places =
            [0, 1].map(|side| Stretch { function: ids[pair.functions[side]], steps: ranges[side].clone() });
        Link { places, size, similarity }
    };
    let mut links = Vec::from_iter(found.clone().map(link));
    if let Some(memory) = memory {
        let mut matches = FxHashMap::with_capacity_and_hasher(last.matches.len(), Default::default());
        matches.extend(batches.iter().flatten().map(|pair| (pair.key, Vec::new())));
        // Identical functions make pairs with one key.
        for same in Vec::from_iter(found).chunk_by(|one, other| std::ptr::eq(one.0, other.0)) {
            matches.insert(same[0].0.key, same.iter().map(|&(_, found)| found.clone()).collect());
        }
        memory.keep(*detection, LastSearch { index, matches });
    }
    links.sort_by_key(|link| link.places.each_ref().map(|place| (place.function, place.steps.start)));
    links
}
