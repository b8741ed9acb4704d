//! A `return` in a closure that leaves a function around it. The closure's graph ends there, with a mark that tells it from
//! the closure's own result. In each graph from there out, the call that was given the closure has a way to return.
//!
//! ```text
//! rows.each { |row| return row if row.open? }        rows.each <definition>
//!                                                    fork -> next b2, return b1
//! ```

use super::lowering::{Context, Lowering};
use crate::ir::{ExprId, Kind, Outward, Span};

impl<'a> Lowering<'a> {
    /// Lowers the body of the function that a `return` with this label, or with none, leaves.
    pub fn returning_here<T>(&mut self, label: Option<&'a str>, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.return_targets.push((label, self.context.depth));
        let result = lower(self);
        self.return_targets.pop();
        result
    }

    /// Returns from the innermost function that [`Self::returning_here`] gave this label, or else from the one being lowered.
    pub fn return_to(&mut self, label: Option<&str>, span: Span, value: Option<ExprId>) -> ExprId {
        let target = self.return_targets.iter().rfind(|&&(own, _)| own == label);
        self.return_from(target.map_or(self.context.depth, |&(_, depth)| depth), span, value)
    }

    /// Returns from the function whose [`Context::depth`] is `depth`, which may be the one being lowered.
    pub fn return_from(&mut self, depth: usize, span: Span, value: Option<ExprId>) -> ExprId {
        if depth >= self.context.depth {
            return self.file.add(Kind::Return, span, value.as_slice());
        }
        self.context.note_return_from(depth);
        let outward = self.add_named(Kind::Effect, Outward::Return.mark(), span, value.as_slice());
        self.file.add(Kind::Return, span, &[outward])
    }

    /// Ends the call that was given the closure being lowered.
    pub fn break_from_call(&mut self, span: Span, value: Option<ExprId>) -> ExprId {
        let outward = self.add_named(Kind::Effect, Outward::Break.mark(), span, value.as_slice());
        self.file.add(Kind::Break { label: None }, span, &[outward])
    }

    /// Lowers a call that may run the closures which it is given.
    pub fn running_closures(&mut self, lower: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let outer = std::mem::take(&mut self.context.closure_returns);
        let earlier_jumps = self.context.closure_jumps.len();
        let call = lower(self);
        let jumps = self.context.closure_jumps.split_off(earlier_jumps);
        let call = self.with_jumps(call, jumps);
        let returns = std::mem::replace(&mut self.context.closure_returns, outer);
        if returns { self.file.add(Kind::MayReturn, self.file.span(call), &[call]) } else { call }
    }
}

impl Context {
    fn note_return_from(&mut self, depth: usize) {
        self.returns_from = Some(self.returns_from.map_or(depth, |known| known.min(depth)));
    }

    /// Takes in what a function in this one leaves.
    pub(super) fn pass_on_return(&mut self, returns_from: Option<usize>) {
        let Some(depth) = returns_from else { return };
        self.closure_returns = true;
        if depth < self.depth {
            self.note_return_from(depth);
        }
    }
}
