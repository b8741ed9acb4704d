//! Rule `arm-order`: two copies have the same arms in another order, and the order matters.
//!
//! ```text
//! if n > 10: big()          if n > 0: small()
//! elif n > 0: small()       elif n > 10: big()     # they differ for n = 11
//! ```

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chains::ChainJudge;
use crate::analysis::READINGS;
use crate::analysis::reordering::{Permutation, Permutations, movable_arms};
use crate::analysis::rules::{Rule, Violation};
use crate::detect::FunctionId;
use crate::ir::Span;
use crate::prove::verdicts::Verdict;

pub fn arms_out_of_order(judge: &ChainJudge, permutations: &Permutations) -> Vec<Violation> {
    let of_set = |set: &Vec<(FunctionId, Permutation)>| {
        let mut first_of = FxHashMap::default();
        let pairs = set.iter().map(|other| (*first_of.entry(other.1.forced).or_insert(other), other));
        let checked = pairs.filter(|(_, other)| judge.analyser.checks(other.0));
        checked.filter_map(|(first, other)| arm_order(judge, first, other)).collect::<Vec<_>>()
    };
    permutations.0.par_iter().flat_map_iter(of_set).collect()
}

fn arm_order(
    judge: &ChainJudge,
    (first, original): &(FunctionId, Permutation),
    (id, copy): &(FunctionId, Permutation),
) -> Option<Violation> {
    let analyser = judge.analyser;
    let sorted = |arms: &Vec<u64>| arms.iter().copied().collect::<std::collections::BTreeSet<_>>();
    let reordered = |ours: &Vec<u64>| {
        let is_new = !original.chains.contains(ours) && sorted(ours).len() == ours.len();
        original.chains.iter().find(|theirs| is_new && sorted(theirs) == sorted(ours))
    };
    let (position, theirs) =
        copy.chains.iter().enumerate().find_map(|(position, ours)| Some((position, reordered(ours)?)))?;
    let excerpt = READINGS.into_iter().find_map(|reading| analyser.lower(*id, reading))?;
    let chain = judge
        .chains(*id, &excerpt, &|_| Vec::new())
        .get(position)
        .filter(|chain| chain.disjoint == Verdict::Refuted)?
        .expr;
    let (ours, (_, arms)) = (&copy.chains[position], movable_arms(&excerpt.file, chain));
    let rank = |arm: usize| theirs.iter().position(|&identity| identity == ours[arm]);
    let body = |arm: usize| Span { start: arms[arm].test.end, ..arms[arm].whole }.of(excerpt.text);
    let pairs =
        (0..ours.len()).flat_map(|earlier| (earlier + 1..ours.len()).map(move |later| (earlier, later)));
    let swapped: Vec<_> = pairs
        .filter(|&(earlier, later)| rank(earlier) > rank(later) && body(earlier) != body(later))
        .take(64)
        .collect();
    let chain = judge
        .chains(*id, &excerpt, &|expr| if expr == chain { swapped.clone() } else { Vec::new() })
        .swap_remove(position);

    let witness = chain.conflict?;
    let (start, lines) =
        (analyser.corpus.function(*id).span.start - excerpt.start, analyser.corpus.file(*id).lines());
    let [taken, other] = [0, 1].map(|which| start + chain.arms[witness.arms[which] - 1].span.start);
    let message = format!(
        "this arm and the one at line {} overlap, and the copy at {} has them in the other order, so the two differ for `{}`",
        lines.line(other),
        analyser.place(*first, analyser.corpus.function(*first).span.start),
        witness.text
    );
    Some(Violation { function: *id, offset: taken, rule: Rule::ArmOrder, message })
}
