//! The input of every data-flow analysis.

use super::access::Accesses;
use crate::cfg::Cfg;
use crate::ir::{ExprId, File, SymbolId};

/// Sets for every block take this many bits at most, which is 256 MiB.
const MAX_BITS: usize = 1 << 31;

/// A graph, with what each of its blocks does to variables.
pub struct Body<'a> {
    pub file: &'a File,
    pub cfg: &'a Cfg,
    pub accesses: Accesses,
    code: Vec<ExprId>,
}

impl<'a> Body<'a> {
    /// `code` is all that the graph was built from. `None` if it is too large to analyse.
    pub fn new(file: &'a File, cfg: &'a Cfg, parameters: &[ExprId], code: &[ExprId]) -> Option<Self> {
        let accesses = Accesses::new(file, cfg, parameters, code);
        let definitions = accesses.all.iter().filter(|access| access.effect.defines()).count();
        let width = definitions.max(accesses.variables.len());
        (2 * width * cfg.block_count() <= MAX_BITS).then(|| Self { file, cfg, accesses, code: code.to_vec() })
    }

    /// `None` for a temporary or a global.
    pub fn own_symbol(&self, variable: usize) -> Option<SymbolId> {
        self.accesses.symbol(variable).filter(|&symbol| self.file.symbol(symbol).is_variable())
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = ExprId> {
        self.code.iter().flat_map(|&root| self.file.descendants(root))
    }
}
