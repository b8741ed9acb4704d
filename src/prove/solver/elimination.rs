//! Linear constraints that are no differences, such as `a + b <= c`, by Fourier and Motzkin's elimination.
//!
//! It rounds each bound to an integer, and still it may find neither a contradiction nor whole values.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::{Model, Sum};

/// Elimination can square their number with each variable.
const MAX_CONSTRAINTS: usize = 2000;

pub enum Outcome {
    Values(BTreeMap<u32, i128>),
    /// The positions of constraints that cannot hold together.
    Conflict(BTreeSet<usize>),
    Unknown,
}

/// `sum <= 0`, and the given constraints that it follows from.
type Derived = (Sum, BTreeSet<usize>);

/// Each of `sums` is at most zero. `work` counts what is done.
pub fn solve(sums: Vec<Sum>, work: &mut u64) -> Outcome {
    let mut open: Vec<Derived> =
        sums.into_iter().zip(0..).map(|(sum, position)| (sum, BTreeSet::from([position]))).collect();
    let mut eliminated: Vec<(u32, Vec<Derived>)> = Vec::new();
    loop {
        if let Some((_, reasons)) = open.iter().find(|(sum, _)| sum.weights.is_empty() && sum.constant > 0) {
            return Outcome::Conflict(reasons.clone());
        }
        // Of the bounds on one sum, only the tightest matters.
        open.sort_by(|(one, _), (other, _)| {
            (&one.weights, other.constant).cmp(&(&other.weights, one.constant))
        });
        open.dedup_by(|(later, _), (earlier, _)| later.weights == earlier.weights);
        let mut signs: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
        open.iter().flat_map(|(sum, _)| &sum.weights).for_each(|(&variable, &weight)| {
            signs.entry(variable).or_default()[usize::from(weight > 0)] += 1
        });
        let Some((&variable, &[below, above])) = signs.iter().min_by_key(|(_, [below, above])| below * above)
        else {
            break;
        };
        *work += (open.len() + below * above) as u64;
        if open.len() + below * above > MAX_CONSTRAINTS {
            return Outcome::Unknown;
        }
        let bounds = Vec::from_iter(open.extract_if(.., |(sum, _)| sum.weights.contains_key(&variable)));
        let weight = |(sum, _): &Derived| sum.weights[&variable];
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.iter().partition(|bound| weight(bound) < 0);
        for (&low, &high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let Some(sum) =
                Sum::default().plus(weight(high), &low.0).and_then(|sum| sum.plus(-weight(low), &high.0))
            else {
                return Outcome::Unknown;
            };
            open.push((sum.reduced(), &low.1 | &high.1));
        }
        eliminated.push((variable, bounds));
    }
    let mut model = Model::default();
    for (variable, bounds) in eliminated.into_iter().rev() {
        let (mut least, mut most) = (i128::MIN, i128::MAX);
        for (sum, _) in bounds {
            // The variable is still zero, so this is the value of the rest.
            let (Some(rest), weight) = (sum.value(&model), sum.weights[&variable]) else {
                return Outcome::Unknown;
            };
            if weight > 0 {
                most = most.min((-rest).div_euclid(weight))
            } else {
                least = least.max(-(-rest).div_euclid(-weight))
            }
        }
        if least > most {
            return Outcome::Unknown;
        }
        model.integers.insert(variable, 0.clamp(least, most));
    }
    Outcome::Values(model.integers)
}
