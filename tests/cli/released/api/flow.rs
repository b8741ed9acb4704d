//! The results of data flow.

use std::fmt::Debug;

use clonecfg::Error;
use clonecfg::graph::{
    BlockFlow, BlockId, Borrow, Definition, Dependency, Escape, Escaping, Flow, Function, Occurrence, Phi,
    SymbolId, UseAfterMove,
};
use serde::Serialize;

implements!(Flow, BlockFlow, Occurrence, Definition, Phi: Clone + Debug + Serialize);
implements!(UseAfterMove, Borrow, Escaping, Dependency: Clone + Debug + Serialize);
implements!(Escape: Copy + Debug + Ord + Serialize);

fields! {
    Flow {
        blocks: Vec<BlockFlow>,
        definitions: Vec<Definition>,
        uses: Vec<Occurrence>,
        phis: Vec<Phi>,
        dead_stores: Vec<Occurrence>,
        maybe_unbound: Vec<Occurrence>,
        use_after_move: Vec<UseAfterMove>,
        borrows: Vec<Borrow>,
        escapes: Vec<Escaping>,
        return_depends_on: Vec<Dependency>,
    }
    BlockFlow {
        id: BlockId,
        live_in: Vec<SymbolId>,
        live_out: Vec<SymbolId>,
        reaching: Vec<u32>,
        moved: Vec<SymbolId>,
        maybe_moved: Vec<SymbolId>,
    }
    Occurrence { name: String, symbol: SymbolId, line: u32, block: BlockId, version: u32 }
    Definition { at: Occurrence, access_path: Option<String>, used_at: Vec<u32> }
    Phi { name: String, symbol: SymbolId, block: BlockId, version: u32, sources: Vec<(BlockId, u32)> }
    UseAfterMove { at: Occurrence, certain: bool }
    Borrow { at: Occurrence, mutable: bool, until: u32 }
    Escaping { name: String, symbol: SymbolId, how: Escape }
    Dependency { name: String, symbol: SymbolId, mutated: bool }
}

variants! {
    Escape { Returned, Stored, Captured, Passed }
}

signatures! {
    |function| function.flow() => fn(&Function) -> Result<Flow, Error>;
    Flow::version_at => fn(&Flow, &Function, BlockId, SymbolId) -> u32;
}

#[test]
fn escapes_keep_their_order() {
    assert!([Escape::Returned, Escape::Stored, Escape::Captured, Escape::Passed].is_sorted());
}
