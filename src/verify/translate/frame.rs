//! What belongs to one translation of a function's body.

use rustc_hash::FxHashMap;

use crate::ir::{ExprId, Name, SymbolId};
use crate::verify::code::{Label, Register};
use crate::verify::routine::Routine;

/// The first is that of the function that is compared.
pub(super) struct Frame<'a> {
    pub routine: Routine<'a>,
    /// The object that it runs on, where no parameter holds that and it is not the first frame's.
    pub receiver: Option<Register>,
    /// The parameters that stand for an argument's expression, and not for its value: a closure, or a borrowed place.
    pub aliases: FxHashMap<SymbolId, Alias>,
    pub labels: FxHashMap<Name, Label>,
}

#[derive(Clone, Copy)]
pub(super) struct Alias {
    pub frame: usize,
    pub node: ExprId,
}

impl<'a> Frame<'a> {
    pub fn new(routine: Routine<'a>) -> Self {
        Self { routine, receiver: None, aliases: FxHashMap::default(), labels: FxHashMap::default() }
    }
}
