//! Pure recursive functions, and invariants, which speak of values of any depth.
//!
//! `is_plain(f)` of a symbol is just a name for its result. Unfolding adds what the body says of that, in terms of
//! `is_plain` of the parts of `f`. Each round goes one level deeper, and most proofs need one or two.

use std::mem::discriminant;
use std::sync::Arc;

use super::applications::{Application, Pending};
use super::budget::SMALL_BUDGET;
use super::effects::Behaviour;
use super::values::{Shape, Value};
use super::{Machine, Mode, Shared};
use crate::ir::{Builtin, Op};
use crate::prove::contracts::declared::{Condition, ContractKind};
use crate::prove::contracts::program::{FunctionId, Subject};
use crate::prove::solver::{FALSE, Formula, TRUE};
use crate::prove::translation::Engine;
use crate::prove::types::Type;

impl Shared<'_> {
    pub fn behaviour(self, id: FunctionId) -> Arc<Behaviour> {
        self.behaviours.get_or_probe(id, || {
            let probe = Machine::run(Self { budget: SMALL_BUDGET, ..self }, id, Mode::Probe, |_| false);
            let is_large = probe.budget.is_spent();
            // It may do anything in the part that was not run.
            let has_effects = probe.behaviour.has_effects || is_large;
            Behaviour { has_effects, may_raise: probe.raised != FALSE, is_large, ..probe.behaviour }
        })
    }
}

fn is_scalar(declared: &Type) -> bool {
    use Builtin::*;
    declared.is_literal_or(|builtin| matches!(builtin, Boolean | Integer(..) | Character | Text))
}

impl Machine<'_> {
    /// The position of the argument on which a function is taken to recurse: the first that has parts.
    fn measure(&self, id: FunctionId) -> Option<usize> {
        self.program.parameters(id).position(|symbol| {
            symbol.is_none_or(|symbol| !is_scalar(&self.program.variable_type(id, symbol)))
        })
    }

    /// Whether a definition may speak of this call. `p(x) = not p(x)` would prove anything, so recursion must go into a part.
    fn descends(&self, function: FunctionId, arguments: &[Value]) -> bool {
        let Some(outer) = &self.applications.outer else { return true };
        let whole_of = |&part: &Value| self.values.symbol(part).and_then(|symbol| symbol.whole);
        let is_within = |(own, other): (usize, usize)| {
            let given = outer.arguments[other];
            let cases =
                self.values.symbol(given).and(self.values.cases(given)).map_or(&[][..], |cases| cases);
            std::iter::successors(whole_of(&arguments[own]), whole_of)
                .any(|whole| whole == given || cases.iter().any(|&(_, case)| case == whole))
        };
        !self.shared.behaviour(function).callees.contains(&outer.function)
            || self.measure(function).zip(self.measure(outer.function)).is_some_and(is_within)
    }

    /// The result of a pure function, which is the same for the same arguments.
    pub fn apply(&mut self, function: FunctionId, arguments: &[Value]) -> Value {
        let (contracts, declared) = (self.shared.contracts, self.result_type(function));
        let is_unfolded = is_scalar(&declared)
            && (contracts.refinements.contains_key(&function)
                || contracts.of(Subject::Function(function), ContractKind::Ensures).next().is_none());
        if let Some(position) = self.measure(function) {
            let with = |value| [&arguments[..position], &[value], &arguments[position + 1..]].concat();
            match *self.values.shape(arguments[position]) {
                Shape::Choice(test, one, other) if !self.budget.is_spent() => {
                    self.budget.spend(1);
                    return self.branch(test, |this, holds| {
                        crate::ir::deeper(|| this.apply(function, &with(if holds { one } else { other })))
                    });
                }
                // One case of a symbol stands for that symbol.
                _ if let Some(&symbol) = self.values.owners.get(&arguments[position]) => {
                    return self.apply(function, &with(symbol));
                }
                Shape::Object(_) | Shape::Null if is_unfolded => return self.open(function, arguments),
                _ => {}
            }
        }
        if !self.descends(function, arguments) {
            return self.symbol(declared);
        }
        let epoch = if self.shared.behaviour(function).reads_what_can_change { self.state.epoch } else { 0 };
        let earlier = self.applications.of(function, epoch);
        self.budget.spend(earlier.len());
        if let Some(same) = earlier.iter().find(|known| known.arguments == arguments) {
            return same.result;
        }
        let result = self.symbol(declared.clone());
        let application = Application { function, arguments: arguments.to_vec(), epoch, result };
        for known in earlier.iter().filter(|_| is_scalar(&declared)) {
            self.relate(known, &application);
        }
        if is_unfolded {
            self.applications.pending.push(Pending::Application(application.clone()));
        }
        self.applications.all.push(application);
        result
    }

    /// Two calls that differ only in numbers have one result where those are equal.
    fn relate(&mut self, one: &Application, other: &Application) {
        let parameters =
            self.program.parameters(one.function).zip(one.arguments.iter().zip(&other.arguments));
        let differing = Vec::from_iter(parameters.filter(|(_, (left, right))| left != right));
        let is_number = |symbol: &Option<_>| {
            symbol.is_some_and(|symbol| is_scalar(&self.program.variable_type(one.function, symbol)))
        };
        if differing.iter().all(|(symbol, _)| is_number(symbol)) {
            let premise =
                self.all_of(differing, |this, (_, (&left, &right))| this.compare(Op::Equal, left, right));
            let conclusion = self.compare(Op::Equal, one.result, other.result);
            self.premises.add(self.formulas.implies(premise, conclusion));
        }
    }

    /// Adds one more level of facts. Says whether there was any left.
    pub fn unfold(&mut self) -> bool {
        let pending = std::mem::take(&mut self.applications.pending);
        let has_more = !pending.is_empty();
        for next in pending {
            match next {
                Pending::Application(application) => self.aside(TRUE, |this| this.define(application)),
                Pending::Witness { post_initialiser, value, exists, epoch } => self.aside(exists, |this| {
                    this.state.epoch = epoch;
                    this.open(post_initialiser, &[value]);
                    this.premises.add(this.formulas.implies(exists, this.state.guard));
                }),
                Pending::Invariant { contract, value, exists, epoch } => self.aside(exists, |this| {
                    // What can change need not be now as it was when the invariant held, so that is seen at a time of its own.
                    this.state.epoch = if this.mode.is_refuting() { epoch } else { this.values.next() };
                    let holds = match this.shared.contracts.all[contract].condition {
                        Condition::Constructed(post_initialiser) => {
                            if this.shared.behaviour(post_initialiser).has_effects && !this.mode.is_refuting()
                            {
                                return;
                            }
                            this.open(post_initialiser, &[value]);
                            TRUE
                        }
                        _ => this.evaluate_contract(contract, vec![(this.semantics.names.receiver, value)]),
                    };
                    let holds = this.formulas.all([this.state.guard, holds]);
                    this.premises.add_invariant(&mut this.formulas, contract, exists, holds);
                }),
            }
        }
        has_more && !self.budget.is_spent()
    }

    fn define(&mut self, application: Application) {
        self.state.epoch = application.epoch;
        self.applications.outer = Some(application.clone());
        let value = self.open(application.function, &application.arguments);
        self.applications.outer = None;
        let holds = self.compare(Op::Equal, application.result, value);
        // A body may give what its declared type does not allow. To equate the two there would rule out the arguments.
        let parts = [self.can_be(application.result, value), self.state.guard];
        let premise = self.formulas.all(parts);
        self.premises.add(self.formulas.implies(premise, holds));
    }

    /// When a value is among those that a symbol of a scalar type may have.
    fn can_be(&mut self, symbol: Value, value: Value) -> Formula {
        let options = self.cases(symbol);
        self.when(value, |this, _, case| {
            this.any_of(options.iter(), |this, &(_, option)| {
                match [case, option].map(|value| this.values.shape(value).clone()) {
                    [Shape::Integer(sum, _), Shape::Integer(own, (low, high))] if !own.weights.is_empty() => {
                        this.formulas.between(low, &sum, high)
                    }
                    [Shape::Text(_), Shape::Text(own)] if !own.weights.is_empty() => TRUE,
                    [Shape::Boolean(_), Shape::Boolean(own)] if own != TRUE && own != FALSE => TRUE,
                    [one, other] if discriminant(&one) == discriminant(&other) => {
                        this.compare(Op::Equal, case, option)
                    }
                    _ => FALSE,
                }
            })
        })
    }
}
