//! What a run leaves for the prover: when each contract fails, and when each thing happens in a chain.

use std::collections::BTreeMap;

use super::values::Value;
use crate::ir::ExprId;
use crate::prove::contracts::program::ContractId;
use crate::prove::solver::{FALSE, Formula, Formulas};

/// One place at which a contract must hold.
pub struct Obligation {
    pub contract: ContractId,
    pub node: ExprId,
    pub violation: Formula,
    /// When control reaches the node.
    pub entered: Formula,
    /// When the contract is true there.
    pub holds: Formula,
    pub target: Target,
}

/// How sure it is that a node uses the subject of a contract.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Known,
    /// It may as well use something else of the same name.
    Guessed,
}

/// When each thing happens that is asked of a chain.
pub struct ChainFormulas {
    pub expr: ExprId,
    pub subject: Option<Value>,
    pub entered: Formula,
    pub missed: Formula,
    /// For each arm: that it is taken, that it would be if it came first, and its test wherever control is.
    pub taken: Vec<Formula>,
    pub holds: Vec<Formula>,
    pub tests: Vec<Formula>,
}

pub struct Goals {
    /// When the arguments meet the requirements.
    pub entered: Formula,
    pub obligations: Vec<Obligation>,
    pub chains: Vec<ChainFormulas>,
}

impl Goals {
    pub fn obligations_at(&self, contract: ContractId, node: ExprId) -> impl Iterator<Item = &Obligation> {
        self.obligations.iter().filter(move |own| own.contract == contract && own.node == node)
    }

    /// By contract and node, when the contract fails there.
    pub fn violations(&self, formulas: &mut Formulas) -> BTreeMap<(ContractId, ExprId), Formula> {
        let mut all = BTreeMap::new();
        for obligation in &self.obligations {
            let known = all.entry((obligation.contract, obligation.node)).or_insert(FALSE);
            *known = formulas.any([*known, obligation.violation]);
        }
        all
    }

    /// `None` if the run did not come to it.
    pub fn chain(&self, expr: ExprId) -> Option<&ChainFormulas> {
        self.chains.iter().find(|chain| chain.expr == expr)
    }

    /// Those of a chain, for each time that the run came to it.
    pub fn tests(&self, expr: ExprId) -> Vec<Formula> {
        self.chains.iter().filter(|chain| chain.expr == expr).flat_map(|chain| chain.tests.clone()).collect()
    }
}
