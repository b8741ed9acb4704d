//! The index: finds the pairs of steps that may lie in a copy, without comparing all pairs.
//!
//! A seed is a few words in a row, with variables and literals blanked out. Of each few overlapping ones, only
//! that with the least hash is kept (winnowing), so two places that share `LENGTH + WINDOW - 1` words share a
//! seed. Equal seeds make a candidate if enough of the words around them agree too.

use rayon::prelude::*;

use crate::fingerprint::{StepKind, Steps};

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
                let parts = if are_names.iter().sum::<u32>() > 0 { keys } else { spellings };
                if middle.is_listed() { NO_SEED } else { hash(salt, parts) }
            },
        ));
        for step in (0..steps.list.len()).filter(|&step| steps.list[step].kind == StepKind::Routine) {
            let words = steps.word_range(step..step + 1);
            let [start, end] =
                [words.start, words.end].map(|word| word.saturating_sub(MIDDLE).min(hashes.len()));
            hashes[start..end].fill(NO_SEED);
        }
    }

    fn add(&mut self, steps: &Steps, salt: u32, first_step: u32) {
        self.hash_all(steps, salt);
        // The padding gives the seeds at both ends, and those of a short function, their turn.
        self.hashes.splice(..0, [NO_SEED; MIDDLE]);
        self.hashes.extend([NO_SEED; LENGTH - MIDDLE - 1]);
        let (mut last, mut step) = (usize::MAX, 0);
        for (first, hashes) in self.hashes.array_windows::<WINDOW>().enumerate() {
            let least = hashes
                .iter()
                .zip(0..)
                .fold(u64::MAX, |least, (&hash, offset)| least.min(u64::from(hash) << 8 | offset));
            let (hash, middle) = ((least >> 8) as u32, first + (least & 0xff) as usize);
            if hash == NO_SEED || middle == last {
                continue;
            }
            last = middle;
            while steps.word_range(step..step + 1).end <= middle {
                step += 1;
            }
            self.seeds.push(Seed {
                hash,
                context: self.context(middle - MIDDLE),
                step: first_step + step as u32,
            });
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
}

/// Sorted. Each function comes with a salt, and only those with one salt are paired.
pub fn candidates(functions: &[(&Steps, u32)]) -> Vec<Candidate> {
    let mut owners: Vec<u32> = Vec::new();
    let starts: Vec<u32> = functions
        .iter()
        .zip(0..)
        .map(|((steps, _), function)| {
            owners.resize(owners.len() + steps.list.len(), function);
            (owners.len() - steps.list.len()) as u32
        })
        .collect();
    let of_some = |(functions, starts): (&[(&Steps, u32)], &[u32])| {
        let mut seeder = Seeder::default();
        functions.iter().zip(starts).for_each(|(&(steps, salt), &start)| seeder.add(steps, salt, start));
        seeder.seeds
    };
    let mut seeds: Vec<Seed> =
        functions.par_chunks(256).zip(starts.par_chunks(256)).flat_map_iter(of_some).collect();
    seeds.par_sort_unstable();

    let add_pairs = |mut found: Vec<Candidate>, bucket: &[Seed]| {
        let partners = if bucket.len() <= ALL_PAIRS { ALL_PAIRS } else { NEAR_PARTNERS };
        for (position, one) in bucket.iter().enumerate() {
            for other in bucket[position + 1..]
                .iter()
                .take(LOOKED_AT)
                .filter(|other| {
                    other.step != one.step && agreement(one.context, other.context) >= LEAST_AGREEMENT
                })
                .take(partners)
            {
                let steps = [one.step.min(other.step), one.step.max(other.step)];
                let functions = steps.map(|step| owners[step as usize]);
                found.push(Candidate {
                    functions,

                    steps: [0, 1].map(|side| steps[side] - starts[functions[side] as usize]),
                });
            }
        }
        found
    };
    let mut candidates = seeds
        .par_chunk_by(|left, right| left.hash == right.hash)
        .fold(Vec::new, add_pairs)
        .collect::<Vec<_>>()
        .concat();
    candidates.par_sort_unstable();
    candidates.dedup();
    candidates
}
