//! Follows each function of a baseline to where it is now, and finds which of today's statements are old.
//!
//! If `a.py::load` was renamed to `b.py::read` and gained a line, neither its name nor its fingerprint finds it.
//! But its statements have vanished from one place and appeared in another, so they count as old, and only the
//! added line is new.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Baseline;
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
    /// The shapes that it had and that are now nowhere.
    pub vanished: Multiset,
}

pub struct Tracker<'a> {
    pub all: Vec<TrackedFunction<'a>>,
    /// For each [mark](marks) of a function of today, the tracked function that had it.
    origins: FxHashMap<FunctionId, Vec<Option<u32>>>,
    positions: FxHashMap<FunctionId, usize>,
}

impl<'a> Tracker<'a> {
    /// The members of function groups come first, in the baseline's order, and then the watched.
    pub fn new(baseline: &'a Baseline, present: &Present) -> Self {
        let entries = members_in(&baseline.groups, Scope::Function).chain(&baseline.watched);
        let all = entries.map(|entry| TrackedFunction { entry, now: None, vanished: Multiset::default() });
        let mut tracker =
            Self { all: all.collect(), origins: FxHashMap::default(), positions: FxHashMap::default() };
        tracker.locate(present, baseline.detection.sensitivity);
        let compare = |(index, tracked): (usize, &mut TrackedFunction)| {
            let now = tracked.now.map(|id| marks::of_function(present.corpus, id)).unwrap_or_default();
            let before = [tracked.entry.statements.shapes(), tracked.entry.steps.0.clone()].concat();
            let (is_old, left) = pair_off(&before, &now);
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
        let mut taken: FxHashSet<FunctionId> = FxHashSet::default();
        let hash = |text: &str| xxhash_rust::xxh3::xxh3_64(text.as_bytes());
        let parts_of = |id: FunctionId| {
            let (path, function) = (&corpus.file(id).path, corpus.function(id));
            let digits = u128::from_be_bytes(function.fingerprint.0) >> (128 - 4 * TRACKED_DIGITS);
            (id, [digits as u64, hash(path), hash(&function.name)])
        };
        let mut functions = Vec::from_iter(corpus.ids().map(parts_of));
        // Which of the fingerprint, the path and the name must agree, from the surest match down.
        for by in [
            [true, true, true],
            [true, false, true],
            [true, true, false],
            [true, false, false],
            [false, true, true],
        ] {
            let key = |parts: [u64; 3]| -> [u64; 3] {
                std::array::from_fn(|at| if by[at] { parts[at] } else { 0 })
            };
            functions.retain(|(id, _)| !taken.contains(id));
            let mut free: FxHashMap<_, Vec<FunctionId>> =
                FxHashMap::with_capacity_and_hasher(functions.len(), Default::default());
            functions.iter().rev().for_each(|&(id, parts)| free.entry(key(parts)).or_default().push(id));
            for tracked in self.all.iter_mut().filter(|tracked| tracked.now.is_none()) {
                let entry = tracked.entry;
                let digits = entry.fingerprint.get(..TRACKED_DIGITS);
                let digits = digits.and_then(|digits| u64::from_str_radix(digits, 16).ok());
                let parts = [digits.unwrap_or(u64::MAX), hash(&entry.path), hash(&entry.name)];
                let Some(candidates) = free.get_mut(&key(parts)) else { continue };
                let is_in_place = by[1] && by[2];
                if !is_in_place && !present.may_have_left(entry) {
                    continue;
                }
                let position = if by[0] {
                    same_wording(corpus, entry, candidates)
                } else {
                    closest(corpus, entry, candidates)
                        .or((candidates.len() == 1 && entry.is_short(sensitivity)).then_some(0))
                };
                tracked.now = position.map(|position| candidates.remove(position));
                taken.extend(tracked.now);
            }
        }
    }

    /// A copy that looks new may be old code that was cut from elsewhere: a block that became a
    /// function, or a function that was renamed and edited at once.
    fn follow_moved_code(&mut self, present: &Present) {
        let corpus = present.corpus;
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
            let marks = Marks::of(corpus, member);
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
            let whole = Marks::of(corpus, &Member::whole(corpus, member.function));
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

/// Among functions with the entry's fingerprint, one of the last few that also has its wording.
fn same_wording(corpus: &Corpus, entry: &Entry, candidates: &[FunctionId]) -> Option<usize> {
    let last = candidates.len().checked_sub(1)?;
    if last == 0 {
        return Some(last);
    }
    let is_same =
        |&position: &usize| UnitHashes::of(&corpus.function(candidates[position]).units) == entry.statements;
    // A file that moved with its folder keeps its name.
    let has_moved = |&position: &usize| {
        corpus.file(candidates[position]).path.rsplit('/').next() == entry.path.rsplit('/').next()
    };
    let same = (0..=last).rev().take(32).filter(is_same);
    Some(same.clone().find(has_moved).or(same.clone().next()).unwrap_or(last))
}

/// Among functions with the entry's name, the one that has most of its statements.
fn closest(corpus: &Corpus, entry: &Entry, candidates: &[FunctionId]) -> Option<usize> {
    let old = entry.statements.shape_counts();
    let overlaps = candidates.iter().enumerate().rev().take(256).map(|(position, &id)| {
        let now = UnitHashes::of(&corpus.function(id).units);
        (old.overlap(&now.shape_counts()), now.weight(), position)
    });
    let (overlap, weight, position) = overlaps.max_by_key(|&(overlap, _, position)| (overlap, position))?;
    is_related(overlap, weight.min(entry.statements.weight())).then_some(position)
}
