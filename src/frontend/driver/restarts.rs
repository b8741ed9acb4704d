//! Jumps that name no label, and lead to the start of the innermost construct that takes their keyword.
//!
//! ```text
//! begin; connect; rescue; retry; end        again: try { connect } catch { goto again }
//! ```

use super::lowering::{JumpTarget, Lowering};
use crate::ir::{ExprId, Kind, Name, Span};

impl Lowering<'_> {
    /// Runs `lower` inside a construct that takes the jumps with this keyword. Also gives its label, if a jump has asked for one.
    pub fn as_target_of<T>(
        &mut self,
        keyword: &'static str,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Name>) {
        self.context.jump_targets.push(JumpTarget { keyword, label: None });
        let result = lower(self);
        (result, self.context.jump_targets.pop().and_then(|target| target.label))
    }

    /// The same block, with a label at its start.
    pub fn after_label(&mut self, label: Name, block: ExprId) -> ExprId {
        let span = self.file.span(block);
        let start = self.file.leaf(Kind::Label(label), span.beginning());
        let statements = [&[start], self.file.children(block)].concat();
        self.file.add(Kind::Block { tail: false }, span, &statements)
    }

    pub fn has_target(&self, keyword: &str) -> bool {
        self.context.jump_targets.iter().rev().any(|target| target.keyword == keyword)
    }

    /// The label that the jump at a span leads to. Without a target it leaves the function.
    pub fn label_of_target(&mut self, keyword: &str, jump: Span) -> Name {
        let fresh = self.file.names.intern(&format!("{keyword} at {}", jump.start));
        let target = self.context.jump_targets.iter_mut().rfind(|target| target.keyword == keyword);
        target.map_or(fresh, |target| *target.label.get_or_insert(fresh))
    }
}
