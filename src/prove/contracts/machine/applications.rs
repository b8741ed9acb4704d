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
    all: Vec<Application>,
    pending: Vec<Pending>,
    /// The one that is being unfolded.
    outer: Option<Application>,
    /// The functions whose contracts are being evaluated.
    assuming: Vec<FunctionId>,
}

impl Applications {
    pub fn of(&self, function: FunctionId, epoch: Epoch) -> Vec<Application> {
        self.all.iter().filter(|known| known.function == function && known.epoch == epoch).cloned().collect()
    }

    pub fn add(&mut self, application: Application) {
        self.all.push(application);
    }

    pub fn postpone(&mut self, pending: Pending) {
        self.pending.push(pending);
    }

    pub fn take_pending(&mut self) -> Vec<Pending> {
        std::mem::take(&mut self.pending)
    }

    pub fn outer(&self) -> Option<&Application> {
        self.outer.as_ref()
    }

    pub fn set_outer(&mut self, outer: Option<Application>) {
        self.outer = outer;
    }

    pub fn is_assuming(&self, function: FunctionId) -> bool {
        self.assuming.contains(&function)
    }

    pub fn start_assuming(&mut self, function: FunctionId) {
        self.assuming.push(function);
    }

    pub fn stop_assuming(&mut self) {
        self.assuming.pop();
    }
}
