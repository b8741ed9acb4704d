//! What a run remembers of the functions that it has applied, and has yet to unfold.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{ContractId, FunctionId};
use super::values::{Epoch, Value};
use crate::prove::formula::Formula;

/// What a function does, with all that it calls.
pub struct Behaviour {
    pub has_effects: bool,
    pub reads_what_can_change: bool,
    pub may_raise: bool,
    /// A small budget did not reach to its end.
    pub is_large: bool,
    pub callees: FxHashSet<FunctionId>,
}

#[derive(Default)]
pub struct Behaviours(pub Mutex<FxHashMap<FunctionId, Arc<Behaviour>>>);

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
    /// The one that is being unfolded.
    pub outer: Option<Application>,
    /// The functions whose contracts are being evaluated.
    pub assuming: Vec<FunctionId>,
}
