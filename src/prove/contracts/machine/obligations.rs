//! Evaluates contracts in a run: to rely on one, or to note that it must hold.

use super::frame::Frame;
use super::goals::{Obligation, Target};
use super::values::{Cause, Value};
use super::{Machine, Mode};
use crate::ir::ExprId;
use crate::prove::contracts::declared::{Condition, ContractKind, Narrowing, RESULT};
use crate::prove::contracts::program::{ContractId, Subject};
use crate::prove::solver::{FALSE, Formula, TRUE};

impl<'a> Machine<'a> {
    /// When a contract holds of some values. The guard narrows to where its evaluation comes to an end.
    pub fn evaluate_contract(&mut self, id: ContractId, names: Vec<(&'a str, Value)>) -> Formula {
        let contract = &self.shared.contracts.all[id];
        match &contract.condition {
            Condition::Written(expression) => {
                let outside = Frame::outside(self.program, &expression.file, contract.subject);
                self.within(Frame { names, contract: Some(id), ..outside }, |this| {
                    this.test(expression.value)
                })
            }
            Condition::Narrows(narrowing) => self.narrows(narrowing, &names),
            // No expression states it: its constructor is run where a value comes from outside.
            Condition::Constructed(_) => self.atom(),
        }
    }

    fn narrows(&mut self, narrowing: &Narrowing, names: &[(&'a str, Value)]) -> Formula {
        let others = names.iter().filter(|(name, _)| *name != self.semantics.names.receiver);
        let mut values = others.map(|&(_, value)| value);
        let (Some(argument), Some(result)) = (values.next(), values.next_back()) else { return TRUE };
        let (has_class, is_true) = (self.has_type(argument, &narrowing.narrowed), self.truth(result));
        let mut has_type = has_class;
        if narrowing.has_type_arguments {
            // A list may hold the wrong things, which nothing here can show or rule out.
            self.exclude_from_witness(has_class);
            has_type = self.and_unknown(has_class);
        }
        let converse = if narrowing.is_both_ways { self.formulas.implies(has_type, is_true) } else { TRUE };
        let parts = [self.formulas.implies(is_true, has_type), converse];
        self.formulas.all(parts)
    }

    pub fn may_use(&mut self, contract: ContractId) -> bool {
        if !self.shared.usable[contract] {
            self.premises.withheld.insert(contract);
        }
        self.shared.usable[contract]
    }

    pub fn assume(&mut self, contract: ContractId, names: Vec<(&'a str, Value)>) {
        let (before, holds) = (self.state.guard, self.evaluate_contract(contract, names));
        self.restrict(holds);
        self.premises.used.insert(contract);
        // The run skips code whose guard is plainly false. The checks there would vanish, and with them the record that they
        // rest on this contract. So only the prover is told what the guard means.
        if self.mode == Mode::Prove {
            let is_met = self.because_of(None, Self::atom);
            self.premises.add(self.formulas.same(is_met, self.state.guard));
            self.state.guard = self.formulas.all([before, is_met]);
        }
    }

    /// Notes that a contract must hold here, if this is the function under test. One that raises an error does not hold.
    pub fn oblige(
        &mut self,
        contract: ContractId,
        node: ExprId,
        names: Vec<(&'a str, Value)>,
        target: Target,
    ) {
        if self.frame.is_checked {
            let obligation = self.aside(self.state.guard, |this| {
                this.raised = FALSE;
                let cause = Some(Cause::Contract(contract, None));
                let holds = this.because_of(cause, |this| this.evaluate_contract(contract, names));
                let is_false = this.formulas.without(this.state.guard, holds);
                let violation = this.formulas.any([is_false, this.raised]);
                Obligation { contract, node, violation, entered: this.state.guard, holds, target }
            });
            self.goals.obligations.push(obligation);
        }
    }

    /// Returns a value from the function, at a node, where it must meet what the function ensures.
    pub fn leave(&mut self, node: ExprId, mut value: Value) {
        if self.state.guard == FALSE || self.frame.is_in_closure {
            self.state.guard = FALSE;
            return;
        }
        if let Some(cleanup) = self.frame.cleanup {
            let cause = self.frame.is_checked.then_some(Cause::Code(cleanup));
            self.because_of(cause, |this| this.forget(cleanup));
        }
        if let Some(id) = self.frame.function {
            if self.semantics.integers_are_bounded {
                value = self.with_bounds_of(&self.result_type(id), value);
            }
            for contract in self.shared.contracts.of(Subject::Function(id), ContractKind::Ensures) {
                // A parameter that was lent mutably may no longer be as it was.
                let mut names = self.frame.names.clone();
                for (symbol, position) in self.program.parameters(id).flatten().zip(0..) {
                    if self.semantics.mutation_is_exclusive && self.frame.volatile.contains(&symbol) {
                        names[position].1 =
                            self.because_of(Some(Cause::Mutable), |this| this.values.unknown());
                    }
                }
                self.oblige(contract, node, [names, vec![(RESULT, value)]].concat(), Target::Known);
            }
        }
        self.frame.returns.push((self.state.clone(), value));
        self.state.guard = FALSE;
    }
}
