//! A `break` or a `continue` in a closure, for a loop around that. It is marked as an [outer return](super::outer_return) is.
//!
//! ```text
//! for (row in rows) { val size = row.size ?: run { continue } }        run <definition>
//!                                                                      fork -> next b4, continue b2
//! ```

use super::lowering::Lowering;
use crate::ir::{ExprId, Kind, Name, Outward, Span};

impl Lowering<'_> {
    /// Lowers the body of a loop that the closures in it can leave.
    pub fn in_open_loop<T>(&mut self, label: Option<Name>, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.open_loops.push((label, self.context.depth));
        let result = lower(self);
        self.open_loops.pop();
        result
    }

    /// A [`Kind::Break`] or a [`Kind::Continue`], whose loop may be in a function around this one.
    pub fn loop_jump(&mut self, jump: Kind, span: Span) -> ExprId {
        let (way, label) = match jump {
            Kind::Break { label } => (Outward::Break, label),
            Kind::Continue { label } => (Outward::Continue, label),
            _ => return self.file.leaf(jump, span),
        };
        let target = self.open_loops.iter().rfind(|&&(own, _)| label.is_none() || own == label);
        if target.is_none_or(|&(_, depth)| depth == self.context.depth) {
            return self.file.leaf(jump, span);
        }
        if !self.context.outward_jumps.contains(&jump) {
            self.context.outward_jumps.push(jump);
        }
        let outward = self.add_named(Kind::Effect, way.mark(), span, &[]);
        self.file.add(Kind::Return, span, &[outward])
    }

    /// Gives a call a way to take each of the jumps of its closures.
    pub(super) fn with_jumps(&mut self, call: ExprId, jumps: Vec<Kind>) -> ExprId {
        let span = self.file.span(call);
        jumps.into_iter().fold(call, |call, jump| {
            let jump = self.loop_jump(jump, Span { start: span.end - 1, ..span });
            self.file.add(Kind::MayReturn, span, &[call, jump])
        })
    }
}
