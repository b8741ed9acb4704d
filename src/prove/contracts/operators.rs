//! Truth, comparisons and arithmetic. Each works on every pair of its operands' cases.

use super::machine::Machine;
use super::values::{Question, Shape, Tag, Value};
use crate::ir::{Builtin, Collection, ExprId, Form, Kind, Op, deeper};
use crate::prove::catalog::Literal;
use crate::prove::formula::{FALSE, Formula, Sum, TRUE};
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

    /// A search of what may be an iterator uses up elements, so the next may have another result.
    fn search(&mut self) -> Formula {
        self.exclude_from_witness(TRUE);
        self.has_effects = true;
        self.atom()
    }

    fn pairs(&mut self, left: Value, right: Value) -> Vec<(Formula, [Value; 2])> {
        let (ones, others) = (self.cases(left), self.cases(right));
        self.steps += ones.len() * others.len();
        if self.has_given_up() {
            return Vec::new();
        }
        let pairs = ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)));
        pairs.map(|(one, other)| (self.formulas.all([one.0, other.0]), [one.1, other.1])).collect()
    }

    pub fn compare(&mut self, op: Op, left: Value, right: Value) -> Formula {
        let each = self.pairs(left, right).into_iter().map(|(when, pair)| {
            let parts = [when, self.compare_cases(op, when, pair)];
            self.formulas.all(parts)
        });
        let each = Vec::from_iter(each);
        self.formulas.any(each)
    }

    fn compare_cases(&mut self, op: Op, when: Formula, [left, right]: [Value; 2]) -> Formula {
        let (low, high) = match op {
            Op::Less => (None, Some(-1)),
            Op::LessOrEqual => (None, Some(0)),
            Op::Greater => (Some(1), None),
            Op::GreaterOrEqual => (Some(0), None),
            _ => (Some(0), Some(0)),
        };
        let is_equality = matches!(op, Op::Equal | Op::Is);
        let equality = self.semantics.library.equality.filter(|_| op == Op::Equal);
        if self.has_own(left, equality) || self.has_own(right, equality) {
            return self.ask_whether(when, Question::Operator(op), &[left, right]);
        }
        match (self.values.shape(left).clone(), self.values.shape(right).clone()) {
            (Shape::Integer(one, _), Shape::Integer(other, _))
                if op != Op::Is
                    && let Some(difference) = one.clone().plus(-1, &other) =>
            {
                self.formulas.between(low, &difference, high)
            }
            (Shape::Text(one), Shape::Text(other))
                if op == Op::Equal
                    && let Some(difference) = one.clone().plus(-1, &other) =>
            {
                self.formulas.between(low, &difference, high)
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
                let parts = Vec::from_iter(
                    fields.map(|(one, other)| deeper(|| self.compare(Op::Equal, one.1, other.1))),
                );
                if is_same && one.fields.len() == other.fields.len() {
                    self.formulas.all(parts)
                } else {
                    FALSE
                }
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
            _ if op == Op::Is
                && ![left, right].iter().any(|&case| *self.values.shape(case) == Shape::Null) =>
            {
                self.exclude_from_witness(when);
                self.has_effects = true;
                self.atom()
            }
            _ => self.ask_whether(when, Question::Operator(op), &[left, right]),
        }
    }

    /// `None` if more than the tags and the fields may decide.
    fn are_equal_tags(&self, op: Op, one: Tag, other: Tag) -> Option<bool> {
        let is_plain = |tag: Tag| matches!(tag, Tag::Declared(id, variant) if self.program.declaration(id).form == Form::Enum && self.program.declaration(id).variants[variant].fields.is_empty());
        match (one, other) {
            (Tag::Standard(_), Tag::Standard(_)) | (Tag::Tuple, Tag::Tuple) if op == Op::Equal => {
                Some(one == other)
            }
            (Tag::Declared(left, _), Tag::Declared(right, _))
                if left == right && (is_plain(one) || is_plain(other)) =>
            {
                Some(one == other)
            }
            _ => None,
        }
    }

    pub fn operate(&mut self, op: Op, left: Value, right: Value) -> Value {
        let each = Vec::from_iter(
            self.pairs(left, right)
                .into_iter()
                .map(|(when, pair)| (when, self.operate_on_cases(op, when, pair))),
        );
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
        let sum = match op {
            Op::Add => one.plus(1, &other),
            Op::Subtract => one.plus(-1, &other),
            Op::Multiply if one.weights.is_empty() => Sum::default().plus(one.constant, &other),
            Op::Multiply if other.weights.is_empty() => Sum::default().plus(other.constant, &one),
            _ if other.weights.is_empty() && other.constant > 0 => {
                self.divide(op, pair[0], &one, other.constant)
            }
            _ => None,
        };
        let Some(sum) = sum else {
            let is_whole = self.semantics.integer_division_truncates || !matches!(op, Op::Divide | Op::Power);
            let result = self.ask(
                when,
                Question::Operator(op),
                &pair,
                if is_whole { Type::SomeInteger } else { Type::Unknown },
            );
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
        self.facts.push(self.formulas.implies(premise, conclusion));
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
        let quotient = self.because_of(None, |this| {
            let quotient = this
                .remembered((Question::Quotient { divisor, truncates }, vec![whole], 0), Type::SomeInteger);
            this.cases(quotient)[0].1
        });
        let Shape::Integer(quotient, _) = self.values.shape(quotient).clone() else { return None };
        let rest = dividend.clone().plus(-divisor, &quotient)?;
        let is_negative = if truncates { self.formulas.between(None, dividend, Some(-1)) } else { FALSE };
        let is_above = self.formulas.between(Some(0), &rest, Some(divisor - 1));
        let is_below = self.formulas.between(Some(1 - divisor), &rest, Some(0));
        self.facts.extend([
            self.formulas.implies(is_negative, is_below),
            self.formulas.any([is_negative, is_above]),
        ]);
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
                    let fits = if own == (low, high) && high.is_some() {
                        TRUE
                    } else {
                        this.formulas.between(Some(least), &sum, Some(most))
                    };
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
        let is_spread = |parts: &[ExprId]| parts.iter().any(|&part| file.kind(part) == Kind::Splat);
        let holds = match file.view(expr) {
            (Kind::Not, &[operand]) => {
                let value = self.evaluate(operand);
                // Without truthiness, the same sign inverts the bits of an integer.
                let is_boolean = self.all_cases(value, |shape| matches!(shape, Shape::Boolean(_)));
                if !self.semantics.has_truthiness && !is_boolean {
                    let inverse = self.ask(TRUE, Question::Inverse, &[value], Type::Unknown);
                    let (holds, inverse_holds) = (self.truth(value), self.truth(inverse));
                    let agree = self.formulas.same(holds, inverse_holds);
                    self.facts.push(self.formulas.not(agree));
                    return Some(inverse);
                }
                let holds = self.truth(value);
                self.formulas.not(holds)
            }
            (Kind::And, &[left, right]) if !self.semantics.has_truthiness => {
                let first = self.test(left);
                self.and_then(first, right)
            }
            (kind @ (Kind::And | Kind::Or), &[left, right]) => {
                let first = self.evaluate(left);
                let holds = self.truth(first);
                return Some(self.branch(holds, |this, is_true| {
                    if is_true == (kind == Kind::Or) { first } else { this.evaluate(right) }
                }));
            }
            (Kind::Matches, &[value, pattern]) => {
                let value = self.evaluate(value);
                self.matches(value, pattern)
            }
            (Kind::Binary(Op::In), &[left, right])
                if let (Kind::Tuple | Kind::Collect(Collection::List | Collection::Set), members) =
                    file.view(right)
                    && !is_spread(members) =>
            {
                let (left, members) = (self.evaluate(left), self.evaluate_all(members));
                let each =
                    Vec::from_iter(members.into_iter().map(|member| self.compare(Op::Equal, left, member)));
                self.formulas.any(each)
            }
            (Kind::Binary(op), &[left, right]) => {
                let left = self.evaluate(left);
                if op == Op::In
                    && self.is_integer(left)
                    && let Some(ends) = self.range(right)
                {
                    let holds = self.is_within(left, &ends);
                    return Some(self.boolean(holds));
                }
                let right = self.evaluate(right);
                if op == Op::In && !self.is_container(right) {
                    let finds = self.search();
                    return Some(self.boolean(finds));
                }
                if !is_comparison(op) {
                    return Some(self.operate(op, left, right));
                }
                self.compare(op, left, right)
            }
            (Kind::Chain, &[first, ref links @ ..])
                if !file
                    .descendants(expr)
                    .skip(1)
                    .any(|node| file.expr(node).has_control || file.kind(node) == Kind::Assign) =>
            {
                let first = self.evaluate(first);
                return Some(self.compare_on(first, links));
            }
            (Kind::Unary(Op::Subtract), &[operand]) => {
                let (zero, operand) = (self.integer(0), self.evaluate(operand));
                return Some(self.operate(Op::Subtract, zero, operand));
            }
            (Kind::Cast(target), &[operand]) => {
                let value = self.evaluate(operand);
                return Some(self.cast(value, file.names.text(target)));
            }
            (Kind::Tuple, parts) if !is_spread(parts) => {
                let fields = self
                    .evaluate_all(parts)
                    .into_iter()
                    .enumerate()
                    .map(|(position, value)| (position.to_string(), value));
                return Some(self.object(Tag::Tuple, fields.collect()));
            }
            (Kind::Collect(Collection::List), parts) if !is_spread(parts) => {
                return Some(self.sequence(parts));
            }
            // The node that is sliced is the one to blame for the result.
            (Kind::Slice, bounds) => {
                self.evaluate_all(bounds);
                return Some(self.because_of(None, |this| this.values.unknown()));
            }
            (Kind::Index, &[whole, index]) => {
                let (whole, index) = (self.evaluate(whole), self.evaluate(index));
                return Some(self.element(whole, index));
            }
            (Kind::Text(_), parts) => {
                let parts = self.evaluate_all(parts);
                return Some(self.ask(
                    FALSE,
                    Question::Text(std::ptr::from_ref(file).addr(), expr),
                    &parts,
                    Type::Unknown,
                ));
            }
            _ => return None,
        };
        Some(self.boolean(holds))
    }

    /// The rest of `a < b < c`, which stops at the first link that fails.
    fn compare_on(&mut self, left: Value, links: &[ExprId]) -> Value {
        let file = self.frame.file;
        let Some((&link, rest)) = links.split_first() else { return self.boolean(TRUE) };
        let (is_negated, link) =
            if let (Kind::Not, &[inner]) = file.view(link) { (true, inner) } else { (false, link) };
        let (Kind::Unary(op), &[right]) = file.view(link) else { return self.run_unknown_code() };
        let right = self.evaluate(right);
        let holds = if is_comparison(op) {
            self.compare(op, left, right)
        } else if op == Op::In && !self.is_container(right) {
            self.search()
        } else {
            self.ask_whether(TRUE, Question::Operator(op), &[left, right])
        };
        self.branch(holds, |this, is_true| {
            if is_true != is_negated { deeper(|| this.compare_on(right, rest)) } else { this.boolean(FALSE) }
        })
    }
}

fn is_comparison(op: Op) -> bool {
    matches!(op, Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual | Op::Is)
}
