//! What a run takes to be true on every path, and the contracts that it has that from.

use std::collections::BTreeSet;

use crate::prove::contracts::program::ContractId;
use crate::prove::solver::{Formula, Formulas};

#[derive(Default)]
pub struct Premises {
    /// Such as that a `u8` is below 256.
    pub facts: Vec<Formula>,
    /// What invariants say of the values that the run has met.
    restrictions: Vec<Formula>,
    pub used: BTreeSet<ContractId>,
    /// The contracts that the run came upon but was not allowed to use.
    pub withheld: BTreeSet<ContractId>,
}

impl Premises {
    pub fn add(&mut self, fact: Formula) {
        self.facts.push(fact);
    }

    /// Adds that an invariant `holds` wherever its value `exists`.
    pub fn add_invariant(
        &mut self,
        formulas: &mut Formulas,
        contract: ContractId,
        exists: Formula,
        holds: Formula,
    ) {
        self.facts.push(formulas.implies(exists, holds));
        self.restrictions.push(holds);
        self.used.insert(contract);
    }

    /// Whether an invariant speaks of a value that some tests do.
    pub fn restricts(&self, formulas: &Formulas, tests: &[Formula]) -> bool {
        !formulas.variables(&self.restrictions).is_disjoint(&formulas.variables(tests))
    }
}
