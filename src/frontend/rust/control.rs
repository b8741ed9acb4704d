//! Rust's blocks, `let`, and control flow.

use super::grammar::{K, Node};
use super::lowering::Lowering;
use super::pattern::Position;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name, Region, Span, deeper};

impl Lowering<'_> {
    /// Always a [`Kind::Block`].
    pub(super) fn block(&mut self, node: Node) -> ExprId {
        let (scope, mark) = (self.scopes.open(), self.file.open());
        let mut tail = false;
        for child in node.children() {
            let statement = match child.kind() {
                K::Label => continue,
                K::EmptyStatement => {
                    tail = false;
                    continue;
                }
                _ if deeper(|| self.item(child)) => continue,
                K::LetDeclaration => self.declaration(child),
                K::ExpressionStatement => child.first().map(|inner| self.expression(inner)),
                _ => Some(self.expression(child)),
            };
            tail = !matches!(child.kind(), K::LetDeclaration | K::ExpressionStatement) || !child.has(";");
            if let Some(statement) = statement {
                self.note_conditional(child);
                if !tail || !self.file.children(statement).is_empty() {
                    self.file.respan(statement, child.span());
                }
                self.file.push(statement);
            }
        }
        self.scopes.close(scope, &mut self.file, node.span().end);
        self.file.close(mark, Kind::Block { tail }, node.span())
    }

    /// A block among expressions, where braces around a single value are redundant.
    pub(super) fn block_value(&mut self, node: Node) -> ExprId {
        let block = self.block(node);
        match (self.label(node), self.file.view(block)) {
            (Some(label), _) => self.file.add(Kind::Labelled(label), node.span(), &[block]),
            (None, (Kind::Block { tail: true }, &[only])) => only,
            (None, _) => block,
        }
    }

    /// Puts the body of an arm or a closure into a block, whether or not it was written in one.
    fn as_block(&mut self, body: ExprId) -> ExprId {
        match self.file.kind(body) {
            Kind::Block { .. } => body,
            _ => self.file.add(Kind::Block { tail: true }, self.file.span(body), &[body]),
        }
    }

    pub(super) fn label(&mut self, node: Node) -> Option<Name> {
        node.child(K::Label).map(|label| self.name(label))
    }

    /// `None` for a `let` without a value.
    fn declaration(&mut self, node: Node) -> Option<ExprId> {
        let value = node.field(Field::Value).map(|value| self.expression(value));
        let otherwise = node.field(Field::Alternative).map(|block| self.block(block));
        let position = if otherwise.is_some() { Position::Refutable } else { Position::Irrefutable };
        let first_symbol = self.file.symbols.len();
        let pattern = self.binding_in(node, position);
        for symbol in &mut self.file.symbols[first_symbol..] {
            symbol.scope.start = node.span().end;
        }
        if let Some(declared) = node.field(Field::Type).map(|declared| self.declared_type(declared)) {
            self.annotate(pattern, declared);
        }
        Some(match otherwise {
            Some(otherwise) => self.file.add(Kind::LetElse, node.span(), &[pattern, value?, otherwise]),
            None => self.file.add(Kind::Assign, node.span(), &[pattern, value?]),
        })
    }

    pub(super) fn let_condition(&mut self, node: Node) -> ExprId {
        let value = self.optional(node, node.field(Field::Value), Self::expression);
        let pattern = self.binding_in(node, Position::Refutable);
        self.file.add(Kind::Matches, node.span(), &[value, pattern])
    }

    pub(super) fn let_chain(&mut self, node: Node) -> ExprId {
        let mut chain = self.optional(node, node.first(), Self::expression);
        for link in node.children().skip(1) {
            let right = self.expression(link);
            chain = self.file.add(Kind::And, node.span().to(link.span()), &[chain, right]);
        }
        chain
    }

    pub(super) fn if_chain(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        let mut next = Some(node);
        while let Some(link) = next.filter(|link| link.kind() == K::IfExpression) {
            let scope = self.scopes.open();
            let branch = link.field(Field::Consequence);
            self.push_all(link.field(Field::Condition), Self::expression);
            self.push_all(branch, Self::block);
            self.scopes.close(scope, &mut self.file, branch.unwrap_or(link).span().end);
            next = link.field(Field::Alternative).and_then(Node::first);
        }
        self.push_all(next, Self::block);
        self.file.close(mark, Kind::If, node.span())
    }

    pub(super) fn repetition(&mut self, node: Node) -> ExprId {
        let (scope, label) = (self.scopes.open(), self.label(node));
        let (kind, header) = match (node.field(Field::Value), node.field(Field::Condition)) {
            (Some(value), _) => {
                let iterable = self.expression(value);
                let target = self.binding_in(node, Position::Irrefutable);
                let span = node.span().to(value.span());
                (
                    Kind::For { label },
                    self.file.add(Kind::Each { is_async: false }, span, &[iterable, target]),
                )
            }
            (_, Some(condition)) => (Kind::While { label }, self.expression(condition)),
            _ => {
                let keyword = node.token("loop").unwrap_or(node);
                (Kind::While { label }, self.file.leaf(Kind::Bool(true), keyword.span()))
            }
        };
        let body = self.optional(node, node.field(Field::Body), Self::block);
        self.scopes.close(scope, &mut self.file, node.span().end);
        let otherwise = self.absent(node);
        self.file.add(kind, node.span(), &[header, body, otherwise])
    }

    pub(super) fn match_expression(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        self.push_all(node.field(Field::Value), Self::expression);
        self.push_all(node.children_in(Field::Body), Self::arm);
        self.file.close(mark, Kind::Match { total: true }, node.span())
    }

    fn arm(&mut self, arm: Node) -> ExprId {
        self.note_conditional(arm);
        let scope = self.scopes.open();
        let (pattern, guard) = self.arm_test(arm);
        let body = self.optional(arm, arm.field(Field::Value), Self::expression);
        let body = self.as_block(body);
        self.scopes.close(scope, &mut self.file, arm.span().end);
        self.file.add(Kind::Arm, arm.span(), &[pattern, guard, body])
    }

    /// The pattern and the guard.
    pub(super) fn arm_test(&mut self, arm: Node) -> (ExprId, ExprId) {
        let test = arm.field(Field::Pattern).unwrap_or(arm);
        let written = test.parts().next().unwrap_or(test);
        // An arm that would take everything before the last one most likely names a constant.
        let is_constant = written.kind() == K::Identifier
            && !test.has("if")
            && self.source(written).starts_with(char::is_lowercase)
            && !self.stream.is(self.stream.at(arm.span().end), "}")
            && arm.field(Field::Value).is_some_and(|value| value.span().start < value.span().end)
            && self.stream.names_item(self.source(written));
        let pattern = if is_constant {
            let name = self.name(written);
            self.file.leaf(Kind::Constant(name), written.span())
        } else {
            self.binding(written, Position::Refutable)
        };
        (pattern, self.optional(test, test.field(Field::Condition), Self::expression))
    }

    pub(super) fn closure(&mut self, node: Node) -> ExprId {
        let (scope, mark) = (self.scopes.open(), self.file.open());
        let signature = node.field(Field::Parameters).unwrap_or(node);
        for part in signature.parts().filter(|part| part.kind() != K::Token || part.spelling() == "_") {
            let parameter = self.parameter(part).unwrap_or_else(|| self.binding(part, Position::Irrefutable));
            self.file.push(parameter);
        }
        let parameters = self.file.close(mark, Kind::Tuple, signature.span());
        let body = self.optional(node, node.field(Field::Body), Self::expression);
        self.scopes.close(scope, &mut self.file, node.span().end);
        let moves = node.has("move");
        if !self.file.expr(body).has_control {
            return self.file.add(Kind::Lambda { moves }, node.span(), &[parameters, body]);
        }
        let body = self.as_block(body);
        self.file.add(Kind::Region { region: Region::Closure, moves }, node.span(), &[parameters, body])
    }

    pub(super) fn deferred(&mut self, span: Span, block: Node, moves: bool) -> ExprId {
        let parameters = self.file.leaf(Kind::Tuple, span.beginning());
        let body = self.block(block);
        self.file.add(Kind::Region { region: Region::Deferred, moves }, span, &[parameters, body])
    }
}
