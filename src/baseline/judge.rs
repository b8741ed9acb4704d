//! Decides which copies of one group were added since a baseline.

use rustc_hash::{FxHashMap, FxHashSet};

use super::marks::Marks;
use super::records::{RecordId, Records};
use super::unit_hashes::{Multiset, UnitHash, is_mostly, is_related};
use crate::detect::{Corpus, Detection, Group, Member};
use crate::fingerprint::{Unit, size_of};

/// The share of their old statements that two copies must have had in common, to have been twins.
const TWINS: f64 = 0.8;
/// How many other copies of its group one is compared with. It keeps the work linear.
const MOST_COMPARED: usize = 64;

#[derive(Clone, Default)]
pub struct MemberJudgement {
    pub is_added: bool,
    /// The accepted copies of which this one is the present form.
    pub records: Vec<RecordId>,
}

/// How a group of today stands to one earlier state.
#[derive(Clone)]
pub struct Judgement {
    /// It is an accepted group with a further copy.
    pub has_grown: bool,
    /// One for each member.
    pub members: Vec<MemberJudgement>,
}

impl Judgement {
    pub fn has_added(&self) -> bool {
        self.members.iter().any(|judged| judged.is_added)
    }
}

/// A copy of today, with the past of each of its statements.
struct Traced<'a> {
    member: &'a Member,
    /// Each statement, with the tracked function that had it, if any did.
    marks: Vec<(UnitHash, Option<usize>)>,
    weight: u32,
    /// The statements that some function had.
    old: Multiset,
    old_weight: u32,
}

impl Traced<'_> {
    /// Its units, each with its mark. The marks of a part of a statement are not those of its units, so it has none.
    fn units<'a>(
        &'a self,
        corpus: &'a Corpus,
    ) -> impl Iterator<Item = (&'a Unit, &'a (UnitHash, Option<usize>))> {
        self.member.units(corpus).iter().zip(&self.marks).filter(|_| !self.member.is_partial)
    }
}

pub(super) struct Judge<'a> {
    pub corpus: &'a Corpus,
    pub records: &'a Records<'a>,
    /// The accepted copies in each tracked function.
    pub records_in: &'a FxHashMap<usize, Vec<RecordId>>,
}

impl Judge<'_> {
    pub fn judge(&self, group: &Group) -> Judgement {
        let baseline = self.records.baseline;
        let copies = Vec::from_iter(group.members.iter().map(|member| self.trace(member)));
        let records = Vec::from_iter(copies.iter().map(|copy| self.records_of(copy)));
        let shared = shared_groups(&records);
        let old_anywhere = Multiset::from_iter(copies.iter().flat_map(|copy| copy.old.hashes()));
        let is_marked = baseline.marked_test_copies(self.corpus, group);

        let judged = |(position, records): (usize, Vec<RecordId>)| {
            let copy = &copies[position];
            // Accepted twins stay accepted, however large an edit they both get.
            let is_old = records.iter().any(|(accepted, _)| shared.contains(accepted))
                || is_mostly(copy.old_weight, copy.weight)
                || self.had_small_twin(&copies, position)
                || self.has_old_steps(copy.member);
            let is_added = (!is_old || self.has_paste(copy, &old_anywhere)) && !is_marked[position];
            MemberJudgement { is_added, records }
        };
        let members = Vec::from_iter(records.into_iter().enumerate().map(judged));
        let is_accepted = |copy: &Traced| {
            self.records_sharing(copy, is_mostly)
                .any(|(accepted, _)| baseline.groups[accepted].scope == group.scope)
        };
        let has_grown = members.iter().any(|judged| !judged.is_added) && copies.iter().any(is_accepted);
        Judgement { has_grown, members }
    }

    fn trace<'a>(&self, member: &'a Member) -> Traced<'a> {
        let Marks { hashes, positions } = Marks::of(self.corpus, member);
        let origins = self.records.tracker.origins_at(member.function, positions);
        let marks = Vec::from_iter(hashes.into_iter().zip(origins));
        let old = || marks.iter().filter(|(_, origin)| origin.is_some()).map(|&(hash, _)| hash);
        Traced {
            member,
            weight: marks.iter().map(|(hash, _)| hash.weight()).sum(),
            old: old().collect(),
            old_weight: old().map(UnitHash::weight).sum(),
            marks,
        }
    }

    /// The accepted copies in the functions that a copy came from, with which it shares enough of the smaller.
    fn records_sharing(
        &self,
        copy: &Traced,
        is_enough: fn(u32, u32) -> bool,
    ) -> impl Iterator<Item = RecordId> {
        let mut functions = Vec::from_iter(copy.marks.iter().filter_map(|(_, origin)| *origin));
        functions.sort_unstable();
        functions.dedup();
        let records = functions.into_iter().filter_map(|tracked| self.records_in.get(&tracked)).flatten();
        records.copied().filter(move |&id| {
            let record = self.records.entry(id);
            let shared = copy.old.overlap(&record.marks().into_iter().collect());
            is_enough(shared, record.weight().min(copy.weight))
        })
    }

    /// The accepted copies of which this one is the present form.
    fn records_of(&self, copy: &Traced) -> Vec<RecordId> {
        let related = Vec::from_iter(self.records_sharing(copy, is_related));
        let tracked = self.records.tracker.position_of(copy.member.function);
        let Some(tracked) = tracked.filter(|_| related.is_empty()) else { return related };
        // A short copy that has vanished from this function, where one of its size now stands, was edited in place.
        let vanished = &self.records.tracker.all[tracked].vanished;
        let was_edited = |&id: &RecordId| {
            let record = self.records.entry(id);
            let statements = &record.statements;
            record.is_short(self.records.baseline.detection.sensitivity)
                && statements.0.len().abs_diff(copy.marks.len()) <= 1
                && is_mostly(
                    vanished
                        .overlap(&Multiset::from_iter(self.records.baseline.precision.shapes(&statements.0))),
                    statements.weight(),
                )
        };
        self.records_in.get(&tracked).into_iter().flatten().copied().filter(was_edited).collect()
    }

    /// Whether it had a twin that was just too small to report, and the edit since is not most of it.
    fn had_small_twin(&self, copies: &[Traced], position: usize) -> bool {
        let copy = &copies[position];
        let old_units =
            copy.units(self.corpus).filter(|(_, (_, origin))| origin.is_some()).map(|(unit, _)| unit);
        let mut others = copies[..position].iter().chain(&copies[position + 1..]).take(MOST_COMPARED);
        let was_twin = |other: &Traced| {
            f64::from(copy.old.overlap(&other.old))
                >= TWINS * f64::from(copy.old_weight.max(other.old_weight))
        };
        is_related(copy.old_weight, copy.weight)
            && size_of(old_units) >= self.records.baseline.detection.relaxed().min_size
            && others.any(was_twin)
    }

    /// One edit to a large literal makes its whole statement new, and leaves most of its pieces old.
    fn has_old_steps(&self, member: &Member) -> bool {
        let marks =
            Marks::by_steps(self.corpus, member).filter(|_| !self.records.baseline.detection.is_low());
        marks.is_some_and(|marks| {
            let origins = self.records.tracker.origins_at(member.function, marks.positions.clone());
            let old = marks.hashes.iter().zip(origins).filter(|(_, origin)| origin.is_some());
            is_mostly(old.map(|(hash, _)| hash.weight()).sum(), marks.weight())
        })
    }

    /// Whether it has gained enough of the statements that only the other copies had to make a copy of its own.
    fn has_paste(&self, copy: &Traced, old_anywhere: &Multiset) -> bool {
        let pasted = copy.units(self.corpus).filter(|(_, (hash, origin))| {
            origin.is_none() && old_anywhere.has(*hash) && !copy.old.has(*hash)
        });
        size_of(pasted.map(|(unit, _)| unit))
            >= self.records.baseline.detection.min_size.max(Detection::default().min_size)
    }
}

/// The accepted groups that at least two copies come from. `records` has those of each copy.
pub(super) fn shared_groups<'a>(records: impl IntoIterator<Item = &'a Vec<RecordId>>) -> FxHashSet<usize> {
    let mut seen: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
    let mut shared = FxHashSet::default();
    for (position, own) in records.into_iter().enumerate() {
        for &(accepted, record) in own {
            let (first, first_record) = *seen.entry(accepted).or_insert((position, record));
            if first != position && first_record != record {
                shared.insert(accepted);
            }
        }
    }
    shared
}
