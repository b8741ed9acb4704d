//! Calls: finds what is called, checks what that requires, and then opens it or goes by what it ensures.

use rustc_hash::FxHashMap;

use super::declared::{Condition, ContractKind, RESULT, Subject};
use super::machine::{Frame, Machine, Mode, Slot};
use super::operators::BOOLEAN;
use super::program::FunctionId;
use super::values::{Shape, Tag, Value};
use crate::analysis::matches::formula::{FALSE, Formula, TRUE};
use crate::analysis::matches::types::Type;
use crate::ir::{Builtin, ExprId, Kind, Op, Query};

/// How deep calls are opened, beside two levels for each level of a witness.
const MAX_CALL_DEPTH: usize = 8;

type Keywords<'a> = Vec<(&'a str, Value)>;

impl<'a> Machine<'a> {
    /// `None` if they are spread from a collection.
    fn arguments(&mut self, parts: &[ExprId]) -> Option<(Vec<Value>, Keywords<'a>)> {
        let (file, mut positional, mut keywords, mut is_plain) =
            (self.frame.file, Vec::new(), Vec::new(), true);
        for &part in parts {
            match file.view(part) {
                (Kind::Keyword(name), &[value]) => {
                    keywords.push((file.names.text(name), self.evaluate(value)))
                }
                (kind, _) => {
                    is_plain &= !matches!(kind, Kind::Splat | Kind::SplatMap);
                    positional.push(self.evaluate(part));
                }
            }
        }
        is_plain.then_some((positional, keywords))
    }

    /// One value for each parameter. A default is not looked up.
    pub fn arrange(
        &mut self,
        callee: FunctionId,
        positional: Vec<Value>,
        keywords: &[(&str, Value)],
    ) -> Vec<Value> {
        let (file, mut positional) = (self.program.file(callee.0), positional.into_iter());
        let argument = |&pattern: &ExprId| {
            let given = match file.kind(pattern) {
                Kind::Splat | Kind::SplatMap => positional.by_ref().last().and(None),
                Kind::Bind(symbol) => positional.next().or(keywords
                    .iter()
                    .find(|(name, _)| *name == file.symbol_name(symbol))
                    .map(|&(_, value)| value)),
                _ => positional.next(),
            };
            given.unwrap_or_else(|| self.values.unknown())
        };
        self.program.function(callee).parameters.iter().map(argument).collect()
    }

    pub fn call(&mut self, expr: ExprId) -> Value {
        let (file, library) = (self.frame.file, &self.semantics.library);
        let (path, receiver, arguments) = match file.view(expr) {
            (Kind::Macro(name), parts)
                if library.list_macro == Some(file.names.text(name))
                    && !parts.iter().any(|&part| matches!(file.kind(part), Kind::Repeat | Kind::Tokens)) =>
            {
                return self.sequence(parts);
            }
            (Kind::Macro(name), parts) => {
                self.evaluate_all(parts);
                return match file.names.text(name) {
                    name if library.printing.contains(&name) => self.values.unknown(),
                    name if library.plain_macros.iter().any(|&(plain, ..)| plain == name) => self.pass_time(),
                    _ => self.may_leave(expr),
                };
            }
            (Kind::Method(name), &[receiver, ref arguments @ ..]) => {
                let (name, separator) = (file.names.text(name), self.semantics.names.separator);
                let path = self
                    .path(receiver)
                    .filter(|_| self.semantics.names.paths_are_fields)
                    .map(|path| [&path, name].join(separator));
                (path, Some((receiver, name)), arguments)
            }
            (_, &[callee, ref arguments @ ..]) => match file.view(callee) {
                (Kind::Own(name), &[receiver]) => (None, Some((receiver, file.names.text(name))), arguments),
                (Kind::Own(name), _) => (Some(file.names.text(name).to_owned()), None, arguments),
                _ => (self.path(callee).or_else(|| self.own_class(callee)), None, arguments),
            },
            _ => return self.pass_time(),
        };
        if let Some(value) = path.as_deref().and_then(|path| self.call_by_path(expr, path, arguments)) {
            return value;
        }
        let Some((receiver, name)) = receiver else {
            self.evaluate_all(file.children(expr));
            return self.pass_time();
        };
        let receiver = self.evaluate(receiver);
        let Some((positional, keywords)) = self.arguments(arguments) else { return self.pass_time() };
        self.call_method(expr, receiver, name, &positional, &keywords)
    }

    /// The name of the class, for the first parameter of one of its class methods.
    fn own_class(&self, callee: ExprId) -> Option<String> {
        let Kind::Var(symbol) = self.frame.file.kind(callee) else { return None };
        let is_own = self.semantics.classes.as_ref()?.own_class == self.frame.file.symbol_name(symbol);
        matches!(self.frame.owner, Type::Declared(id) if is_own && self.program.subclasses(id).is_empty())
            .then(|| self.semantics.names.own_type.to_owned())
    }

    /// `None`, with nothing evaluated, if the path is not known.
    fn call_by_path(&mut self, expr: ExprId, path: &str, parts: &[ExprId]) -> Option<Value> {
        let (file, program, position) = (self.frame.file, self.program, self.frame.position);
        let (owner, name) = path
            .rsplit_once(self.semantics.names.separator)
            .map_or((Type::Unknown, path), |(owner, name)| (self.type_named(owner), name));
        let callee = match (file.kind(file.children(expr)[0]), self.frame.function, &owner) {
            (Kind::Own(_), Some(own), _)
                if file.kind(expr) == Kind::Call && program.function(own).owner.is_some() =>
            {
                Some(own)
            }
            (_, _, &Type::Declared(id)) => program.method(id, name),
            _ => program.free_function(position, path),
        };
        let tag = self.tag_of(path);
        if callee.is_none() && tag.is_none() {
            return self.call_standard(path, parts);
        }
        let (positional, keywords) = self.arguments(parts).unwrap_or_else(|| {
            self.pass_time();
            Default::default()
        });
        match callee {
            Some(callee) => {
                let first = program
                    .parameters(callee)
                    .next()
                    .flatten()
                    .map(|symbol| program.file(callee.0).symbol_name(symbol));
                let class = self
                    .semantics
                    .classes
                    .as_ref()
                    .filter(|classes| owner != Type::Unknown && first == Some(classes.own_class))
                    .map(|_| self.values.unknown());
                let arguments =
                    self.arrange(callee, class.into_iter().chain(positional).collect(), &keywords);
                Some(self.call_function(expr, callee, &arguments))
            }
            None => Some(self.construct(expr, tag?, positional, &keywords)),
        }
    }

    fn call_standard(&mut self, path: &str, parts: &[ExprId]) -> Option<Value> {
        let (semantics, home) = (self.semantics, self.program.file(self.frame.position));
        let (library, name) = (&semantics.library, semantics.names.last_part(path));
        let is_pointer = library.builtins.iter().any(|(owner, builtin)| {
            *builtin == Builtin::Pointer
                && library
                    .constructors
                    .iter()
                    .any(|new| path == [*owner, new].join(semantics.names.separator))
        });
        let is_shadowed = home.top_level_names.iter().any(|&top| home.names.text(top) == path)
            || home.other_imports.iter().any(|import| import.local == path);
        let is_plain =
            parts.iter().all(|&part| !matches!(self.frame.file.kind(part), Kind::Keyword(_) | Kind::Splat));
        Some(match *parts {
            _ if is_shadowed || !is_plain || (name != path && !is_pointer) => return None,
            [held] if is_pointer => self.evaluate(held),
            [value, class] if semantics.is_instance_test(path) => {
                let value = self.evaluate(value);
                let holds = self.is_instance(value, class);
                self.boolean(holds)
            }
            [sized] if matches!(library.length, Some(Query::Function(length)) if length == path) => {
                let sized = self.evaluate(sized);
                self.length(sized)
            }
            _ if library.printing.contains(&path) && semantics.has_classes() => {
                self.evaluate_all(parts);
                self.nothing()
            }
            _ if library.arithmetic.contains(&path) && semantics.has_classes() => {
                let operands = self.evaluate_all(parts);
                self.calculate(path, &operands).unwrap_or_else(|| self.pass_time())
            }
            _ => return None,
        })
    }

    /// The least, the greatest or the absolute value. What is no integer gets an answer of which nothing is known.
    fn calculate(&mut self, name: &str, operands: &[Value]) -> Option<Value> {
        let which = self.semantics.library.arithmetic.iter().position(|known| *known == name)?;
        let operands = match (which, operands) {
            (2, &[only]) => {
                vec![only, Some(self.integer(0)).map(|zero| self.operate(Op::Subtract, zero, only))?]
            }
            (0 | 1, [_, _, ..]) => operands.to_vec(),
            _ => return None,
        };
        operands.into_iter().reduce(|one, other| self.extreme(which > 0, one, other))
    }

    fn call_method(
        &mut self,
        expr: ExprId,
        receiver: Value,
        name: &'a str,
        positional: &[Value],
        keywords: &Keywords,
    ) -> Value {
        let mut targets: Vec<(Formula, (Option<FunctionId>, Value))> = Vec::new();
        let cases = self.cases(receiver);
        for &(is_case, case) in cases.iter() {
            let target = match self.values.shape(case) {
                Shape::Object(object) if let Tag::Declared(id, _) = object.tag => self
                    .program
                    .method(id, name)
                    .filter(|_| !object.may_be_derived || !self.program.is_overridden(id, name)),
                _ => None,
            };
            targets.push((is_case, (target, case)));
        }
        // A refinement knows a value by its symbol, so that is kept where one function serves all cases.
        if let [(_, (first, _)), rest @ ..] = &targets[..]
            && rest.iter().all(|(_, (other, _))| other == first)
        {
            targets = vec![(TRUE, (*first, receiver))];
        }
        self.fork(&targets, |this, (target, receiver)| match target {
            Some(callee) => {
                let file = this.program.file(callee.0);
                let takes_receiver = this
                    .program
                    .parameters(callee)
                    .next()
                    .flatten()
                    .is_some_and(|symbol| file.symbol_name(symbol) == this.semantics.names.receiver);
                if !takes_receiver {
                    return this.pass_time();
                }
                let arguments = this.arrange(callee, [&[receiver], positional].concat(), keywords);
                this.call_function(expr, callee, &arguments)
            }
            None => this.standard_method(receiver, name, positional).unwrap_or_else(|| this.pass_time()),
        })
    }

    fn standard_method(&mut self, receiver: Value, name: &str, arguments: &[Value]) -> Option<Value> {
        let (library, cases) = (&self.semantics.library, self.cases(receiver));
        let all = |this: &Self, holds: fn(&Shape) -> bool| {
            cases.iter().all(|&(_, case)| holds(this.values.shape(case)))
        };
        let is_query = |query: Option<Query>| {
            matches!(query, Some(Query::Method(known)) if known == name)
                && cases.iter().all(|&(_, case)| self.is_sequence(case))
        };
        let is_standard = all(
            self,
            |shape| matches!(shape, Shape::Object(object) if matches!(object.tag, Tag::Standard(_))),
        );
        if is_query(library.length) || is_query(library.emptiness) {
            let (is_length, length, zero) =
                (is_query(library.length), self.length(receiver), self.integer(0));
            let is_empty = self.compare(Op::Equal, length, zero);
            Some(if is_length { length } else { self.boolean(is_empty) })
        } else if let Some(&(_, variant, answer)) =
            library.variant_tests.iter().find(|(test, ..)| is_standard && *test == name)
        {
            let holds = self.when(receiver, |this, _, case| {
                if matches!(this.values.shape(case), Shape::Object(object) if object.tag == Tag::Standard(variant)) == answer { TRUE } else { FALSE }
            });
            Some(self.boolean(holds))
        } else if library.viewing_methods.contains(&name)
            && arguments.is_empty()
            && !all(self, |shape| matches!(shape, Shape::Unknown(_)))
        {
            Some(receiver)
        } else if self.semantics.types_are_enforced && self.is_integer(receiver) {
            self.calculate(name, &[&[receiver], arguments].concat())
        } else {
            None
        }
    }

    fn call_function(&mut self, expr: ExprId, callee: FunctionId, arguments: &[Value]) -> Value {
        self.check_requirements(expr, callee, arguments);
        self.called.insert(callee);
        let (file, function) = (self.program.file(callee.0), self.program.function(callee));
        if function.wrapped
            || function.is_stub()
            || function.is_closure
            || file
                .descendants(function.body)
                .any(|node| matches!(file.kind(node), Kind::Yield | Kind::YieldFrom))
        {
            return self.pass_time();
        }
        match self.mode {
            Mode::Probe if self.stack.contains(&callee) => self.symbol(self.result_type(callee), None),
            Mode::Probe | Mode::Refute { .. } => self.open(callee, arguments),
            Mode::Prove => self.summarise(callee, arguments),
        }
    }

    /// A call, as far as a proof may know it.
    fn summarise(&mut self, callee: FunctionId, arguments: &[Value]) -> Value {
        let (contracts, subject) = (self.setting.contracts, Subject::Function(callee));
        let (behaviour, promises) =
            (self.setting.behaviour(callee), Vec::from_iter(contracts.of(subject, ContractKind::Ensures)));
        let is_recursive = behaviour.callees.contains(&callee) || self.stack.contains(&callee);
        if promises.is_empty() && !is_recursive {
            return self.open(callee, arguments);
        }
        let mut names = self.named(callee, arguments);
        // What it ensures holds only of the calls that meet what it requires. A contract may call the function that it is about.
        let is_nested = self.applications.assuming.contains(&callee);
        self.applications.assuming.push(callee);
        let promises = Vec::from_iter(
            promises.into_iter().filter(|&promise| self.setting.usable[promise] && !is_nested),
        );
        let requirements = contracts.of(subject, ContractKind::Requires).filter(|_| !promises.is_empty());
        let met = Vec::from_iter(requirements.map(|requirement| {
            self.aside(self.state.guard, |this| {
                let holds = this.evaluate_contract(requirement, names.clone());
                this.formulas.all([this.state.guard, holds])
            })
        }));
        self.applications.assuming.pop();
        let result = if behaviour.has_effects {
            self.pass_time();
            self.symbol(self.result_type(callee), None)
        } else {
            self.apply(callee, arguments)
        };
        names.push((RESULT, result));
        let met = self.formulas.all(met);
        let options = [(met, true), (self.formulas.not(met), false)];
        self.applications.assuming.push(callee);
        self.fork(&options, |this, is_met| {
            promises.iter().filter(|_| is_met).for_each(|&promise| this.assume(promise, names.clone()));
            result
        });
        self.applications.assuming.pop();
        result
    }

    pub fn result_type(&self, id: FunctionId) -> Type {
        let mut promises = self.setting.contracts.of(Subject::Function(id), ContractKind::Ensures);
        let narrows = promises
            .any(|promise| matches!(self.setting.contracts.all[promise].condition, Condition::Narrows(..)));
        match self.program.resolve(id.0, self.program.function(id).result_type) {
            Type::Unknown if narrows || self.setting.contracts.refinements.contains_key(&id) => BOOLEAN,
            declared => declared,
        }
    }

    pub fn open(&mut self, callee: FunctionId, arguments: &[Value]) -> Value {
        self.open_with_slots(callee, arguments).0
    }

    /// Runs a function's body. Also gives its variables as they are when it returns.
    pub fn open_with_slots(
        &mut self,
        callee: FunctionId,
        arguments: &[Value],
    ) -> (Value, FxHashMap<Slot, Value>) {
        let depth = if let Mode::Refute { depth } = self.mode { depth } else { 0 };
        let levels = self.stack.iter().skip(1).filter(|&&running| running == callee).count();
        if self.stack.len() > MAX_CALL_DEPTH + 2 * depth || (self.mode.is_exact() && levels > depth) {
            return (self.pass_time(), FxHashMap::default());
        }
        self.stack.push(callee);
        let outcome = self.within(Frame::of(self.program, callee), |this| {
            this.enter(callee, arguments);
            this.give(this.program.function(callee).body);
            let returns = std::mem::take(&mut this.frame.returns);
            (this.join(returns), std::mem::take(&mut this.state.slots))
        });
        self.stack.pop();
        outcome
    }
}
