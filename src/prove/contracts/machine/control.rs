//! Statements and branches.

use super::Machine;
use super::frame::State;
use super::goals::ChainFormulas;
use super::values::{Tag, Value};
use crate::ir::{Builtin, ExprId, Kind};
use crate::prove::prefilter::is_chain;
use crate::prove::solver::{FALSE, Formula, TRUE};
use crate::prove::translation::{Arm, Engine, arms_of};
use crate::prove::types::Type;

impl Machine<'_> {
    /// Goes on from several states, of which at most one is real. Gives the value that that one has.
    pub fn join(&mut self, mut ways: Vec<(State, Value)>) -> Value {
        ways.retain(|(state, _)| state.guard != FALSE);
        let Some((mut joined, mut value)) = ways.pop() else {
            self.state.guard = FALSE;
            return self.values.unknown();
        };
        for (State { guard, slots, epoch }, own) in ways.into_iter().rev() {
            self.budget.spend(slots.len());
            joined.slots.retain(|slot, other| {
                slots.get(slot).map(|&own| *other = self.values.choice(guard, own, *other)).is_some()
            });
            joined.guard = self.formulas.any([joined.guard, guard]);
            joined.epoch = if joined.epoch == epoch { epoch } else { self.values.next() };
            value = self.values.choice(guard, own, value);
        }
        self.state = joined;
        value
    }

    /// Goes on where `holds` is true, and gives the state in which it is not.
    pub fn split_off(&mut self, holds: Formula) -> State {
        let guard = self.formulas.without(self.state.guard, holds);
        self.restrict(holds);
        State { guard, ..self.state.clone() }
    }

    /// Runs `work` for each of some options that exclude each other and leave out nothing.
    pub fn fork<T: Copy>(
        &mut self,
        options: &[(Formula, T)],
        mut work: impl FnMut(&mut Self, T) -> Value,
    ) -> Value {
        let (start, mut ways) = (self.state.clone(), Vec::new());
        for &(holds, option) in options.iter().filter(|(holds, _)| *holds != FALSE) {
            self.state = start.clone();
            self.restrict(holds);
            let value = work(self, option);
            ways.push((self.state.clone(), value));
        }
        self.join(ways)
    }

    /// Runs `work` where a formula holds, with `true`, and where it does not.
    pub fn branch(&mut self, holds: Formula, work: impl FnMut(&mut Self, bool) -> Value) -> Value {
        let options = [(holds, true), (self.formulas.not(holds), false)];
        self.fork(&options, work)
    }

    /// Evaluates an expression and returns its value, from within its branches so that each is checked on its own.
    pub fn return_value(&mut self, expr: ExprId) {
        let file = self.frame.file;
        match file.view(expr) {
            (Kind::Block { tail: true }, &[ref statements @ .., last]) if !file.may_lack(expr, last) => {
                self.statements(expr, statements);
                crate::ir::deeper(|| self.return_value(last));
            }
            (Kind::If | Kind::Match { .. }, _) if self.state.guard != FALSE => {
                let value = self.chain(expr, true);
                self.leave(expr, value);
            }
            _ => {
                let value = self.evaluate(expr);
                self.leave(expr, value);
            }
        }
    }

    fn statements(&mut self, block: ExprId, statements: &[ExprId]) -> Option<Value> {
        let file = self.frame.file;
        let run = |&statement: &ExprId| match file.may_lack(block, statement) {
            true => self.unfollowed(statement, &[statement]),
            false => self.evaluate(statement),
        };
        statements.iter().map(run).fold(None, |_, value| Some(value))
    }

    pub fn control(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        match file.view(expr) {
            (Kind::Block { tail }, statements) => {
                return self.statements(expr, statements).filter(|_| tail).unwrap_or_else(|| self.nothing());
            }
            (Kind::If | Kind::Select | Kind::Match { .. }, _) => return self.chain(expr, false),
            (Kind::Return, &[value]) if file.kind(value) != Kind::Absent => self.return_value(value),
            (Kind::Return, _) => {
                let nothing = self.nothing();
                self.leave(expr, nothing);
            }
            (Kind::Raise | Kind::Break { .. } | Kind::Continue { .. }, parts) => {
                self.evaluate_on_way_out(TRUE, parts);
                if file.kind(expr) == Kind::Raise {
                    self.raise(TRUE);
                }
                self.state.guard = FALSE;
            }
            (Kind::Assert, &[condition, ref message @ ..]) => {
                let holds = self.test(condition);
                let fails = self.formulas.not(holds);
                let start = self.state.clone();
                self.evaluate_on_way_out(fails, message);
                self.state = start;
                self.raise(fails);
            }
            (Kind::LetElse, &[pattern, value, otherwise]) => {
                let value = self.evaluate(value);
                let fits = self.matches(value, pattern);
                self.branch(fits, |this, fits| if fits { value } else { this.evaluate(otherwise) });
            }
            (Kind::Propagate, &[operand]) => return self.propagate(expr, operand),
            (Kind::Function, []) => return self.values.unknown(),
            (_, parts) => return self.unfollowed(expr, parts),
        }
        self.nothing()
    }

    /// Evaluates what is raised where `when` holds. What a failing call does on its way out does not make a function impure.
    fn evaluate_on_way_out(&mut self, when: Formula, parts: &[ExprId]) {
        let has_effects = self.behaviour.has_effects;
        let guard = self.state.guard;
        self.restrict(when);
        self.evaluate_all(parts);
        self.behaviour.has_effects = has_effects;
        self.state.guard = guard;
    }

    fn propagate(&mut self, expr: ExprId, operand: ExprId) -> Value {
        let value = self.evaluate(operand);
        let cases = self.cases(value);
        self.fork(&cases, |this, case| match this.values.tag(case) {
            Some(Tag::Standard(name)) if this.semantics.library.successes.contains(&name) => {
                this.field(case, "0")
            }
            tag => {
                let failure = this.any_failure();
                if !matches!(tag, Some(Tag::Standard(_))) {
                    return this.may_leave_with(expr, failure);
                }
                this.leave(expr, failure);
                failure
            }
        })
    }

    /// What the running function gives when it passes on a failure, which is converted on its way out.
    fn any_failure(&mut self) -> Value {
        let result = self.frame.function.filter(|_| !self.frame.is_in_closure).map(|id| self.result_type(id));
        let variants = match result.as_ref().and_then(Type::builtin) {
            Some(Builtin::Enum(variants)) => variants,
            _ => &[],
        };
        let failure = variants.iter().find(|(name, _)| !self.semantics.library.successes.contains(name));
        let Some(&(name, held)) = failure else { return self.values.unknown() };
        let fields = Vec::from_iter(held.map(|_| ("0".to_owned(), self.values.unknown())));
        self.object(Tag::Standard(name), fields)
    }

    /// Unknown code that may return from the function, with any value.
    pub fn may_leave(&mut self, expr: ExprId) -> Value {
        let unknown = self.values.unknown();
        self.may_leave_with(expr, unknown)
    }

    fn may_leave_with(&mut self, expr: ExprId, value: Value) -> Value {
        let (leaves, unknown) = (self.atom(), self.run_unknown_code());
        self.branch(leaves, |this, leaves| {
            if leaves {
                this.leave(expr, value);
            }
            unknown
        })
    }

    /// Whether a guard that fails may be tried with the names that another alternative binds.
    fn tries_guard_again(&self, pattern: ExprId) -> bool {
        let file = self.frame.file;
        let mut alternatives = file.descendants(pattern).filter(|&node| file.kind(node) == Kind::Either);
        self.semantics.guard_is_tried_for_each_alternative
            && alternatives
                .any(|node| file.descendants(node).any(|part| matches!(file.kind(part), Kind::Bind(_))))
    }

    /// When an arm's pattern fits, and when its whole test holds. It binds the pattern's names.
    fn passes(&mut self, subject: Option<Value>, arm: Arm) -> (Formula, Formula) {
        let mut fits = subject.zip(arm.pattern).map(|(subject, pattern)| self.matches(subject, pattern));
        if let (Some(pattern), Some(_), Some(holds)) = (arm.pattern, arm.test, fits)
            && self.tries_guard_again(pattern)
        {
            fits = Some(self.bind_to_unknown(pattern, holds));
        }
        if arm.is_conditional {
            self.run_unknown_code();
            fits = Some(self.and_unknown(fits.unwrap_or(TRUE)));
        }
        let passes = match (fits, arm.test) {
            (Some(fits), Some(guard)) => self.and_then(fits, guard),
            (None, Some(guard)) => self.test(guard),
            (fits, None) => self.formulas.all(fits),
        };
        (fits.unwrap_or(TRUE), passes)
    }

    /// When `first` holds, and `second`, which is evaluated only then.
    pub fn and_then(&mut self, first: Formula, second: ExprId) -> Formula {
        let (mut holds, mut bound) = (FALSE, Vec::new());
        self.branch(first, |this, is_evaluated| {
            if is_evaluated {
                holds = this.test(second);
                bound.extend(this.state.slots.clone());
            }
            this.nothing()
        });
        // What a pattern in the second part binds is used only where both hold.
        bound.into_iter().for_each(|(slot, value)| _ = self.state.slots.entry(slot).or_insert(value));
        self.formulas.all([first, holds])
    }

    /// With `is_returned`, each branch returns its value.
    fn chain(&mut self, expr: ExprId, is_returned: bool) -> Value {
        let file = self.frame.file;
        let subject =
            matches!(file.kind(expr), Kind::Match { .. }).then(|| self.evaluate(file.children(expr)[0]));
        let arms = arms_of(file, expr);
        let is_asked = self.frame.is_checked && is_chain(file, expr);
        let (entered, mut holds, mut tests) = (self.state.guard, Vec::new(), Vec::new());
        for &arm in arms.iter().filter(|_| is_asked) {
            self.aside(entered, |this| {
                tests.push(this.passes(subject, arm).1);
                holds.push(this.formulas.all([this.state.guard, tests[tests.len() - 1]]));
            });
        }
        let (mut ways, mut taken) = (Vec::new(), Vec::new());
        for arm in arms {
            // The names in a pattern may be variables that outlive the arm. A pattern that fails leaves those alone.
            let outlives = arm.pattern.is_some() && !self.semantics.variables_are_block_scoped;
            let earlier = outlives.then(|| self.state.slots.clone());
            let (fits, passes) = self.passes(subject, arm);
            let mut otherwise = self.split_off(passes);
            if let Some(earlier) = earlier {
                otherwise.slots.retain(|slot, new| {
                    earlier.get(slot).map(|&old| *new = self.values.choice(fits, *new, old)).is_some()
                });
            }
            taken.push(self.state.guard);
            let value = if is_returned {
                self.return_value(arm.body);
                self.values.unknown()
            } else {
                self.evaluate(arm.body)
            };
            ways.push((std::mem::replace(&mut self.state, otherwise), value));
        }
        if is_asked {
            let missed = self.state.guard;
            self.goals.chains.push(ChainFormulas { expr, subject, entered, missed, taken, holds, tests });
        }
        if file.kind(expr) != (Kind::Match { total: true }) {
            ways.push((self.state.clone(), self.nothing()));
        }
        self.join(ways)
    }
}
