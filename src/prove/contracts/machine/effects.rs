//! What code does beside giving a value.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::prove::contracts::program::FunctionId;
use crate::prove::solver::{FALSE, Formula, Formulas};

/// What a function does, with all that it calls.
#[derive(Default)]
pub struct Behaviour {
    pub has_effects: bool,
    pub reads_what_can_change: bool,
    pub may_raise: bool,
    /// A small budget did not reach to its end.
    pub is_large: bool,
    pub callees: FxHashSet<FunctionId>,
}

/// Those that have been found so far.
#[derive(Default)]
pub struct Behaviours(Mutex<FxHashMap<FunctionId, Arc<Behaviour>>>);

impl Behaviours {
    /// `probe` may ask for others, so no lock is held while it runs.
    pub fn get_or_probe(&self, id: FunctionId, probe: impl FnOnce() -> Behaviour) -> Arc<Behaviour> {
        if let Some(known) = self.0.lock().ok().and_then(|all| all.get(&id).cloned()) {
            return known;
        }
        let found = Arc::new(probe());
        if let Ok(mut all) = self.0.lock() {
            all.insert(id, Arc::clone(&found));
        }
        found
    }
}

/// What a run has done so far.
#[derive(Default)]
pub struct Effects {
    seen: Behaviour,
    /// When it has raised an error, if it has come to one.
    raised: Option<Formula>,
}

impl Effects {
    pub fn note_effect(&mut self) {
        self.seen.has_effects = true;
    }

    pub fn note_read(&mut self) {
        self.seen.reads_what_can_change = true;
    }

    pub fn note_call(&mut self, callee: FunctionId) {
        self.seen.callees.insert(callee);
    }

    pub fn note_error(&mut self, formulas: &mut Formulas, when: Formula) {
        self.raised = Some(formulas.any([self.raised(), when]));
    }

    pub fn raised(&self) -> Formula {
        self.raised.unwrap_or(FALSE)
    }

    /// Takes back the errors since `raised` was read.
    pub fn restore_errors(&mut self, raised: Formula) {
        self.raised = Some(raised);
    }

    pub fn has_effects(&self) -> bool {
        self.seen.has_effects
    }

    /// Takes back the effects since `has_effects` was read.
    pub fn restore_effects(&mut self, has_effects: bool) {
        self.seen.has_effects = has_effects;
    }

    /// Of the function that was run. One that `is_large` may do anything in the part that was not.
    pub fn into_behaviour(self, is_large: bool) -> Behaviour {
        Behaviour {
            has_effects: self.seen.has_effects || is_large,
            may_raise: self.raised() != FALSE,
            is_large,
            ..self.seen
        }
    }
}
