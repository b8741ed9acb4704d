//! Follows each function of a baseline to where it is now, and finds which of today's statements are old.
//!
//! If `a.py::load` was renamed to `b.py::read` and gained a line, neither its name nor its fingerprint finds it.
//! But its statements have vanished from one place and appeared in another, so they count as old, and only the
//! added line is new.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Baseline;
use super::abridged::Precision;
use super::marks::{self, Marks};
use super::model::{Entry, TRACKED_DIGITS, members_in};
use super::present::Present;
use super::unit_hashes::{Multiset, UnitHash, UnitHashes, is_mostly, is_related, pair_off};
use crate::detect::{Corpus, FunctionId, Member, Scope};
use crate::fingerprint::Sensitivity;

/// A function of the baseline.
pub struct TrackedFunction<'a> {
    pub entry: &'a Entry,
    pub now: Option<FunctionId>,
    /// The shapes that it had and that are now nowhere, at the baseline's precision.
    pub vanished: Multiset,
}

pub struct Tracker<'a> {
    pub all: Vec<TrackedFunction<'a>>,
    /// For each [mark](marks) of a function of today, the tracked function that had it.
    origins: FxHashMap<FunctionId, Vec<Option<u32>>>,
    positions: FxHashMap<FunctionId, usize>,
    precision: Precision,
}

impl<'a> Tracker<'a> {
    /// The members of function groups come first, in the baseline's order, and then the watched.
    pub fn new(baseline: &'a Baseline, present: &Present) -> Self {
        let entries = members_in(&baseline.groups, Scope::Function).chain(&baseline.watched);
        let all = entries.map(|entry| TrackedFunction { entry, now: None, vanished: Multiset::default() });
        let precision = baseline.precision;
        let mut tracker = Self {
            all: all.collect(),
            origins: FxHashMap::default(),
            positions: FxHashMap::default(),
            precision,
        };
        tracker.locate(present, baseline.detection.sensitivity);
        if tracker.prefer_places(present.corpus) {
            tracker.locate(present, baseline.detection.sensitivity);
        }
        let compare = |(index, tracked): (usize, &mut TrackedFunction)| {
            let now = tracked.now.map(|id| marks::of_function(present.corpus, id)).unwrap_or_default();
            let before = [&tracked.entry.statements.0[..], &tracked.entry.steps.0].concat();
            let (is_old, left) = pair_off(&precision.shapes(&before), &precision.shapes(&now));
            if tracked.now.is_some() || present.may_have_left(tracked.entry) {
                tracked.vanished = left;
            }
            Some((tracked.now?, is_old.iter().map(|is_old| is_old.then_some(index as u32)).collect()))
        };
        tracker.origins = tracker.all.par_iter_mut().enumerate().filter_map(compare).collect();
        tracker.follow_moved_code(present);
        let all = tracker.all.iter().enumerate();
        tracker.positions = all.filter_map(|(index, tracked)| Some((tracked.now?, index))).collect();
        tracker
    }

    /// Matches functions by fingerprint first and by name last, so that swapping two names does not swap the functions.
    fn locate(&mut self, present: &Present, sensitivity: Sensitivity) {
        let corpus = present.corpus;
        let precision = self.precision;
        let mut taken = self.taken();
        let hash = |text: &str| xxhash_rust::xxh3::xxh3_64(text.as_bytes());
        let parts_of = |id: FunctionId| {
            let function = corpus.function(id);
            let digits = u128::from_be_bytes(function.fingerprint.0) >> (128 - 4 * TRACKED_DIGITS);
            (id, [digits as u64, hash(&corpus.file(id).path), precision.name(&function.name)])
        };
        let mut functions = Vec::from_iter(corpus.ids().map(parts_of));
        // Which of the fingerprint, the path and the name must agree, from the surest match down.
        let rounds = [
            [true, true, true],
            [true, false, true],
            [true, true, false],
            [true, false, false],
            [false, true, true],
        ];
        // Each is played for the entries that have a fingerprint, and then for the rest, by their statements.
        for (by, has_fingerprint) in rounds.into_iter().flat_map(|by| [(by, true), (by, false)]) {
            let is_sought = |tracked: &TrackedFunction| {
                tracked.now.is_none()
                    && (tracked.entry.fingerprint.len() >= TRACKED_DIGITS) == has_fingerprint
            };
            if !self.all.iter().any(is_sought) {
                continue;
            }
            let key = |parts: [u64; 3]| -> [u64; 3] {
                std::array::from_fn(|at| if by[at] { parts[at] } else { 0 })
            };
            functions.retain(|(id, _)| !taken.contains(id));
            let mut free: FxHashMap<_, Vec<FunctionId>> =
                FxHashMap::with_capacity_and_hasher(functions.len(), Default::default());
            for &(id, mut parts) in functions.iter().rev() {
                if by[0] && !has_fingerprint {
                    parts[0] = precision.summary(&UnitHashes::of(&corpus.function(id).units));
                }
                free.entry(key(parts)).or_default().push(id);
            }
            for tracked in self.all.iter_mut().filter(|tracked| is_sought(tracked)) {
                let entry = tracked.entry;
                let code = match entry.fingerprint.get(..TRACKED_DIGITS) {
                    Some(digits) => u64::from_str_radix(digits, 16).unwrap_or(u64::MAX),
                    None => precision.summary(&entry.statements),
                };
                let parts = [code, hash(&entry.path), precision.name(&entry.name)];
                let Some(candidates) = free.get_mut(&key(parts)) else { continue };
                let is_in_place = by[1] && by[2];
                if !is_in_place && !present.may_have_left(entry) {
                    continue;
                }
                let position = if !by[0] {
                    closest(corpus, entry, candidates, precision)
                        .or((candidates.len() == 1 && entry.is_short(sensitivity)).then_some(0))
                } else {
                    likeliest(corpus, entry, candidates)
                };
                tracked.now = position.map(|position| candidates.remove(position));
                taken.extend(tracked.now);
            }
        }
    }

    fn taken(&self) -> FxHashSet<FunctionId> {
        self.all.iter().filter_map(|tracked| tracked.now).collect()
    }

    /// A function that was pasted and then edited seems to have moved, since only the paste has its fingerprint. But it
    /// has stayed if most of it is still under its path and name. Says whether any has, which leaves its paste free.
    fn prefer_places(&mut self, corpus: &Corpus) -> bool {
        let precision = self.precision;
        let taken = self.taken();
        let place =
            |id: FunctionId| (corpus.file(id).path.as_str(), precision.name(&corpus.function(id).name));
        let mut free: FxHashMap<_, Vec<FunctionId>> = FxHashMap::default();
        for id in corpus.ids().filter(|id| !taken.contains(id)) {
            free.entry(place(id)).or_default().push(id);
        }
        let mut has_any_stayed = false;
        for TrackedFunction { entry, now, .. } in &mut self.all {
            let home = (entry.path.as_str(), precision.name(&entry.name));
            let has_moved = now.is_some_and(|now| place(now) != home);
            let Some(candidates) = free.get_mut(&home).filter(|_| has_moved) else { continue };
            let has_most = |&position: &usize| {
                let overlap = overlap_with(corpus, entry, precision);
                is_mostly(overlap(candidates[position]), entry.statements.weight())
            };
            if let Some(position) = closest(corpus, entry, candidates, precision).filter(has_most) {
                *now = Some(candidates.remove(position));
                has_any_stayed = true;
            }
        }
        has_any_stayed
    }

    /// A copy that looks new may be old code that was cut from elsewhere: a block that became a
    /// function, or a function that was renamed and edited at once.
    fn follow_moved_code(&mut self, present: &Present) {
        let corpus = present.corpus;
        let precision = self.precision;
        let marks_of = |member: &Member| {
            let marks = Marks::of(corpus, member);
            Marks { hashes: precision.shapes(&marks.hashes), ..marks }
        };
        let mut holders: FxHashMap<UnitHash, Vec<usize>> = FxHashMap::default();
        for (index, tracked) in self.all.iter().enumerate() {
            tracked.vanished.hashes().for_each(|hash| holders.entry(hash).or_default().push(index));
        }
        let mut members: Vec<(Scope, &Member)> = Vec::new();
        for group in present.groups {
            members.extend(group.members.iter().map(|member| (group.scope, member)));
        }
        members.sort_by_key(|(scope, member)| (*scope, std::cmp::Reverse(member.units.len())));
        for (scope, member) in members {
            let marks = marks_of(member);
            let weight = marks.weight();
            let traced = marks.hashes.iter().zip(self.origins_at(member.function, marks.positions.clone()));
            let new = Vec::from_iter(traced.filter(|(_, origin)| origin.is_none()).map(|(hash, _)| *hash));
            let old = weight - new.iter().map(|hash| hash.weight()).sum::<u32>();
            let wanted: Multiset = new.into_iter().collect();
            let mut candidates: Vec<usize> =
                wanted.hashes().filter_map(|hash| holders.get(&hash)).flatten().copied().collect();
            candidates.sort_unstable();
            candidates.dedup();
            let offers =
                candidates.into_iter().rev().map(|index| (wanted.overlap(&self.all[index].vanished), index));
            let Some((offer, index)) = offers.max_by_key(|&(offer, _)| offer) else { continue };
            // A few stray statements that happen to have vanished elsewhere are no move.
            let is_move =
                is_mostly(old + offer, weight) && is_mostly(offer, weight - old) && is_related(offer, weight);
            if !is_move {
                continue;
            }
            let was_followed = self.origins.contains_key(&member.function);
            let origins = self
                .origins
                .entry(member.function)
                .or_insert_with(|| vec![None; marks::of_function(corpus, member.function).len()]);
            let tracked = &mut self.all[index];
            let whole = marks_of(&Member::whole(corpus, member.function));
            let inherited = || tracked.vanished.overlap(&whole.hashes.iter().copied().collect());
            let is_successor = !was_followed
                && tracked.now.is_none()
                && (scope == Scope::Function || is_mostly(inherited(), tracked.entry.statements.weight()));
            for moved in [marks, whole].into_iter().take(1 + usize::from(is_successor)) {
                for (origin, hash) in origins[moved.positions].iter_mut().zip(moved.hashes) {
                    *origin = origin.or_else(|| tracked.vanished.take(hash).then_some(index as u32));
                }
            }
            tracked.now = tracked.now.or(is_successor.then_some(member.function));
        }
    }

    /// The tracked function that a function of today is.
    pub fn position_of(&self, function: FunctionId) -> Option<usize> {
        self.positions.get(&function).copied()
    }

    /// For each of the marks of a member, the tracked function that had it.
    pub fn origins_of(
        &self,
        corpus: &Corpus,
        member: &Member,
    ) -> impl Iterator<Item = Option<usize>> + use<'_> {
        self.origins_at(member.function, Marks::of(corpus, member).positions)
    }

    pub fn origins_at(
        &self,
        function: FunctionId,
        positions: Range<usize>,
    ) -> impl Iterator<Item = Option<usize>> + use<'_> {
        let origins = self.origins.get(&function);
        positions.map(move |position| Some((*origins?.get(position)?)? as usize))
    }
}

/// Among functions with the entry's code, one of the last few: if it can be, one that also has the entry's wording,
/// and its file's name. A file that moved with its folder keeps that.
fn likeliest(corpus: &Corpus, entry: &Entry, candidates: &[FunctionId]) -> Option<usize> {
    if candidates.len() == 1 {
        return Some(0);
    }
    let likeness = |&position: &usize| {
        let id = candidates[position];
        let has_wording = UnitHashes::of(&corpus.function(id).units) == entry.statements;
        (has_wording, corpus.file(id).path.rsplit('/').next() == entry.path.rsplit('/').next())
    };
    let last_few = candidates.len().saturating_sub(32)..candidates.len();
    last_few.max_by_key(likeness)
}

/// Gives the weight of the entry's statements that a function has. The entry's are counted once for all functions.
fn overlap_with(corpus: &Corpus, entry: &Entry, precision: Precision) -> impl Fn(FunctionId) -> u32 {
    let counts = move |hashes: &UnitHashes| Multiset::from_iter(precision.shapes(&hashes.0));
    let old = counts(&entry.statements);
    move |function| old.overlap(&counts(&UnitHashes::of(&corpus.function(function).units)))
}

/// Among functions with the entry's name, the one that has most of its statements.
fn closest(corpus: &Corpus, entry: &Entry, candidates: &[FunctionId], precision: Precision) -> Option<usize> {
    let overlap = overlap_with(corpus, entry, precision);
    let overlaps = candidates.iter().enumerate().rev().take(256);
    let (shared, position) = overlaps.map(|(position, &id)| (overlap(id), position)).max()?;
    let weight = UnitHashes::of(&corpus.function(candidates[position]).units).weight();
    is_related(shared, weight.min(entry.statements.weight())).then_some(position)
}
