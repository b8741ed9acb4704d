//! The worklist solver, generic over direction and lattice.

use std::collections::BTreeSet;

use super::Body;
use crate::cfg::{BlockId, Cfg, Label};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

pub trait Lattice: Clone {
    /// Takes in what `other` allows, and says whether that changed anything.
    fn join(&mut self, other: &Self) -> bool;
}

impl Lattice for fixedbitset::FixedBitSet {
    fn join(&mut self, other: &Self) -> bool {
        let grows = !other.is_subset(self);
        self.union_with(other);
        grows
    }
}

impl<A: Lattice, B: Lattice> Lattice for (A, B) {
    fn join(&mut self, other: &Self) -> bool {
        self.0.join(&other.0) | self.1.join(&other.1)
    }
}

pub trait Analysis {
    type Fact: Lattice;
    const DIRECTION: Direction;

    /// What holds where no path has led yet.
    fn bottom(&self) -> Self::Fact;

    /// What holds at the entry or, going backward, at the exit.
    fn boundary(&self) -> Self::Fact {
        self.bottom()
    }

    /// Moves a fact across the access with this index.
    fn step(&self, fact: &mut Self::Fact, access: usize);

    /// The fact after an edge, if the edge changes it.
    fn along(&self, _fact: &Self::Fact, _from: BlockId, _label: Label) -> Option<Self::Fact> {
        None
    }
}

/// The fixed point: for each block the fact at its start or, going backward, at its end.
pub struct Solution<A: Analysis> {
    pub analysis: A,
    incoming: Vec<A::Fact>,
    /// The reachable blocks, in the direction of the analysis.
    order: Vec<BlockId>,
}

impl<A: Analysis> Solution<A> {
    pub fn new(body: &Body, analysis: A) -> Self {
        let (cfg, is_forward) = (body.cfg, A::DIRECTION == Direction::Forward);
        let mut order = cfg.reverse_post_order();
        let predecessors = if is_forward { Vec::new() } else { cfg.predecessors() };
        if !is_forward {
            order.reverse();
        }
        let mut rank = vec![None; cfg.block_count()];
        order.iter().enumerate().for_each(|(position, block)| rank[block.index()] = Some(position));
        let mut incoming = vec![analysis.bottom(); cfg.block_count()];
        incoming[if is_forward { Cfg::ENTRY } else { Cfg::EXIT }.index()] = analysis.boundary();
        let mut this = Self { analysis, incoming, order };

        // Sweeps in order, rather than always taking the earliest block, so that the many latches
        // of one loop cost one more pass between them and not one each.
        let mut waiting: BTreeSet<usize> = (0..this.order.len()).collect();
        let mut next = 0;
        while let Some(&position) = waiting.range(next..).next().or(waiting.first()) {
            waiting.remove(&position);
            next = position + 1;
            let block = this.order[position];
            let fact = this.outgoing(body, block);
            for edge in if is_forward { cfg.edges(block) } else { &predecessors[block.index()] } {
                let Some(rank) = rank[edge.to.index()] else { continue };
                let changed = this.analysis.along(&fact, block, edge.label);
                if this.incoming[edge.to.index()].join(changed.as_ref().unwrap_or(&fact)) {
                    waiting.insert(rank);
                }
            }
        }
        this
    }

    pub fn incoming(&self, block: BlockId) -> &A::Fact {
        &self.incoming[block.index()]
    }

    /// The fact on the far side of a block.
    pub fn outgoing(&self, body: &Body, block: BlockId) -> A::Fact {
        self.walk(body, block, &mut |_, _| {})
    }

    /// Shows `visit` each reachable access with the fact that the analysis has on coming to it.
    pub fn replay(&self, body: &Body, mut visit: impl FnMut(usize, &A::Fact)) {
        for &block in &self.order {
            self.walk(body, block, &mut visit);
        }
    }

    fn walk(&self, body: &Body, block: BlockId, visit: &mut impl FnMut(usize, &A::Fact)) -> A::Fact {
        let mut fact = self.incoming(block).clone();
        let step = |access: usize| {
            visit(access, &fact);
            self.analysis.step(&mut fact, access);
        };
        match A::DIRECTION {
            Direction::Forward => body.accesses.of(block).for_each(step),
            Direction::Backward => body.accesses.of(block).rev().for_each(step),
        }
        fact
    }
}
