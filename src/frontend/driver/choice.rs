//! A choice between arms, of which one runs and gives the value. Unlike in a `switch`, no arm leads into the next, and a
//! `break` in an arm belongs to the loop around it.
//!
//! ```text
//! size = unit switch { 1 or 2 => small, _ => large }        a match on `unit`
//! size = when { isShort -> small; else -> large }           an `if`, since there is no subject
//! ```

use super::lowering::Lowering;
use super::role::Node;
use super::switch::Labels;
use crate::ir::{ExprId, Kind, Span};

/// What happens when no arm is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unmatched {
    /// The code after the choice runs. Its value is not used.
    GoesOn,
    GivesNull,
    Raises,
    /// A compiler has checked that some arm is taken.
    CannotHappen,
}

struct Arm {
    span: Span,
    labels: Labels,
    body: ExprId,
}

impl Lowering<'_> {
    /// `lower` gives the labels and the body of each of the `arms`, in a scope of its own if blocks have one. A body is any expression or
    /// block. The default arm has a wildcard among its labels, and is tried last. If `subject` is absent, the other labels
    /// are conditions.
    pub fn choice<'n>(
        &mut self,
        span: Span,
        subject: ExprId,
        arms: impl IntoIterator<Item = Node<'n>>,
        unmatched: Unmatched,
        mut lower: impl FnMut(&mut Self, Node) -> (Labels, ExprId),
    ) -> ExprId {
        let mut arms = Vec::from_iter(arms.into_iter().map(|node| {
            let has_scope = self.file.semantics.variables_are_block_scoped;
            let (labels, body) =
                if has_scope { self.scoped(node, |this| lower(this, node)) } else { lower(self, node) };
            Arm { span: node.span(), labels, body }
        }));
        arms.sort_by_key(|arm| self.is_default(arm));
        if arms.last().is_none_or(|last| !self.is_default(last)) {
            arms.extend(self.unwritten_default(Span { start: span.end, ..span }, unmatched));
        }
        let mark = self.file.open();
        if self.file.present(subject).is_none() {
            self.push_branches(arms);
            return self.file.close(mark, Kind::If, span);
        }
        self.file.push(subject);
        for Arm { span, labels, body } in arms {
            self.push_one_arm(span, &labels.patterns, labels.guard, body);
        }
        self.file.close(mark, Kind::Match { total: unmatched == Unmatched::CannotHappen }, span)
    }

    fn is_default(&self, arm: &Arm) -> bool {
        arm.labels.guard.is_none()
            && arm.labels.patterns.iter().any(|&pattern| self.file.kind(pattern) == Kind::Wildcard)
    }

    fn unwritten_default(&mut self, span: Span, unmatched: Unmatched) -> Option<Arm> {
        let kind = match unmatched {
            Unmatched::GivesNull => Kind::None,
            Unmatched::Raises => Kind::Raise,
            Unmatched::GoesOn | Unmatched::CannotHappen => return None,
        };
        let labels = Labels { patterns: vec![self.file.leaf(Kind::Wildcard, span)], guard: None };
        Some(Arm { span, labels, body: self.file.leaf(kind, span) })
    }

    /// The children of a [`Kind::If`].
    fn push_branches(&mut self, arms: Vec<Arm>) {
        for arm in arms {
            if self.is_default(&arm) {
                return self.file.push(arm.body);
            }
            let tests = arm.labels.patterns.iter().filter(|&&test| self.file.kind(test) != Kind::Wildcard);
            let tests = Vec::from_iter(tests.copied());
            let any =
                tests.into_iter().reduce(|left, right| self.file.add_spanning(Kind::Or, &[left, right]));
            let all = any.into_iter().chain(arm.labels.guard);
            let condition = all.reduce(|left, right| self.file.add_spanning(Kind::And, &[left, right]));
            let condition =
                condition.unwrap_or_else(|| self.file.leaf(Kind::Bool(false), arm.span.beginning()));
            self.file.push(condition);
            self.file.push(arm.body);
        }
    }
}
