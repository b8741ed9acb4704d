//! Turns patterns and tests of a class into formulas, for any engine. An engine says what a value is to it, and what each
//! simple test means for one.

use crate::ir::{Collection, ExprId, File, Kind, Op, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::{Formula, Formulas, TRUE};

/// Which part of a value a part of a pattern stands against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position<'a> {
    Named(&'a str),
    Front(usize),
    /// Counted from 1, from the end.
    Back(usize),
    /// All that the other parts leave.
    Rest,
}

/// The parts of a pattern, each with its position.
pub type Parts<'a> = [(Position<'a>, ExprId)];

fn place<'a>(file: &'a File, parts: &[ExprId]) -> Vec<(Position<'a>, ExprId)> {
    let rest = parts.iter().position(|&part| match file.view(part) {
        (Kind::Both, &[_, inner]) => file.kind(inner) == Kind::Rest,
        (kind, _) => matches!(kind, Kind::Rest | Kind::Splat),
    });
    let placed = parts.iter().enumerate().map(|(index, &part)| match (file.view(part), rest) {
        ((Kind::Member(name), &[inner]), _) => (Position::Named(file.names.text(name)), inner),
        (_, Some(rest)) if index == rest => (Position::Rest, part),
        (_, Some(rest)) if index > rest => (Position::Back(parts.len() - index), part),
        _ => (Position::Front(index), part),
    });
    placed.collect()
}

/// The least length of a sequence that fits these parts, and the greatest if there is one.
pub fn lengths(parts: &Parts) -> (usize, Option<usize>) {
    let count = parts.iter().filter(|(position, _)| *position != Position::Rest).count();
    (count, (count == parts.len()).then_some(count))
}

/// Whether a part of a pattern is given the value that it stands against.
pub fn is_target(kind: Kind) -> bool {
    matches!(kind, Kind::Bind(_) | Kind::Var(_) | Kind::Field(_) | Kind::Index | Kind::Deref)
}

/// Each method named `matches_...` gives when a value fits one sort of pattern. `None` says that the engine does not
/// understand that pattern.
pub trait Engine<'a>: Sized {
    type Value: Copy;

    fn file(&self) -> &'a File;
    fn formulas(&mut self) -> &mut Formulas;

    fn bind(&mut self, value: Self::Value, target: ExprId);
    fn matches_literal(&mut self, value: Self::Value, literal: &Literal) -> Formula;
    fn matches_both(&mut self, value: Self::Value, parts: &[ExprId]) -> Formula;
    fn matches_either(&mut self, value: Self::Value, parts: &[ExprId]) -> Formula;
    fn matches_range(&mut self, value: Self::Value, range: ExprId) -> Option<Formula>;
    fn matches_constant(&mut self, value: Self::Value, pattern: ExprId, path: &'a str) -> Formula;
    /// A variant or a struct.
    fn matches_constructor(&mut self, value: Self::Value, path: &'a str, parts: &Parts) -> Option<Formula>;
    fn matches_class(&mut self, value: Self::Value, pattern: ExprId, path: &str, parts: &Parts) -> Formula;
    /// A tuple, whose length its type fixes, or a sequence.
    fn matches_elements(&mut self, value: Self::Value, pattern: ExprId, parts: &Parts) -> Option<Formula>;
    fn matches_mapping(&mut self, value: Self::Value, entries: &[ExprId]) -> Option<Formula>;
    /// It may fit or not, and its names may stand for anything.
    fn matches_unknown(&mut self, pattern: ExprId) -> Formula;

    /// `class` is no tuple or union.
    fn is_instance_of_one(&mut self, value: Self::Value, class: ExprId) -> Formula;

    /// When a value fits a pattern. It binds the pattern's names, which mean something only then.
    fn matches(&mut self, value: Self::Value, pattern: ExprId) -> Formula {
        let file = self.file();
        if let Some(literal) = Literal::of(file, pattern) {
            return self.matches_literal(value, &literal);
        }
        let understood = deeper(|| match file.view(pattern) {
            // The `_` of `field: _` leaves no node.
            (Kind::Wildcard | Kind::Rest | Kind::Absent, _) => Some(TRUE),
            (kind, _) if is_target(kind) => {
                self.bind(value, pattern);
                Some(TRUE)
            }
            (Kind::Borrow { .. }, &[inner]) => Some(self.matches(value, inner)),
            (Kind::Both, parts) => Some(self.matches_both(value, parts)),
            (Kind::Either, parts) => Some(self.matches_either(value, parts)),
            (Kind::Range { .. }, _) => self.matches_range(value, pattern),
            (Kind::Constant(path), _) => Some(self.matches_constant(value, pattern, file.names.text(path))),
            (Kind::Construct(path), parts) if file.semantics.patterns_test_classes => {
                Some(self.matches_class(value, pattern, file.names.text(path), &place(file, parts)))
            }
            (Kind::Construct(path), parts) => {
                self.matches_constructor(value, file.names.text(path), &place(file, parts))
            }
            (Kind::Tuple | Kind::Collect(Collection::List), parts) => {
                self.matches_elements(value, pattern, &place(file, parts))
            }
            (Kind::Collect(Collection::Map), entries) => self.matches_mapping(value, entries),
            _ => None,
        });
        understood.unwrap_or_else(|| self.matches_unknown(pattern))
    }

    /// `class` is a class, or a tuple or union of classes.
    fn is_instance(&mut self, value: Self::Value, class: ExprId) -> Formula {
        match self.file().view(class) {
            (Kind::Tuple | Kind::Binary(Op::BitOr), classes) => {
                self.any_of(classes, |this, &class| deeper(|| this.is_instance(value, class)))
            }
            _ => self.is_instance_of_one(value, class),
        }
    }

    fn all_of<I: IntoIterator>(
        &mut self,
        items: I,
        mut test: impl FnMut(&mut Self, I::Item) -> Formula,
    ) -> Formula {
        let each = Vec::from_iter(items.into_iter().map(|item| test(self, item)));
        self.formulas().all(each)
    }

    fn any_of<I: IntoIterator>(
        &mut self,
        items: I,
        mut test: impl FnMut(&mut Self, I::Item) -> Formula,
    ) -> Formula {
        let each = Vec::from_iter(items.into_iter().map(|item| test(self, item)));
        self.formulas().any(each)
    }
}
