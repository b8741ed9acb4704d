//! What code does beside giving a value.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::prove::contracts::program::FunctionId;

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
