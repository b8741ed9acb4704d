//! Truth, comparisons and arithmetic. Each works on every pair of its operands' cases.

use super::Machine;
use super::values::{Question, Shape, Tag, Value};
use crate::ir::{Builtin, ExprId, Form, Kind, Op, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Sum, TRUE};
use crate::prove::translation::{Engine, Link, compare_with_zero, linear, listed};
use crate::prove::types::Type;

impl Machine<'_> {
    pub fn truth(&mut self, value: Value) -> Formula {
        self.when(value, |this, is_case, case| match this.values.shape(case).clone() {
            Shape::Boolean(holds) => holds,
            Shape::Null => FALSE,
            Shape::Integer(sum, _) if this.semantics.has_truthiness => {
                let is_zero = this.formulas.between(Some(0), &sum, Some(0));
                this.formulas.not(is_zero)
            }
            Shape::Text(_) => {
                let empty = this.literal(&Literal::Text(String::new()));
                let is_empty = this.compare(Op::Equal, case, empty);
                this.formulas.not(is_empty)
            }
            Shape::Object(object) if object.tag == Tag::Sequence => {
                let length = this.length(case);
                this.truth(length)
            }
            Shape::Object(object) if this.is_always_true(object.tag) => TRUE,
            _ => this.ask_whether(is_case, Question::Truth, &[case]),
        })
    }

    pub fn is_integer(&mut self, value: Value) -> bool {
        self.all_cases(value, |shape| matches!(shape, Shape::Integer(..)))
    }

    /// Whether it is known to be no iterator.
    fn is_container(&mut self, value: Value) -> bool {
        self.values.symbol(value).is_some_and(|symbol| symbol.declared.is_container())
            || self.all_cases(value, |shape| match shape {
                Shape::Object(object) => matches!(object.tag, Tag::Sequence | Tag::Tuple),
                shape => matches!(shape, Shape::Text(_)),
            })
    }

    fn pairs(&mut self, left: Value, right: Value) -> Vec<(Formula, [Value; 2])> {
        let (ones, others) = (self.cases(left), self.cases(right));
        self.budget.spend(ones.len() * others.len());
        if self.budget.is_spent() {
            return Vec::new();
        }
        let pairs = ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)));
        pairs.map(|(one, other)| (self.formulas.all([one.0, other.0]), [one.1, other.1])).collect()
    }

    pub fn compare(&mut self, op: Op, left: Value, right: Value) -> Formula {
        let pairs = self.pairs(left, right);
        self.any_of(pairs, |this, (when, pair)| {
            let parts = [when, this.compare_cases(op, when, pair)];
            this.formulas.all(parts)
        })
    }

    fn compare_cases(&mut self, op: Op, when: Formula, [left, right]: [Value; 2]) -> Formula {
        let is_equality = matches!(op, Op::Equal | Op::Is);
        let equality = self.semantics.library.equality.filter(|_| op == Op::Equal);
        if self.has_own(left, equality) || self.has_own(right, equality) {
            return self.ask_whether(when, Question::Operator(op), &[left, right]);
        }
        // The numbers of texts are in no order.
        let is_text = matches!(self.values.shape(left), Shape::Text(_));
        let goes_by_sums = if is_text { op == Op::Equal } else { op != Op::Is };
        match (self.values.shape(left).clone(), self.values.shape(right).clone()) {
            (Shape::Integer(one, _), Shape::Integer(other, _)) | (Shape::Text(one), Shape::Text(other))
                if goes_by_sums && let Some(difference) = linear(Op::Subtract, &one, &other) =>
            {
                compare_with_zero(&mut self.formulas, op, &difference)
            }
            (Shape::Boolean(one), Shape::Boolean(other)) if is_equality => self.formulas.same(one, other),
            (Shape::Null, Shape::Null) if is_equality => TRUE,
            (Shape::Null, Shape::Unknown(_)) => {
                self.ask_whether(when, Question::Operator(op), &[right, left])
            }
            (Shape::Null, other) | (other, Shape::Null)
                if is_equality && !matches!(other, Shape::Unknown(_)) =>
            {
                FALSE
            }
            (Shape::Integer(..) | Shape::Boolean(_), Shape::Text(_))
            | (Shape::Text(_), Shape::Integer(..) | Shape::Boolean(_))
                if is_equality =>
            {
                FALSE
            }
            (Shape::Object(one), Shape::Object(other))
                if is_equality && let Some(is_same) = self.are_equal_tags(op, one.tag, other.tag) =>
            {
                let fields = one.fields.iter().zip(&other.fields).filter(|_| is_same);
                let are_equal = self
                    .all_of(fields, |this, (one, other)| deeper(|| this.compare(Op::Equal, one.1, other.1)));
                if is_same && one.fields.len() == other.fields.len() { are_equal } else { FALSE }
            }
            // What a compiler lets be compared with an integer is one.
            (Shape::Unknown(_), Shape::Integer(..)) if self.semantics.types_are_enforced => {
                let number = self.ask(when, Question::Number, &[left], Type::SomeInteger);
                self.compare(op, number, right)
            }
            (Shape::Integer(..), Shape::Unknown(_)) if self.semantics.types_are_enforced => {
                let number = self.ask(when, Question::Number, &[right], Type::SomeInteger);
                self.compare(op, left, number)
            }
            // Two calls of a pure function have one result here, which may be two objects.
            (one, other) if op == Op::Is && one != Shape::Null && other != Shape::Null => {
                self.unknown_test(when)
            }
            _ => self.ask_whether(when, Question::Operator(op), &[left, right]),
        }
    }

    /// `None` if more than the tags and the fields may decide.
    fn are_equal_tags(&self, op: Op, one: Tag, other: Tag) -> Option<bool> {
        let is_plain = |id, variant: usize| {
            let declaration = self.program.declaration(id);
            declaration.form == Form::Enum && declaration.variants[variant].fields.is_empty()
        };
        match (one, other) {
            (Tag::Standard(_), Tag::Standard(_)) | (Tag::Tuple, Tag::Tuple) if op == Op::Equal => {
                Some(one == other)
            }
            (Tag::Declared(id, left), Tag::Declared(others, right))
                if id == others && (is_plain(id, left) || is_plain(id, right)) =>
            {
                Some(one == other)
            }
            _ => None,
        }
    }

    pub fn operate(&mut self, op: Op, left: Value, right: Value) -> Value {
        let pairs = self.pairs(left, right).into_iter();
        let each = Vec::from_iter(pairs.map(|(when, pair)| (when, self.operate_on_cases(op, when, pair))));
        self.values.one_of(&each)
    }

    fn operate_on_cases(&mut self, op: Op, when: Formula, pair: [Value; 2]) -> Value {
        let [Shape::Integer(one, own), Shape::Integer(other, others)] =
            pair.map(|case| self.values.shape(case).clone())
        else {
            return self.ask(when, Question::Operator(op), &pair, Type::Unknown);
        };
        if matches!(op, Op::Divide | Op::FloorDivide | Op::Remainder) {
            let parts = [when, self.formulas.between(Some(0), &other, Some(0))];
            let is_by_zero = self.formulas.all(parts);
            self.raise(is_by_zero);
        }
        let is_by_constant = other.weights.is_empty() && other.constant > 0;
        let sum = linear(op, &one, &other)
            .or_else(|| is_by_constant.then(|| self.divide(op, pair[0], &one, other.constant))?);
        let Some(sum) = sum else {
            let is_whole = self.semantics.integer_division_truncates || !matches!(op, Op::Divide | Op::Power);
            let declared = if is_whole { Type::SomeInteger } else { Type::Unknown };
            let result = self.ask(when, Question::Operator(op), &pair, declared);
            self.bound(op, pair, result);
            return result;
        };
        // The operands have one type, which a literal does not show. The count of a shift has its own.
        let bounds = if op == Op::ShiftRight { own } else { (own.0.or(others.0), own.1.or(others.1)) };
        let fits = if self.semantics.integers_are_bounded { self.fits(&sum, bounds) } else { TRUE };
        let overflows = self.formulas.without(when, fits);
        self.exclude_from_witness(overflows);
        self.values.add(Shape::Integer(sum, bounds))
    }

    /// Of operands that are not negative, a remainder is below the second, and a mask or a shift gives no more than they have.
    fn bound(&mut self, op: Op, [one, other]: [Value; 2], result: Value) {
        let zero = self.integer(0);
        let (least, limits) = match op {
            Op::Remainder => (Op::Greater, vec![(Op::Less, other)]),
            Op::BitAnd => (Op::GreaterOrEqual, vec![(Op::LessOrEqual, one), (Op::LessOrEqual, other)]),
            Op::ShiftRight => (Op::GreaterOrEqual, vec![(Op::LessOrEqual, one)]),
            _ => return,
        };
        let premises = [self.compare(Op::GreaterOrEqual, one, zero), self.compare(least, other, zero)];
        let limits = limits.into_iter().chain([(Op::GreaterOrEqual, zero)]);
        let conclusions = Vec::from_iter(limits.map(|(order, limit)| self.compare(order, result, limit)));
        let (premise, conclusion) = (self.formulas.all(premises), self.formulas.all(conclusions));
        self.premises.add(self.formulas.implies(premise, conclusion));
    }

    /// The quotient or the remainder, if `op` asks for a whole one. A shift divides by a power of two, and rounds down.
    fn divide(&mut self, op: Op, whole: Value, dividend: &Sum, divisor: i128) -> Option<Sum> {
        let (divisor, truncates) = match (op, self.semantics.integer_division_truncates) {
            (Op::ShiftRight, _) if divisor < 64 => (1 << divisor, false),
            (Op::Remainder, truncates)
            | (Op::Divide, truncates @ true)
            | (Op::FloorDivide, truncates @ false) => (divisor, truncates),
            _ => return None,
        };
        let asked = (Question::Quotient { divisor, truncates }, vec![whole], 0);
        let quotient = self.because_of(None, |this| {
            let quotient = this.remembered(asked, Type::SomeInteger);
            this.cases(quotient)[0].1
        });
        let Shape::Integer(quotient, _) = self.values.shape(quotient).clone() else { return None };
        let rest = dividend.clone().plus(-divisor, &quotient)?;
        let is_negative = if truncates { self.formulas.between(None, dividend, Some(-1)) } else { FALSE };
        let is_above = self.formulas.between(Some(0), &rest, Some(divisor - 1));
        let is_below = self.formulas.between(Some(1 - divisor), &rest, Some(0));
        self.premises.add(self.formulas.implies(is_negative, is_below));
        self.premises.add(self.formulas.any([is_negative, is_above]));
        Some(if op == Op::Remainder { rest } else { quotient })
    }

    /// The second value if it stands in this order to the first. Of two that have no order, it is the first.
    pub fn extreme(&mut self, order: Op, one: Value, other: Value) -> Value {
        let is_second = self.compare(order, other, one);
        self.values.choice(is_second, other, one)
    }

    fn cast(&mut self, value: Value, target: &str) -> Value {
        let declared = self.program.type_named(&self.frame.scope, target);
        self.map_cases(value, |this, when, case| {
            match (this.values.shape(case).clone(), declared.builtin()) {
                (Shape::Integer(sum, own), Some(Builtin::Integer(low, high))) => {
                    // The width of a type without a known bound is at least this.
                    let (least, most) = (low.unwrap_or(i32::MIN.into()), high.unwrap_or(i32::MAX.into()));
                    let is_same = own == (low, high) && high.is_some();
                    let fits =
                        if is_same { TRUE } else { this.formulas.between(Some(least), &sum, Some(most)) };
                    let misfit = this.formulas.without(when, fits);
                    let kept = this.values.add(Shape::Integer(sum, (low, high)));
                    let cut = this.ask(misfit, Question::Cast(target.to_owned()), &[case], declared.clone());
                    this.values.choice(fits, kept, cut)
                }
                (Shape::Boolean(holds), Some(Builtin::Integer(..))) => {
                    let (one, zero) = (this.integer(1), this.integer(0));
                    let number = this.values.choice(holds, one, zero);
                    this.with_bounds_of(&declared, number)
                }
                _ => this.ask(when, Question::Cast(target.to_owned()), &[case], declared.clone()),
            }
        })
    }

    /// `None` if the node is no operator.
    pub fn operation(&mut self, expr: ExprId) -> Option<Value> {
        let file = self.frame.file;
        let is_simple = |node: ExprId| !file.expr(node).has_control && file.kind(node) != Kind::Assign;
        Some(match file.view(expr) {
            (Kind::Not, &[operand]) => self.invert(operand),
            (Kind::And, &[left, right]) if !self.semantics.has_truthiness => {
                let first = self.test(left);
                let holds = self.and_then(first, right);
                self.boolean(holds)
            }
            (kind @ (Kind::And | Kind::Or), &[left, right]) => {
                let first = self.evaluate(left);
                let holds = self.truth(first);
                let is_or = kind == Kind::Or;
                self.branch(
                    holds,
                    |this, is_true| if is_true == is_or { first } else { this.evaluate(right) },
                )
            }
            (Kind::Matches, &[value, pattern]) => {
                let value = self.evaluate(value);
                let fits = self.matches(value, pattern);
                self.boolean(fits)
            }
            (Kind::Binary(op), &[left, right]) => self.binary(op, left, right),
            (Kind::Chain, &[first, ref links @ ..]) if file.descendants(expr).skip(1).all(is_simple) => {
                let first = self.evaluate(first);
                self.compare_on(first, links)
            }
            (Kind::Unary(Op::Subtract), &[operand]) => {
                let zero = self.integer(0);
                let operand = self.evaluate(operand);
                self.operate(Op::Subtract, zero, operand)
            }
            (Kind::Cast(target), &[operand]) => {
                let value = self.evaluate(operand);
                self.cast(value, file.names.text(target))
            }
            _ => return None,
        })
    }

    fn invert(&mut self, operand: ExprId) -> Value {
        let value = self.evaluate(operand);
        let is_boolean = self.all_cases(value, |shape| matches!(shape, Shape::Boolean(_)));
        if is_boolean || self.semantics.has_truthiness {
            let holds = self.truth(value);
            let fails = self.formulas.not(holds);
            return self.boolean(fails);
        }
        // Without truthiness, the same sign inverts the bits of an integer.
        let inverse = self.ask(TRUE, Question::Inverse, &[value], Type::Unknown);
        let [holds, inverse_holds] = [value, inverse].map(|value| self.truth(value));
        let agree = self.formulas.same(holds, inverse_holds);
        self.premises.add(self.formulas.not(agree));
        inverse
    }

    fn binary(&mut self, op: Op, left: ExprId, right: ExprId) -> Value {
        let left = self.evaluate(left);
        let holds = match op {
            Op::In if let Some(members) = listed(self.frame.file, right) => {
                let members = self.evaluate_all(members);
                self.any_of(members, |this, member| this.compare(Op::Equal, left, member))
            }
            Op::In
                if self.is_integer(left)
                    && let Some(ends) = self.range(right) =>
            {
                self.is_within(left, &ends)
            }
            _ => {
                let right = self.evaluate(right);
                let Some(holds) = self.relation(op, left, right) else {
                    return self.operate(op, left, right);
                };
                holds
            }
        };
        self.boolean(holds)
    }

    /// `None` if the operator is not understood as a test of these values.
    fn relation(&mut self, op: Op, left: Value, right: Value) -> Option<Formula> {
        // A search of what may be an iterator uses up elements.
        if op == Op::In && !self.is_container(right) {
            return Some(self.unknown_test(TRUE));
        }
        op.is_comparison().then(|| self.compare(op, left, right))
    }

    /// The rest of `a < b < c`, which stops at the first link that fails.
    fn compare_on(&mut self, left: Value, links: &[ExprId]) -> Value {
        let Some((&link, rest)) = links.split_first() else { return self.boolean(TRUE) };
        let Some(Link { op, right, is_negated }) = Link::of(self.frame.file, link) else {
            return self.run_unknown_code();
        };
        let right = self.evaluate(right);
        let holds = self
            .relation(op, left, right)
            .unwrap_or_else(|| self.ask_whether(TRUE, Question::Operator(op), &[left, right]));
        self.branch(holds, |this, is_true| {
            if is_true != is_negated { deeper(|| this.compare_on(right, rest)) } else { this.boolean(FALSE) }
        })
    }
}
