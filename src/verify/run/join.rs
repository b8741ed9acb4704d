//! One state for all the paths that come to a pair of stops. Where their values differ, it has a [`Head::Either`], and it has the
//! same one wherever they differ in the same way. So what was equal on every path stays equal. A state can only grow more
//! general a few times, which is what ends the walk of a loop.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::machine::{Fact, State};
use super::values::{Class, ValueId, Values};
use crate::ir::deeper;
use crate::verify::head::Head;
use crate::verify::vocabulary::Side;

struct Joiner<'v, 'a> {
    values: &'v mut Values<'a>,
    number: u32,
    /// By the two values that each stands for.
    done: FxHashMap<[ValueId; 2], ValueId>,
    choices: FxHashMap<[Class; 2], ValueId>,
}

impl Joiner<'_, '_> {
    fn are_alike(&self, [one, other]: [ValueId; 2]) -> bool {
        self.values.head(one) == self.values.head(other)
            && !self.values.operands(one).is_empty()
            && self.values.parts(one).len() == self.values.parts(other).len()
    }

    fn pairs(&self, [one, other]: [ValueId; 2]) -> Vec<[ValueId; 2]> {
        self.values
            .parts(one)
            .iter()
            .zip(self.values.parts(other))
            .map(|(&one, &other)| [one, other])
            .collect()
    }

    fn general(&mut self, pair @ [one, other]: [ValueId; 2]) -> ValueId {
        if self.values.are_equal(one, other) {
            return one;
        }
        if let Some(&general) = self.done.get(&pair) {
            return general;
        }
        let origin = self.values.origin(one).or(self.values.origin(other));
        let general = if self.are_alike(pair) {
            let parts = self.pairs(pair).into_iter().map(|pair| deeper(|| self.general(pair))).collect();
            self.values.add(self.values.head(one), parts, origin)
        } else {
            let choice = self.values.add(Head::Either(self.number), pair.into(), origin);
            self.choices.insert(pair.map(|value| self.values.class(value)), choice);
            choice
        };
        self.done.insert(pair, general);
        general
    }

    /// Whether two values differ only as the registers do.
    fn correspond(&self, pair @ [one, other]: [ValueId; 2], depth: usize) -> bool {
        const MAX_DEPTH: usize = 6;
        self.values.are_equal(one, other)
            || self.choices.contains_key(&pair.map(|value| self.values.class(value)))
            || (depth < MAX_DEPTH
                && self.are_alike(pair)
                && self.pairs(pair).into_iter().all(|pair| self.correspond(pair, depth + 1)))
    }
}

/// The same for two states that differ only in which [`Head::Either`]s they have.
fn shape_hash(values: &Values, state: &State) -> u64 {
    let registers = state.threads.iter().flat_map(|thread| thread.registers.values().copied());
    let roots = Vec::from_iter(registers.chain(state.facts.iter().map(|fact| fact.value)));
    let mut numbers = FxHashMap::default();
    let mut order = Vec::new();
    values.visit(roots.iter().copied(), |value| {
        numbers.insert(values.class(value), order.len());
        order.push(value);
        true
    });
    let mut hasher = FxHasher::default();
    let numbered = |parts: &[ValueId]| Vec::from_iter(parts.iter().map(|&part| numbers[&values.class(part)]));
    numbered(&roots).hash(&mut hasher);
    for value in order {
        let head = Some(values.head(value)).filter(|head| !matches!(head, Head::Either(_)));
        (head, numbered(values.operands(value))).hash(&mut hasher);
    }
    state.threads.each_ref().map(|thread| thread.released.is_some()).hash(&mut hasher);
    hasher.finish()
}

/// A state that covers both, unless the `known` one does already.
pub fn join(values: &mut Values, known: &State, arriving: &State) -> Option<State> {
    let number = values.serial();
    let mut joiner = Joiner { values, number, done: FxHashMap::default(), choices: FxHashMap::default() };
    let mut joined = known.clone();
    for side in Side::BOTH {
        let thread = &mut joined.threads[side];
        thread.released = thread.released.or(arriving.threads[side].released);
        for (register, value) in &mut thread.registers {
            let other = arriving.threads[side].registers.get(register).copied();
            let other = other.unwrap_or_else(|| joiner.values.add(Head::Unset, Vec::new(), None));
            *value = joiner.general([*value, other]);
        }
    }
    let common = |fact: &Fact| {
        let mut others = arriving.facts.iter().filter(|other| other.holds == fact.holds);
        let other = others.find(|other| joiner.correspond([fact.value, other.value], 0))?;
        Some(Fact { value: joiner.general([fact.value, other.value]), ..*fact })
    };
    joined.facts = known.facts.iter().filter_map(common).collect();
    (shape_hash(values, &joined) != shape_hash(values, known)).then_some(joined)
}
