//! Where a run is: the functions that are running, and the values of the innermost one's variables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Epoch, Value};
use super::volatile::volatile_variables;
use crate::ir::{ExprId, File, SymbolId};
use crate::prove::contracts::paths::Scope;
use crate::prove::contracts::program::{ContractId, FunctionId, Program, Subject};
use crate::prove::solver::Formula;
use crate::prove::types::Type;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Variable(SymbolId),
    /// A field of the value that an initialiser is making.
    Field(String),
}

#[derive(Clone)]
pub struct State {
    pub guard: Formula,
    pub slots: FxHashMap<Slot, Value>,
    pub epoch: Epoch,
}

/// The function, or the contract, that is running.
pub struct Frame<'a> {
    pub file: &'a File,
    pub scope: Scope,
    /// The function, or what the contract is about.
    pub subject: Subject,
    /// `None` for a contract.
    pub function: Option<FunctionId>,
    pub contract: Option<ContractId>,
    /// The values of a contract's names, or of a function's parameters when it was called.
    pub names: Vec<(&'a str, Value)>,
    pub volatile: FxHashSet<SymbolId>,
    /// The receiver of an initialiser.
    pub unfinished: Option<SymbolId>,
    /// Other code has been given that receiver.
    pub has_shared_receiver: bool,
    /// A `return` leaves only a closure.
    pub is_in_closure: bool,
    /// The outermost construct around this point that runs more code after a `return`, as a `finally` does.
    pub cleanup: Option<ExprId>,
    /// It is the function under test, and so its checks and chains count.
    pub is_checked: bool,
    pub returns: Vec<(State, Value)>,
}

impl<'a> Frame<'a> {
    pub fn of(program: &Program<'a>, id: FunctionId) -> Self {
        let outside = Self::outside(program, program.file(id.0), Subject::Function(id));
        Self { function: Some(id), volatile: volatile_variables(program, id), ..outside }
    }

    pub fn outside(program: &Program, file: &'a File, subject: Subject) -> Self {
        Self {
            file,
            scope: match subject {
                Subject::Function(id) => program.scope(id),
                Subject::Type(id) => Scope { position: id.0, owner: Type::Declared(id) },
            },
            subject,
            function: None,
            contract: None,
            names: Vec::new(),
            volatile: FxHashSet::default(),
            unfinished: None,
            has_shared_receiver: false,
            is_in_closure: false,
            cleanup: None,
            is_checked: false,
            returns: Vec::new(),
        }
    }
}

/// The functions that are running.
pub struct Stack {
    pub tested: FunctionId,
    /// The first argument of the function under test.
    pub receiver: Option<Value>,
    /// The calls within that function, outermost first.
    pub opened: Vec<FunctionId>,
}

impl Stack {
    pub fn open_calls_of(&self, id: FunctionId) -> usize {
        self.opened.iter().filter(|&&opened| opened == id).count()
    }

    pub fn is_running(&self, id: FunctionId) -> bool {
        id == self.tested || self.opened.contains(&id)
    }
}
