//! Searches every pair of functions that has candidates.
//!
//! The pairs are dealt into batches by their content, and the cache remembers each batch. So after an
//! edit, only the batches of the edited functions and of their partners are searched again. A project that stays
//! in memory keeps the index and the result of each pair, and needs no batches.

use std::convert::Infallible;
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
/// The salt of passages where languages may mix, which keeps them apart from functions.
const ANY_PASSAGE: u32 = 1;

/// Two functions, and where they match.
pub struct Link {
    pub functions: [FunctionId; 2],
    pub matches: Arc<[Match]>,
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
    matches: FxHashMap<u64, Arc<[Match]>>,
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
    let salt_of = |id: FunctionId| match corpus.function(id).passage {
        Some(_) if detection.cross_language => ANY_PASSAGE,
        Some(passage) => passage.compared_with,
        None => salts[id.file as usize],
    };
    let functions: Vec<(&Steps, u32)> =
        ids.iter().map(|&id| (&corpus.function(id).steps, salt_of(id))).collect();

    let last = memory.and_then(|memory| memory.with(detection)).unwrap_or_default();
    let index = last.index.updated(&functions);
    let index = if memory.is_some() { index } else { index.without_seeds() };
    let pairs: Vec<FunctionPair> = index
        .candidates
        .par_chunk_by(|left, right| left.functions == right.functions)
        .map(|candidates| FunctionPair::new(candidates, &digests))
        .collect();
    let search = |searcher: &mut Searcher, pair: &FunctionPair| {
        searcher
            .search(pair.functions.map(|function| functions[function].0), &mut Vec::from_iter(pair.seeds()))
    };
    let link = |pair: &FunctionPair, matches| Link {
        functions: pair.functions.map(|function| ids[function]),
        matches,
    };

    if let Some(memory) = memory {
        let matches = |searcher: &mut Searcher, pair: &FunctionPair| {
            last.matches.get(&pair.key).cloned().unwrap_or_else(|| search(searcher, pair).into())
        };
        let found: Vec<Arc<[Match]>> =
            pairs.par_iter().map_init(|| Searcher::new(*detection), matches).collect();
        let with_matches = pairs.iter().zip(&found).filter(|(_, matches)| !matches.is_empty());
        let links = with_matches.map(|(pair, matches)| link(pair, Arc::clone(matches))).collect();
        let matches = pairs.iter().map(|pair| pair.key).zip(found).collect();
        memory.keep(*detection, LastSearch { index, matches });
        return links;
    }

    let count = (pairs.len() / PAIRS_IN_BATCH).next_power_of_two();
    let mut batches: Vec<Vec<&FunctionPair>> = vec![Vec::new(); count];
    // A function's pairs stay together, which keeps its steps in the processor's cache.
    pairs.iter().for_each(|pair| batches[digests[pair.functions[0]] as usize % count].push(pair));
    let name = format!("links {:?} {} {}", detection.strictness, detection.similarity, detection.min_size);
    let links_of = |batch: &Vec<&FunctionPair>| {
        let keys: Vec<u8> = batch.iter().flat_map(|pair| pair.key.to_le_bytes()).collect();
        let Ok(found) = cache.remember(&[name.as_bytes(), &keys], || {
            let mut searcher = Searcher::new(*detection);
            let found = batch.iter().map(|pair| search(&mut searcher, pair)).enumerate();
            Ok::<_, Infallible>(Vec::from_iter(found.filter(|(_, matches)| !matches.is_empty())))
        });
        Vec::from_iter(found.into_iter().map(|(position, matches)| link(batch[position], matches.into())))
    };
    batches.par_iter().flat_map_iter(links_of).collect()
}
