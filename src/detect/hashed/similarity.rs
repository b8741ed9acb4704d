//! How alike two functions are: twice the weight of the units that align, over the weight of both.

use crate::detect::ranges::equal_ends;
use crate::fingerprint::Unit;

/// The most that one unit weighs, so that one long statement neither makes a match nor breaks it.
const MAX_WEIGHT: u8 = 12;

/// Above this many cells, an alignment keeps to a band around the diagonal.
const MAX_CELLS: usize = 16 << 20;

pub fn weight(unit: &Unit) -> u32 {
    unit.weight.min(MAX_WEIGHT).into()
}

/// Whether `common` out of two totals reaches the threshold. Every filter rounds through here.
pub fn reaches(common: u32, totals: u32, threshold: f64) -> bool {
    2.0 * f64::from(common) >= threshold * f64::from(totals) - 1e-9
}

/// The weight that aligns, in source order or in canonical order, whichever gives more. The first
/// survives an added `return`; the second, an inverted `if`.
pub fn aligned_weight(left: &[Unit], right: &[Unit]) -> u32 {
    let in_source = |units: &[Unit]| units.iter().map(|unit| (unit.shape, weight(unit))).collect::<Vec<_>>();
    let canonical = |units: &[Unit]| {
        let mut sorted: Vec<&Unit> = units.iter().collect();
        sorted.sort_unstable_by_key(|unit| unit.rank);
        sorted.into_iter().map(|unit| (unit.shape, weight(unit))).collect::<Vec<_>>()
    };
    heaviest_common(&in_source(left), &in_source(right))
        .max(heaviest_common(&canonical(left), &canonical(right)))
}

/// The weight of the heaviest common subsequence.
fn heaviest_common(left: &[(u32, u32)], right: &[(u32, u32)]) -> u32 {
    let (prefix, suffix) = equal_ends(left, right);
    let ends: u32 = left[..prefix].iter().chain(&left[left.len() - suffix..]).map(|(_, weight)| weight).sum();
    let (left, right) = (&left[prefix..left.len() - suffix], &right[prefix..right.len() - suffix]);
    let (long, short) = if (left.len(), left) > (right.len(), right) { (left, right) } else { (right, left) };
    let band = (MAX_CELLS / long.len().max(1)).max(16);
    let mut best = vec![0; short.len() + 1];
    for (row, item) in long.iter().enumerate() {
        let centre = row * short.len() / long.len();
        let columns = centre.saturating_sub(band)..(centre + band).min(short.len());
        let mut diagonal = best[columns.start];
        for column in columns {
            let taken = if short[column] == *item { diagonal + item.1 } else { 0 };
            diagonal = best[column + 1];
            best[column + 1] = taken.max(diagonal).max(best[column]);
        }
    }
    ends + best[short.len()]
}

/// The positions at which two sequences agree, for showing and for comparing copies.
pub fn align<T: Eq + std::hash::Hash + Ord>(left: &[T], right: &[T]) -> Vec<(usize, usize)> {
    let operations = similar::capture_diff_slices(similar::Algorithm::Myers, left, right);
    let equal = operations.into_iter().filter_map(|operation| match operation {
        similar::DiffOp::Equal { old_index, new_index, len } => {
            Some((old_index..old_index + len).zip(new_index..))
        }
        _ => None,
    });
    equal.flatten().collect()
}

/// Functions whose units all align may still differ in their control flow or their variables.
pub const MOST_ALIKE: f64 = 0.99;
