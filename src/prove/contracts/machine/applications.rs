//! What a run remembers of the functions that it has applied, and has yet to unfold.

use super::values::{Epoch, Value};
use crate::prove::contracts::program::{ContractId, FunctionId};
use crate::prove::solver::Formula;

#[derive(Clone)]
pub struct Application {
    pub function: FunctionId,
    pub arguments: Vec<Value>,
    pub epoch: Epoch,
    pub result: Value,
}

/// What is still to be unfolded.
pub enum Pending {
    Application(Application),
    Invariant {
        contract: ContractId,
        value: Value,
        exists: Formula,
        epoch: Epoch,
    },
    /// A value of a witness, which the post-initialiser of its class must accept.
    Witness {
        post_initialiser: FunctionId,
        value: Value,
        exists: Formula,
        epoch: Epoch,
    },
}

#[derive(Default)]
pub struct Applications {
    pub all: Vec<Application>,
    pub pending: Vec<Pending>,
    /// The one that is being unfolded.
    pub outer: Option<Application>,
    /// The functions whose contracts are being evaluated.
    pub assuming: Vec<FunctionId>,
}

impl Applications {
    pub fn of(&self, function: FunctionId, epoch: Epoch) -> Vec<Application> {
        self.all.iter().filter(|known| known.function == function && known.epoch == epoch).cloned().collect()
    }
}
