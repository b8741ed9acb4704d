//! The index: finds the pairs of steps that may lie in a copy, without comparing all pairs.
//!
//! A seed is a few words in a row, with variables and literals blanked out. Of each few overlapping ones, only
//! that with the least hash is kept (winnowing), so two places that share `LENGTH + WINDOW - 1` words share a
//! seed. Equal seeds make a candidate if enough of the words around them agree too.
//!
//! One edit can change every seed of a small function. So a function also has two seeds as a whole: its name, and
//! two of its telling words.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::fingerprint::{Role, StepKind, Steps};

/// How many of the words around two equal seeds must agree.
const LEAST_AGREEMENT: u32 = 6;
/// Up to this many equal seeds are all paired. Of more, each is paired with `NEAR_PARTNERS` whose contexts are most like its own.
const ALL_PAIRS: usize = 8;
const NEAR_PARTNERS: usize = 2;
/// How many words a seed has.
const LENGTH: usize = 6;
const WINDOW: usize = 5;
/// A seed belongs to the step of this word of it.
const MIDDLE: usize = LENGTH / 2;
/// How many words before a seed, and after it, are its context.
const CONTEXT: usize = 8;
/// How many of its first telling words stand for a whole function.
const WHOLE_WORDS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seed {
    hash: u32,
    /// Four bits of each word around it, the nearest first. So in sorted order, like places are neighbours.
    context: u64,
    /// Counted through all the functions.
    step: u32,
}

/// How many of its neighbours a seed is compared with.
const LOOKED_AT: usize = 24;

const NO_SEED: u32 = u32::MAX;

#[derive(Default)]
struct Seeder {
    seeds: Vec<Seed>,
    keys: Vec<u32>,
    spellings: Vec<u32>,
    /// Whether each word is a telling name.
    are_names: Vec<u32>,
    /// For each word, the hash of the seed that starts with it.
    hashes: Vec<u32>,
}

fn hash(salt: u32, parts: &[u32; LENGTH]) -> u32 {
    parts.iter().fold(salt, |hash, part| (hash.rotate_left(13) ^ part).wrapping_mul(0x9e37_79b1))
}

impl Seeder {
    /// Each pass is a plain loop over whole arrays, so that the compiler can vectorise it.
    fn hash_all(&mut self, steps: &Steps, salt: u32) {
        let Self { keys, spellings, are_names, hashes, .. } = self;
        [&mut *keys, spellings, are_names, hashes].into_iter().for_each(Vec::clear);
        keys.extend(steps.words.iter().map(|word| word.key()));
        spellings.extend(steps.words.iter().map(|word| word.spelling()));
        are_names.extend(steps.words.iter().map(|word| u32::from(word.is_telling_name())));
        let windows =
            keys.array_windows().zip(spellings.array_windows()).zip(are_names.array_windows::<LENGTH>());
        hashes.extend(windows.zip(steps.words.iter().skip(MIDDLE)).map(
            |(((keys, spellings), are_names), middle)| {
                // Without a name, blanking would leave a pattern that all code has.
                let has_name = are_names.iter().sum::<u32>() > 0;
                let parts = if has_name { keys } else { spellings };
                // In a long table any few numbers come again. A copy of it is found from its head.
                let is_among_numbers = middle.is_in_passage() && middle.role() == Role::Number && !has_name;
                if middle.is_listed() || is_among_numbers { NO_SEED } else { hash(salt, parts) }
            },
        ));
        for step in (0..steps.list.len()).filter(|&step| steps.list[step].kind == StepKind::Routine) {
            let words = steps.word_range(step..step + 1);
            let [start, end] =
                [words.start, words.end].map(|word| word.saturating_sub(MIDDLE).min(hashes.len()));
            hashes[start..end].fill(NO_SEED);
        }
    }

    /// The context of a whole function is a min-hash of its telling words, so it agrees as far as those do.
    fn add_whole(&mut self, steps: &Steps, salt: u32, step: u32) {
        let telling = steps.words.iter().filter(|word| !word.is_everyday() && !word.is_variable());
        let mut least = [u32::MAX; 2 * CONTEXT];
        for word in telling.take(WHOLE_WORDS) {
            for (least, round) in least.iter_mut().zip(0u32..) {
                *least = (*least)
                    .min((word.spelling() ^ round.wrapping_mul(0x85eb_ca6b)).wrapping_mul(0x9e37_79b1));
            }
        }
        if least[0] == u32::MAX {
            return;
        }
        let context = least.iter().fold(0, |context, &least| context << 4 | u64::from(least >> 12 & 0xf));
        for [one, other] in [[steps.name, 0], [least[0], least[1]]] {
            self.seeds.push(Seed { hash: hash(salt, &[one, other, 0, 0, 0, 0]), context, step });
        }
    }

    fn add(&mut self, steps: &Steps, salt: u32, first_step: u32) {
        self.add_whole(steps, salt, first_step);
        self.hash_all(steps, salt);
        // The padding gives the seeds at both ends, and those of a short function, their turn.
        self.hashes.splice(..0, [NO_SEED; MIDDLE]);
        self.hashes.extend([NO_SEED; LENGTH - MIDDLE - 1]);
        let (mut last, mut step) = (usize::MAX, 0);
        for (first, hashes) in self.hashes.array_windows::<WINDOW>().enumerate() {
            let ranks = hashes.iter().zip(0..).map(|(&hash, offset)| u64::from(hash) << 8 | offset);
            let least = ranks.fold(u64::MAX, u64::min);
            let (hash, middle) = ((least >> 8) as u32, first + (least & 0xff) as usize);
            if hash == NO_SEED || middle == last {
                continue;
            }
            last = middle;
            while steps.word_range(step..step + 1).end <= middle {
                step += 1;
            }
            let context = self.context(middle - MIDDLE);
            self.seeds.push(Seed { hash, context, step: first_step + step as u32 });
        }
    }

    fn context(&self, start: usize) -> u64 {
        let bits = |position: usize| {
            self.keys.get(position).map_or(0, |&key| u64::from(key.wrapping_mul(0x9e37_79b1) >> 28))
        };
        (0..CONTEXT).fold(0, |context, distance| {
            context << 8 | bits(start + LENGTH + distance) << 4 | bits(start.wrapping_sub(distance + 1))
        })
    }
}

fn agreement(one: u64, other: u64) -> u32 {
    let differing = one ^ other;
    let differing = differing | differing >> 1;
    2 * CONTEXT as u32 - ((differing | differing >> 2) & 0x1111_1111_1111_1111).count_ones()
}

/// Two steps, each as its function's position and its own position in that. The first is the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    pub functions: [u32; 2],
    pub steps: [u32; 2],
    /// That of the seeds which pair them.
    hash: u32,
}

/// The seeds and the candidates of some functions. It can be carried over to other functions, of which most are the same.
#[derive(Default)]
pub struct SeedIndex {
    /// Each function's digest and salt.
    keys: Vec<(u64, u32)>,
    /// Counting through all functions, the first step of each, and the function of each step.
    starts: Vec<u32>,
    owners: Vec<u32>,
    /// Both are sorted. Two steps come once for each hash that pairs them.
    seeds: Vec<Seed>,
    pub candidates: Vec<Candidate>,
}

/// Two sorted lists as one.
fn merged<T: Ord + Send>(mut kept: Vec<T>, mut added: Vec<T>) -> Vec<T> {
    added.par_sort_unstable();
    if kept.is_empty() {
        return added;
    }
    kept.append(&mut added);
    // The stable sort finds the two runs, and only merges them.
    kept.sort();
    kept
}

impl SeedIndex {
    /// The index of `functions`, which are in the order of their digests. Each comes with a salt, and only those with
    /// one salt are paired. The result does not depend on `self`, which only saves work.
    pub fn updated(&self, functions: &[(&Steps, u32)]) -> Self {
        let mut new = Self::default();
        for (&(steps, salt), function) in functions.iter().zip(0..) {
            new.keys.push((steps.digest, salt));
            new.starts.push(new.owners.len() as u32);
            new.owners.resize(new.owners.len() + steps.list.len(), function);
        }
        // Where each old function is now. They keep their order, and so do their seeds and candidates.
        let (mut moved, mut added, mut old) = (vec![None; self.keys.len()], Vec::new(), 0);
        for (&key, function) in new.keys.iter().zip(0u32..) {
            old += self.keys[old..].iter().take_while(|earlier| earlier.0 < key.0).count();
            if self.keys.get(old) == Some(&key) {
                (moved[old], old) = (Some(function), old + 1);
            } else {
                added.push(function as usize);
            }
        }

        let seeds_of = |some: &[usize]| {
            let mut seeder = Seeder::default();
            some.iter().for_each(|&function| {
                seeder.add(functions[function].0, functions[function].1, new.starts[function])
            });
            seeder.seeds
        };
        let added: Vec<Seed> = added.par_chunks(256).flat_map_iter(seeds_of).collect();
        // The hashes whose seeds must be paired again. In a first index, all must.
        let mut changed =
            FxHashSet::from_iter(added.iter().filter(|_| !self.seeds.is_empty()).map(|seed| seed.hash));
        let mut kept =
            Vec::with_capacity(if self.seeds.is_empty() { 0 } else { self.seeds.len() + added.len() });
        for seed in &self.seeds {
            let owner = self.owners[seed.step as usize] as usize;
            match moved[owner] {
                Some(now) => kept
                    .push(Seed { step: seed.step - self.starts[owner] + new.starts[now as usize], ..*seed }),
                None => _ = changed.insert(seed.hash),
            }
        }
        new.seeds = merged(kept, added);

        let is_changed = |hash: u32| self.seeds.is_empty() || changed.contains(&hash);
        let buckets = new.seeds.par_chunk_by(|left, right| left.hash == right.hash);
        let buckets = buckets.filter(|bucket| bucket.len() > 1 && is_changed(bucket[0].hash));
        let added = buckets
            .fold(Vec::new, |found, bucket| new.with_pairs(found, bucket))
            .collect::<Vec<_>>()
            .concat();
        let kept =
            self.candidates.iter().filter(|candidate| !is_changed(candidate.hash)).filter_map(|candidate| {
                let [one, other] = candidate.functions.map(|function| moved[function as usize]);
                Some(Candidate { functions: [one?, other?], ..*candidate })
            });
        new.candidates = merged(kept.collect(), added);
        new
    }

    /// Adds the candidates of some seeds with one hash.
    fn with_pairs(&self, mut found: Vec<Candidate>, bucket: &[Seed]) -> Vec<Candidate> {
        let partners = if bucket.len() <= ALL_PAIRS { ALL_PAIRS } else { NEAR_PARTNERS };
        for (position, one) in bucket.iter().enumerate() {
            let agrees = |other: &&Seed| {
                other.step != one.step && agreement(one.context, other.context) >= LEAST_AGREEMENT
            };
            for other in bucket[position + 1..].iter().take(LOOKED_AT).filter(agrees).take(partners) {
                let steps = [one.step.min(other.step), one.step.max(other.step)];
                let functions = steps.map(|step| self.owners[step as usize]);
                let steps = [0, 1].map(|side| steps[side] - self.starts[functions[side] as usize]);
                found.push(Candidate { functions, steps, hash: one.hash });
            }
        }
        found
    }

    /// Frees what only a later update needs.
    pub fn without_seeds(self) -> Self {
        Self { candidates: self.candidates, ..Self::default() }
    }
}
