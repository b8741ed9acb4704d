//! Functions with the same statements in another order: `reordered` groups where the order cannot
//! matter, and rule `arm-order` where it does.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Finding, Reviewer, Rule};
use crate::detect::{self, FunctionId};
use crate::explain::{Labels, flow_fingerprint};
use crate::fingerprint::{Fingerprint, mix};
use crate::ir::{ExprId, File, Kind, Span};
use crate::patterns::{Chain, Verdict};
use crate::source::Lines;

#[derive(Serialize, Deserialize)]
struct Shuffle {
    /// The data-flow fingerprint.
    sorted: Fingerprint,
    /// The same with all arms sorted, whether or not they may be.
    forced: Fingerprint,
    /// For each chain, what tells its arms apart in any copy, in the order in which they stand.
    chains: Vec<Vec<u64>>,
}

/// An arm: its part of the chain's children, its test, and all of it.
struct Movable {
    children: Vec<ExprId>,
    test: Span,
    whole: Span,
}

/// The position of the first child that is part of an arm, and the arms but for a last resort.
fn movable_arms(file: &File, chain: ExprId) -> (usize, Vec<Movable>) {
    let (first, width) = match file.kind(chain) {
        Kind::If => (0, 2),
        Kind::Try => (3, 1),
        _ => (1, 1),
    };
    let arms = file.children(chain)[first..].chunks_exact(width).map(|children| {
        let whole = file.span(children[0]).to(file.span(children[width - 1]));
        let body = if width == 2 { children[1] } else { file.children(children[0])[2] };
        Movable { children: children.to_vec(), test: Span { end: file.span(body).start, ..whole }, whole }
    });
    let mut arms: Vec<Movable> = arms.collect();
    arms.pop_if(|last| matches!(file.children(last.children[0]), &[test, guard, _] if width == 1 && matches!(file.kind(test), Kind::Wildcard | Kind::Bind(_) | Kind::Absent) && file.present(guard).is_none()));
    (first, arms)
}

/// A hash of the literals and constants in a part of an arm.
fn wording(file: &File, arm: &Movable, part: Span) -> u64 {
    let nodes = arm
        .children
        .iter()
        .flat_map(|&child| file.descendants(child))
        .filter(|&node| part.contains(file.span(node)));
    nodes.fold(0, |hash, node| match file.kind(node) {
        Kind::Integer(name)
        | Kind::Float(name)
        | Kind::Text(name)
        | Kind::Character(name)
        | Kind::Field(name)
        | Kind::Path(name) => mix(hash, file.names.hash(name)),
        Kind::Var(symbol)
            if file.free_name(node).is_some_and(|name| name.starts_with(char::is_uppercase)) =>
        {
            mix(hash, file.names.hash(file.symbol(symbol).name))
        }
        _ => hash,
    })
}

fn sort_arms(file: &mut File, labels: &Labels, chain: ExprId) {
    let (first, mut arms) = movable_arms(file, chain);
    arms.sort_by_cached_key(|arm| (labels.of(arm.whole), wording(file, arm, arm.test)));
    let children: Vec<ExprId> = file.children(chain)[..first]
        .iter()
        .copied()
        .chain(arms.into_iter().flat_map(|arm| arm.children))
        .collect();
    file.rearrange(chain, &children);
}

impl Reviewer<'_> {
    /// The data-flow fingerprint of each function that may share it with a differently written one,
    /// and the findings on those that differ only in the order of overlapping arms.
    pub fn shuffles(&self) -> (FxHashMap<FunctionId, Fingerprint>, Vec<Finding>) {
        let sets = detect::shuffled(self.corpus, &self.detection);
        let reviewed = sets.par_iter().map(|set| {
            let shuffles: Vec<(FunctionId, Shuffle)> = set
                .par_iter()
                .filter_map(|&id| Some((id, self.remember("shuffle", id, || self.shuffle(id))?)))
                .collect();
            let mut first_of: FxHashMap<Fingerprint, &(FunctionId, Shuffle)> = FxHashMap::default();
            let pairs =
                shuffles.iter().map(|other| (*first_of.entry(other.1.forced).or_insert(other), other));
            let findings: Vec<Finding> = pairs
                .filter(|(_, other)| self.wants(other.0))
                .filter_map(|(first, other)| self.arm_order(first, other))
                .collect();
            // Functions with one fingerprint stay together, even if only some of them can be sorted.
            let mut sorted_of: FxHashMap<Fingerprint, Fingerprint> = FxHashMap::default();
            for (id, shuffle) in &shuffles {
                sorted_of
                    .entry(self.corpus.function(*id).fingerprint)
                    .and_modify(|known| {
                        *known = if *known == shuffle.sorted { *known } else { Fingerprint::default() }
                    })
                    .or_insert(shuffle.sorted);
            }
            let keys = set.iter().filter_map(|&id| {
                Some((
                    id,
                    *sorted_of
                        .get(&self.corpus.function(id).fingerprint)
                        .filter(|sorted| **sorted != Fingerprint::default())?,
                ))
            });
            (keys.collect::<Vec<_>>(), findings)
        });
        let (keys, findings): (Vec<_>, Vec<_>) = reviewed.unzip();
        (keys.into_iter().flatten().collect(), findings.concat())
    }

    fn shuffle(&self, id: FunctionId) -> Option<Shuffle> {
        let mut file = self.lower(id)?;
        let (chains, lines, strictness) =
            (self.chains(id, &file, &|_| Vec::new()), Lines::new(self.source(id)), self.detection.strictness);
        let labels = Labels::new(&file, strictness);
        let identity = |arm: &Movable| mix(labels.of(arm.whole), wording(&file, arm, arm.test));
        let orders = chains
            .iter()
            .map(|chain| movable_arms(&file, chain.expr).1.iter().map(identity).collect())
            .collect();
        let (free, bound): (Vec<&Chain>, Vec<&Chain>) =
            chains.iter().partition(|chain| chain.disjoint == Verdict::Proved && chain.is_pure);
        let [sorted, forced] = [free, bound].map(|chains| {
            chains.iter().for_each(|chain| sort_arms(&mut file, &labels, chain.expr));
            flow_fingerprint(&mut file, &lines, &labels, strictness)
        });
        Some(Shuffle { sorted, forced, chains: orders })
    }

    fn arm_order(
        &self,
        (first, original): &(FunctionId, Shuffle),
        (id, copy): &(FunctionId, Shuffle),
    ) -> Option<Finding> {
        let sorted = |arms: &Vec<u64>| arms.iter().copied().collect::<std::collections::BTreeSet<_>>();
        let (position, theirs) =
            copy.chains.iter().enumerate().filter(|(_, ours)| !original.chains.contains(ours)).find_map(
                |(position, ours)| {
                    Some((
                        position,
                        original.chains.iter().find(|theirs| {
                            sorted(theirs) == sorted(ours) && sorted(ours).len() == ours.len()
                        })?,
                    ))
                },
            )?;
        let file = self.lower(*id)?;
        let chain = self
            .chains(*id, &file, &|_| Vec::new())
            .get(position)
            .filter(|chain| chain.disjoint == Verdict::Refuted)?
            .expr;
        let (ours, (_, arms)) = (&copy.chains[position], movable_arms(&file, chain));
        let rank = |arm: usize| theirs.iter().position(|&identity| identity == ours[arm]);
        let body = |arm: usize| Span { start: arms[arm].test.end, ..arms[arm].whole }.of(self.source(*id));
        let pairs =
            (0..ours.len()).flat_map(|earlier| (earlier + 1..ours.len()).map(move |later| (earlier, later)));
        let swapped: Vec<_> = pairs
            .filter(|&(earlier, later)| rank(earlier) > rank(later) && body(earlier) != body(later))
            .take(64)
            .collect();
        let chain = self
            .chains(*id, &file, &|expr| if expr == chain { swapped.clone() } else { Vec::new() })
            .swap_remove(position);

        let witness = chain.conflicts.first()?;
        let (start, lines) = (self.corpus.function(*id).span.start, self.corpus.file(*id).lines());
        let [taken, other] = [0, 1].map(|which| start + chain.arms[witness.arms[which] - 1].span.start);
        let message = format!(
            "this arm and the one at line {} overlap, and the copy at {} has them in the other order, so the two differ for `{}`",
            lines.line(other),
            self.place(*first, self.corpus.function(*first).span.start),
            witness.text
        );
        Some(Finding { function: *id, offset: taken, rule: Rule::ArmOrder, message })
    }
}
