//! Turns conditions into formulas: comparisons, arithmetic, type tests and truth. For an integer `n`,
//! `0 < n <= 9 and not done` becomes `1 - n <= 0`, `n - 9 <= 0`, and the negation of the atom "`done` is true".

use super::catalog::Literal;
use super::formula::{FALSE, Formula, Sum, TRUE};
use super::pure_functions::PureFunctions;
use super::terms::{Case, Relation, TermId};
use super::translate::Translator;
use super::types::Type;
use crate::ir::{Builtin, Collection, ExprId, Kind, Op, Query, deeper};

/// How many calls are opened for one test. It ends recursion, and bounds a formula's size.
const MAX_OPENED: usize = 32;

impl<'a> Translator<'a> {
    /// The value as a sum of integers, and the condition under which it is an integer at all.
    /// With `is_integer`, the other side of a comparison has shown that it must be one.
    fn sum(&mut self, expr: ExprId, is_integer: bool, present: &mut Vec<Formula>) -> Option<Sum> {
        let file = self.file;
        deeper(|| match (Literal::of(file, expr), file.view(expr)) {
            (Some(Literal::Integer(value)), _) => Sum::constant(value),
            (Some(Literal::Character(letter)), _) => Sum::constant(letter as i128),
            (Some(_), _) => None,
            (_, (Kind::Unary(Op::Subtract), &[operand])) => {
                Sum::default().plus(-1, &self.sum(operand, is_integer, present)?)
            }
            // Only where a term is known to be an integer is `+` known to be addition.
            (_, (Kind::Binary(op @ (Op::Add | Op::Subtract | Op::Multiply)), &[left, right])) => {
                let (left, right) = (self.sum(left, false, present)?, self.sum(right, false, present)?);
                match op {
                    Op::Multiply if left.weights.is_empty() => Sum::default().plus(left.constant, &right),
                    Op::Multiply => {
                        Sum::default().plus(right.constant, &left).filter(|_| right.weights.is_empty())
                    }
                    _ => left.plus(if op == Op::Add { 1 } else { -1 }, &right),
                }
            }
            (_, (Kind::Call | Kind::Method(_), _))
                if let Some(sized) = self.sized(expr, file.semantics.library.length) =>
            {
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

    pub fn truth(&mut self, term: TermId) -> Formula {
        let declared = self.world.info(term).declared.clone();
        let size = match declared.builtin() {
            _ if !self.file.semantics.has_truthiness => return self.equals(term, &Literal::Bool(true)),
            Some(Builtin::Integer(..)) => Sum::variable(term),
            Some(Builtin::Sequence | Builtin::Tuple | Builtin::Mapping) => self.length(term),
            _ => return self.world.ask(term, Case::Truthy(self.epoch_of(term))),
        };
        let (present, is_zero) =
            (self.world.is_present(term), self.world.formulas.between(Some(0), &size, Some(0)));
        self.world.formulas.without(present, is_zero)
    }

    /// When `expr` is true, in the order in which it is evaluated.
    pub fn condition(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        deeper(|| match file.view(expr) {
            (Kind::Absent, _) => TRUE,
            (Kind::Bool(value), _) => {
                if value {
                    TRUE
                } else {
                    FALSE
                }
            }
            (Kind::Not, &[operand]) => {
                let holds = self.condition(operand);
                self.world.formulas.not(holds)
            }
            (kind @ (Kind::And | Kind::Or), &[left, right]) => {
                let parts = [self.condition(left), self.condition(right)];
                if kind == Kind::And {
                    self.world.formulas.all(parts)
                } else {
                    self.world.formulas.any(parts)
                }
            }
            (Kind::Matches, &[value, pattern]) => {
                let subject = self.subject(value);
                self.pattern(subject, pattern)
            }
            (Kind::Binary(op), &[left, right]) if let Some(holds) = self.compare(op, left, right) => holds,
            (Kind::Chain, [first, links @ ..]) if self.is_pure(expr) => {
                let mut left = *first;
                let holds = links.iter().map(|&link| {
                    let (is_negated, link) = if let (Kind::Not, &[inner]) = file.view(link) {
                        (true, inner)
                    } else {
                        (false, link)
                    };
                    let (Kind::Unary(op), &[right]) = file.view(link) else { return self.world.unknown() };
                    let holds = self
                        .compare(op, std::mem::replace(&mut left, right), right)
                        .unwrap_or_else(|| self.world.unknown());
                    if is_negated { self.world.formulas.not(holds) } else { holds }
                });
                let holds: Vec<Formula> = holds.collect();
                self.world.formulas.all(holds)
            }
            (Kind::Call, &[callee, value, class])
                if file.builtin_name(callee).is_some_and(|name| file.semantics.is_instance_test(name)) =>
            {
                let term = self.term(value);
                self.instance_of(term, class)
            }
            (Kind::Method(_), _) if let Some(sized) = self.sized(expr, file.semantics.library.emptiness) => {
                let length = self.length(sized);
                self.world.formulas.between(None, &length, Some(0))
            }
            (Kind::Method(name), &[receiver])
                if let Some(&(_, variant, holds)) = file
                    .semantics
                    .library
                    .variant_tests
                    .iter()
                    .find(|(test, ..)| *test == file.names.text(name)) =>
            {
                let term = self.term(receiver);
                // Any type may have a method of that name.
                let is_standard =
                    matches!(self.world.info(term).declared, Type::Builtin(_, Builtin::Enum(_), _));
                let is_variant = is_standard
                    .then(|| self.variant(term, variant))
                    .flatten()
                    .map_or_else(|| self.world.unknown(), |(formula, _)| formula);
                if holds { is_variant } else { self.world.formulas.not(is_variant) }
            }
            (Kind::Call | Kind::Method(_), _) if let Some(holds) = self.predicate(expr) => holds,
            (Kind::If | Kind::Select | Kind::Match { .. } | Kind::Block { tail: true }, _)
                if self.is_pure(expr) =>
            {
                self.branching_condition(expr)
            }
            _ => {
                let term = self.term(expr);
                self.truth(term)
            }
        })
    }

    /// A call as a test.
    fn predicate(&mut self, call: ExprId) -> Option<Formula> {
        if let Some((name, arguments)) =
            PureFunctions::call(self.file, call).or_else(|| self.method_call(call))
            && let (Some(partition), &[argument]) = (self.partition_of(name), &arguments[..])
        {
            let term = self.term(argument);
            return Some(self.world.ask(
                term,
                Case::Predicate { partition, name: name.to_owned(), epoch: self.epoch_of(term) },
            ));
        }
        let (_, callee, arguments) = self.callee(call).filter(|_| self.opened < MAX_OPENED)?;
        let is_recursive =
            self.file.descendants(callee.value).any(|node| matches!(self.file.kind(node), Kind::Own(_)));
        (!is_recursive).then(|| self.open(callee, &arguments, Self::condition))
    }

    fn method_call(&self, call: ExprId) -> Option<(&'a str, Vec<ExprId>)> {
        let (Kind::Method(name), arguments) = self.file.view(call) else { return None };
        Some((self.file.names.text(name), arguments.to_vec()))
    }

    fn branching_condition(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        let mut branches: Vec<(Formula, Formula)> = Vec::new();
        match file.view(expr) {
            (Kind::Match { .. }, [subject, arms @ ..]) => {
                let subject = self.term(*subject);
                for &[pattern, guard, body] in arms.iter().filter_map(|&arm| file.children(arm).as_array()) {
                    let tests = [self.pattern(subject, pattern), self.condition(guard)];
                    branches.push((self.world.formulas.all(tests), self.condition(body)));
                }
            }
            (Kind::Block { .. }, parts) => return parts.last().map_or(FALSE, |&only| self.condition(only)),
            (_, parts) => {
                for link in parts.chunks(2) {
                    branches.push((
                        if link.len() == 2 { self.condition(link[0]) } else { TRUE },
                        self.condition(link[link.len() - 1]),
                    ));
                }
            }
        }
        branches.into_iter().rfold(FALSE, |otherwise, (test, value)| {
            let outcomes =
                [self.world.formulas.all([test, value]), self.world.formulas.without(otherwise, test)];
            self.world.formulas.any(outcomes)
        })
    }

    /// `class` is a class, or a tuple or union of classes.
    pub fn instance_of(&mut self, term: TermId, class: ExprId) -> Formula {
        match (self.file.view(class), self.file.free_path(class)) {
            ((Kind::Tuple | Kind::Binary(Op::BitOr), classes), _) => {
                let each: Vec<Formula> =
                    classes.iter().map(|&class| deeper(|| self.instance_of(term, class))).collect();
                self.world.formulas.any(each)
            }
            (_, Some(path)) => {
                let class = self.world.resolver.class(self.context.position, &path);
                self.world.is_instance(term, class)
            }
            _ => {
                self.evaluate_for_effect(class);
                self.world.unknown()
            }
        }
    }

    fn compare(&mut self, op: Op, left: ExprId, right: ExprId) -> Option<Formula> {
        let file = self.file;
        let relation = match op {
            Op::Less => Relation::Less,
            Op::LessOrEqual => Relation::LessOrEqual,
            Op::Equal => Relation::Equal,
            Op::GreaterOrEqual => Relation::GreaterOrEqual,
            Op::Greater => Relation::Greater,
            Op::Is => Relation::Identical,
            Op::In => Relation::In,
            _ => return None,
        };
        if !self.is_pure(left) || !self.is_pure(right) {
            return None;
        }
        if let (Relation::In, (Kind::Tuple | Kind::Collect(Collection::List | Collection::Set), members)) =
            (relation, file.view(right))
        {
            let each: Option<Vec<Formula>> =
                members.iter().map(|&member| self.compare(Op::Equal, left, member)).collect();
            return Some(self.world.formulas.any(each?));
        }
        if !matches!(relation, Relation::Identical | Relation::In)
            && let Some(holds) = self.compare_integers(relation, left, right)
        {
            return Some(holds);
        }
        let is_constant = |expr: ExprId| {
            Literal::of(file, expr).is_some()
                || (self.file.free_path(expr).is_some() && !matches!(file.kind(expr), Kind::Var(_)))
        };
        let (left, relation, right) = match relation {
            Relation::In => (left, relation, right),
            _ if is_constant(left) && !is_constant(right) => (right, relation.reversed(), left),
            _ => (left, relation, right),
        };
        let term = self.term(left);
        match (relation, Literal::of(file, right)) {
            (Relation::Identical, Some(literal @ (Literal::None | Literal::Bool(_)))) => {
                return Some(self.equals(term, &literal));
            }
            (Relation::Equal, Some(Literal::Bool(value))) if file.semantics.booleans_are_integers => {
                return Some(self.equals(term, &Literal::Integer(value.into())));
            }
            (Relation::Equal, Some(literal)) => return Some(self.equals(term, &literal)),
            (Relation::Equal | Relation::Identical, None)
                if let Some((holds, _)) =
                    self.file.free_path(right).and_then(|path| self.variant(term, &path)) =>
            {
                let is_member =
                    if relation == Relation::Identical { self.is_member(term, right) } else { TRUE };
                return Some(self.world.formulas.all([holds, is_member]));
            }
            (Relation::Less | Relation::LessOrEqual, Some(Literal::Integer(bound))) => {
                return Some(
                    self.world.ask(
                        term,
                        Case::Within { low: None, high: Some((bound, relation != Relation::Less)) },
                    ),
                );
            }
            (Relation::Greater | Relation::GreaterOrEqual, Some(Literal::Integer(bound))) => {
                return Some(self.world.ask(
                    term,
                    Case::Within { low: Some((bound, relation != Relation::Greater)), high: None },
                ));
            }
            _ => {}
        }
        let other = self.term(right);
        let epoch =
            if relation == Relation::Identical { 0 } else { self.epoch_of(term).max(self.epoch_of(other)) };
        Some(match relation {
            Relation::In => {
                let finds = self.world.ask(term, Case::Related(relation, other, epoch));
                if self.world.info(other).declared.is_container() { finds } else { self.world.search(finds) }
            }
            _ if other < term => self.world.ask(other, Case::Related(relation.reversed(), term, epoch)),
            _ => self.world.ask(term, Case::Related(relation, other, epoch)),
        })
    }

    /// When a term that equals the enum's member `member` is that very member.
    fn is_member(&mut self, term: TermId, member: ExprId) -> Formula {
        let resolver = self.world.resolver;
        let is_mixed = self.file.free_path(member).is_some_and(|path| {
            path.rsplit_once(self.file.semantics.names.separator).is_some_and(|(owner, _)| {
                resolver.is_mixed_enum(&resolver.class(self.context.position, owner))
            })
        });
        if is_mixed { self.world.ask(term, Case::Member) } else { TRUE }
    }

    fn compare_integers(&mut self, relation: Relation, left: ExprId, right: ExprId) -> Option<Formula> {
        let mut present = Vec::new();
        let first = self.sum(left, false, &mut present);
        let right = self.sum(right, first.is_some(), &mut present)?;
        let difference = first.or_else(|| self.sum(left, true, &mut present))?.plus(-1, &right)?;
        let (low, high) = match relation {
            Relation::Less => (None, Some(-1)),
            Relation::LessOrEqual => (None, Some(0)),
            Relation::Greater => (Some(1), None),
            Relation::GreaterOrEqual => (Some(0), None),
            _ => (Some(0), Some(0)),
        };
        // Ordering `None` raises, but comparing it for equality does not: two of them are equal.
        present.retain(|&is_present| relation == Relation::Equal && is_present != TRUE);
        let absent: Vec<Formula> =
            present.iter().map(|&is_present| self.world.formulas.not(is_present)).collect();
        let both_absent = if absent.len() == 2 { self.world.formulas.all(absent) } else { FALSE };
        present.push(self.world.formulas.between(low, &difference, high));
        let holds = self.world.formulas.all(present);
        Some(self.world.formulas.any([holds, both_absent]))
    }
}

impl Relation {
    fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}
