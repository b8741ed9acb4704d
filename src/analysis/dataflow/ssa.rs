//! Static single assignment: a version for each definition, and a phi at each join where versions
//! meet and the variable is live. Version 0 is what a variable holds before any definition.
//!
//! ```text
//! x = 1              x.1
//! if c: x = 2        x.2
//! return x           x.3 = phi(x.1, x.2)
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Liveness};
use crate::cfg::{BlockId, Cfg, Dominators};

pub struct Phi {
    pub block: BlockId,
    pub variable: usize,
    pub version: u32,
    /// For each reachable predecessor, the version that comes from it.
    pub sources: Vec<(BlockId, u32)>,
}

pub struct Ssa {
    pub phis: Vec<Phi>,
    /// By access: the version that it defines or uses.
    pub versions: Vec<u32>,
}

impl Ssa {
    pub fn new(body: &Body, dominators: &Dominators, liveness: &Liveness) -> Self {
        let (cfg, accesses) = (body.cfg, &body.accesses);
        let order = cfg.reverse_post_order();
        let mut phis = place_phis(body, &order, dominators, liveness);
        let mut phis_in: FxHashMap<BlockId, Vec<usize>> = FxHashMap::default();
        phis.iter().enumerate().for_each(|(index, phi)| phis_in.entry(phi.block).or_default().push(index));
        let mut dominated = vec![Vec::new(); cfg.block_count()];
        let edges = order.iter().rev().filter_map(|&block| Some((dominators.immediate(block)?, block)));
        edges.for_each(|(above, block)| dominated[above.index()].push(block));

        let mut versions = vec![0; accesses.all.len()];
        let (mut current, mut latest) =
            (vec![0; accesses.variables.len()], vec![0; accesses.variables.len()]);
        // Each version that was replaced on the way down the dominator tree, to be restored on the way up.
        let mut replaced: Vec<(usize, u32)> = Vec::new();
        let mut stack = vec![(Cfg::ENTRY, 0)];
        while let Some((block, depth)) = stack.pop() {
            replaced.drain(depth..).rev().for_each(|(variable, version)| current[variable] = version);
            let mut define = |current: &mut [u32], variable: usize| {
                latest[variable] += 1;
                replaced.push((variable, std::mem::replace(&mut current[variable], latest[variable])));
                latest[variable]
            };
            for &phi in phis_in.get(&block).into_iter().flatten() {
                phis[phi].version = define(&mut current, phis[phi].variable);
            }
            for index in accesses.of(block) {
                let access = &accesses.all[index];
                versions[index] = if access.effect.defines() {
                    define(&mut current, access.variable)
                } else {
                    current[access.variable]
                };
            }
            for &phi in cfg.edges(block).iter().filter_map(|edge| phis_in.get(&edge.to)).flatten() {
                let version = current[phis[phi].variable];
                phis[phi].sources.push((block, version));
            }
            stack.extend(dominated[block.index()].iter().map(|&below| (below, replaced.len())));
        }
        Self { phis, versions }
    }
}

/// At the iterated dominance frontier of each variable's definitions, where it is live.
fn place_phis(body: &Body, order: &[BlockId], dominators: &Dominators, liveness: &Liveness) -> Vec<Phi> {
    let (cfg, accesses) = (body.cfg, &body.accesses);
    let mut frontiers: Vec<FxHashSet<BlockId>> = vec![FxHashSet::default(); cfg.block_count()];
    for &from in order {
        for join in cfg.edges(from).iter().map(|edge| edge.to) {
            let mut above = Some(from);
            while let Some(block) = above.filter(|&block| {
                Some(block) != dominators.immediate(join) && frontiers[block.index()].insert(join)
            }) {
                above = dominators.immediate(block);
            }
        }
    }
    let mut sites = vec![Vec::new(); accesses.variables.len()];
    let definitions = accesses.all.iter().filter(|access| access.effect.defines());
    let named = definitions.filter(|access| accesses.symbol(access.variable).is_some());
    named.for_each(|access| sites[access.variable].push(access.block));
    let (mut phis, mut live_in) = (Vec::new(), FxHashMap::default());
    for (variable, mut waiting) in sites.into_iter().enumerate() {
        let mut seen = FxHashSet::default();
        while let Some(site) = waiting.pop() {
            for &block in frontiers[site.index()].iter().filter(|&&block| seen.insert(block)) {
                if live_in.entry(block).or_insert_with(|| liveness.live_in(block))[variable] {
                    waiting.push(block);
                    phis.push(Phi { block, variable, version: 0, sources: Vec::new() });
                }
            }
        }
    }
    phis.sort_by_key(|phi| (phi.block, phi.variable));
    phis
}
