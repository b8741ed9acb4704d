//! The canonical form: unreachable blocks dropped, empty ones bypassed, straight chains merged,
//! and the rest numbered by a fixed traversal. Graphs that differ only in how the same control
//! flow was written are equal in it, as are these:
//!
//! ```text
//! if not ok: return          if ok:
//! work()                         work()
//! ```

use super::graph::Block;
use super::{BlockId, BlockKind, Cfg, Edge, Label, Statement, Terminator};

/// A graph in canonical form. Its entry is block 0; its exit, if it is reachable, is anywhere.
pub struct Canonical(Cfg);

fn counts(statement: &&Statement) -> bool {
    !matches!(statement, Statement::Bind { .. })
}

impl Canonical {
    pub fn new(cfg: &Cfg) -> Self {
        let target = bypass(cfg);
        let resolve = |block: BlockId| target[block.index()];
        let order = cfg.order_through(resolve);
        let mut entries = vec![0u32; cfg.block_count()];
        entries[order[0].index()] = 1;
        for edge in order.iter().flat_map(|&block| cfg.edges(block)) {
            entries[resolve(edge.to).index()] += 1;
        }
        // The block that can be appended to this one.
        let sequel = |block: BlockId| match cfg.edges(block) {
            [only] => Some(resolve(only.to)).filter(|&to| entries[to.index()] == 1 && to != Cfg::EXIT),
            _ => None,
        };
        let mut number = vec![Some(Cfg::ENTRY); cfg.block_count()];
        order.iter().filter_map(|&block| sequel(block)).for_each(|merged| number[merged.index()] = None);
        let heads: Vec<BlockId> =
            order.iter().copied().filter(|block| number[block.index()].is_some()).collect();
        heads.iter().enumerate().for_each(|(index, head)| number[head.index()] = Some(BlockId::new(index)));

        let mut form = Cfg {
            blocks: Vec::with_capacity(heads.len()),
            statements: Vec::with_capacity(cfg.statements.len()),
            edges: Vec::new(),
        };
        for head in heads {
            let (first_statement, first_edge) = (form.statements.len() as u32, form.edges.len() as u32);
            let mut last = head;
            for block in std::iter::successors(Some(head), |&block| sequel(block)) {
                form.statements.extend(cfg.statements(block).iter().filter(counts));
                last = block;
            }
            let terminator = cfg.block(last).terminator;
            form.edges.extend(cfg.edges(last).iter().map(|edge| Edge {
                to: number[resolve(edge.to).index()].unwrap_or(Cfg::ENTRY),
                // Whether a jump was written as `break`, `continue` or nothing does not matter.
                label: if terminator == Terminator::Jump && edge.label != Label::Exception {
                    Label::Next
                } else {
                    edge.label
                },
            }));
            form.blocks.push(Block {
                kind: if head == Cfg::EXIT { BlockKind::Exit } else { BlockKind::Plain },
                terminator,
                statements: (first_statement, form.statements.len() as u32),
                edges: (first_edge, form.edges.len() as u32),
            });
        }
        Self(form)
    }

    pub fn graph(&self) -> &Cfg {
        &self.0
    }
}

/// For each block, the first one from it on that does something.
fn bypass(cfg: &Cfg) -> Vec<BlockId> {
    let forward = |block: BlockId| match cfg.edges(block) {
        [only] if !cfg.statements(block).iter().any(|statement| counts(&statement)) => Some(only.to),
        _ => None,
    };
    let mut target: Vec<Option<BlockId>> = vec![None; cfg.block_count()];
    let mut path = Vec::new();
    for start in cfg.ids() {
        let mut block = start;
        // A block on the path stands for itself, which ends a cycle of empty blocks there.
        while target[block.index()].is_none() {
            target[block.index()] = Some(block);
            path.push(block);
            block = forward(block).unwrap_or(block);
        }
        let end = target[block.index()];
        path.drain(..).for_each(|passed| target[passed.index()] = end);
    }
    target.into_iter().flatten().collect()
}
