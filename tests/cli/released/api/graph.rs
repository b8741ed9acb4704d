//! Modules, functions and their graphs.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clonecfg::graph::{BlockId, Edge, Function, Invalid, Label, Loop, Module, Symbol, SymbolId, SymbolKind};
use clonecfg::{Error, Language, Strictness, Warning};
use serde::Serialize;

use super::items;

implements!(Module, Function<'static>: 'static);
implements!(BlockId, SymbolId: Copy + Debug + Ord + Hash + Serialize);
implements!(Edge, Label, SymbolKind: Copy + Debug + Eq + Serialize);
implements!(Loop, Symbol: Clone + Debug + Eq + Serialize);
implements!(Invalid: Clone + Eq + std::error::Error + 'static);

fields! {
    Edge { to: BlockId, label: Label }
    Loop { header: BlockId, preheader: Option<BlockId>, blocks: Vec<BlockId> }
    Symbol { id: SymbolId, name: String, kind: SymbolKind, line: u32, scope: RangeInclusive<u32> }
}

variants! {
    SymbolKind { Parameter, Local, Captured, Global }
}

signatures! {
    read_any_path => fn(PathBuf) -> Result<Module, Error>;
    Module::parse => fn(&str, Language) -> Result<Module, Error>;
    Module::warnings => fn(&Module) -> Vec<Warning>;
    |module| items(Module::functions(module)) => fn(&Module) -> Vec<Function<'_>>;
    Module::function => for<'a> fn(&'a Module, &str) -> Result<Function<'a>, Error>;
    Module::function_at => fn(&Module, u32) -> Result<Function<'_>, Error>;

    indices_in_a_constant => fn(BlockId, SymbolId) -> [usize; 2];
}

// `Function` has a lifetime, so only a closure can stand for a method at every lifetime.
signatures! {
    |function| function.name() => for<'a> fn(&Function<'a>) -> &'a str;
    |function| function.lines() => fn(&Function) -> RangeInclusive<u32>;
    |function, strictness| function.fingerprint(strictness) => fn(&Function, Strictness) -> String;
    |function| function.entry() => fn(&Function) -> BlockId;
    |function| function.exit() => fn(&Function) -> BlockId;
    |function| items(function.blocks()) => fn(&Function) -> Vec<BlockId>;
    // The iterator outlives the function.
    |function| Box::new(function.blocks()) => fn(&Function) -> Box<dyn Iterator<Item = BlockId>>;
    |function, block| function.statements(block) => fn(&Function, BlockId) -> Vec<(u32, String)>;
    |function, block| function.successors(block) => for<'a> fn(&'a Function, BlockId) -> &'a [Edge];
    |function, block| function.predecessors(block) => for<'a> fn(&'a Function, BlockId) -> &'a [Edge];
    |function, block| function.is_join(block) => fn(&Function, BlockId) -> bool;
    |function, block| function.is_branch(block) => fn(&Function, BlockId) -> bool;
    |function| function.reverse_post_order() => fn(&Function) -> Vec<BlockId>;
    |function| function.unreachable_blocks() => fn(&Function) -> Vec<BlockId>;
    |function, block| function.immediate_dominator(block) => fn(&Function, BlockId) -> Option<BlockId>;
    |function, above, below| function.dominates(above, below) => fn(&Function, BlockId, BlockId) -> bool;
    |function| function.loops() => fn(&Function) -> Vec<Loop>;
    |function| function.validate() => fn(&Function) -> Result<(), Invalid>;
    |function| function.symbols() => fn(&Function) -> Vec<Symbol>;
    |function, line| function.visible_at(line) => fn(&Function, u32) -> Vec<Symbol>;
    // A function that lives longer can be used where a shorter life is asked for.
    |function, _| function => for<'a> fn(Function<'static>, &'a Module) -> Function<'a>;
}

fn read_any_path(path: impl AsRef<Path>) -> Result<Module, Error> {
    Module::read(path)
}

const fn indices_in_a_constant(block: BlockId, symbol: SymbolId) -> [usize; 2] {
    [block.index(), symbol.index()]
}

#[test]
fn labels_keep_their_numbers() {
    let numbers = [
        (Label::Next, 0),
        (Label::True, 1),
        (Label::False, 2),
        (Label::Match, 3),
        (Label::NoMatch, 4),
        (Label::Item, 5),
        (Label::Done, 6),
        (Label::Break, 7),
        (Label::Continue, 8),
        (Label::Return, 9),
        (Label::Raise, 10),
        (Label::Exception, 11),
        (Label::Ok, 12),
        (Label::Error, 13),
        (Label::Body, 14),
        (Label::Suppressed, 15),
        (Label::Unseen, 16),
    ];
    for (label, number) in numbers {
        assert_eq!(label as isize, number, "{label:?}");
    }
}
