//! Dominators, by the iteration of Cooper, Harvey and Kennedy, and the loops they reveal.

use serde::Serialize;

use super::{BlockId, Cfg, Edge};

pub struct Dominators {
    /// `None` for the entry and for unreachable blocks.
    immediate: Vec<Option<BlockId>>,
    /// Each block's position in reverse post-order, or `usize::MAX`.
    rank: Vec<usize>,
    predecessors: Vec<Vec<Edge>>,
    order: Vec<BlockId>,
}

/// A natural loop.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Loop {
    /// The block that each iteration starts at.
    pub header: BlockId,
    /// The one block outside the loop that leads into it, if there is just one.
    pub preheader: Option<BlockId>,
    /// Its blocks, with the header, by id.
    pub blocks: Vec<BlockId>,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Self {
        let order = cfg.reverse_post_order();
        let mut rank = vec![usize::MAX; cfg.block_count()];
        order.iter().enumerate().for_each(|(position, block)| rank[block.index()] = position);
        let mut predecessors = cfg.predecessors();
        for edges in &mut predecessors {
            edges.retain(|edge| rank[edge.to.index()] != usize::MAX);
            // Latest first: at the join of a long chain, each step up is then a short one.
            edges.sort_by_key(|edge| std::cmp::Reverse(rank[edge.to.index()]));
        }
        let mut this = Self { immediate: vec![None; cfg.block_count()], rank, predecessors, order };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &this.order[1..] {
                let origins = this.predecessors[block.index()].iter().map(|edge| edge.to);
                let known =
                    origins.filter(|&origin| origin == Cfg::ENTRY || this.immediate(origin).is_some());
                let dominator = known.reduce(|left, right| this.common(left, right));
                changed |= std::mem::replace(&mut this.immediate[block.index()], dominator) != dominator;
            }
        }
        this
    }

    fn common(&self, mut left: BlockId, mut right: BlockId) -> BlockId {
        while left != right {
            let later =
                if self.rank[left.index()] > self.rank[right.index()] { &mut left } else { &mut right };
            *later = self.immediate(*later).unwrap_or(Cfg::ENTRY);
        }
        left
    }

    pub fn immediate(&self, block: BlockId) -> Option<BlockId> {
        self.immediate[block.index()]
    }

    /// Whether every path from the entry to `block` passes through `dominator`.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let above = std::iter::successors(Some(block), |&block| self.immediate(block));
        above
            .take_while(|block| self.rank[block.index()] >= self.rank[dominator.index()])
            .any(|block| block == dominator)
    }

    /// Outer loops come before the loops inside them.
    pub fn loops(&self) -> Vec<Loop> {
        let origins = |block: BlockId| self.predecessors[block.index()].iter().map(|edge| edge.to);
        let natural_loop = |&header: &BlockId| {
            let is_latch = |&from: &BlockId| {
                self.rank[from.index()] >= self.rank[header.index()] && self.dominates(header, from)
            };
            let mut stack: Vec<BlockId> = origins(header).filter(is_latch).collect();
            stack.first()?;
            let mut blocks = std::collections::BTreeSet::from([header]);
            while let Some(block) = stack.pop() {
                if blocks.insert(block) {
                    stack.extend(origins(block));
                }
            }
            let mut outside = origins(header).filter(|from| !blocks.contains(from));
            let preheader = outside.next().filter(|_| outside.next().is_none());
            Some(Loop { header, preheader, blocks: blocks.into_iter().collect() })
        };
        self.order.iter().filter_map(natural_loop).collect()
    }
}
