//! Finds the functions that have the same statements as another, and gives each its data-flow fingerprint.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::arms::{ArmJudge, JudgedChain, Movable, movable_arms, sort_arms, wording};
use super::fingerprint::{Labels, flow_fingerprint};
use crate::analysis::analyser::{Analyser, Reading};
use crate::detect::{Corpus, FlowFingerprints, FunctionId, permuted};
use crate::fingerprint::{Fingerprint, mix};
use crate::source::Lines;

/// What is left of a function when the order of its parts is taken out.
#[derive(Serialize, Deserialize)]
pub struct Permutation {
    /// The data-flow fingerprint.
    sorted: Fingerprint,
    /// The same with all arms sorted, even those whose order matters.
    pub forced: Fingerprint,
    /// For each chain, a hash of each arm, in the order in which they stand.
    pub chains: Vec<Vec<u64>>,
}

/// The sets of functions that have the same units, and yet are not written alike.
pub struct Permutations(pub Vec<Vec<(FunctionId, Permutation)>>);

impl Permutations {
    pub fn find(analyser: &Analyser, judge: &dyn ArmJudge) -> Self {
        let analyse = |id: FunctionId| {
            let key = judge.cache_key("permutation", id);
            Some((id, analyser.run(&key, &[id], |reading| permutation(analyser, judge, id, reading))?))
        };
        let sets = permuted(analyser.corpus, &analyser.detection).into_par_iter();
        Self(sets.map(|set| set.into_par_iter().filter_map(analyse).collect()).collect())
    }

    /// Functions with one fingerprint must stay together. So where they sort differently, none of them gets an entry.
    pub fn flow_fingerprints(&self, corpus: &Corpus) -> FlowFingerprints {
        let mut result = FlowFingerprints::default();
        for set in &self.0 {
            let mut agreed: FxHashMap<Fingerprint, Option<Fingerprint>> = FxHashMap::default();
            for (id, Permutation { sorted, .. }) in set {
                let known = agreed.entry(corpus.function(*id).fingerprint).or_insert(Some(*sorted));
                known.take_if(|known| known != sorted);
            }
            result.extend(
                set.iter().filter_map(|&(id, _)| Some((id, agreed[&corpus.function(id).fingerprint]?))),
            );
        }
        result
    }
}

fn permutation(
    analyser: &Analyser,
    judge: &dyn ArmJudge,
    id: FunctionId,
    reading: Reading,
) -> Option<Permutation> {
    let excerpt = analyser.lower(id, reading)?;
    let chains = judge.judge(id, &excerpt);
    let (mut file, lines, strictness) =
        (excerpt.file, Lines::new(excerpt.text), analyser.detection.strictness);
    let labels = Labels::new(&file, strictness);
    let identity = |arm: &Movable| mix(labels.of(arm.whole), wording(&file, arm, arm.test));
    let orders =
        chains.iter().map(|chain| movable_arms(&file, chain.expr).1.iter().map(identity).collect()).collect();
    let (free, bound): (Vec<&JudgedChain>, Vec<&JudgedChain>) =
        chains.iter().partition(|chain| chain.has_free_order);
    let [sorted, forced] = [free, bound].map(|chains| {
        chains.iter().for_each(|chain| sort_arms(&mut file, &labels, chain.expr));
        flow_fingerprint(&mut file, &lines, &labels, strictness)
    });
    Some(Permutation { sorted, forced, chains: orders })
}
