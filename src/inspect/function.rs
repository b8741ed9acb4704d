//! One function, as the library shows it.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::statements::Describer;
use crate::cfg::{BlockId, Cfg, Dominators, Edge, Invalid, Loop};
use crate::fingerprint::{Strictness, Summariser};
use crate::frontend::Parsed;
use crate::ir::{Kind, SymbolId, SymbolKind};
use crate::{cfg, ir};

/// A function with its control-flow graph. Methods that take a [`BlockId`] or a [`SymbolId`]
/// panic on one from another function.
pub struct Function<'a> {
    pub(crate) parsed: &'a Parsed,
    pub(crate) function: &'a ir::Function,
    pub(crate) cfg: Cfg,
    predecessors: OnceLock<Vec<Vec<Edge>>>,
    dominators: OnceLock<Dominators>,
}

/// A variable, or a global name, that a function uses.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Symbol {
    /// Tells apart bindings with one name.
    pub id: SymbolId,
    /// As it is spelt.
    pub name: String,
    /// Where it lives.
    pub kind: SymbolKind,
    /// The line of its first binding or, if it is bound elsewhere, of its first use.
    pub line: u32,
    /// The lines in which its name can mean it.
    pub scope: RangeInclusive<u32>,
}

impl<'a> Function<'a> {
    pub(crate) fn new(parsed: &'a Parsed, function: &'a ir::Function) -> Self {
        let cfg = cfg::build(&parsed.file, function);
        Self { parsed, function, cfg, predecessors: OnceLock::new(), dominators: OnceLock::new() }
    }

    /// Qualified within the file.
    pub fn name(&self) -> &'a str {
        &self.function.name
    }

    /// From the line of `def` or `fn` to the last.
    pub fn lines(&self) -> RangeInclusive<u32> {
        self.parsed.lines.line(self.function.keyword)..=self.parsed.lines.last_line(self.function.span)
    }

    /// Thirty-two hexadecimal digits, comparable under one [tag](crate::Language::tag).
    pub fn fingerprint(&self, strictness: Strictness) -> String {
        let (fingerprint, _) =
            Summariser::new(&self.parsed.file, &self.parsed.lines, strictness).measure(self.function);
        fingerprint.to_string()
    }

    /// The block at which control enters.
    pub fn entry(&self) -> BlockId {
        Cfg::ENTRY
    }

    /// The one block at which control leaves.
    pub fn exit(&self) -> BlockId {
        Cfg::EXIT
    }

    /// All blocks, by id.
    pub fn blocks(&self) -> impl Iterator<Item = BlockId> + use<> {
        self.cfg.ids()
    }

    /// A block's statements, each with its line, written as `clonecfg cfg` writes them.
    pub fn statements(&self, block: BlockId) -> Vec<(u32, String)> {
        let describer = Describer::new(self.parsed, None);
        let statements = self.cfg.statements(block).iter();
        statements.map(|&statement| (describer.line(statement), describer.statement(statement))).collect()
    }

    /// The edges out of a block, in their fixed order.
    pub fn successors(&self, block: BlockId) -> &[Edge] {
        self.cfg.edges(block)
    }

    /// The edges into a block, each turned round: its `to` is the block that it comes from.
    pub fn predecessors(&self, block: BlockId) -> &[Edge] {
        &self.predecessors.get_or_init(|| self.cfg.predecessors())[block.index()]
    }

    /// Whether more than one edge leads into a block.
    pub fn is_join(&self, block: BlockId) -> bool {
        self.predecessors(block).len() > 1
    }

    /// Whether more than one edge leads out of a block.
    pub fn is_branch(&self, block: BlockId) -> bool {
        self.successors(block).len() > 1
    }

    /// The reachable blocks, each before its successors except along the edges that close loops.
    pub fn reverse_post_order(&self) -> Vec<BlockId> {
        self.cfg.reverse_post_order()
    }

    /// The blocks that no path from the entry leads to.
    pub fn unreachable_blocks(&self) -> Vec<BlockId> {
        let reachable = self.cfg.reachable();
        self.blocks().filter(|block| !reachable[block.index()]).collect()
    }

    pub(crate) fn dominators(&self) -> &Dominators {
        self.dominators.get_or_init(|| Dominators::new(&self.cfg))
    }

    /// The nearest other block through which every path to this one passes.
    pub fn immediate_dominator(&self, block: BlockId) -> Option<BlockId> {
        self.dominators().immediate(block)
    }

    /// Whether every path from the entry to `block` passes through `dominator`.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        self.dominators().dominates(dominator, block)
    }

    /// The loops, outer ones before those inside them.
    pub fn loops(&self) -> Vec<Loop> {
        self.dominators().loops()
    }

    /// Checks the invariants of CFG v1.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.cfg.validate()
    }

    /// The symbols that it declares or uses, by id.
    pub fn symbols(&self) -> Vec<Symbol> {
        let (file, lines) = (&self.parsed.file, &self.parsed.lines);
        let roots = self.function.parameters.iter().chain([&self.function.body]);
        let nodes = roots.flat_map(|&root| file.descendants(root));
        let ids = nodes.filter_map(|node| match file.kind(node) {
            Kind::Var(id) | Kind::Bind(id) => Some(id),
            _ => None,
        });
        let describe = |id: SymbolId| {
            let symbol = file.symbol(id);
            Symbol {
                id,
                name: file.symbol_name(id).to_owned(),
                kind: symbol.kind,
                line: lines.line(symbol.declaration.start),
                scope: lines.numbers(symbol.scope),
            }
        };
        ids.collect::<std::collections::BTreeSet<_>>().into_iter().map(describe).collect()
    }

    /// What each name means at the end of a line: the symbols in scope that no other shadows.
    pub fn visible_at(&self, line: u32) -> Vec<Symbol> {
        let (file, lines) = (&self.parsed.file, &self.parsed.lines);
        if !(1..=lines.count()).contains(&line) {
            return Vec::new();
        }
        let offset = lines.start(line) + lines.text(line, &self.parsed.input.text).len() as u32;
        let mut symbols = self.symbols();
        symbols.retain(|symbol| {
            let scope = file.symbol(symbol.id).scope;
            // An inner scope that ends with the line is closed there. The function's own still counts on its last line.
            scope.holds(offset) || (scope.end == offset && scope.contains(self.function.body_span))
        });
        symbols.sort_by_key(|symbol| {
            (symbol.name.clone(), std::cmp::Reverse(file.symbol(symbol.id).scope.start))
        });
        symbols.dedup_by(|outer, inner| outer.name == inner.name);
        symbols
    }
}
