//! Formulas: propositional logic over linear constraints on integers. They are plain values, and
//! know nothing of source code or of provers.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{deeper, index_type};

index_type! {
    /// Equal formulas of one [`Formulas`] have equal ids.
    Formula
}

/// A weighted sum of integer variables, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub weights: BTreeMap<u32, i128>,
    pub constant: i128,
}

/// Numbers are kept below this, so that no prover's arithmetic on them overflows.
const LIMIT: i128 = 1 << 100;

impl Sum {
    pub fn constant(constant: i128) -> Option<Self> {
        (constant.unsigned_abs() < LIMIT as u128).then_some(Self { weights: BTreeMap::new(), constant })
    }

    pub fn variable(variable: u32) -> Self {
        Self { weights: BTreeMap::from([(variable, 1)]), constant: 0 }
    }

    /// `self + factor * other`
    pub fn plus(mut self, factor: i128, other: &Self) -> Option<Self> {
        let add = |to: i128, value: i128| {
            value.checked_mul(factor)?.checked_add(to).filter(|sum| sum.unsigned_abs() < LIMIT as u128)
        };
        for (&variable, &weight) in &other.weights {
            let entry = self.weights.entry(variable).or_default();
            *entry = add(*entry, weight)?;
        }
        self.weights.retain(|_, weight| *weight != 0);
        self.constant = add(self.constant, other.constant)?;
        Some(self)
    }

    /// The same bound `self <= 0` on integers, with weights that have no common factor.
    pub fn reduced(mut self) -> Self {
        let divisor = self.weights.values().fold(0, |divisor, weight| gcd(divisor, weight.abs())).max(1);
        self.weights.values_mut().for_each(|weight| *weight /= divisor);
        self.constant = -(-self.constant).div_euclid(divisor);
        self
    }

    pub fn value(&self, model: &Model) -> Option<i128> {
        self.weights.iter().try_fold(self.constant, |sum, (variable, weight)| {
            sum.checked_add(weight.checked_mul(model.integer(*variable))?)
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A propositional variable.
    Atom(u32),
    /// `sum <= 0`. Its weights have no common factor, and the first is positive.
    AtMostZero(Sum),
    Not(Formula),
    /// With no parts, it is true.
    All(Vec<Formula>),
}

/// Values for the variables. Those that it lacks are false, or zero.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub atoms: BTreeSet<u32>,
    pub integers: BTreeMap<u32, i128>,
}

impl Model {
    pub fn integer(&self, variable: u32) -> i128 {
        self.integers.get(&variable).copied().unwrap_or(0)
    }
}

/// Whether some formulas can hold together.
#[derive(Debug)]
pub enum Answer {
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

pub struct Formulas {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Formula>,
}

pub const TRUE: Formula = Formula::new(0);
pub const FALSE: Formula = Formula::new(1);

impl From<bool> for Formula {
    fn from(holds: bool) -> Self {
        if holds { TRUE } else { FALSE }
    }
}

impl Default for Formulas {
    fn default() -> Self {
        let mut this = Self { nodes: Vec::new(), ids: FxHashMap::default() };
        this.intern(Node::All(Vec::new()));
        this.intern(Node::Not(TRUE));
        this
    }
}

impl Formulas {
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    fn intern(&mut self, node: Node) -> Formula {
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Formula::new(self.nodes.len() - 1)
        })
    }

    pub fn atom(&mut self, atom: u32) -> Formula {
        self.intern(Node::Atom(atom))
    }

    pub fn not(&mut self, formula: Formula) -> Formula {
        match *self.node(formula) {
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(formula)),
        }
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: Vec<Formula> = parts.into_iter().filter(|&part| part != TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [FALSE, ..] => FALSE,
            [only] => only,
            _ => self.intern(Node::All(parts)),
        }
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let negated: Vec<Formula> = parts.into_iter().map(|part| self.not(part)).collect();
        let none = self.all(negated);
        self.not(none)
    }

    /// `one` and not `other`.
    pub fn without(&mut self, one: Formula, other: Formula) -> Formula {
        let negated = self.not(other);
        self.all([one, negated])
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        let violated = self.without(premise, conclusion);
        self.not(violated)
    }

    pub fn excludes(&mut self, one: Formula, other: Formula) -> Formula {
        let both = self.all([one, other]);
        self.not(both)
    }

    pub fn none(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let some = self.any(parts);
        self.not(some)
    }

    /// In a size that is linear in the number of parts.
    pub fn at_least_two(&mut self, parts: &[Formula]) -> Formula {
        let (mut earlier, mut pairs) = (FALSE, Vec::new());
        for &part in parts {
            pairs.push(self.all([earlier, part]));
            earlier = self.any([earlier, part]);
        }
        self.any(pairs)
    }

    pub fn at_most_zero(&mut self, mut sum: Sum) -> Formula {
        let Some(&first) = sum.weights.values().next() else { return (sum.constant <= 0).into() };
        sum = sum.reduced();
        if first < 0 {
            // Over the integers, `-s + c <= 0` is the negation of `s - c + 1 <= 0`.
            sum.weights.values_mut().for_each(|weight| *weight = -*weight);
            sum.constant = 1 - sum.constant;
        }
        let formula = self.intern(Node::AtMostZero(sum));
        if first > 0 { formula } else { self.not(formula) }
    }

    /// `low <= sum <= high`
    pub fn between(&mut self, low: Option<i128>, sum: &Sum, high: Option<i128>) -> Formula {
        let shifted = |bound: i128| Sum { constant: sum.constant - bound, ..sum.clone() };
        let below = low.map_or(FALSE, |low| self.at_most_zero(shifted(low - 1)));
        let within = high.map_or(TRUE, |high| self.at_most_zero(shifted(high)));
        self.without(within, below)
    }

    /// All that lies under `roots`, each once, parts before wholes.
    pub fn under(&self, roots: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let (mut seen, mut waiting) = (FxHashSet::default(), Vec::from_iter(roots));
        while let Some(formula) = waiting.pop() {
            match self.node(formula) {
                _ if !seen.insert(formula) => {}
                Node::Not(inner) => waiting.push(*inner),
                Node::All(parts) => waiting.extend(parts),
                Node::Atom(_) | Node::AtMostZero(_) => {}
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_unstable();
        found
    }

    /// The atoms and the integer variables that some formulas speak of.
    pub fn variables(&self, roots: &[Formula]) -> BTreeSet<u32> {
        let own = |formula: Formula| match self.node(formula) {
            &Node::Atom(atom) => vec![atom],
            Node::AtMostZero(sum) => sum.weights.keys().copied().collect(),
            _ => Vec::new(),
        };
        self.under(roots.iter().copied()).into_iter().flat_map(own).collect()
    }

    pub fn same(&mut self, one: Formula, other: Formula) -> Formula {
        let parts = [self.implies(one, other), self.implies(other, one)];
        self.all(parts)
    }

    /// The value of each of `roots`.
    pub fn evaluate(&self, roots: &[Formula], model: &Model) -> Vec<bool> {
        let mut values: FxHashMap<Formula, bool> = FxHashMap::default();
        for formula in self.under(roots.iter().copied()) {
            let value = match self.node(formula) {
                Node::Atom(atom) => model.atoms.contains(atom),
                Node::AtMostZero(sum) => sum.value(model).is_some_and(|value| value <= 0),
                Node::Not(inner) => !values[inner],
                Node::All(parts) => parts.iter().all(|part| values[part]),
            };
            values.insert(formula, value);
        }
        roots.iter().map(|root| values[root]).collect()
    }

    pub fn holds_in(&self, model: &Model, formula: Formula) -> bool {
        self.evaluate(&[formula], model)[0]
    }

    /// A formula that holds only where `formula` has the value `wanted`, however the `doubtful` leaves
    /// come out. If `b` is doubtful, `a or b` is surely true where `a` holds, and `a and b` is never surely true.
    pub fn surely(
        &mut self,
        formula: Formula,
        wanted: bool,
        doubtful: &FxHashSet<Formula>,
        done: &mut FxHashMap<(Formula, bool), Formula>,
    ) -> Formula {
        if let Some(&known) = done.get(&(formula, wanted)) {
            return known;
        }
        let result = deeper(|| match self.node(formula).clone() {
            _ if doubtful.contains(&formula) => FALSE,
            Node::Not(inner) => self.surely(inner, !wanted, doubtful, done),
            Node::All(parts) => {
                let parts: Vec<Formula> =
                    parts.into_iter().map(|part| self.surely(part, wanted, doubtful, done)).collect();
                if wanted { self.all(parts) } else { self.any(parts) }
            }
            _ if wanted => formula,
            _ => self.not(formula),
        });
        done.insert((formula, wanted), result);
        result
    }
}

fn gcd(one: i128, other: i128) -> i128 {
    if other == 0 { one } else { gcd(other, one % other) }
}
