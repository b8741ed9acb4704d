//! Which definitions may reach each use, and which names may be unbound where they are used.
//!
//! ```text
//! if c:
//!     x = 1
//! return x       # `x = 1` reaches this use, and so does a path on which x is unbound
//! ```

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::solver::{Analysis, Direction, Solution};
use super::{Access, Body, Effect};
use crate::cfg::{BlockId, Label, Statement, Terminator};
use crate::ir::{Kind, SymbolKind};

/// A bit stands for a definition. Those of one variable are neighbours, so a store clears a range.
struct Definitions<'a> {
    accesses: &'a [Access],
    /// By bit, the access.
    sites: Vec<usize>,
    /// By variable, its first bit.
    starts: Vec<usize>,
}

impl Definitions<'_> {
    fn bits(&self, variable: usize) -> std::ops::Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }
}

impl Analysis for Definitions<'_> {
    type Fact = FixedBitSet;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.sites.len())
    }

    fn step(&self, reaching: &mut FixedBitSet, index: usize) {
        let access = &self.accesses[index];
        let bits = self.bits(access.variable);
        if access.effect.defines() && !access.is_optional {
            reaching.remove_range(bits.clone());
        }
        if access.effect == Effect::Define {
            reaching.insert(bits.start + self.sites[bits].partition_point(|&site| site < index));
        }
    }
}

pub struct Reaching<'a> {
    body: &'a Body<'a>,
    solution: Solution<Definitions<'a>>,
}

impl<'a> Reaching<'a> {
    pub fn new(body: &'a Body) -> Self {
        let accesses = &body.accesses.all[..];
        let mut sites: Vec<usize> =
            (0..accesses.len()).filter(|&index| accesses[index].effect == Effect::Define).collect();
        sites.sort_by_key(|&site| accesses[site].variable);
        let starts = (0..=body.accesses.variables.len())
            .map(|variable| sites.partition_point(|&site| accesses[site].variable < variable))
            .collect();
        Self { body, solution: Solution::new(body, Definitions { accesses, sites, starts }) }
    }

    /// The definitions that may be in force at the start of a block.
    pub fn at_start(&self, block: BlockId) -> impl Iterator<Item = usize> {
        self.solution.incoming(block).ones().map(|bit| self.solution.analysis.sites[bit])
    }

    /// Shows `visit` each reachable use, with the definitions that it may read.
    pub fn chains(&self, mut visit: impl FnMut(usize, &mut dyn Iterator<Item = usize>)) {
        let analysis = &self.solution.analysis;
        self.solution.replay(self.body, |index, reaching| {
            let access = &analysis.accesses[index];
            if matches!(access.effect, Effect::Use(_)) {
                let bits = analysis.bits(access.variable).filter(|&bit| reaching[bit]);
                visit(index, &mut bits.map(|bit| analysis.sites[bit]));
            }
        });
    }
}

/// The variables that may be unbound: on the way to what follows, and on a way out through a
/// `finally`. Kept apart, so that `try: x = f()` with a `finally` leaves `x` bound after it.
struct Unbound<'a>(&'a Body<'a>);

impl Analysis for Unbound<'_> {
    type Fact = (FixedBitSet, FixedBitSet);
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        let none = FixedBitSet::with_capacity(self.0.accesses.variables.len());
        (none.clone(), none)
    }

    fn boundary(&self) -> Self::Fact {
        let (mut all, none) = self.bottom();
        all.insert_range(..);
        (all, none)
    }

    fn step(&self, (normal, leaving): &mut Self::Fact, access: usize) {
        let access = &self.0.accesses.all[access];
        match access.effect {
            // An optional store is a `:=`, and the test that it is in usually guards its uses.
            Effect::Define => {
                [normal, leaving].into_iter().for_each(|unbound| unbound.remove(access.variable))
            }
            Effect::Unbind => normal.insert(access.variable),
            Effect::Opaque => [normal, leaving].into_iter().for_each(FixedBitSet::clear),
            Effect::Pending => {
                leaving.union_with(normal);
                normal.clear();
            }
            Effect::Use(_) | Effect::Take => {}
        }
    }

    fn along(&self, (normal, leaving): &Self::Fact, from: BlockId, label: Label) -> Option<Self::Fact> {
        let (file, cfg) = (self.0.file, self.0.cfg);
        let none = self.bottom().0;
        let is_fork = cfg.block(from).terminator == Terminator::Fork;
        match (label, cfg.statements(from)) {
            (Label::Suppressed, &[.., Statement::Leave(with)]) => {
                let name = file.called_name(file.children(with)[0]);
                (!name.is_some_and(|name| file.semantics.library.suppressing.contains(&name)))
                    .then(|| self.bottom())
            }
            (Label::Next, _) if is_fork => Some((normal.clone(), none)),
            (Label::Break | Label::Continue | Label::Return | Label::Raise | Label::Exception, _) => {
                Some((normal | leaving, none))
            }
            _ => None,
        }
    }
}

/// The uses of local variables that some path reaches with the variable unbound.
pub fn maybe_unbound(body: &Body, reaching: &Reaching) -> BTreeSet<usize> {
    let (file, all, mut found) = (body.file, &body.accesses.all, BTreeSet::new());
    // The name in `except E as name` is unbound again when its handler ends.
    let handlers = body.nodes().filter(|&node| matches!(file.kind(node), Kind::Handler { .. }));
    let handlers: FxHashMap<_, _> =
        handlers.map(|handler| (file.children(handler)[1], file.span(handler))).collect();
    if !handlers.is_empty() {
        reaching.chains(|used, sources| {
            let mut around = sources.filter_map(|source| handlers.get(&all[source].expr));
            if around.any(|handler| !handler.contains(file.span(all[used].expr))) {
                found.insert(used);
            }
        });
    }
    if body.file.semantics.variables_may_be_unbound {
        Solution::new(body, Unbound(body)).replay(body, |index, (normal, leaving)| {
            let access = &body.accesses.all[index];
            let symbol = body.accesses.symbol(access.variable).map(|symbol| body.file.symbol(symbol));
            let is_ours = symbol.is_some_and(|symbol| {
                matches!(symbol.kind, SymbolKind::Local | SymbolKind::Parameter) && !symbol.shared
            });
            let is_unbound = normal[access.variable] || leaving[access.variable];
            if matches!(access.effect, Effect::Use(_)) && is_ours && is_unbound && !access.is_captured {
                found.insert(index);
            }
        });
    }
    found
}
