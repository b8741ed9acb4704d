//! The arguments of a call, and which parameter gets each.

use super::Machine;
use super::values::Value;
use crate::ir::{ExprId, Kind, Purpose, SymbolId};
use crate::prove::contracts::changes::variables;
use crate::prove::contracts::program::FunctionId;
use crate::prove::globals::literal_in;
use crate::prove::types::Type;

/// Nothing is known of them if some are spread from a collection.
#[derive(Default)]
pub struct Arguments<'a> {
    pub positional: Vec<Value>,
    pub keywords: Vec<(&'a str, Value)>,
    pub are_spread: bool,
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
                        None if !arguments.are_spread => self.default(callee, symbol),
                        keyword => keyword.filter(|_| !collects),
                    })
                }
                _ => positional.next(),
            };
            match (given, file.kind(pattern)) {
                (Some(given), Kind::Bind(symbol)) if self.semantics.integers_are_bounded => {
                    self.with_bounds_of(&self.program.variable_type(callee, symbol), given)
                }
                _ => given.unwrap_or_else(|| self.values.unknown()),
            }
        };
        parameters.iter().map(argument).collect()
    }

    /// A parameter's default, if it is a literal or a constant that is one.
    fn default(&mut self, callee: FunctionId, parameter: SymbolId) -> Option<Value> {
        let (program, parsed) = (self.program, self.program.files[callee.0]);
        let default =
            parsed.file.unlowered.iter().find(|code| code.purpose == Purpose::Default(parameter))?.span;
        let (scope, text) = (program.scope(callee), default.of(&parsed.input.text));
        // A default is read where the function is defined, and a class or a function may have its own name for it.
        let is_namesake =
            |symbol| parsed.file.symbol(symbol).is_variable() && parsed.file.symbol_name(symbol) == text;
        let body = if let Type::Declared(id) = scope.owner { program.declaration(id).body } else { None };
        let is_shadowed = program.function(callee).is_closure
            || body.is_some_and(|body| variables(&parsed.file, body).any(is_namesake));
        let constant = program.constant(&scope, text).filter(|_| !is_shadowed);
        let constant = constant.and_then(|id| self.shared.contracts.literal(id)).cloned();
        Some(self.literal(&constant.or_else(|| literal_in(parsed, default))?))
    }
}
