//! Turns conditions into formulas: comparisons, arithmetic, type tests and truth. For an integer `n`,
//! `0 < n <= 9 and not done` becomes `1 - n <= 0`, `n - 9 <= 0`, and the negation of the atom "`done` is true".

use super::patterns::ordinal;
use super::pure_functions::PureFunctions;
use super::terms::{Case, TermId};
use super::translate::Translator;
use crate::ir::{Builtin, ExprId, Kind, Op, Query, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Sum, TRUE};
use crate::prove::translation::{Engine, Link, arms_of, compare_with_zero, linear, listed, reversed};
use crate::prove::types::Type;

/// How many calls are opened for one test. It ends recursion, and bounds a formula's size.
const MAX_OPENED: usize = 32;

impl Translator<'_> {
    /// The value as a sum of integers, and the condition under which it is an integer at all.
    /// With `is_integer`, the other side of a comparison has shown that it must be one.
    fn sum(&mut self, expr: ExprId, is_integer: bool, present: &mut Vec<Formula>) -> Option<Sum> {
        let file = self.file;
        if let Some(literal) = Literal::of(file, expr) {
            return Sum::constant(ordinal(&literal)?);
        }
        deeper(|| match file.view(expr) {
            (Kind::Unary(Op::Subtract), &[operand]) => {
                Sum::default().plus(-1, &self.sum(operand, is_integer, present)?)
            }
            // Only where a term is known to be an integer is `+` known to be addition.
            (Kind::Binary(op @ (Op::Add | Op::Subtract | Op::Multiply)), &[left, right]) => {
                linear(op, &self.sum(left, false, present)?, &self.sum(right, false, present)?)
            }
            _ if let Some(sized) = self.sized(expr, file.semantics.library.length) => {
                Some(self.length(sized))
            }
            _ if self.is_pure(expr) => {
                let term = self.term(expr);
                present.push(self.world.is_present(term));
                self.integer(term, is_integer)
            }
            _ => None,
        })
    }

    /// The collection that a call asks `query` of. Any type may have a method of that name, so a method
    /// counts only on a known sequence.
    fn sized(&mut self, call: ExprId, query: Option<Query>) -> Option<TermId> {
        match (self.file.view(call), query?) {
            ((Kind::Call, &[callee, sized]), Query::Function(name))
                if self.file.builtin_name(callee) == Some(name) && self.is_pure(sized) =>
            {
                Some(self.term(sized))
            }
            ((Kind::Method(method), &[sized]), Query::Method(name))
                if self.file.names.text(method) == name && self.is_pure(sized) =>
            {
                Some(self.term(sized))
                    .filter(|&term| self.world.info(term).declared.builtin() == Some(Builtin::Sequence))
            }
            _ => None,
        }
    }

    fn truth(&mut self, term: TermId) -> Formula {
        let declared = self.world.info(term).declared.clone();
        let size = match declared.builtin() {
            _ if !self.file.semantics.has_truthiness => {
                return self.matches_literal(term, &Literal::Bool(true));
            }
            Some(Builtin::Integer(..)) => Sum::variable(term),
            Some(Builtin::Sequence | Builtin::Tuple | Builtin::Mapping) => self.length(term),
            _ => return self.world.ask(term, Case::Truthy(self.epoch_of(term))),
        };
        let present = self.world.is_present(term);
        let is_zero = compare_with_zero(&mut self.world.formulas, Op::Equal, &size);
        self.world.formulas.without(present, is_zero)
    }

    /// When `expr` is true, in the order in which it is evaluated.
    pub fn condition(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        deeper(|| match file.view(expr) {
            (Kind::Bool(value), _) => value.into(),
            (Kind::Not, &[operand]) => {
                let holds = self.condition(operand);
                self.world.formulas.not(holds)
            }
            (Kind::And, parts) => self.all_of(parts, |this, &part| this.condition(part)),
            (Kind::Or, parts) => self.any_of(parts, |this, &part| this.condition(part)),
            (Kind::Matches, &[value, pattern]) => {
                let subject = self.subject(value);
                self.matches(subject, pattern)
            }
            (Kind::Binary(op), &[left, right]) if let Some(holds) = self.compare(op, left, right) => holds,
            (Kind::Chain, &[mut left, ref links @ ..]) if self.is_pure(expr) => {
                self.all_of(links, |this, &link| {
                    let Some(Link { op, right, is_negated }) = Link::of(file, link) else {
                        return this.world.unknown();
                    };
                    let holds = this.compare(op, left, right).unwrap_or_else(|| this.world.unknown());
                    left = right;
                    if is_negated { this.world.formulas.not(holds) } else { holds }
                })
            }
            (Kind::Call, &[callee, value, class])
                if file.builtin_name(callee).is_some_and(|name| file.semantics.is_instance_test(name)) =>
            {
                let term = self.term(value);
                self.is_instance(term, class)
            }
            (Kind::Method(_), _) if let Some(sized) = self.sized(expr, file.semantics.library.emptiness) => {
                let length = self.length(sized);
                self.world.formulas.between(None, &length, Some(0))
            }
            (Kind::Method(name), &[receiver])
                if let Some(holds) = self.variant_test(receiver, file.names.text(name)) =>
            {
                holds
            }
            (Kind::Call | Kind::Method(_), _) if let Some(holds) = self.predicate(expr) => holds,
            (Kind::Block { tail: true }, &[only]) if self.is_pure(expr) => self.condition(only),
            (Kind::If | Kind::Select | Kind::Match { .. }, _) if self.is_pure(expr) => self.branches(expr),
            _ => {
                let term = self.term(expr);
                self.truth(term)
            }
        })
    }

    /// A method such as `is_some`.
    fn variant_test(&mut self, receiver: ExprId, name: &str) -> Option<Formula> {
        let &(_, variant, answer) =
            self.file.semantics.library.variant_tests.iter().find(|(test, ..)| *test == name)?;
        let term = self.term(receiver);
        // Any type may have a method of that name.
        let is_standard = matches!(self.world.info(term).declared, Type::Builtin(_, Builtin::Enum(_), _));
        let known = if is_standard { self.variant(term, variant) } else { None };
        let is_variant = known.map_or_else(|| self.world.unknown(), |(holds, _)| holds);
        Some(if answer { is_variant } else { self.world.formulas.not(is_variant) })
    }

    /// A call as a test.
    fn predicate(&mut self, call: ExprId) -> Option<Formula> {
        let called = match self.file.view(call) {
            (Kind::Method(name), arguments) => Some((self.file.names.text(name), arguments.to_vec())),
            _ => PureFunctions::call(self.file, call),
        };
        if let Some((name, arguments)) = called
            && let (Some(partition), &[argument]) = (self.partition_of(name), &arguments[..])
        {
            let term = self.term(argument);
            let case = Case::Predicate { partition, name: name.to_owned(), epoch: self.epoch_of(term) };
            return Some(self.world.ask(term, case));
        }
        let (_, callee, arguments) = self.callee(call).filter(|_| self.opened < MAX_OPENED)?;
        let is_recursive =
            self.file.descendants(callee.value).any(|node| matches!(self.file.kind(node), Kind::Own(_)));
        (!is_recursive).then(|| self.open(callee, &arguments, Self::condition))
    }

    /// A match or an if chain whose arms give conditions.
    fn branches(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        let subject =
            matches!(file.kind(expr), Kind::Match { .. }).then(|| self.term(file.children(expr)[0]));
        let mut branches = Vec::new();
        for arm in arms_of(file, expr) {
            let fits = subject.zip(arm.pattern).map(|(subject, pattern)| self.matches(subject, pattern));
            let holds = arm.test.map(|test| self.condition(test));
            branches.push((self.world.formulas.all(fits.into_iter().chain(holds)), self.condition(arm.body)));
        }
        let formulas = &mut self.world.formulas;
        branches.into_iter().rfold(FALSE, |otherwise, (test, value)| {
            let outcomes = [formulas.all([test, value]), formulas.without(otherwise, test)];
            formulas.any(outcomes)
        })
    }

    /// `None` if the operator gives no truth value, or an operand has effects.
    fn compare(&mut self, op: Op, left: ExprId, right: ExprId) -> Option<Formula> {
        let file = self.file;
        if !(op.is_comparison() || op == Op::In) || !self.is_pure(left) || !self.is_pure(right) {
            return None;
        }
        if op == Op::In {
            return self.contains(right, left);
        }
        if op != Op::Is
            && let Some(holds) = self.compare_integers(op, left, right)
        {
            return Some(holds);
        }
        let is_constant = |expr: ExprId| {
            Literal::of(file, expr).is_some()
                || (file.free_path(expr).is_some() && !matches!(file.kind(expr), Kind::Var(_)))
        };
        let is_reversed = is_constant(left) && !is_constant(right);
        let (left, op, right) = if is_reversed { (right, reversed(op), left) } else { (left, op, right) };
        let term = self.term(left);
        if let Some(holds) = self.compare_with_constant(op, term, right) {
            return Some(holds);
        }
        let other = self.term(right);
        Some(if other < term { self.relate(reversed(op), other, term) } else { self.relate(op, term, other) })
    }

    fn contains(&mut self, collection: ExprId, value: ExprId) -> Option<Formula> {
        if let Some(members) = listed(self.file, collection) {
            let each: Option<Vec<Formula>> =
                members.iter().map(|&member| self.compare(Op::Equal, value, member)).collect();
            return Some(self.world.formulas.any(each?));
        }
        let value = self.term(value);
        let collection = self.term(collection);
        let finds = self.relate(Op::In, value, collection);
        let is_container = self.world.info(collection).declared.is_container();
        Some(if is_container { finds } else { self.world.search(finds) })
    }

    fn relate(&mut self, op: Op, term: TermId, other: TermId) -> Formula {
        let epoch = if op == Op::Is { 0 } else { self.epoch_of(term).max(self.epoch_of(other)) };
        self.world.ask(term, Case::Related(op, other, epoch))
    }

    /// `None` if `constant` is no literal or variant of which this comparison is understood.
    fn compare_with_constant(&mut self, op: Op, term: TermId, constant: ExprId) -> Option<Formula> {
        Some(match (op, Literal::of(self.file, constant)) {
            (Op::Equal, Some(Literal::Bool(value))) if self.file.semantics.booleans_are_integers => {
                self.matches_literal(term, &Literal::Integer(value.into()))
            }
            (Op::Equal, Some(literal)) | (Op::Is, Some(literal @ (Literal::None | Literal::Bool(_)))) => {
                self.matches_literal(term, &literal)
            }
            (Op::Equal | Op::Is, None) => {
                let path = self.file.free_path(constant)?;
                let (is_equal, _) = self.variant(term, &path)?;
                let resolver = self.world.resolver;
                let (owner, _) = self.split(&path);
                let needs_member =
                    op == Op::Is && resolver.is_mixed_enum(&resolver.class(self.context.position, owner));
                let is_member = if needs_member { self.world.ask(term, Case::Member) } else { TRUE };
                self.world.formulas.all([is_equal, is_member])
            }
            (Op::Less | Op::LessOrEqual, Some(Literal::Integer(bound))) => {
                self.world.ask(term, Case::Within { low: None, high: Some((bound, op != Op::Less)) })
            }
            (Op::Greater | Op::GreaterOrEqual, Some(Literal::Integer(bound))) => {
                self.world.ask(term, Case::Within { low: Some((bound, op != Op::Greater)), high: None })
            }
            _ => return None,
        })
    }

    fn compare_integers(&mut self, op: Op, left: ExprId, right: ExprId) -> Option<Formula> {
        let mut present = Vec::new();
        let first = self.sum(left, false, &mut present);
        let right = self.sum(right, first.is_some(), &mut present)?;
        let difference = first.or_else(|| self.sum(left, true, &mut present))?.plus(-1, &right)?;
        // Ordering `None` raises, but comparing it for equality does not: two of them are equal.
        present.retain(|&is_present| op == Op::Equal && is_present != TRUE);
        let absent: Vec<Formula> =
            present.iter().map(|&is_present| self.world.formulas.not(is_present)).collect();
        let both_absent = if absent.len() == 2 { self.world.formulas.all(absent) } else { FALSE };
        present.push(compare_with_zero(&mut self.world.formulas, op, &difference));
        let holds = self.world.formulas.all(present);
        Some(self.world.formulas.any([holds, both_absent]))
    }
}
