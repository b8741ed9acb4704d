//! The arms of a `switch`. Falling through is made explicit, and the `break` that prevents it is dropped, so these
//! are one tree:
//!
//! ```text
//! case 1: case 2: g(); break;        case 1, 2 -> g();
//! ```

use super::lowering::Lowering;
use super::role::{Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Span};

/// A switch that has no label, and may run none of its arms.
pub const SWITCH: Kind = Kind::Switch { label: None, total: false };

/// What the statements after a `:` do when they end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CaseEnd {
    FallsThrough,
    Breaks,
}

/// What leads to an arm. A default has a wildcard for its pattern.
#[derive(Default)]
pub struct Labels {
    pub patterns: Vec<ExprId>,
    pub guard: Option<ExprId>,
}

impl Lowering<'_> {
    /// A value after `case`. A name that is no variable becomes a [`Kind::Constant`], which is compared by its spelling.
    pub fn case_value(&mut self, node: Node) -> ExprId {
        let value = self.without_branches(|this| this.expression(node));
        let mut root = value;
        while let (Kind::Field(_), &[object]) = self.file.view(root) {
            root = object;
        }
        if self.file.free_name(root).is_none() {
            return value;
        }
        let name = self.name_of_tokens(self.file.span(value));
        self.file.leaf(Kind::Constant(name), self.file.span(value))
    }

    /// The labels of a case with these values, or of a default if there are none.
    pub fn values<'n>(&mut self, case: Node, values: impl Iterator<Item = Node<'n>>) -> Labels {
        let mut patterns = Vec::from_iter(values.map(|value| self.case_value(value)));
        if patterns.is_empty() {
            patterns.push(self.file.leaf(Kind::Wildcard, case.parts().next().unwrap_or(case).span()));
        }
        Labels { patterns, guard: None }
    }

    /// `switch (subject) { ... }` as C has it, with the cases in its `body`.
    pub fn falling_switch(
        &mut self,
        kind: Kind,
        node: Node,
        labels: impl Fn(&mut Self, Node) -> Labels,
    ) -> ExprId {
        let subject = self.optional(node, node.first(), Self::condition);
        let cases = Vec::from_iter(node.fields(Field::Body).flat_map(Node::children));
        self.scoped(node, |this| {
            this.switch(kind, node.span(), subject, &cases, CaseEnd::FallsThrough, labels)
        })
    }

    /// The statements of each of the `cases` follow its `:` or `->`.
    pub fn switch(
        &mut self,
        kind: Kind,
        span: Span,
        subject: ExprId,
        cases: &[Node],
        end: CaseEnd,
        labels: impl Fn(&mut Self, Node) -> Labels,
    ) -> ExprId {
        let (outer_cases, mark) = (std::mem::take(&mut self.inner_cases), self.file.open());
        let outer_start = std::mem::replace(&mut self.context.switch_start, span.start);
        self.file.push(subject);
        cases.iter().for_each(|&case| self.hoist_in_block(case));
        let (mut waiting, mut start) = (Vec::new(), None);
        for (index, &case) in cases.iter().enumerate() {
            let falls_through = end == CaseEnd::FallsThrough && !case.has("->");
            let lower = |this: &mut Self| {
                (labels(this, case), this.case_body(case, falls_through && index + 1 < cases.len()))
            };
            let (Labels { patterns, guard }, body) =
                if falls_through { lower(self) } else { self.scoped(case, lower) };
            // The labels that wait are not under this arm's guard.
            if let Some(span) = start.take_if(|_| guard.is_some()) {
                self.push_falling_arm(span, &std::mem::take(&mut waiting));
            }
            waiting.extend(patterns);
            let span = start.take().unwrap_or(case.span()).to(case.span());
            if matches!(self.file.children(body), &[only] if self.file.kind(only) == Kind::FallThrough)
                && guard.is_none()
            {
                start = Some(span);
            } else {
                self.push_arm(span, &std::mem::take(&mut waiting), guard, body);
            }
        }
        for (pattern, label) in std::mem::replace(&mut self.inner_cases, outer_cases) {
            let end = Span { start: span.end - 1, ..span };
            let jump = self.file.leaf(Kind::Goto(label), end);
            let body = self.file.add(Kind::Block { tail: false }, end, &[jump]);
            self.push_arm(end, &[pattern], None, body);
        }
        self.context.switch_start = outer_start;
        self.file.close(mark, kind, span)
    }

    fn push_falling_arm(&mut self, span: Span, patterns: &[ExprId]) {
        let onward = self.file.leaf(Kind::FallThrough, span.beginning());
        let body = self.file.add(Kind::Block { tail: false }, span.beginning(), &[onward]);
        self.push_arm(span, patterns, None, body);
    }

    fn push_arm(&mut self, span: Span, patterns: &[ExprId], guard: Option<ExprId>, body: ExprId) {
        let has_default = patterns.iter().any(|&pattern| self.file.kind(pattern) == Kind::Wildcard);
        // A default stands for the constants beside it. Any other label is still tested in its turn.
        let is_computed = |&pattern: &ExprId| {
            self.file.descendants(pattern).any(|part| matches!(self.file.kind(part), Kind::Var(_)))
        };
        let beside_default = patterns.iter().copied().filter(|_| has_default);
        let computed = Vec::from_iter(beside_default.filter(is_computed));
        if !computed.is_empty() {
            self.push_falling_arm(span, &computed);
        }
        self.push_one_arm(span, patterns, guard, body);
    }

    /// An arm that takes what any of the `patterns` does.
    pub(super) fn push_one_arm(
        &mut self,
        span: Span,
        patterns: &[ExprId],
        guard: Option<ExprId>,
        body: ExprId,
    ) {
        let pattern = self.any_pattern(span, patterns);
        let guard = guard.unwrap_or_else(|| self.file.leaf(Kind::Absent, span.beginning()));
        let arm = self.file.add(Kind::Arm, span, &[pattern, guard, body]);
        self.file.push(arm);
    }

    /// One pattern for all the labels of the arm at `span`.
    fn any_pattern(&mut self, span: Span, patterns: &[ExprId]) -> ExprId {
        let default = patterns.iter().find(|&&pattern| self.file.kind(pattern) == Kind::Wildcard);
        match (default, patterns) {
            (Some(&only), _) | (_, &[only]) => only,
            (_, []) => self.file.leaf(Kind::Either, span.beginning()),
            _ => self.file.add_spanning(Kind::Either, patterns),
        }
    }

    fn case_body(&mut self, case: Node, falls_through: bool) -> ExprId {
        let opening = case.parts().filter(|part| matches!(part.spelling(), ":" | "->")).last();
        // What stands before the first case has no label.
        let opening = opening.filter(|_| case.kind() != Role::Labelled && case.kind() != Role::Block);
        let mark = self.file.open();
        let start = opening.map_or(case.span().start, |opening| opening.span().end);
        if opening.is_some() {
            let statements = case.children().filter(|child| child.span().start >= start);
            self.ending_guards(|this| statements.for_each(|child| this.statement(child)));
        } else {
            self.statement(case);
        }
        let mut statements = self.file.take(mark);
        let breaks = statements.pop_if(|last| self.file.kind(*last) == Kind::Break { label: None }).is_some();
        let jumps = statements.last().is_some_and(|&last| self.file.kind(last).is_jump());
        if falls_through && !breaks && !jumps {
            let end = Span { start: case.span().end, ..case.span() };
            statements.push(self.file.leaf(Kind::FallThrough, end));
        }
        let tail = case.has("->") && case.last().is_some_and(|last| last.kind() == Role::Evaluation);
        self.file.add(Kind::Block { tail }, Span { start, ..case.span() }, &statements)
    }

    /// A case inside a loop or a branch of its switch. It becomes a label, which an arm of its own jumps to.
    pub fn inner_case(&mut self, case: Node, labels: Labels) {
        let label = self.file.names.intern(&format!("case at {}", case.span().start));
        self.inner_cases.extend(labels.patterns.into_iter().map(|pattern| (pattern, label)));
        let target = self.file.leaf(Kind::Label(label), case.span().beginning());
        self.file.push(target);
    }
}
