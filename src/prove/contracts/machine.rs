//! Runs a function on symbolic values. All paths run at once: the state has a guard that says when control is here,
//! and where paths meet, a variable becomes a choice between its values.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::applications::{Applications, Behaviours, Pending};
use super::declared::{ContractKind, Contracts};
use super::paths::Scope;
use super::program::{ContractId, FunctionId, Program, Subject, collected};
use super::values::{Cases, Cause, Epoch, Question, Value, Values};
use super::volatile::volatile_variables;
use crate::ir::{ExprId, File, Kind, Semantics, SymbolId, deeper};
use crate::prove::catalog::Literal;
use crate::prove::formula::{FALSE, Formula, Formulas, TRUE};
use crate::prove::types::{Class, Type};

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
    pub fn is_refuting(self) -> bool {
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
    pub scope: Scope,
    /// The function, or what the contract is about.
    pub subject: Subject,
    /// `None` for a contract.
    pub function: Option<FunctionId>,
    pub contract: Option<ContractId>,
    /// The values of a contract's names, or of a function's parameters when it was called.
    pub names: Vec<(&'a str, Value)>,
    pub volatile: FxHashSet<SymbolId>,
    /// The receiver of an initialiser.
    pub unfinished: Option<SymbolId>,
    /// Other code has been given that receiver.
    pub has_shared_receiver: bool,
    /// A `return` leaves only a closure.
    pub is_in_closure: bool,
    /// The outermost construct around this point that runs more code after a `return`, as a `finally` does.
    pub cleanup: Option<ExprId>,
    /// It is the function under test, and so its checks and chains count.
    pub is_checked: bool,
    pub returns: Vec<(State, Value)>,
}

/// One place at which a contract must hold.
pub struct Obligation {
    pub contract: ContractId,
    pub node: ExprId,
    pub violation: Formula,
    /// When control reaches the node.
    pub entered: Formula,
    /// When the contract is true there.
    pub holds: Formula,
    /// The node may as well use something else of the same name.
    pub is_guess: bool,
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
pub struct Shared<'a> {
    pub contracts: &'a Contracts<'a>,
    pub behaviours: &'a Behaviours,
    /// For each contract, whether it may be relied on.
    pub usable: &'a [bool],
    pub budget: usize,
}

pub struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub shared: Shared<'a>,
    pub semantics: &'static Semantics,
    pub mode: Mode,
    pub formulas: Formulas,
    pub values: Values<'a>,
    pub flattened: FxHashMap<Value, Cases>,
    /// By what was asked, of which values and when.
    pub answers: FxHashMap<(Question<'a>, Vec<Value>, Epoch), Value>,
    pub applications: Applications,
    /// For a value whose class is not settled, the classes that it was tested for.
    pub tested_classes: FxHashMap<Value, Vec<(Class, Formula)>>,
    pub pending: Vec<Pending>,
    /// True on every path, such as that a `u8` is below 256.
    pub facts: Vec<Formula>,
    /// Those among them that come from invariants.
    pub restrictions: Vec<Formula>,
    pub state: State,
    pub frame: Frame<'a>,
    /// Those of the function under test.
    pub arguments: Vec<Value>,
    /// The functions that are running, outermost first.
    pub stack: Vec<FunctionId>,
    pub obligations: Vec<Obligation>,
    pub chains: Vec<ChainFormulas>,
    pub used: BTreeSet<ContractId>,
    /// The contracts that the run came upon but was not allowed to use.
    pub withheld: BTreeSet<ContractId>,
    /// When the arguments meet the requirements.
    pub entered: Formula,
    pub called: FxHashSet<FunctionId>,
    pub has_effects: bool,
    pub reads_what_can_change: bool,
    /// When the code has raised an error.
    pub raised: Formula,
    /// A run on deeper values would get further.
    pub was_cut: bool,
    pub steps: usize,
}

impl<'a> Frame<'a> {
    pub fn of(program: &Program<'a>, id: FunctionId) -> Self {
        let outside = Self::outside(program, program.file(id.0), Subject::Function(id));
        Self { function: Some(id), volatile: volatile_variables(program, id), ..outside }
    }

    pub fn outside(program: &Program, file: &'a File, subject: Subject) -> Self {
        let (names, volatile, returns) = Default::default();
        Self {
            file,
            scope: match subject {
                Subject::Function(id) => program.scope(id),
                Subject::Type(id) => Scope { position: id.0, owner: Type::Declared(id) },
            },
            subject,
            function: None,
            contract: None,
            names,
            volatile,
            unfinished: None,
            has_shared_receiver: false,
            is_in_closure: false,
            cleanup: None,
            is_checked: false,
            returns,
        }
    }
}

impl<'a> Machine<'a> {
    /// Runs a function on any arguments that meet those of its requirements that it `trusts`.
    pub fn run(shared: Shared<'a>, id: FunctionId, mode: Mode, trusts: impl Fn(ContractId) -> bool) -> Self {
        let program = shared.contracts.program;
        let mut this = Self {
            program,
            shared,
            semantics: program.file(id.0).semantics,
            mode,
            formulas: Formulas::default(),
            values: Values::default(),
            flattened: FxHashMap::default(),
            answers: FxHashMap::default(),
            applications: Applications::default(),
            tested_classes: FxHashMap::default(),
            pending: Vec::new(),
            facts: Vec::new(),
            restrictions: Vec::new(),
            state: State { guard: TRUE, slots: FxHashMap::default(), epoch: 0 },
            frame: Frame { is_checked: mode != Mode::Probe, ..Frame::of(program, id) },
            arguments: Vec::new(),
            stack: vec![id],
            obligations: Vec::new(),
            chains: Vec::new(),
            used: BTreeSet::new(),
            withheld: BTreeSet::new(),
            entered: TRUE,
            called: FxHashSet::default(),
            has_effects: false,
            reads_what_can_change: false,
            raised: FALSE,
            was_cut: false,
            steps: 0,
        };
        this.arguments = this.any_arguments(id);
        this.enter(id, &this.arguments.clone());
        for contract in shared
            .contracts
            .of(Subject::Function(id), ContractKind::Requires)
            .filter(|&contract| trusts(contract))
        {
            this.assume(contract, this.frame.names.clone());
        }
        this.entered = this.state.guard;
        if let [ref classes @ .., body] = program.bodies(id)[..] {
            let start = this.state.clone();
            for &class in classes {
                this.evaluate(class);
                this.state = start.clone();
            }
            this.return_value(body);
        }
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
            self.assign(collected(self.frame.file, pattern), value);
        }
        let is_initialiser = self.program.is_initialiser(id) && self.frame.scope.owner != Type::Unknown;
        self.frame.unfinished = self.program.parameters(id).next().flatten().filter(|_| is_initialiser);
    }

    pub fn has_given_up(&self) -> bool {
        self.steps > self.shared.budget
    }

    pub fn restrict(&mut self, holds: Formula) {
        self.state.guard = self.formulas.all([self.state.guard, holds]);
    }

    /// Where `when` holds, the run has met something that it does not know. A witness must not come this way.
    pub fn exclude_from_witness(&mut self, when: Formula) {
        if self.mode.is_refuting() {
            self.state.guard = self.formulas.without(self.state.guard, when);
        }
    }

    /// Unknown code has run.
    pub fn run_unknown_code(&mut self) -> Value {
        self.exclude_from_witness(TRUE);
        (self.has_effects, self.state.epoch) = (true, self.values.next());
        self.values.unknown()
    }

    pub fn because_of<T>(&mut self, cause: Option<Cause>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.values.cause, cause);
        let result = work(self);
        self.values.cause = outer;
        result
    }

    /// The code raises an error where `when` holds.
    pub fn raise(&mut self, when: Formula) {
        let raises = self.formulas.all([self.state.guard, when]);
        self.raised = self.formulas.any([self.raised, raises]);
        self.state.guard = self.formulas.without(self.state.guard, when);
    }

    /// A call that never returns has been made.
    pub fn exit(&mut self) -> Value {
        self.raise(TRUE);
        self.values.unknown()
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
        let (returns, raised) = (self.frame.returns.len(), self.raised);
        self.state.guard = guard;
        let result = work(self);
        self.frame.returns.truncate(returns);
        (self.state, self.frame.is_checked, self.raised) = (state, is_checked, raised);
        result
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
            None => {
                let cause = match self.values.cause {
                    _ if self.frame.is_checked => Some(Cause::Code(expr)),
                    Some(Cause::Contract(id, _)) if self.frame.contract == Some(id) => {
                        Some(Cause::Contract(id, Some(expr)))
                    }
                    outer => outer,
                };
                self.because_of(cause, |this| deeper(|| this.step(expr)))
            }
        }
    }

    fn step(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        match file.view(expr) {
            (Kind::Var(_) | Kind::Path(_) | Kind::Constant(_) | Kind::Own(_), []) => self.name(expr),
            (Kind::Absent | Kind::Float(_) | Kind::Rest, _) => self.values.unknown(),
            (Kind::Borrow { mutable: false }, &[inner]) => self.evaluate(inner),
            (Kind::Deref, &[inner]) => {
                let value = self.evaluate(inner);
                if self.has_own(value, self.semantics.library.dereference) {
                    self.run_unknown_code()
                } else {
                    value
                }
            }
            (Kind::Field(name), &[object]) => self.read_field(expr, object, file.names.text(name)),
            (Kind::Call | Kind::Method(_) | Kind::Macro(_), _) => self.call(expr),
            (Kind::Construct(path), members) => self.write_out(expr, file.names.text(path), members),
            (Kind::Assign, &[target, value]) => {
                let value = self.evaluate(value);
                self.assign(target, value);
                if self.semantics.assignment_has_value { value } else { self.nothing() }
            }
            (Kind::Update(op), &[target, operand]) => {
                // If the operand assigns, the result depends on the order of evaluation, in which languages differ.
                let assigns = file
                    .descendants(operand)
                    .any(|node| matches!(file.kind(node), Kind::Assign | Kind::Update(_)));
                let (old, operand) = (self.evaluate(target), self.evaluate(operand));
                // Only a number is sure not to be changed in place.
                let new = if self.is_integer(old) && !assigns {
                    self.operate(op, old, operand)
                } else {
                    self.run_unknown_code()
                };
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
                self.frame.has_shared_receiver |= self.frame.unfinished == Some(symbol);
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
            None => self.global(expr, written),
        }
    }

    pub fn assign(&mut self, target: ExprId, value: Value) {
        let file = self.frame.file;
        match file.view(target) {
            (Kind::Bind(symbol) | Kind::Var(symbol), _)
                if file.symbol(symbol).is_variable() && !self.frame.volatile.contains(&symbol) =>
            {
                let typed = self.frame.function.filter(|_| self.semantics.integers_are_bounded);
                let value = typed
                    .map_or(value, |id| self.with_bounds_of(&self.program.variable_type(id, symbol), value));
                self.state.slots.insert(Slot::Variable(symbol), value);
                // Functions can read the variables of top-level code.
                if self.frame.function.is_some_and(|id| self.program.function(id).is_module()) {
                    self.state.epoch = self.values.next();
                }
            }
            (Kind::Bind(symbol), _)
                if self.semantics.variables_are_block_scoped
                    && file.symbol(symbol).declaration == file.span(target) => {}
            (Kind::Field(name), &[object]) if self.is_unfinished(object) => {
                self.set_field(file.names.text(name), value)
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
                self.exclude_from_witness(misfit);
            }
            (_, parts) => {
                self.evaluate_all(parts);
                self.run_unknown_code();
            }
        }
    }
}
