//! Runs a function on symbolic values. All paths run at once: the state has a guard that says when control is here,
//! and where paths meet, a variable becomes a choice between its values.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::applications::{Applications, Behaviours, Pending};
use super::changes::volatile_variables;
use super::declared::{Condition, ContractId, ContractKind, Contracts, RESULT, Subject};
use super::program::{FunctionId, Program};
use super::values::{Cases, Epoch, Value, Values};
use crate::analysis::matches::catalog::{DeclaredId, Literal};
use crate::analysis::matches::formula::{FALSE, Formula, Formulas, TRUE};
use crate::analysis::matches::types::Type;
use crate::ir::{ExprId, File, Kind, Semantics, SymbolId, deeper};

/// How many nodes a run may evaluate where someone wrote a contract.
pub const FULL_BUDGET: usize = 200_000;
/// The same for all other code, of which there is much more.
pub const SMALL_BUDGET: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Every real run is among the symbolic ones.
    Prove,
    /// Every symbolic run is a real one. Values have at most this depth.
    Refute { depth: usize },
    /// Only to see what the function calls, reads and changes.
    Probe,
}

impl Mode {
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Refute { .. })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Variable(SymbolId),
    /// A field of the value that an initialiser is making.
    Field(String),
}

#[derive(Clone)]
pub struct State {
    pub guard: Formula,
    pub slots: FxHashMap<Slot, Value>,
    pub epoch: Epoch,
}

/// The function, or the contract, that is running.
pub struct Frame<'a> {
    pub file: &'a File,
    /// The position of the file in which its names are looked up.
    pub position: usize,
    /// `None` for a contract.
    pub function: Option<FunctionId>,
    pub owner: Type,
    /// The values of a contract's names, or of a function's parameters when it was called.
    pub names: Vec<(&'a str, Value)>,
    pub volatile: FxHashSet<SymbolId>,
    /// The receiver of an initialiser.
    pub unfinished: Option<SymbolId>,
    /// A `return` leaves only a closure.
    pub is_in_closure: bool,
    /// It is the function under test, and so its checks and chains count.
    pub is_checked: bool,
    pub returns: Vec<(State, Value)>,
}

/// One place at which a contract must hold.
pub struct Obligation {
    pub contract: ContractId,
    pub node: ExprId,
    pub violation: Formula,
}

/// When each thing happens that is asked of a chain.
pub struct ChainFormulas {
    pub expr: ExprId,
    pub subject: Option<Value>,
    pub entered: Formula,
    pub missed: Formula,
    /// For each arm, that it is taken, and that its test would hold if it came first.
    pub taken: Vec<Formula>,
    pub holds: Vec<Formula>,
    pub tests: Vec<Formula>,
}

/// What all machines of a project share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub contracts: &'a Contracts<'a>,
    pub behaviours: &'a Behaviours,
    /// For each contract, whether it may be relied on.
    pub usable: &'a [bool],
    pub budget: usize,
}

pub struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub setting: Setting<'a>,
    pub semantics: &'static Semantics,
    pub mode: Mode,
    pub formulas: Formulas,
    pub values: Values<'a>,
    pub flattened: FxHashMap<Value, Cases>,
    /// The answers to questions of which only this is known: asked again, they are the same.
    pub answers: FxHashMap<(String, Vec<Value>, Epoch), Value>,
    pub applications: Applications,
    pub pending: Vec<Pending>,
    /// True on every path, such as that a `u8` is below 256.
    pub facts: Vec<Formula>,
    /// Those among them that come from invariants.
    pub restrictions: Vec<Formula>,
    pub state: State,
    pub frame: Frame<'a>,
    /// The functions that are running, outermost first.
    pub stack: Vec<FunctionId>,
    /// The last struct of each type that was written out, and when it was.
    pub built: FxHashMap<DeclaredId, (Formula, Value)>,
    pub obligations: Vec<Obligation>,
    pub chains: Vec<ChainFormulas>,
    pub used: BTreeSet<ContractId>,
    pub called: FxHashSet<FunctionId>,
    pub has_effects: bool,
    pub reads_what_can_change: bool,
    pub steps: usize,
}

impl<'a> Frame<'a> {
    pub fn of(program: &Program<'a>, id: FunctionId) -> Self {
        let (file, function) = (program.file(id.0), program.function(id));
        Self {
            function: Some(id),
            volatile: volatile_variables(file, function),
            ..Self::outside(file, id.0, program.owner(id))
        }
    }

    fn outside(file: &'a File, position: usize, owner: Type) -> Self {
        let (names, volatile, returns) = Default::default();
        Self {
            file,
            position,
            function: None,
            owner,
            names,
            volatile,
            unfinished: None,
            is_in_closure: false,
            is_checked: false,
            returns,
        }
    }
}

impl<'a> Machine<'a> {
    /// Runs a function on any arguments that meet what it requires. With `trusts_requires` unset, on any at all.
    pub fn run(
        setting: Setting<'a>,
        id: FunctionId,
        mode: Mode,
        trusts_requires: impl Fn(ContractId) -> bool,
    ) -> Self {
        let program = setting.contracts.program;
        let mut this = Self {
            program,
            setting,
            semantics: program.file(id.0).semantics,
            mode,
            formulas: Formulas::default(),
            values: Values::default(),
            flattened: FxHashMap::default(),
            answers: FxHashMap::default(),
            applications: Applications::default(),
            pending: Vec::new(),
            facts: Vec::new(),
            restrictions: Vec::new(),
            state: State { guard: TRUE, slots: FxHashMap::default(), epoch: 0 },
            frame: Frame { is_checked: mode != Mode::Probe, ..Frame::of(program, id) },
            stack: vec![id],
            built: FxHashMap::default(),
            obligations: Vec::new(),
            chains: Vec::new(),
            used: BTreeSet::new(),
            called: FxHashSet::default(),
            has_effects: false,
            reads_what_can_change: false,
            steps: 0,
        };
        let arguments = this.any_arguments(id);
        this.enter(id, &arguments);
        for contract in setting
            .contracts
            .of(Subject::Function(id), ContractKind::Requires)
            .filter(|&contract| trusts_requires(contract))
        {
            this.assume(contract, this.frame.names.clone());
        }
        this.give(program.function(id).body);
        this
    }

    pub fn any_arguments(&mut self, id: FunctionId) -> Vec<Value> {
        let program = self.program;
        program
            .parameters(id)
            .map(|symbol| {
                self.symbol(symbol.map_or(Type::Unknown, |symbol| program.variable_type(id, symbol)), None)
            })
            .collect()
    }

    pub fn named(&self, id: FunctionId, arguments: &[Value]) -> Vec<(&'a str, Value)> {
        let (file, parameters) = (self.program.file(id.0), self.program.parameters(id));
        parameters
            .zip(arguments)
            .filter_map(|(symbol, &value)| Some((file.symbol_name(symbol?), value)))
            .collect()
    }

    /// Binds the parameters of the frame's function.
    pub fn enter(&mut self, id: FunctionId, arguments: &[Value]) {
        self.frame.names = self.named(id, arguments);
        for (&pattern, &value) in self.program.function(id).parameters.iter().zip(arguments) {
            self.assign(pattern, value);
        }
        let is_initialiser = self
            .semantics
            .classes
            .as_ref()
            .is_some_and(|classes| classes.initialiser == self.program.name(id));
        self.frame.unfinished = self
            .program
            .parameters(id)
            .next()
            .flatten()
            .filter(|_| is_initialiser && self.frame.owner != Type::Unknown);
    }

    pub fn has_given_up(&self) -> bool {
        self.steps > self.setting.budget
    }

    pub fn restrict(&mut self, holds: Formula) {
        self.state.guard = self.formulas.all([self.state.guard, holds]);
    }

    /// Where `when` holds, the run has met something that it does not know. A witness must not come this way.
    pub fn doubt(&mut self, when: Formula) {
        if self.mode.is_exact() {
            self.state.guard = self.formulas.without(self.state.guard, when);
        }
    }

    /// Unknown code has run.
    pub fn pass_time(&mut self) -> Value {
        self.doubt(TRUE);
        (self.has_effects, self.state.epoch) = (true, self.values.next());
        self.values.unknown()
    }

    /// The answer to a question about some values, which holds until unknown code runs. It is asked where `when` holds.
    pub fn ask(&mut self, when: Formula, question: &str, about: &[Value], declared: Type) -> Value {
        self.doubt(when);
        self.reads_what_can_change = true;
        self.remembered((question.to_owned(), about.to_vec(), self.state.epoch), declared)
    }

    pub fn remembered(&mut self, question: (String, Vec<Value>, Epoch), declared: Type) -> Value {
        if let Some(&known) = self.answers.get(&question) {
            return known;
        }
        let answer = self.symbol(declared, question.1.first().copied());
        *self.answers.entry(question).or_insert(answer)
    }

    /// Runs `work` in another frame, with variables of its own.
    pub fn within<T>(&mut self, frame: Frame<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.frame, frame), std::mem::take(&mut self.state.slots));
        let result = deeper(|| work(self));
        (self.frame, self.state.slots) = outer;
        result
    }

    /// Runs `work` under a guard, and then goes back to the present state.
    pub fn aside<T>(&mut self, guard: Formula, work: impl FnOnce(&mut Self) -> T) -> T {
        let (state, is_checked) = (self.state.clone(), std::mem::take(&mut self.frame.is_checked));
        let returns = self.frame.returns.len();
        self.state.guard = guard;
        let result = work(self);
        self.frame.returns.truncate(returns);
        (self.state, self.frame.is_checked) = (state, is_checked);
        result
    }

    /// When a contract holds of some values. The guard narrows to where its evaluation comes to an end.
    pub fn evaluate_contract(&mut self, id: ContractId, names: Vec<(&'a str, Value)>) -> Formula {
        let contract = &self.setting.contracts.all[id];
        match &contract.condition {
            Condition::Written(file, value) => {
                let owner = match contract.subject {
                    Subject::Function(function) => self.program.owner(function),
                    Subject::Type(declared) => Type::Declared(declared),
                };
                self.within(Frame { names, ..Frame::outside(file, contract.place.0, owner) }, |this| {
                    this.test(*value)
                })
            }
            Condition::Narrows(narrowed, is_exact) => {
                let mut values = names
                    .iter()
                    .filter(|(name, _)| *name != self.semantics.names.receiver)
                    .map(|&(_, value)| value);
                let (Some(argument), Some(result)) = (values.next(), values.next_back()) else { return TRUE };
                let (has_type, is_true) = (self.has_type(argument, narrowed), self.truth(result));
                let parts = [
                    self.formulas.implies(is_true, has_type),
                    if *is_exact { self.formulas.implies(has_type, is_true) } else { TRUE },
                ];
                self.formulas.all(parts)
            }
            Condition::Constructed(_) => TRUE,
        }
    }

    pub fn assume(&mut self, contract: ContractId, names: Vec<(&'a str, Value)>) {
        let holds = self.evaluate_contract(contract, names);
        self.restrict(holds);
        self.used.insert(contract);
    }

    /// Notes that a contract must hold here, if this is the function under test.
    pub fn oblige(&mut self, contract: ContractId, node: ExprId, names: Vec<(&'a str, Value)>) {
        if self.frame.is_checked {
            let violation = self.aside(self.state.guard, |this| {
                let holds = this.evaluate_contract(contract, names);
                this.formulas.without(this.state.guard, holds)
            });
            self.obligations.push(Obligation { contract, node, violation });
        }
    }

    /// Returns a value from the function, at a node.
    pub fn leave(&mut self, node: ExprId, value: Value) {
        if self.state.guard == FALSE || self.frame.is_in_closure {
            self.state.guard = FALSE;
            return;
        }
        if let Some(id) = self.frame.function {
            for contract in self.setting.contracts.of(Subject::Function(id), ContractKind::Ensures) {
                // A parameter that was lent mutably may no longer be as it was.
                let mut names = self.frame.names.clone();
                for (symbol, position) in self.program.parameters(id).flatten().zip(0..) {
                    if self.semantics.mutation_is_exclusive && self.frame.volatile.contains(&symbol) {
                        names[position].1 = self.values.unknown();
                    }
                }
                self.oblige(contract, node, [names, vec![(RESULT, value)]].concat());
            }
        }
        self.frame.returns.push((self.state.clone(), value));
        self.state.guard = FALSE;
    }

    pub fn test(&mut self, expr: ExprId) -> Formula {
        if self.frame.file.kind(expr) == Kind::Absent {
            return TRUE;
        }
        let value = self.evaluate(expr);
        self.truth(value)
    }

    pub fn evaluate_all(&mut self, exprs: &[ExprId]) -> Vec<Value> {
        exprs.iter().map(|&expr| self.evaluate(expr)).collect()
    }

    pub fn evaluate(&mut self, expr: ExprId) -> Value {
        self.steps += 1;
        if self.has_given_up() {
            self.state.guard = FALSE;
        }
        match Literal::of(self.frame.file, expr) {
            _ if self.state.guard == FALSE => self.values.unknown(),
            Some(literal) => self.literal(&literal),
            None => deeper(|| self.step(expr)),
        }
    }

    fn step(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        match file.view(expr) {
            (Kind::Var(_) | Kind::Path(_) | Kind::Constant(_) | Kind::Own(_), []) => self.name(expr),
            (Kind::Absent | Kind::Float(_) | Kind::Rest, _) => self.values.unknown(),
            (Kind::Deref | Kind::Borrow { mutable: false }, &[inner]) => self.evaluate(inner),
            (Kind::Field(name), &[object]) => self.read_field(expr, object, file.names.text(name)),
            (Kind::Call | Kind::Method(_) | Kind::Macro(_), _) => self.call(expr),
            (Kind::Construct(path), members) => self.write_out(expr, file.names.text(path), members),
            (Kind::Assign, &[target, value]) => {
                let value = self.evaluate(value);
                self.assign(target, value);
                if self.semantics.assignment_has_value { value } else { self.nothing() }
            }
            (Kind::Update(op), &[target, operand]) => {
                let (old, operand) = (self.evaluate(target), self.evaluate(operand));
                // Only a number is sure not to be changed in place.
                let new =
                    if self.is_integer(old) { self.operate(op, old, operand) } else { self.pass_time() };
                self.assign(target, new);
                self.nothing()
            }
            _ => self.operation(expr).unwrap_or_else(|| self.control(expr)),
        }
    }

    /// The value of a variable, or of a name from outside the function.
    fn name(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        let written = match file.kind(expr) {
            Kind::Var(symbol)
                if self.frame.volatile.contains(&symbol) || self.frame.unfinished == Some(symbol) =>
            {
                // Two calls may read two values.
                self.has_effects = true;
                return self.values.unknown();
            }
            Kind::Var(symbol)
                if let Some(&value) = self
                    .state
                    .slots
                    .get(&Slot::Variable(symbol))
                    .filter(|_| file.symbol(symbol).is_variable()) =>
            {
                return value;
            }
            Kind::Var(symbol) if file.symbol(symbol).is_variable() && self.frame.function.is_some() => {
                return self.values.unknown();
            }
            Kind::Var(symbol) => file.symbol_name(symbol),
            Kind::Path(name) | Kind::Constant(name) | Kind::Own(name) => file.names.text(name),
            _ => "",
        };
        match self
            .frame
            .names
            .iter()
            .rfind(|(name, _)| *name == written)
            .filter(|_| self.frame.function.is_none())
        {
            Some(&(_, value)) => value,
            None => self.global(written),
        }
    }

    pub fn global(&mut self, path: &'a str) -> Value {
        match self.tag_of(path).filter(|&tag| self.field_names(tag).is_empty() && !self.is_class(tag)) {
            Some(tag) => self.object(tag, Vec::new()),
            None => self.ask(FALSE, &format!("{} {path}", self.frame.position), &[], Type::Unknown),
        }
    }

    pub fn assign(&mut self, target: ExprId, value: Value) {
        let file = self.frame.file;
        match file.view(target) {
            (Kind::Bind(symbol) | Kind::Var(symbol), _)
                if file.symbol(symbol).is_variable() && !self.frame.volatile.contains(&symbol) =>
            {
                self.state.slots.insert(Slot::Variable(symbol), value);
            }
            (Kind::Bind(symbol), _)
                if self.semantics.variables_are_block_scoped
                    && file.symbol(symbol).declaration == file.span(target) => {}
            (Kind::Field(name), &[object]) if self.is_unfinished(object) => {
                _ = self.state.slots.insert(Slot::Field(file.names.text(name).to_owned()), value)
            }
            (Kind::Both, targets) => targets.iter().for_each(|&target| self.assign(target, value)),
            (
                Kind::Tuple
                | Kind::Construct(_)
                | Kind::Collect(_)
                | Kind::Wildcard
                | Kind::Borrow { .. }
                | Kind::Absent,
                _,
            ) => {
                // A value that does not fit raises, or is taken apart in a way that is not known.
                let fits = self.matches(value, target);
                let misfit = self.formulas.not(fits);
                self.doubt(misfit);
            }
            (_, parts) => {
                self.evaluate_all(parts);
                self.pass_time();
            }
        }
    }

    pub fn is_unfinished(&self, object: ExprId) -> bool {
        self.frame.unfinished.is_some_and(|receiver| self.frame.file.kind(object) == Kind::Var(receiver))
    }
}
