//! Turns a call into a term, where the function that it calls is pure.

use rustc_hash::FxHashSet;

use super::pure_functions::{PureFunction, PureFunctions};
use super::terms::{Term, TermId, TermInfo};
use super::translate::{Binding, Translator};
use crate::ir::{ExprId, Kind, Op};
use crate::prove::types::Type;

impl<'a> Translator<'a> {
    pub fn is_pure(&self, expr: ExprId) -> bool {
        let is_pure = |node: ExprId| self.pure_functions.is_pure(self.file, node, None);
        is_pure(expr)
            || PureFunctions::call(self.file, expr).is_some_and(|(name, arguments)| {
                self.partition_of(name).is_some() && arguments.into_iter().all(is_pure)
            })
    }

    /// Whether `expr`, or a function that it calls, searches what may be an iterator, and so uses up elements.
    pub fn may_consume(&self, expr: ExprId) -> bool {
        let file = self.file;
        let is_container = |searched: ExprId| match file.kind(searched) {
            Kind::Var(symbol) => self.declared_type(symbol).is_container(),
            kind => matches!(kind, Kind::Tuple | Kind::Collect(_) | Kind::Text(_)),
        };
        let mut seen = FxHashSet::default();
        let mut waiting = vec![expr];
        while let Some(code) = waiting.pop() {
            for node in file.descendants(code) {
                if let (Kind::Binary(Op::In) | Kind::Unary(Op::In), &[.., searched]) = file.view(node)
                    && !is_container(searched)
                {
                    return true;
                }
                let callee =
                    PureFunctions::call(file, node).and_then(|(name, _)| self.pure_functions.get(name));
                waiting.extend(callee.map(|callee| callee.value).filter(|&body| seen.insert(body)));
            }
        }
        false
    }

    pub fn partition_of(&self, name: &str) -> Option<usize> {
        self.world.partitions.iter().position(|predicates| predicates.iter().any(|known| known == name))
    }

    /// The function that a call means, with its arguments.
    pub fn callee(&mut self, call: ExprId) -> Option<(&'a str, &'a PureFunction<'a>, Vec<TermId>)> {
        let (name, arguments) = PureFunctions::call(self.file, call).filter(|_| self.is_pure(call))?;
        let callee =
            self.pure_functions.get(name).filter(|callee| callee.parameters.len() == arguments.len())?;
        let arguments: Vec<TermId> = arguments.into_iter().map(|argument| self.term(argument)).collect();
        // A method of that name belongs to this function only if the receiver has its type.
        let is_method = matches!(self.file.kind(call), Kind::Method(_));
        let owner = callee.function.owner.map(|owner| self.file.names.text(owner));
        let fits = match owner {
            Some(owner) if is_method => {
                let owner = self.type_named(owner);
                owner != Type::Unknown && self.world.info(arguments[0]).declared == owner
            }
            Some(_) => owner == self.owner,
            None => !is_method,
        };
        fits.then_some((name, callee, arguments))
    }

    /// Reads a function's body with its parameters standing for `arguments`.
    pub fn open<T>(
        &mut self,
        callee: &PureFunction,
        arguments: &[TermId],
        read: impl FnOnce(&mut Self, ExprId) -> T,
    ) -> T {
        self.opened += 1;
        let (outer_bindings, outer_owner) = (self.bindings.clone(), self.owner);
        self.owner = callee.function.owner.map(|owner| self.file.names.text(owner));
        for (&parameter, &argument) in callee.parameters.iter().zip(arguments) {
            if self.file.semantics.types_are_enforced && self.world.info(argument).declared == Type::Unknown {
                self.world.declare(argument, self.declared_type(parameter));
            }
            self.bindings.insert(parameter, Binding::Alias(argument, self.epoch));
        }
        let result = read(self, callee.value);
        (self.bindings, self.owner) = (outer_bindings, outer_owner);
        result
    }

    pub fn parameter_type(&self, callee: &PureFunction) -> Option<Type> {
        callee.parameters.as_array().map(|&[only]| self.declared_type(only))
    }

    /// A call as a value: what an accessor gives, or else a result that equal arguments share.
    pub fn apply(&mut self, call: ExprId) -> Option<TermId> {
        let (name, callee, arguments) = self.callee(call)?;
        let is_accessor = self.file.descendants(callee.value).all(|node| {
            matches!(self.file.kind(node), Kind::Var(_) | Kind::Field(_) | Kind::Deref | Kind::Borrow { .. })
        });
        if is_accessor {
            return Some(self.open(callee, &arguments, Self::term));
        }
        let result = callee.function.result.map(|result| result.of(self.context.text));
        let declared = result.map_or(Type::Unknown, |result| self.type_named(result));
        let labels: Vec<&str> =
            arguments.iter().map(|&argument| self.world.info(argument).label.as_str()).collect();
        let label = format!("{name}({})", labels.join(", ").chars().take(200).collect::<String>());
        let epoch = if self.may_consume(callee.value) { self.tick() } else { self.epoch };
        let term = Term::Apply(name.to_owned(), arguments, epoch);
        Some(self.world.intern(TermInfo::opaque(term, declared, label)))
    }
}
