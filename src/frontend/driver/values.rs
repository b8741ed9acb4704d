//! Statements that have a value: a block gives that of its last statement, and an `if` or a `try` that of the block which ran.
//! They are lowered as statements, and marked where the value is used.
//!
//! ```text
//! x = try { read() } catch { 0 }        try { x = read() } catch { x = 0 }
//! ```

use super::lowering::Lowering;
use super::role::Node;
use crate::ir::{ExprId, Kind, Span, deeper};

impl Lowering<'_> {
    /// The same statement, for a place that uses its value. Any other node is given back as it is.
    pub fn with_value(&mut self, statement: ExprId) -> ExprId {
        self.giving_value(statement, false)
    }

    /// Lowers a construct as a statement, and gives it a value unless it stands as one.
    pub fn with_value_if_used(&mut self, node: Node, lower: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let is_used = !self.is_statement(node);
        let construct = lower(self);
        if is_used { self.giving_value(construct, self.file.semantics.nothing_is_null) } else { construct }
    }

    /// If it `adds_null`, each empty block and each missing `else` gives that, so that every path has a value.
    fn giving_value(&mut self, statement: ExprId, adds_null: bool) -> ExprId {
        let span = self.file.span(statement);
        let (kind, parts) = self.file.view(statement);
        let mut parts = parts.to_vec();
        let lacks_value = match kind {
            Kind::If => parts.len().is_multiple_of(2),
            _ => kind == Kind::Block { tail: false } && parts.is_empty(),
        };
        if adds_null && lacks_value {
            parts.push(self.file.leaf(Kind::None, Span { start: span.end, ..span }));
        }
        let count = parts.len();
        let giving: Vec<usize> = match kind {
            Kind::Block { tail: false }
            | Kind::Arm
            | Kind::Handler { .. }
            | Kind::With { .. }
            | Kind::Labelled(_) => count.checked_sub(1).into_iter().collect(),
            Kind::If => (0..count).filter(|index| index % 2 == 1 || index + 1 == count).collect(),
            Kind::Match { .. } | Kind::Switch { .. } => (1..count).collect(),
            // What runs after a body that raised nothing gives the value in its stead.
            Kind::Try => {
                [usize::from(self.file.present(parts[1]).is_some())].into_iter().chain(3..count).collect()
            }
            _ => return statement,
        };
        for index in giving {
            parts[index] = deeper(|| self.giving_value(parts[index], adds_null));
        }
        let kind = if matches!(kind, Kind::Block { .. }) { Kind::Block { tail: true } } else { kind };
        self.file.add(kind, span, &parts)
    }
}
