//! A declaration that guards the rest of its block, as a lock does. The statements after it become the body of a
//! [`Kind::With`], so these are one tree:
//!
//! ```text
//! { using var file = open(); read(file); }        using (var file = open()) { read(file); }
//! ```

use super::lowering::Lowering;
use crate::frontend::limits::{MAX_NESTING, too_deep};
use crate::ir::{ExprId, Kind, Span};

impl Lowering<'_> {
    /// A statement that enters `manager` and binds `target`, which may be absent. The end of its block leaves it.
    pub fn guard_rest(&mut self, span: Span, manager: ExprId, target: ExprId, is_async: bool) -> ExprId {
        self.open_guards += 1;
        if self.open_guards > MAX_NESTING {
            self.refusal.get_or_insert_with(|| {
                too_deep(span.start, "declarations that guard a block are nested", MAX_NESTING)
            });
        }
        let body = self.file.leaf(Kind::Absent, span.beginning());
        self.file.add(Kind::With { is_async }, span, &[manager, target, body])
    }

    /// Runs `lower`, which pushes statements. The guards among them end where those do.
    pub fn ending_guards(&mut self, lower: impl FnOnce(&mut Self)) {
        let mark = self.file.open();
        let outer_guards = self.open_guards;
        lower(self);
        if std::mem::replace(&mut self.open_guards, outer_guards) == outer_guards {
            return;
        }
        let mut statements = self.file.take(mark);
        for position in (0..statements.len()).rev() {
            let guard = statements[position];
            if let (kind @ Kind::With { .. }, &[manager, target, body]) = self.file.view(guard)
                && self.file.present(body).is_none()
            {
                let rest = statements.split_off(position + 1);
                let start = self.file.span(guard);
                let end = rest.last().map_or(start, |&last| self.file.span(last)).end;
                let inside =
                    Span { start: rest.first().map_or(end, |&first| self.file.span(first).start), end };
                let body = self.file.add(Kind::Block { tail: false }, inside, &rest);
                statements[position] = self.file.add(kind, Span { end, ..start }, &[manager, target, body]);
            }
        }
        statements.into_iter().for_each(|statement| self.file.push(statement));
    }
}
