//! The results of data flow for one function, as plain values.

use serde::Serialize;

use super::Function;
use crate::analysis::dataflow::Escape;
use crate::cfg::BlockId;
use crate::ir::SymbolId;

/// Data flow in one function. A store by a statement that may raise takes effect at the start of
/// the block after it, so that a handler sees the earlier value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The sets at the edges of each reachable block, in reverse post-order.
    pub blocks: Vec<BlockFlow>,
    /// Every store to a variable, with the uses that may read it.
    pub definitions: Vec<Definition>,
    /// Every use of a variable.
    pub uses: Vec<Occurrence>,
    /// The joins at which versions of a live variable meet.
    pub phis: Vec<Phi>,
    /// Stores to locals that no path reads.
    pub dead_stores: Vec<Occurrence>,
    /// Uses that some path reaches with the name unbound.
    pub maybe_unbound: Vec<Occurrence>,
    /// Uses of a value that is known not to be `Copy`, after a move.
    pub use_after_move: Vec<UseAfterMove>,
    /// Where variables are borrowed.
    pub borrows: Vec<Borrow>,
    /// The variables whose values leave the function.
    pub escapes: Vec<Escaping>,
    /// The parameters, and the values changed in place, that the result is computed from.
    pub return_depends_on: Vec<Dependency>,
    /// Where a variable is deleted, which also gives it a new version.
    #[serde(skip)]
    pub(super) deletions: Vec<Occurrence>,
}

/// The sets at the edges of one block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlockFlow {
    /// The block.
    pub id: BlockId,
    /// The variables that may be read from its start on, before they are written.
    pub live_in: Vec<SymbolId>,
    /// The same from its end on.
    pub live_out: Vec<SymbolId>,
    /// The positions in [`Flow::definitions`] of those that may be in force at its start.
    pub reaching: Vec<u32>,
    /// The variables that every path to it has moved.
    pub moved: Vec<SymbolId>,
    /// The variables that only some paths to it have moved.
    pub maybe_moved: Vec<SymbolId>,
}

/// A place where a variable is used or defined.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// The line.
    pub line: u32,
    /// The block in which it takes effect.
    pub block: BlockId,
    /// The SSA version that is defined or used. 0 is the value before any definition.
    pub version: u32,
}

/// A store to a variable.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Definition {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// For a binding in a pattern, the way from the matched value to its part, such as `Some.0`.
    pub access_path: Option<String>,
    /// The lines of the uses that may read it.
    pub used_at: Vec<u32>,
}

/// A new version that stands for whichever came in.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Phi {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// The join.
    pub block: BlockId,
    /// The version that it defines.
    pub version: u32,
    /// Each predecessor, with the version that comes from it.
    pub sources: Vec<(BlockId, u32)>,
}

/// A use of a value that may have been moved.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UseAfterMove {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// Whether every path to it has moved the value.
    pub certain: bool,
}

/// A borrow of a variable.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Borrow {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// Whether it is `&mut`.
    pub mutable: bool,
    /// The line with which it ends at the latest: that of its statement, or of its holder's scope.
    pub until: u32,
}

/// A variable whose value leaves the function.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Escaping {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// How it leaves.
    pub how: Escape,
}

/// A variable that the result is computed from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// Whether the function changes it in place.
    pub mutated: bool,
}

impl Flow {
    /// The SSA version of a variable at the start of a block, after its phis.
    pub fn version_at(&self, function: &Function, block: BlockId, symbol: SymbolId) -> u32 {
        let phi = |block: BlockId| {
            self.phis.iter().find(|phi| phi.block == block && phi.symbol == symbol).map(|phi| phi.version)
        };
        let stored = |block: BlockId| {
            let stores = self.definitions.iter().map(|definition| &definition.at).chain(&self.deletions);
            stores.filter(|at| at.block == block && at.symbol == symbol).map(|at| at.version).max()
        };
        let mut above = std::iter::successors(function.immediate_dominator(block), |&block| {
            function.immediate_dominator(block)
        });
        phi(block).or_else(|| above.find_map(|block| stored(block).or_else(|| phi(block)))).unwrap_or(0)
    }
}
