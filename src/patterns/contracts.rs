//! Views that users define: a pure function whose body is one expression is its own contract, and
//! a `clonecfg: partition` comment says that exactly one of some predicates holds.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::formula::Formula;
use super::terms::{Case, Term, TermId, TermInfo};
use super::translate::{Binding, Translator};
use super::types::Type;
use super::witness::Witness;
use crate::ir::{ExprId, File, Function, Kind, Span, SymbolId};

/// How many calls are opened for one test. It ends recursion, and bounds a formula's size.
const MAX_OPENED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Proved,
    /// It is not used.
    Refuted,
    /// The predicates' bodies are not at hand, or do not settle it.
    Assumed,
}

#[derive(Clone, Debug)]
pub struct Partition {
    pub span: Span,
    pub predicates: Vec<String>,
    pub standing: Standing,
    pub witness: Option<Witness>,
}

pub struct Contract<'a> {
    pub function: &'a Function,
    parameters: Vec<SymbolId>,
    pub value: ExprId,
}

/// The pure functions of one file, by their unqualified names.
#[derive(Default)]
pub struct Contracts<'a> {
    pure: FxHashMap<&'a str, Contract<'a>>,
    /// The properties that do more than compute a value.
    volatile: FxHashSet<&'a str>,
}

fn last_segment(name: &str) -> &str {
    name.rsplit([':', '.']).next().unwrap_or(name)
}

impl<'a> Contracts<'a> {
    pub fn new(file: &'a File) -> Self {
        let (mut seen, mut this) = (FxHashSet::default(), Self::default());
        for function in &file.functions {
            let name = last_segment(&function.name);
            match Contract::of(file, function) {
                _ if !seen.insert(name) => _ = this.pure.remove(name),
                contract => this.pure.extend(contract.map(|contract| (name, contract))),
            }
        }
        // A name that is assigned to at the top level may no longer be the function.
        let module = file
            .functions
            .iter()
            .filter(|function| function.is_module())
            .flat_map(|module| file.descendants(module.body));
        for node in module {
            if let Kind::Bind(symbol) = file.kind(node) {
                this.pure.remove(file.symbol_name(symbol));
            }
        }
        let properties = file
            .functions
            .iter()
            .filter(|function| !file.semantics.ownership && function.wrapped && function.owner.is_some());
        let has_effects = |function: &&Function| {
            file.descendants(function.body).any(|node| match file.view(node) {
                (Kind::Assign, &[target, _]) => !matches!(file.kind(target), Kind::Bind(_)),
                (kind, _) => matches!(kind, Kind::Call | Kind::Method(_) | Kind::Update(_)),
            })
        };
        this.volatile = properties.filter(has_effects).map(|function| last_segment(&function.name)).collect();
        // What calls an impure function is impure itself.
        loop {
            let impure: Vec<&str> = this
                .pure
                .iter()
                .filter(|(name, contract)| !this.is_pure(file, contract.value, Some(name)))
                .map(|(name, _)| *name)
                .collect();
            if impure.is_empty() {
                return this;
            }
            impure.into_iter().for_each(|name| _ = this.pure.remove(name));
        }
    }

    pub fn is_volatile(&self, field: &str) -> bool {
        self.volatile.contains(field)
    }

    pub fn get(&self, name: &str) -> Option<&Contract<'a>> {
        self.pure.get(name)
    }

    /// The name of what is called, and the arguments with any receiver first.
    fn call(file: &'a File, expr: ExprId) -> Option<(&'a str, Vec<ExprId>)> {
        match file.view(expr) {
            (Kind::Method(name), arguments) if file.semantics.ownership => {
                Some((file.names.text(name), arguments.to_vec()))
            }
            (Kind::Call, [callee, arguments @ ..]) => match file.view(*callee) {
                (Kind::Own(name), receiver) => {
                    Some((last_segment(file.names.text(name)), [receiver, arguments].concat()))
                }
                _ => Some((
                    file.free_name(*callee).map(|path| path.strip_prefix("Self::").unwrap_or(path))?,
                    arguments.to_vec(),
                )),
            },
            _ => None,
        }
    }

    /// Whether evaluating `expr` changes nothing, and gives the same each time.
    fn is_pure(&self, file: &'a File, expr: ExprId, own: Option<&str>) -> bool {
        file.descendants(expr).all(|node| match file.view(node) {
            (Kind::Call | Kind::Method(_), _) => Self::call(file, node).is_some_and(|(name, _)| {
                let is_standard = match file.view(node) {
                    (Kind::Call, &[callee, ..]) => {
                        matches!(file.builtin_name(callee), Some("isinstance" | "len"))
                    }
                    _ => {
                        matches!(name, "len" | "is_empty")
                            || file.semantics.variant_tests.iter().any(|(test, ..)| *test == name)
                    }
                };
                is_standard || Some(name) == own || self.pure.contains_key(name)
            }),
            (Kind::Block { tail }, statements) => tail && statements.len() == 1,
            (kind, _) => {
                !matches!(
                    kind,
                    Kind::Macro(_)
                        | Kind::Await
                        | Kind::Yield
                        | Kind::YieldFrom
                        | Kind::Assign
                        | Kind::Update(_)
                        | Kind::Borrow { mutable: true }
                        | Kind::Comprehension(_)
                        | Kind::Lambda { .. }
                        | Kind::Splat
                        | Kind::SplatMap
                        | Kind::Keyword(_)
                ) && (!file.expr(node).hoisted
                    || matches!(kind, Kind::If | Kind::Match { .. } | Kind::And | Kind::Or))
            }
        })
    }
}

impl<'a> Contract<'a> {
    fn of(file: &File, function: &'a Function) -> Option<Self> {
        let value = match file.view(function.body) {
            (_, &[only]) if let (Kind::Return, &[value]) = file.view(only) => value,
            (Kind::Block { tail: true }, &[only]) => only,
            _ => return None,
        };
        let parameters = function.parameters.iter().map(|&parameter| {
            if let Kind::Bind(symbol) = file.kind(parameter) { Some(symbol) } else { None }
        });
        // Without ownership a method may be overridden.
        let is_fixed = !function.wrapped
            && !function.is_closure
            && (file.semantics.ownership || function.owner.is_none())
            && !function.is_module();
        Some(Self { function, parameters: parameters.collect::<Option<_>>()?, value }).filter(|_| is_fixed)
    }
}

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

    fn partition_of(&self, name: &str) -> Option<usize> {
        self.world
            .partitions
            .iter()
            .position(|predicates| predicates.iter().any(|predicate| predicate == name))
    }

    /// The contract that a call means, with its arguments.
    fn contract(&mut self, call: ExprId) -> Option<(&'a str, &'a Contract<'a>, Vec<TermId>)> {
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
            if self.has_ownership() && self.world.info(argument).declared == Type::Unknown {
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

    /// A call as a test.
    pub fn predicate(&mut self, call: ExprId) -> Option<Formula> {
        if let Some((name, arguments)) = Contracts::call(self.file, call).or_else(|| self.method_call(call))
            && let (Some(partition), &[argument]) = (self.partition_of(name), &arguments[..])
        {
            let term = self.term(argument);
            return Some(self.world.ask(
                term,
                Case::Predicate { partition, name: name.to_owned(), epoch: self.epoch_of(term) },
            ));
        }
        let (_, contract, arguments) = self.contract(call).filter(|_| self.opened < MAX_OPENED)?;
        let is_recursive =
            self.file.descendants(contract.value).any(|node| matches!(self.file.kind(node), Kind::Own(_)));
        (!is_recursive).then(|| self.open(contract, &arguments, Self::condition))
    }

    fn method_call(&self, call: ExprId) -> Option<(&'a str, Vec<ExprId>)> {
        let (Kind::Method(name), arguments) = self.file.view(call) else { return None };
        Some((self.file.names.text(name), arguments.to_vec()))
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

/// The partitions that a file's comments declare, not yet checked.
pub fn declared_partitions(file: &File) -> Vec<Partition> {
    let lists = file
        .directives
        .iter()
        .filter_map(|directive| Some((directive.span, directive.text.strip_prefix("partition")?)));
    let partition = |(span, list): (Span, &str)| {
        let predicates = list
            .split([',', ' '])
            .filter(|name| !name.is_empty())
            .map(|name| last_segment(name).to_owned())
            .collect();
        Partition { span, predicates, standing: Standing::Assumed, witness: None }
    };
    lists.map(partition).collect()
}
