//! Questions about a graph.

use super::graph::Block;
use super::{BlockId, Cfg, Edge, Statement};

impl Cfg {
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// All blocks, in the order of their ids.
    pub fn ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    pub fn statements(&self, id: BlockId) -> &[Statement] {
        let (first, end) = self.block(id).statements;
        &self.statements[first as usize..end as usize]
    }

    /// The terminator's edges in their fixed order, and then the exception edge, if any.
    pub fn edges(&self, id: BlockId) -> &[Edge] {
        let (first, end) = self.block(id).edges;
        &self.edges[first as usize..end as usize]
    }

    /// For each block, the edges into it, each turned round to point at its origin.
    pub fn predecessors(&self) -> Vec<Vec<Edge>> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for from in self.ids() {
            for edge in self.edges(from) {
                predecessors[edge.to.index()].push(Edge { to: from, label: edge.label });
            }
        }
        predecessors
    }

    /// The reachable blocks, each before its successors except along the edges that close loops.
    pub fn reverse_post_order(&self) -> Vec<BlockId> {
        self.order_through(|block| block)
    }

    /// Reverse post-order of the graph in which each edge leads to `resolve` of its target.
    /// It depends on the order of the edges alone, never on ids.
    pub(super) fn order_through(&self, resolve: impl Fn(BlockId) -> BlockId) -> Vec<BlockId> {
        let entry = resolve(Self::ENTRY);
        let mut seen = vec![false; self.blocks.len()];
        seen[entry.index()] = true;
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut stack = vec![(entry, self.edges(entry).iter())];
        while let Some((block, edges)) = stack.last_mut() {
            // The last edge is followed first, so that the first one comes first in the result.
            match edges.next_back().map(|edge| resolve(edge.to)) {
                Some(to) if !std::mem::replace(&mut seen[to.index()], true) => {
                    stack.push((to, self.edges(to).iter()))
                }
                Some(_) => {}
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// For each block, whether a path from the entry leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        let mut reachable = vec![false; self.blocks.len()];
        self.reverse_post_order().into_iter().for_each(|block| reachable[block.index()] = true);
        reachable
    }
}
