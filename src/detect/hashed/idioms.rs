//! Tells a small copy from an idiom. `if let Some(x) = self.a { write!(f, "..")? }` has one shape
//! wherever it is written; what shows that it was copied is the same fields, constants and
//! literals. So shared code counts in full only as far as those agree too. Large groups always pass.

use rustc_hash::FxHashMap;

use crate::detect::{Corpus, Detection, Group, Member};
use crate::fingerprint::{Unit, size_of};

/// What shared code counts for where none of its wording agrees.
const SHAPE_ALONE: f64 = 0.55;

/// How many other members each one is compared with, beside those with exactly its wording.
const COMPARISONS: usize = 24;

/// The units of `left` that `right` has too, where units are the same if `key` is.
fn shared<'a>(left: &'a [Unit], right: &[Unit], key: impl Fn(&Unit) -> (u32, u32)) -> Vec<&'a Unit> {
    let mut counts: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    right.iter().for_each(|unit| *counts.entry(key(unit)).or_default() += 1);
    let is_shared = |unit: &&Unit| {
        counts.get_mut(&key(unit)).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    };
    left.iter().filter(is_shared).collect()
}

fn are_copies(left: &[Unit], right: &[Unit], min_size: f64) -> bool {
    let by_shape = shared(left, right, |unit| (unit.shape, 0));
    let size = f64::from(size_of(by_shape.iter().copied()));
    let worded = |units: &[&Unit]| {
        f64::from(units.iter().filter(|unit| unit.wording != 0).map(|unit| unit.size()).sum::<u32>())
    };
    let agreement = || match worded(&by_shape) {
        0.0 => 1.0,
        all => worded(&shared(left, right, |unit| (unit.shape, unit.wording))) / all,
    };
    size * SHAPE_ALONE >= min_size
        || size * (SHAPE_ALONE + (1.0 - SHAPE_ALONE) * agreement()) >= min_size - 1e-9
}

/// Drops the members that are a copy of no other, and says whether a group is left.
pub fn drop_idioms(corpus: &Corpus, group: &mut Group, detection: &Detection) -> bool {
    let wording = |member: &Member| {
        member.units(corpus).iter().map(|unit| (unit.wording, unit.shape)).collect::<Vec<_>>()
    };
    // Sorted so that members with equal wording are neighbours, in an order that no path decides.
    let mut order: Vec<usize> = (0..group.members.len()).collect();
    order.sort_by_cached_key(|&index| wording(&group.members[index]));
    let mut is_copy = vec![false; order.len()];
    for (position, &index) in order.iter().enumerate() {
        let neighbours =
            &order[position.saturating_sub(COMPARISONS / 2)..(position + COMPARISONS / 2).min(order.len())];
        let units = group.members[index].units(corpus);
        let is_partner = |&other: &usize| {
            other != index && are_copies(units, group.members[other].units(corpus), detection.min_size.into())
        };
        is_copy[index] = neighbours.iter().any(is_partner);
    }
    let count = is_copy.iter().filter(|&&is_copy| is_copy).count();
    // The others are near the first member, which therefore stays.
    is_copy[0] |= group.members.iter().any(|member| member.fingerprint != group.members[0].fingerprint);
    let mut verdicts = is_copy.into_iter();
    group.members.retain(|_| verdicts.next().unwrap_or(false));
    count > 1
}
