//! What each block does to variables, in the order of evaluation. The analyses see nothing else.
//!
//! A statement that may raise has not stored its result when it does. So its stores are listed at
//! the start of the block that follows it, and the exception edge needs no special treatment.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::BlockId;
use crate::ir::{ExprId, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Symbol(SymbolId),
    Temporary(ExprId),
    Subject(ExprId),
}

/// Where a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    /// Into whatever variable the statement defines.
    Local,
    Returned,
    /// Into a field, an element or a global.
    Stored,
    /// To a callee.
    Passed,
    /// To an operator or a loop, which keeps nothing.
    Consumed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// Looked at where it is.
    Read,
    /// A field or an element of it is looked at.
    Projected,
    /// The whole value goes somewhere.
    Value(Sink),
    Borrowed {
        mutable: bool,
    },
    /// A method is called on it, or on a part of it, and the result is used.
    Receiver,
    /// Changed in place: a store into it, or a call on it that is there for its effect.
    Mutated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Use(Usage),
    Define,
    /// `del`
    Unbind,
    /// A `move` closure has taken it.
    Take,
    /// Something that may never return, or may assign to anything: an unknown macro.
    Opaque,
    /// Control enters a `finally` on its way elsewhere.
    Pending,
}

impl Effect {
    pub fn defines(self) -> bool {
        matches!(self, Self::Define | Self::Unbind)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Access {
    /// A position in [`Accesses::variables`].
    pub variable: usize,
    pub effect: Effect,
    pub expr: ExprId,
    pub block: BlockId,
    /// Equal for the accesses of one statement or terminator. The signature is 0.
    pub statement: u32,
    /// It may be skipped though its block runs, as behind `and`.
    pub is_optional: bool,
    /// It is in a closure, and the variable is from outside that.
    pub is_captured: bool,
    /// It is in a macro that may do anything with it, or nothing.
    pub is_quoted: bool,
}

#[derive(Default)]
pub struct Accesses {
    /// Those of one block lie together.
    pub all: Vec<Access>,
    pub variables: Vec<Variable>,
    /// The statements that return or yield.
    pub results: FxHashSet<u32>,
    pub(super) indices: FxHashMap<Variable, usize>,
    pub(super) ranges: Vec<Range<usize>>,
}

impl Accesses {
    /// The positions in `all` of a block's accesses.
    pub fn of(&self, block: BlockId) -> Range<usize> {
        self.ranges[block.index()].clone()
    }

    pub fn symbol(&self, variable: usize) -> Option<SymbolId> {
        match self.variables[variable] {
            Variable::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }
}
