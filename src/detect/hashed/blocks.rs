//! Finds runs of sibling statements that occur more than once, with names numbered within the run.
//!
//! From each statement, the shortest run that is large enough is a seed. Equal seeds are extended
//! together, statement by statement, and the set splits wherever its members stop agreeing. Three places
//! with the statements `A B C D`, `A B C D` and `A B X` give `A B` three times, and `A B C D` twice.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::detect::{Corpus, Detection, FunctionId, Member};
use crate::fingerprint::{Fingerprint, Runs, Size};
use crate::ir::Span;

/// A run that needs more statements than this to be large enough is one shape, repeated.
const MAX_SEED: usize = 40;

/// Where a run starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Start {
    pub function: FunctionId,
    sibling: u32,
}

/// A run, and all the places where it occurs.
pub struct Repeat {
    pub starts: Vec<Start>,
    length: u32,
}

impl Repeat {
    pub fn span(&self, corpus: &Corpus, start: Start) -> Span {
        let siblings = &runs(corpus, start).siblings[start.sibling as usize..];
        siblings[0].span.to(siblings[self.length as usize - 1].span)
    }

    pub fn units(&self, corpus: &Corpus, start: Start) -> std::ops::Range<usize> {
        let siblings = &runs(corpus, start).siblings[start.sibling as usize..];
        siblings[0].units().start..siblings[self.length as usize - 1].units().end
    }

    pub fn fingerprint(&self, corpus: &Corpus) -> Fingerprint {
        let mut bytes = Vec::new();
        Numbering::of_run(corpus, self.starts[0], self.length, &mut bytes);
        Fingerprint::of(&bytes)
    }

    pub fn members(&self, corpus: &Corpus) -> Vec<Member> {
        let fingerprint = self.fingerprint(corpus);
        let member = |&start: &Start| Member {
            span: self.span(corpus, start),
            units: self.units(corpus, start),
            fingerprint,
            ..Member::whole(corpus, start.function)
        };
        self.starts.iter().map(member).collect()
    }
}

/// The runs that have exactly these units. They differ by statements that have none, like `break`.
pub fn run_at(corpus: &Corpus, function: FunctionId, units: &std::ops::Range<usize>) -> Vec<Member> {
    let siblings = &corpus.function(function).runs.siblings;
    let firsts = (0..siblings.len()).filter(|&first| siblings[first].units().start == units.start);
    let runs = firsts.flat_map(|first| {
        let in_list =
            (first..siblings.len()).take_while(move |&last| last == first || !siblings[last - 1].is_last);
        let within = in_list.take_while(|&last| siblings[last].units().end <= units.end);
        let start = Start { function, sibling: first as u32 };
        within
            .filter(|&last| siblings[last].units().end == units.end)
            .map(move |last| Repeat { starts: vec![start], length: (last + 1 - first) as u32 })
    });
    runs.take(16).flat_map(|run| run.members(corpus)).collect()
}

fn runs(corpus: &Corpus, start: Start) -> &Runs {
    &corpus.function(start.function).runs
}

/// Numbers the names of a run by first appearance.
#[derive(Default)]
struct Numbering(FxHashMap<u32, u32>);

impl Numbering {
    /// Appends the first `length` statements of a run.
    fn of_run(corpus: &Corpus, start: Start, length: u32, bytes: &mut Vec<u8>) -> Self {
        let mut numbering = Self::default();
        for sibling in start.sibling..start.sibling + length {
            numbering.encode(runs(corpus, start), sibling as usize, bytes);
        }
        numbering
    }

    /// Appends the next statement of the run. Its shape fixes how many names follow.
    fn encode(&mut self, runs: &Runs, sibling: usize, bytes: &mut Vec<u8>) {
        bytes.extend(runs.siblings[sibling].shape.to_le_bytes());
        for &name in runs.names(sibling) {
            let next = self.0.len() as u32;
            bytes.extend(self.0.entry(name).or_insert(next).to_le_bytes());
        }
    }
}

struct Seed {
    hash: u64,
    start: Start,
    length: u32,
}

/// The shapes that occur more than once, and by chance a few others, whose seeds then find no equal.
struct Repeated(FixedBitSet);

impl Repeated {
    fn among(shapes: impl Iterator<Item = u64> + Clone) -> Self {
        let bits = (16 * shapes.clone().count()).next_power_of_two();
        let (mut seen, mut again) = (FixedBitSet::with_capacity(bits), FixedBitSet::with_capacity(bits));
        shapes
            .map(|shape| shape as usize & (bits - 1))
            .filter(|&bit| seen.put(bit))
            .for_each(|bit| again.insert(bit));
        Self(again)
    }

    fn may_have(&self, shape: u64) -> bool {
        self.0.contains(shape as usize & (self.0.len() - 1))
    }
}

pub fn repeats(corpus: &Corpus, detection: &Detection) -> Vec<Repeat> {
    let ids: Vec<FunctionId> =
        corpus.ids().filter(|&id| corpus.function(id).size >= detection.min_size.max(1)).collect();
    let shapes = ids.iter().flat_map(|&id| &corpus.function(id).runs.siblings).map(|sibling| sibling.shape);
    let repeated = Repeated::among(shapes);

    let mut seeds: Vec<Seed> =
        ids.par_iter().flat_map_iter(|&id| seeds(corpus, id, &repeated, detection)).collect();
    seeds.par_sort_unstable_by_key(|seed| (seed.hash, seed.start));
    let mut buckets: Vec<&[Seed]> =
        seeds.chunk_by(|left, right| left.hash == right.hash).filter(|bucket| bucket.len() > 1).collect();
    buckets.sort_unstable_by_key(|bucket| bucket[0].start);

    let mut repeats = Vec::new();
    // By first start and number of places: how far from there a repeat is already known to reach.
    let mut known: FxHashMap<(Start, usize), u32> = FxHashMap::default();
    for bucket in buckets {
        let (first, length) = (bucket[0].start, bucket[0].length);
        // The same places, seen from further in: whatever they share has been found.
        if known.remove(&(first, bucket.len())).is_some_and(|reach| reach >= length) {
            continue;
        }
        let before = repeats.len();
        extend(corpus, bucket, &mut repeats);
        for repeat in &repeats[before..] {
            let start = repeat.starts[0];
            for step in 1..repeat.length {
                let reach = known
                    .entry((Start { sibling: start.sibling + step, ..start }, repeat.starts.len()))
                    .or_default();
                *reach = (*reach).max(repeat.length - step);
            }
        }
    }
    repeats
}

fn seeds(corpus: &Corpus, id: FunctionId, repeated: &Repeated, detection: &Detection) -> Vec<Seed> {
    let function = corpus.function(id);
    let siblings = &function.runs.siblings;
    let may_repeat: Vec<bool> = siblings.iter().map(|sibling| repeated.may_have(sibling.shape)).collect();
    let family = detection.compared_language(corpus.file(id).language).map_or("", |language| language.name());
    let (mut size, mut numbering, mut bytes) = (Size::default(), Numbering::default(), Vec::new());
    let seed_at = |first: usize| {
        size.clear();
        let mut end = first;
        while size.total < detection.min_size.max(1) {
            if end - first == MAX_SEED || (end > first && siblings[end - 1].is_last) || !may_repeat[end] {
                return None;
            }
            function.units[siblings[end].units()].iter().for_each(|unit| size.add(unit));
            end += 1;
        }
        numbering.0.clear();
        bytes.clear();
        bytes.extend(family.as_bytes());
        (first..end).for_each(|sibling| numbering.encode(&function.runs, sibling, &mut bytes));
        let start = Start { function: id, sibling: first as u32 };
        Some(Seed { hash: xxh3_64(&bytes), start, length: (end - first) as u32 })
    };
    (0..siblings.len()).filter_map(seed_at).collect()
}

/// Adds each set of the bucket's places with the longest run that all of the set share.
fn extend(corpus: &Corpus, bucket: &[Seed], repeats: &mut Vec<Repeat>) {
    let seed_length = bucket[0].length;
    let mut bytes = Vec::new();
    let mut places: Vec<(Start, Numbering)> = Vec::new();
    for seed in bucket {
        if places.last().is_none_or(|&(last, _)| !runs_into(last, seed_length, seed.start)) {
            bytes.clear();
            places.push((seed.start, Numbering::of_run(corpus, seed.start, seed_length, &mut bytes)));
        }
    }
    let mut sets = vec![(places, seed_length)];
    while let Some((places, length)) = sets.pop() {
        let starts: Vec<Start> = places.iter().map(|&(start, _)| start).collect();
        let mut next: Vec<(u64, Start, Numbering)> = Vec::with_capacity(places.len());
        for (position, (start, mut numbering)) in places.into_iter().enumerate() {
            let sibling = (start.sibling + length) as usize;
            let would_overlap =
                starts.get(position + 1).is_some_and(|&later| runs_into(start, length + 1, later));
            if !would_overlap && !runs(corpus, start).siblings[sibling - 1].is_last {
                bytes.clear();
                numbering.encode(runs(corpus, start), sibling, &mut bytes);
                next.push((xxh3_64(&bytes), start, numbering));
            }
        }
        next.sort_by_key(|&(hash, ..)| hash);
        let sizes: Vec<usize> = next.chunk_by(|left, right| left.0 == right.0).map(<[_]>::len).collect();
        if starts.len() > 1 && sizes != [starts.len()] {
            repeats.push(Repeat { starts, length });
        }
        let mut next = next.into_iter().map(|(_, start, numbering)| (start, numbering));
        for size in sizes {
            let set: Vec<_> = next.by_ref().take(size).collect();
            sets.extend((size > 1).then_some((set, length + 1)));
        }
    }
}

/// Whether a run of `length` statements from `start` reaches the place `later`.
fn runs_into(start: Start, length: u32, later: Start) -> bool {
    start.function == later.function && start.sibling + length > later.sibling
}
