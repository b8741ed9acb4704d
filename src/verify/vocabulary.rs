//! The names that the old and the new code share, and where in the source each value comes from.

use crate::frontend::Parsed;
use crate::ir::{Name, Names, Semantics, Span, index_type};

/// The two versions of the code. Pairs are arrays in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Old = 0,
    New = 1,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }
}

impl<T> std::ops::Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> std::ops::IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

index_type! {
    /// An [`Origin`] of a vocabulary.
    OriginId
}

#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub parsed: &'a Parsed,
    pub span: Span,
    /// The call, in the function that is compared, whose arguments or helper it lies in.
    pub call: Option<Span>,
}

impl<'a> Origin<'a> {
    pub fn source(&self) -> &'a str {
        self.span.of(&self.parsed.input.text)
    }
}

pub struct Vocabulary<'a> {
    pub semantics: &'static Semantics,
    names: Names,
    origins: Vec<Origin<'a>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(semantics: &'static Semantics) -> Self {
        Self { semantics, names: Names::default(), origins: Vec::new() }
    }

    pub fn name(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    pub fn last_part(&self, name: Name) -> &str {
        self.semantics.names.last_part(self.text(name))
    }

    pub fn note(&mut self, origin: Origin<'a>) -> OriginId {
        self.origins.push(origin);
        OriginId::new(self.origins.len() - 1)
    }

    pub fn origin(&self, id: OriginId) -> Origin<'a> {
        self.origins[id.index()]
    }
}
