//! What leaves a function, and what its result derives from.
//!
//! ```text
//! def f(a, b, c):
//!     box.item = a       # a escapes: it is stored
//!     d = b
//!     return d           # b escapes under the name d, and the result depends on b alone
//! ```

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::{Access, Body, Effect, Reaching, Sink, Usage};
use crate::ir::{SymbolId, SymbolKind};

/// How a value leaves its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Escape {
    /// It is returned or yielded.
    Returned,
    /// It is put into a field, an element or a global.
    Stored,
    /// A closure or a nested function uses it.
    Captured,
    /// It is an argument of a call.
    Passed,
}

/// Walks back from some uses through the definitions they read, to the uses that fed those.
struct Slicer<'a> {
    accesses: &'a [Access],
    definitions: FxHashMap<usize, Vec<usize>>,
    uses_of_statement: FxHashMap<u32, Vec<usize>>,
}

impl<'a> Slicer<'a> {
    fn new(body: &'a Body, reaching: &Reaching) -> Self {
        let mut this = Self {
            accesses: &body.accesses.all,
            definitions: FxHashMap::default(),
            uses_of_statement: FxHashMap::default(),
        };
        reaching.chains(|used, definitions| {
            this.definitions.insert(used, definitions.collect());
            this.uses_of_statement.entry(this.accesses[used].statement).or_default().push(used);
        });
        this
    }

    fn uses(&self, wanted: impl Fn(&Access) -> bool) -> impl Iterator<Item = usize> {
        self.definitions.keys().copied().filter(move |&used| wanted(&self.accesses[used]))
    }

    /// `changers` gives the statements that may have changed a variable in place.
    fn slice(
        &self,
        mut waiting: Vec<usize>,
        follows: impl Fn(&Access) -> bool,
        mut changers: impl FnMut(usize) -> Vec<u32>,
    ) -> BTreeSet<usize> {
        let (mut reached, mut statements) = (BTreeSet::new(), FxHashSet::default());
        while let Some(used) = waiting.pop() {
            if reached.insert(used) {
                let defining =
                    self.definitions[&used].iter().map(|&definition| self.accesses[definition].statement);
                let fresh = defining
                    .chain(changers(self.accesses[used].variable))
                    .filter(|&statement| statements.insert(statement));
                let feeding = fresh.filter_map(|statement| self.uses_of_statement.get(&statement)).flatten();
                waiting.extend(feeding.filter(|&&used| follows(&self.accesses[used])));
            }
        }
        reached
    }
}

/// Each variable whose value may leave, itself or under another name, and how.
pub fn escapes(body: &Body, reaching: &Reaching) -> BTreeSet<(SymbolId, Escape)> {
    let slicer = Slicer::new(body, reaching);
    let variable = |used: usize| body.own_symbol(body.accesses.all[used].variable);
    let mut found = BTreeSet::new();
    for how in [Escape::Returned, Escape::Stored, Escape::Captured, Escape::Passed] {
        let is_direct = |access: &Access| match how {
            Escape::Returned => access.effect == Effect::Use(Usage::Value(Sink::Returned)),
            Escape::Stored => access.effect == Effect::Use(Usage::Value(Sink::Stored)),
            Escape::Passed => access.effect == Effect::Use(Usage::Value(Sink::Passed)),
            Escape::Captured => access.is_captured,
        };
        let is_alias = |access: &Access| access.effect == Effect::Use(Usage::Value(Sink::Local));
        let uses = slicer.slice(slicer.uses(is_direct).collect(), is_alias, |_| Vec::new());
        found.extend(uses.into_iter().filter_map(variable).map(|symbol| (symbol, how)));
    }
    let shared =
        (0..body.accesses.all.len()).filter_map(variable).filter(|&symbol| body.file.symbol(symbol).shared);
    found.extend(shared.map(|symbol| (symbol, Escape::Captured)));
    found
}

/// The parameters, and the values changed in place, from which the result is computed. Each comes
/// with whether it is changed in place. A test that only chooses between results does not count.
pub fn return_depends_on(body: &Body, reaching: &Reaching) -> Vec<(SymbolId, bool)> {
    let (slicer, accesses) = (Slicer::new(body, reaching), &body.accesses);
    let definitions = accesses.all.iter().filter(|access| access.effect.defines());
    let defined_in = FxHashSet::from_iter(definitions.map(|access| (access.variable, access.statement)));
    let is_change = |access: &Access| {
        matches!(access.effect, Effect::Use(Usage::Mutated | Usage::Borrowed { mutable: true }))
            && !defined_in.contains(&(access.variable, access.statement))
    };
    let mut changers: FxHashMap<usize, Vec<u32>> = FxHashMap::default();
    slicer.uses(is_change).for_each(|used| {
        changers.entry(accesses.all[used].variable).or_default().push(accesses.all[used].statement)
    });
    let changed: FxHashSet<usize> = changers.keys().copied().collect();

    let results = slicer.uses(|access| body.accesses.results.contains(&access.statement)).collect();
    let uses = slicer.slice(results, |_| true, |variable| changers.remove(&variable).unwrap_or_default());
    let sources = uses.into_iter().filter_map(|used| {
        let variable = accesses.all[used].variable;
        let symbol = accesses.symbol(variable)?;
        let is_argument =
            slicer.definitions[&used].iter().any(|&definition| accesses.all[definition].statement == 0);
        let is_changed = changed.contains(&variable) && body.file.symbol(symbol).kind != SymbolKind::Global;
        (is_argument || is_changed).then_some((symbol, is_changed))
    });
    sources.collect::<BTreeSet<_>>().into_iter().collect()
}
