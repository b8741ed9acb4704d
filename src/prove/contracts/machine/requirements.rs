//! Checks what a callee requires, also where it is not known which function that is.

use super::Machine;
use super::arguments::Arguments;
use super::goals::{Obligation, Target};
use super::values::{Shape, Tag, Value};
use crate::ir::{ExprId, Kind};
use crate::prove::contracts::declared::ContractKind;
use crate::prove::contracts::program::{FunctionId, Subject};
use crate::prove::solver::TRUE;
use crate::prove::types::Type;

/// How a call names a callee that was not found.
#[derive(Clone, Copy)]
pub enum Unresolved<'p> {
    Path(&'p str),
    Method(Value),
    Variable,
}

impl Machine<'_> {
    pub fn check_requirements(
        &mut self,
        expr: ExprId,
        callee: FunctionId,
        arguments: &[Value],
        target: Target,
    ) {
        for contract in self.shared.contracts.of(Subject::Function(callee), ContractKind::Requires) {
            self.oblige(contract, expr, self.named(callee, arguments), target);
        }
    }

    /// A node may use these subjects in a way of which nothing can be proved.
    pub fn add_unprovable_checks(&mut self, node: ExprId, subjects: impl IntoIterator<Item = Subject>) {
        if self.frame.is_checked && !self.mode.is_refuting() {
            let entered = self.state.guard;
            for contract in subjects.into_iter().flat_map(|subject| self.shared.contracts.demands(subject)) {
                let target = Target::Guessed;
                let check = Obligation { contract, node, violation: entered, holds: TRUE, entered, target };
                self.goals.obligations.push(check);
            }
        }
    }

    /// A call of something that was not found must meet what every function of that name requires. That refutes nothing.
    pub fn call_unknown(
        &mut self,
        expr: ExprId,
        name: &str,
        how: Unresolved,
        arguments: &Arguments,
    ) -> Value {
        let subjects = self.shared.contracts.commented.of(self.frame.scope.position, name);
        let is_asked = self.frame.is_checked && !self.mode.is_refuting();
        for subject in subjects.filter(|_| is_asked) {
            match (subject, how) {
                (_, Unresolved::Path(path))
                    if !self.program.may_mean(self.frame.scope.position, path, subject) => {}
                (Subject::Function(callee), _) => {
                    if let Some(arguments) = self.guess_arguments(callee, name, how, arguments) {
                        self.check_requirements(expr, callee, &arguments, Target::Guessed);
                    }
                }
                (Subject::Type(_), Unresolved::Method(_)) if !self.semantics.names.paths_are_fields => {}
                (Subject::Type(_), _) => self.add_unprovable_checks(expr, [subject]),
            }
        }
        self.run_unknown_code()
    }

    /// What a function would be given, if the call can be of that function at all.
    fn guess_arguments(
        &mut self,
        callee: FunctionId,
        name: &str,
        how: Unresolved,
        arguments: &Arguments,
    ) -> Option<Vec<Value>> {
        let (program, function) = (self.program, self.program.function(callee));
        let is_bound = program.takes_receiver(callee) || program.takes_class(callee);
        let spread = Arguments { are_spread: true, ..Arguments::default() };
        let (first, arguments) = match (how, function.owner) {
            (Unresolved::Variable, None) if function.is_closure && callee.0 == self.frame.scope.position => {
                (None, arguments)
            }
            (Unresolved::Path(_), None) if !function.is_closure => (None, arguments),
            (_, Some(_)) if program.name(callee) != name => (Some(self.values.unknown()), arguments),
            (Unresolved::Path(_), Some(_)) => {
                // Where a path may start with a value or with its class, the receiver may or may not be among the arguments.
                (None, if is_bound && self.semantics.names.paths_are_fields { &spread } else { arguments })
            }
            (Unresolved::Method(receiver), Some(_)) if self.may_receive(receiver, callee) => {
                (is_bound.then_some(receiver), arguments)
            }
            _ => return None,
        };
        let file = program.file(callee.0);
        let takes_any = function.parameters.iter().any(|&pattern| file.kind(pattern) == Kind::Splat);
        (takes_any || first.iter().len() + arguments.positional.len() <= function.parameters.len())
            .then(|| self.arrange(callee, first, arguments))
    }

    fn may_receive(&mut self, receiver: Value, method: FunctionId) -> bool {
        let (program, owner) = (self.program, self.program.owner(method));
        self.cases(receiver).iter().any(|&(_, case)| match (self.values.shape(case), &owner) {
            // A method may be that of a trait, or of what the value points to.
            _ if self.semantics.types_are_enforced => true,
            (Shape::Object(object), Type::Declared(owner)) if let Tag::Declared(id, _) = object.tag => {
                let mut classes = program.subclasses(id).iter().chain([&id]);
                classes.any(|&class| program.lineage(class).contains(owner))
            }
            (shape, _) => matches!(shape, Shape::Unknown(_)) || owner == Type::Unknown,
        })
    }
}
