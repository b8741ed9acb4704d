//! Turns a call into a term, where the function that it calls has a contract.

use super::contracts::{Contract, Contracts};
use super::terms::{Term, TermId, TermInfo};
use super::translate::{Binding, Translator};
use super::types::Type;
use crate::ir::{ExprId, Kind};

impl<'a> Translator<'a> {
    pub fn is_pure(&self, expr: ExprId) -> bool {
        let is_predicate = |node: ExprId| {
            Contracts::call(self.file, node).is_some_and(|(name, arguments)| {
                self.partition_of(name).is_some()
                    && arguments.iter().all(|&argument| self.contracts.is_pure(self.file, argument, None))
            })
        };
        self.contracts.is_pure(self.file, expr, None) || is_predicate(expr)
    }

    pub fn partition_of(&self, name: &str) -> Option<usize> {
        self.world
            .partitions
            .iter()
            .position(|predicates| predicates.iter().any(|predicate| predicate == name))
    }

    /// The contract that a call means, with its arguments.
    pub fn contract(&mut self, call: ExprId) -> Option<(&'a str, &'a Contract<'a>, Vec<TermId>)> {
        let (name, arguments) = Contracts::call(self.file, call).filter(|_| self.is_pure(call))?;
        let contract =
            self.contracts.get(name).filter(|contract| contract.parameters.len() == arguments.len())?;
        let arguments: Vec<TermId> = arguments.into_iter().map(|argument| self.term(argument)).collect();
        // A method of that name belongs to this function only if the receiver has its type.
        let is_method = matches!(self.file.kind(call), Kind::Method(_));
        let owner = contract
            .function
            .owner
            .map(|owner| self.world.resolver.named(self.context.position, self.file.names.text(owner)));
        let fits = match owner {
            Some(owner) if is_method => {
                owner != Type::Unknown && self.world.info(arguments[0]).declared == owner
            }
            Some(_) => contract.function.owner.map(|owner| self.file.names.text(owner)) == self.owner,
            None => !is_method,
        };
        fits.then_some((name, contract, arguments))
    }

    /// Reads a contract's body with its parameters standing for `arguments`.
    pub fn open<T>(
        &mut self,
        contract: &Contract,
        arguments: &[TermId],
        read: impl FnOnce(&mut Self, ExprId) -> T,
    ) -> T {
        self.opened += 1;
        let (outer_bindings, outer_owner) = (self.bindings.clone(), self.owner);
        self.owner = contract.function.owner.map(|owner| self.file.names.text(owner));
        for (&parameter, &argument) in contract.parameters.iter().zip(arguments) {
            if self.file.semantics.types_are_enforced && self.world.info(argument).declared == Type::Unknown {
                self.world.declare(argument, self.declared_type(parameter));
            }
            self.bindings.insert(parameter, Binding::Alias(argument, self.epoch));
        }
        let result = read(self, contract.value);
        (self.bindings, self.owner) = (outer_bindings, outer_owner);
        result
    }

    pub fn parameter_type(&self, contract: &Contract) -> Option<Type> {
        contract.parameters.as_array().map(|&[only]| self.declared_type(only))
    }

    /// A call as a value: what an accessor gives, or else a result that equal arguments share.
    pub fn apply(&mut self, call: ExprId) -> Option<TermId> {
        let (name, contract, arguments) = self.contract(call)?;
        let is_accessor = self.file.descendants(contract.value).all(|node| {
            matches!(self.file.kind(node), Kind::Var(_) | Kind::Field(_) | Kind::Deref | Kind::Borrow { .. })
        });
        if is_accessor {
            return Some(self.open(contract, &arguments, Self::term));
        }
        let declared = contract.function.result.map_or(Type::Unknown, |result| {
            self.world.resolver.named(self.context.position, result.of(self.context.text))
        });
        let labels: Vec<&str> =
            arguments.iter().map(|&argument| self.world.info(argument).label.as_str()).collect();
        let label = format!("{name}({})", labels.join(", ").chars().take(200).collect::<String>());
        Some(self.world.intern(TermInfo {
            term: Term::Apply(name.to_owned(), arguments, self.epoch),
            declared,
            label,
            is_free: false,
            is_frozen: false,
        }))
    }
}
