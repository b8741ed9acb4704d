//! Data flow as text, for `cfg --flow`.

use std::fmt::Write;

use super::style::{BOLD, DIM};
use crate::graph::{BlockId, Dependency, Flow, Occurrence, Symbol, SymbolId};
use crate::inspect::snake_case;
use crate::output::escape::printable;
use crate::output::phrases::at_most;

pub struct FlowText<'a> {
    flow: &'a Flow,
    names: rustc_hash::FxHashMap<SymbolId, &'a str>,
    /// Each block's position among the flow's.
    positions: rustc_hash::FxHashMap<BlockId, usize>,
}

/// How many entries of one set are shown. The JSON has them all.
const SHOWN: usize = 24;

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    printable(&at_most(SHOWN, items).join(", ")).into_owned()
}

impl<'a> FlowText<'a> {
    pub fn new(flow: &'a Flow, symbols: &'a [Symbol]) -> Self {
        let positions =
            flow.blocks.iter().enumerate().map(|(position, block)| (block.id, position)).collect();
        let names = symbols.iter().map(|symbol| (symbol.id, symbol.name.as_str())).collect();
        Self { flow, names, positions }
    }

    /// The lines that go under a block's heading.
    pub fn block(&self, id: BlockId) -> String {
        let Some(block) = self.positions.get(&id).map(|&position| &self.flow.blocks[position]) else {
            return String::new();
        };
        let name = |symbol: &SymbolId| self.names.get(symbol).copied().unwrap_or_default().to_owned();
        let names = |symbols: &[SymbolId]| listed(symbols.iter().map(name));
        let reaching = block.reaching.iter().map(|&position| &self.flow.definitions[position as usize].at);
        let reaching = reaching.map(|at| format!("{}.{}", at.name, at.version));
        let first = self.flow.phis.partition_point(|phi| phi.block < id);
        let phis = self.flow.phis[first..].iter().take_while(|phi| phi.block == id).map(|phi| {
            let sources = phi
                .sources
                .iter()
                .map(|(block, version)| format!("{}.{version} from b{}", phi.name, block.index()));
            ("phi", format!("{}.{} = {}", printable(&phi.name), phi.version, listed(sources)))
        });
        let sets = [
            ("live in", names(&block.live_in)),
            ("live out", names(&block.live_out)),
            ("reaching", listed(reaching)),
            ("moved", names(&block.moved)),
            ("maybe moved", names(&block.maybe_moved)),
        ];
        sets.into_iter()
            .chain(phis)
            .filter(|(_, set)| !set.is_empty())
            .map(|(what, set)| format!("    {DIM}# {what}: {set}{DIM:#}\n"))
            .collect()
    }

    /// What is found in the whole function.
    pub fn summary(&self) -> String {
        let flow = self.flow;
        let at = |at: &Occurrence| format!("{} (line {})", at.name, at.line);
        let after_move = flow.use_after_move.iter().map(|found| {
            let certainty = if found.certain { "certain" } else { "on some paths" };
            format!("{} (line {}, {certainty})", found.at.name, found.at.line)
        });
        let escapes =
            flow.escapes.iter().map(|escape| format!("{} ({})", escape.name, snake_case(escape.how)));
        let source = |source: &Dependency| {
            format!("{}{}", source.name, if source.mutated { " (mutated)" } else { "" })
        };
        let rows = [
            ("dead stores", listed(flow.dead_stores.iter().map(at))),
            ("maybe unbound", listed(flow.maybe_unbound.iter().map(at))),
            ("use after move", listed(after_move)),
            ("escapes", listed(escapes)),
            ("result from", listed(flow.return_depends_on.iter().map(source))),
        ];
        let mut out = String::from("\n");
        for (what, list) in rows {
            _ = writeln!(out, "{BOLD}{what:<15}{BOLD:#}{}", if list.is_empty() { "none" } else { &list });
        }
        out
    }
}
