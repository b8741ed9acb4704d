//! The arguments of a call, and the check of what its callee requires of them.

use super::declared::ContractKind;
use super::machine::{Machine, Obligation};
use super::namesakes::Subject;
use super::program::FunctionId;
use super::values::{Shape, Tag, Value};
use crate::analysis::matches::formula::TRUE;
use crate::analysis::matches::globals::literal_in;
use crate::analysis::matches::types::Type;
use crate::ir::{ExprId, Kind, Purpose, SymbolId};

/// Nothing is known of them if some are spread from a collection.
#[derive(Default)]
pub struct Arguments<'a> {
    pub positional: Vec<Value>,
    keywords: Vec<(&'a str, Value)>,
    pub are_spread: bool,
}

/// How a call names a callee that was not found.
#[derive(Clone, Copy)]
pub enum Unresolved<'p> {
    Path(&'p str),
    Method(Value),
    Variable,
}

impl Arguments<'_> {
    pub fn keyword(&self, name: &str) -> Option<Value> {
        self.keywords.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }
}

impl<'a> Machine<'a> {
    pub fn evaluate_arguments(&mut self, parts: &[ExprId]) -> Arguments<'a> {
        let (file, mut arguments) = (self.frame.file, Arguments::default());
        for &part in parts {
            match file.view(part) {
                (Kind::Keyword(name), &[value]) => {
                    arguments.keywords.push((file.names.text(name), self.evaluate(value)))
                }
                _ => arguments.positional.push(self.evaluate(part)),
            }
        }
        let are_spread = parts.iter().any(|&part| matches!(file.kind(part), Kind::Splat | Kind::SplatMap));
        if are_spread { Arguments { are_spread, ..Arguments::default() } } else { arguments }
    }

    /// One value for each parameter.
    pub fn arrange(&mut self, callee: FunctionId, first: Option<Value>, arguments: &Arguments) -> Vec<Value> {
        let (file, parameters) = (self.program.file(callee.0), &self.program.function(callee).parameters);
        let mut positional = first.into_iter().chain(arguments.positional.iter().copied());
        // A keyword with the name of a positional parameter may go to the one that collects keywords.
        let collects = parameters.iter().any(|&pattern| file.kind(pattern) == Kind::SplatMap);
        let argument = |&pattern: &ExprId| {
            let given = match file.kind(pattern) {
                Kind::Splat | Kind::SplatMap => positional.by_ref().last().and(None),
                Kind::Bind(symbol) => {
                    positional.next().or_else(|| match arguments.keyword(file.symbol_name(symbol)) {
                        None if !arguments.are_spread => self.default(callee.0, symbol),
                        keyword => keyword.filter(|_| !collects),
                    })
                }
                _ => positional.next(),
            };
            given.unwrap_or_else(|| self.values.unknown())
        };
        parameters.iter().map(argument).collect()
    }

    /// A parameter's default, if it is a literal.
    fn default(&mut self, position: usize, parameter: SymbolId) -> Option<Value> {
        let parsed = self.program.files[position];
        let default =
            parsed.file.unlowered.iter().find(|code| code.purpose == Purpose::Default(parameter))?;
        Some(self.literal(&literal_in(parsed, default.span)?))
    }

    pub fn check_requirements(&mut self, expr: ExprId, callee: FunctionId, arguments: &[Value]) {
        for contract in self.setting.contracts.of(Subject::Function(callee), ContractKind::Requires) {
            self.oblige(contract, expr, self.named(callee, arguments));
        }
    }

    /// A node may use these subjects in a way of which nothing can be proved.
    pub fn suspect(&mut self, node: ExprId, subjects: impl IntoIterator<Item = Subject>) {
        if self.frame.is_checked && !self.mode.is_exact() {
            let (contracts, violation) = (self.setting.contracts, self.state.guard);
            let all = subjects.into_iter().flat_map(|subject| contracts.demands(subject));
            self.obligations.extend(all.map(|contract| Obligation {
                contract,
                node,
                violation,
                holds: TRUE,
                is_guess: true,
            }));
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
        let subjects = self.setting.contracts.commented.of(self.frame.scope.position, name);
        let (first, is_asked) = (self.obligations.len(), self.frame.is_checked && !self.mode.is_exact());
        for subject in subjects.filter(|_| is_asked) {
            match subject {
                Subject::Function(callee) => {
                    if let Some(arguments) = self.guess_arguments(callee, name, how, arguments) {
                        self.check_requirements(expr, callee, &arguments);
                    }
                }
                Subject::Type(_) if matches!(how, Unresolved::Path(_)) => self.suspect(expr, [subject]),
                Subject::Type(_) => {}
            }
        }
        self.obligations[first..].iter_mut().for_each(|obligation| obligation.is_guess = true);
        self.pass_time()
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
            (Unresolved::Path(_), Some(_)) if program.name(callee) != name => {
                (Some(self.values.unknown()), arguments)
            }
            (Unresolved::Path(path), Some(_)) if self.semantics.names.is_qualified(path) => {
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
                program
                    .subclasses(id)
                    .iter()
                    .chain([&id])
                    .any(|&class| program.lineage(class).contains(owner))
            }
            (shape, _) => matches!(shape, Shape::Unknown(_)) || owner == Type::Unknown,
        })
    }
}
