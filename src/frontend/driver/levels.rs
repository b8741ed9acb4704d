//! Jumps that count the loops and switches around them. What such a jump means gets a label, so these are one tree:
//!
//! ```text
//! while ($a) { while ($b) { break 2; } }        outer: while (a) { while (b) { break outer; } }
//! ```

use super::lowering::{Level, Lowering, OpenLevel};
use crate::ir::{ExprId, Kind, Name};

impl Lowering<'_> {
    /// The loop or the switch that `lower` gives, which the jumps in it count.
    pub fn level(&mut self, level: Level, lower: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        self.context.levels.push(OpenLevel { level, label: None });
        let lowered = lower(self);
        let label = self.context.levels.pop().and_then(|open| open.label);
        let Some(kind) = label.and_then(|label| self.file.kind(lowered).with_label(label)) else {
            return lowered;
        };
        let children = self.file.children(lowered).to_vec();
        self.file.add(kind, self.file.span(lowered), &children)
    }

    /// A jump out of the innermost `count` levels.
    pub fn counted_break(&mut self, count: usize) -> Kind {
        Kind::Break { label: (count > 1).then(|| self.label_of_level(count)) }
    }

    /// A jump to the next round of a level, counted from the innermost. A switch has none, and so ends.
    pub fn counted_continue(&mut self, count: usize) -> Kind {
        let outward = || self.context.levels.iter().rev().map(|open| open.level);
        let passed = count.saturating_sub(1);
        if outward().nth(passed) == Some(Level::Switch) {
            return self.counted_break(count);
        }
        let passes_loop = outward().take(passed).any(|level| level == Level::Loop);
        Kind::Continue { label: passes_loop.then(|| self.label_of_level(count)) }
    }

    /// A snippet may lack the level.
    fn label_of_level(&mut self, count: usize) -> Name {
        let position = self.context.levels.len().checked_sub(count);
        let label = self.file.names.intern(&format!("level {}", position.map_or(0, |position| position + 1)));
        if let Some(position) = position {
            self.context.levels[position].label = Some(label);
        }
        label
    }
}
