//! Whether each variable is owned, moved, or moved on some paths.
//!
//! ```text
//! let s = String::new();
//! if c { send(s); }
//! s.len()                // a use after a move, on some paths
//! ```
//!
//! A move counts only where the type is known not to be copied, so a use after a move is never reported in error.

use fixedbitset::FixedBitSet;

use super::solver::{Analysis, Direction, Solution};
use super::{Access, Body, Copying, Effect, Types, Usage};
use crate::cfg::BlockId;
use crate::ir::Kind;

struct Moves<'a> {
    body: &'a Body<'a>,
    /// The variables whose type moves.
    movable: FixedBitSet,
}

impl Moves<'_> {
    /// Code under `#[cfg]` or in a macro's hands may not be there at all.
    fn is_compiled(&self, access: &Access) -> bool {
        self.movable[access.variable]
            && !access.is_quoted
            && !self.body.file.is_conditional(self.body.file.span(access.expr))
    }

    /// In `f(x.len(), move || { x })` the graph has the closure first, although `x.len()` runs before it.
    /// Such a use is not after the move.
    fn precedes_capture(&self, access: &Access) -> bool {
        let file = self.body.file;
        let at = file.span(access.expr);
        let blocks = self.body.nodes().filter(|&node| matches!(file.kind(node), Kind::Block { .. }));
        let statements = blocks.flat_map(|block| file.children(block)).copied();
        let around = statements.filter(|&statement| file.span(statement).contains(at));
        let innermost = around.min_by_key(|&statement| file.span(statement).range().len());
        let captures_later = |node| {
            let span = file.span(node);
            let mut uses = self.body.accesses.all.iter().filter(|other| other.variable == access.variable);
            matches!(file.kind(node), Kind::Region { .. })
                && span.start >= at.end
                && uses.any(|used| span.contains(file.span(used.expr)))
        };
        innermost.is_some_and(|statement| file.descendants(statement).any(captures_later))
    }
}

impl Analysis for Moves<'_> {
    /// The variables that may be moved, and those that may be owned.
    type Fact = (FixedBitSet, FixedBitSet);
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        let none = FixedBitSet::with_capacity(self.movable.len());
        (none.clone(), none)
    }

    fn boundary(&self) -> Self::Fact {
        (self.bottom().0, self.movable.clone())
    }

    fn step(&self, (moved, owned): &mut Self::Fact, access: usize) {
        let access = &self.body.accesses.all[access];
        match access.effect {
            Effect::Use(Usage::Value(_)) | Effect::Take if self.is_compiled(access) => {
                moved.insert(access.variable);
                owned.set(access.variable, access.is_optional && owned[access.variable]);
            }
            Effect::Define => {
                moved.remove(access.variable);
                owned.insert(access.variable);
            }
            Effect::Opaque => (*moved, *owned) = self.boundary(),
            _ => {}
        }
    }
}

pub struct Ownership<'a>(Solution<Moves<'a>>);

impl<'a> Ownership<'a> {
    pub fn new(body: &'a Body, types: &Types) -> Self {
        let mut movable = FixedBitSet::with_capacity(body.accesses.variables.len());
        let moves = |&variable: &usize| {
            body.accesses.symbol(variable).is_some_and(|symbol| types.copying(symbol) == Copying::Moves)
        };
        movable.extend((0..body.accesses.variables.len()).filter(moves));
        Self(Solution::new(body, Moves { body, movable }))
    }

    /// The variables that may be moved at the start of a block, each with whether it surely is.
    pub fn moved_at(&self, block: BlockId) -> impl Iterator<Item = (usize, bool)> {
        let (moved, owned) = self.0.incoming(block);
        moved.ones().map(|variable| (variable, !owned[variable]))
    }

    /// The uses of a value that may have been moved, each with whether it has been on every path.
    pub fn uses_after_move(&self) -> Vec<(usize, bool)> {
        let (analysis, mut found) = (&self.0.analysis, Vec::new());
        self.0.replay(analysis.body, |index, (moved, owned)| {
            let access = &analysis.body.accesses.all[index];
            if matches!(access.effect, Effect::Use(_))
                && moved[access.variable]
                && analysis.is_compiled(access)
                && !analysis.precedes_capture(access)
            {
                found.push((index, !owned[access.variable]));
            }
        });
        found
    }
}
