//! Which variables may still be read, and the stores that never are.
//!
//! ```text
//! x = f()        # a dead store: x is not live after it
//! x = g()
//! return x
//! ```

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::solver::{Analysis, Direction, Solution};
use super::{Access, Body, Effect};
use crate::cfg::{BlockId, BlockKind, Cfg, Label};
use crate::ir::{Kind, SymbolKind};

struct Live<'a> {
    accesses: &'a [Access],
    at_exit: FixedBitSet,
}

impl Analysis for Live<'_> {
    type Fact = FixedBitSet;
    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.at_exit.len())
    }

    fn boundary(&self) -> FixedBitSet {
        self.at_exit.clone()
    }

    fn along(&self, _: &FixedBitSet, from: BlockId, label: Label) -> Option<FixedBitSet> {
        (from == Cfg::EXIT && label != Label::Next).then(|| self.bottom())
    }

    fn step(&self, live: &mut FixedBitSet, access: usize) {
        let access = &self.accesses[access];
        match access.effect {
            Effect::Use(_) => live.insert(access.variable),
            Effect::Define | Effect::Unbind if !access.is_optional => live.remove(access.variable),
            _ => {}
        }
    }
}

pub struct Liveness<'a> {
    body: &'a Body<'a>,
    solution: Solution<Live<'a>>,
}

impl<'a> Liveness<'a> {
    /// `wanted_after` are the variables that count as read after normal completion.
    pub fn new(body: &'a Body, wanted_after: impl IntoIterator<Item = usize>) -> Self {
        let mut at_exit = FixedBitSet::with_capacity(body.accesses.variables.len());
        at_exit.extend(wanted_after);
        Self { body, solution: Solution::new(body, Live { accesses: &body.accesses.all, at_exit }) }
    }

    pub fn live_in(&self, block: BlockId) -> FixedBitSet {
        self.solution.outgoing(self.body, block)
    }

    pub fn live_out(&self, block: BlockId) -> &FixedBitSet {
        self.solution.incoming(block)
    }

    /// The stores to local variables that no path reads. A name such as `_x` says that
    /// this is meant, and a variable that a closure captures may be read at any time.
    pub fn dead_stores(&self) -> Vec<usize> {
        let (file, accesses) = (self.body.file, &self.body.accesses);
        let mut captured = FixedBitSet::with_capacity(accesses.variables.len());
        captured
            .extend(accesses.all.iter().filter(|access| access.is_captured).map(|access| access.variable));
        // An operator has no exception edge, yet it may raise, and a handler then reads what it finds.
        let cfg = self.body.cfg;
        let has_operator = |root| {
            file.descendants(root).any(|node| matches!(file.kind(node), Kind::Binary(_) | Kind::Update(_)))
        };
        let mut tries = self.body.nodes().filter(|&node| file.kind(node) == Kind::Try);
        if tries.any(|node| has_operator(file.children(node)[0])) {
            let handlers = cfg.ids().filter(|&block| {
                matches!(cfg.block(block).kind, BlockKind::HandlerTest | BlockKind::Finally)
            });
            handlers.for_each(|block| captured.union_with(&self.live_in(block)));
        }
        let introspects = |access: &Access| {
            file.free_name(access.expr)
                .is_some_and(|name| file.semantics.library.reading_locals.contains(&name))
        };
        if accesses.all.iter().any(introspects) {
            return Vec::new();
        }
        // Where no manager stands between, the target of a `With` is the resource, which leaving it reads.
        let guards = self.body.nodes().filter(|&node| matches!(file.kind(node), Kind::With { .. }));
        let guards = guards.filter(|_| !file.semantics.contexts_may_suppress);
        let resources = FxHashSet::from_iter(guards.map(|node| file.children(node)[1]));
        let mut dead = Vec::new();
        self.solution.replay(self.body, |index, live| {
            let access = &accesses.all[index];
            let is_dead = access.effect == Effect::Define && !live[access.variable];
            let Some(id) = accesses.symbol(access.variable).filter(|_| is_dead) else { return };
            let symbol = file.symbol(id);
            let is_store = symbol.kind == SymbolKind::Local
                || (symbol.kind == SymbolKind::Parameter && access.statement > 0);
            let is_hidden = symbol.shared
                || captured[access.variable]
                || resources.contains(&access.expr)
                || (file.semantics.names.is_like_unused)(file.symbol_name(id));
            dead.extend((is_store && !is_hidden).then_some(index));
        });
        dead
    }
}
