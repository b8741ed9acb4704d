//! Runs a function on symbolic values. All paths run at once: the state has a guard that says when control is here,
//! and where paths meet, a variable becomes a choice between its values.
//!
//! Other code sees only a `run`. The machine's state lies in these parts:
//!
//! | Part | Holds |
//! | --- | --- |
//! | `values` | The symbolic values, and what has been asked of each |
//! | `frame` | The functions that are running and their variables, of which some are `volatile` |
//! | `premises`, `goals` | What the run takes to be true, and what it leaves for the prover |
//! | `applications` | The recursive predicates and invariants that are still to be unfolded |
//! | `effects`, `budget` | What the code has done, and how far the run may go |
//!
//! | Step | Files |
//! | --- | --- |
//! | Make values, and take them apart | `symbols`, `objects`, `constructions` |
//! | Run statements | `control`, and `unfollowed` for loops, handlers and closures |
//! | Evaluate expressions | `names`, `operators`, `patterns`, `classes` |
//! | Make calls | `calls`, `arguments`, `standard`, `requirements` |
//! | Rely on a contract, or note that it must hold | `obligations`, `unfold` |
//! | Read a witness off the prover's answer | `example` |

mod applications;
mod arguments;
mod budget;
mod calls;
mod classes;
mod constructions;
mod control;
mod effects;
mod example;
mod frame;
mod goals;
mod names;
mod objects;
mod obligations;
mod operators;
mod patterns;
mod premises;
mod requirements;
mod run;
mod standard;
mod symbols;
mod unfold;
mod unfollowed;
mod values;
mod volatile;

pub use budget::{FULL_BUDGET, SMALL_BUDGET};
pub use effects::Behaviours;
pub use run::{MAX_DEPTH, Run};
pub use values::Tag;

use rustc_hash::FxHashMap;

use super::declared::{ContractKind, Contracts};
use super::program::{ContractId, FunctionId, Program, Subject, collected};
use crate::ir::{Collection, ExprId, Kind, Semantics, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Formulas, TRUE};
use crate::prove::translation::is_spread;
use crate::prove::types::Type;
use applications::Applications;
use budget::Budget;
use effects::Behaviour;
use frame::{Frame, Stack, State};
use goals::Goals;
use premises::Premises;
use values::{Cause, Question, Value, Values, numbered};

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

/// What all machines of a project share.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub contracts: &'a Contracts<'a>,
    pub behaviours: &'a Behaviours,
    /// For each contract, whether it may be relied on.
    pub usable: &'a [bool],
    pub budget: usize,
}

struct Machine<'a> {
    program: &'a Program<'a>,
    shared: Shared<'a>,
    semantics: &'static Semantics,
    mode: Mode,
    formulas: Formulas,
    values: Values<'a>,
    state: State,
    frame: Frame<'a>,
    stack: Stack,
    applications: Applications,
    premises: Premises,
    goals: Goals,
    /// What the code has done so far. Only a probe, at its end, sets `may_raise` and `is_large`.
    behaviour: Behaviour,
    /// When it has raised an error.
    raised: Formula,
    budget: Budget,
}

impl<'a> Machine<'a> {
    /// Runs a function on any arguments that meet those of its requirements that it `trusts`.
    fn run(shared: Shared<'a>, id: FunctionId, mode: Mode, trusts: impl Fn(ContractId) -> bool) -> Self {
        let program = shared.contracts.program;
        let mut this = Self {
            program,
            shared,
            semantics: program.file(id.0).semantics,
            mode,
            formulas: Formulas::default(),
            values: Values::default(),
            state: State { guard: TRUE, slots: FxHashMap::default(), epoch: 0 },
            frame: Frame { is_checked: mode != Mode::Probe, ..Frame::of(program, id) },
            stack: Stack { tested: id, receiver: None, opened: Vec::new() },
            applications: Applications::default(),
            premises: Premises::default(),
            goals: Goals { entered: TRUE, obligations: Vec::new(), chains: Vec::new() },
            behaviour: Behaviour::default(),
            raised: FALSE,
            budget: Budget::new(shared.budget),
        };
        let arguments = this.any_arguments(id);
        this.stack.receiver = arguments.first().copied();
        this.enter(id, &arguments);
        let requirements = shared.contracts.of(Subject::Function(id), ContractKind::Requires);
        for contract in requirements.filter(|&contract| trusts(contract)) {
            this.assume(contract, this.frame.names.clone());
        }
        this.goals.entered = this.state.guard;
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

    fn any_arguments(&mut self, id: FunctionId) -> Vec<Value> {
        let program = self.program;
        let declared = |symbol| program.variable_type(id, symbol);
        program.parameters(id).map(|symbol| self.symbol(symbol.map_or(Type::Unknown, declared))).collect()
    }

    fn named(&self, id: FunctionId, arguments: &[Value]) -> Vec<(&'a str, Value)> {
        let file = self.program.file(id.0);
        let given = self.program.parameters(id).zip(arguments);
        given.filter_map(|(symbol, &value)| Some((file.symbol_name(symbol?), value))).collect()
    }

    /// Binds the parameters of the frame's function.
    fn enter(&mut self, id: FunctionId, arguments: &[Value]) {
        self.frame.names = self.named(id, arguments);
        for (&pattern, &value) in self.program.function(id).parameters.iter().zip(arguments) {
            self.assign(collected(self.frame.file, pattern), value);
        }
        let is_initialiser = self.program.is_initialiser(id) && self.frame.scope.owner != Type::Unknown;
        self.frame.unfinished = self.program.first_parameter(id).filter(|_| is_initialiser);
    }

    fn restrict(&mut self, holds: Formula) {
        self.state.guard = self.formulas.all([self.state.guard, holds]);
    }

    /// Where `when` holds, the run has met something that it does not know. A witness must not come this way.
    fn exclude_from_witness(&mut self, when: Formula) {
        if self.mode.is_refuting() {
            self.state.guard = self.formulas.without(self.state.guard, when);
        }
    }

    /// Unknown code has run.
    fn run_unknown_code(&mut self) -> Value {
        self.exclude_from_witness(TRUE);
        self.behaviour.has_effects = true;
        self.state.epoch = self.values.next();
        self.values.unknown()
    }

    fn because_of<T>(&mut self, cause: Option<Cause>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.values.cause, cause);
        let result = work(self);
        self.values.cause = outer;
        result
    }

    /// A test that has effects, and may come out either way each time.
    fn unknown_test(&mut self, when: Formula) -> Formula {
        self.exclude_from_witness(when);
        self.behaviour.has_effects = true;
        self.atom()
    }

    /// The code raises an error where `when` holds.
    fn raise(&mut self, when: Formula) {
        let raises = self.formulas.all([self.state.guard, when]);
        self.raised = self.formulas.any([self.raised, raises]);
        self.state.guard = self.formulas.without(self.state.guard, when);
    }

    /// A call that never returns has been made.
    fn exit(&mut self) -> Value {
        self.raise(TRUE);
        self.values.unknown()
    }

    /// Runs `work` in another frame, with variables of its own.
    fn within<T>(&mut self, frame: Frame<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.frame, frame), std::mem::take(&mut self.state.slots));
        let result = deeper(|| work(self));
        (self.frame, self.state.slots) = outer;
        result
    }

    /// Runs `work` under a guard, and then goes back to the present state.
    fn aside<T>(&mut self, guard: Formula, work: impl FnOnce(&mut Self) -> T) -> T {
        let state = self.state.clone();
        let is_checked = std::mem::take(&mut self.frame.is_checked);
        let returns = self.frame.returns.len();
        let raised = self.raised;
        self.state.guard = guard;
        let result = work(self);
        self.state = state;
        self.frame.is_checked = is_checked;
        self.frame.returns.truncate(returns);
        self.raised = raised;
        result
    }

    fn test(&mut self, expr: ExprId) -> Formula {
        if self.frame.file.kind(expr) == Kind::Absent {
            return TRUE;
        }
        let value = self.evaluate(expr);
        self.truth(value)
    }

    fn evaluate_all(&mut self, exprs: &[ExprId]) -> Vec<Value> {
        exprs.iter().map(|&expr| self.evaluate(expr)).collect()
    }

    fn evaluate(&mut self, expr: ExprId) -> Value {
        self.budget.spend(1);
        if self.budget.is_spent() {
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
                let is_overloaded = self.has_own(value, self.semantics.library.dereference);
                if is_overloaded { self.run_unknown_code() } else { value }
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
                let is_known = self.is_integer(old) && !assigns;
                let new = if is_known { self.operate(op, old, operand) } else { self.run_unknown_code() };
                self.assign(target, new);
                self.nothing()
            }
            (Kind::Tuple, parts) if !is_spread(file, parts) => {
                let parts = self.evaluate_all(parts);
                self.object(Tag::Tuple, numbered(parts))
            }
            (Kind::Collect(Collection::List), parts) if !is_spread(file, parts) => self.sequence(parts),
            // The node that is sliced is the one to blame for the result.
            (Kind::Slice, bounds) => {
                self.evaluate_all(bounds);
                self.because_of(None, |this| this.values.unknown())
            }
            (Kind::Index, &[whole, index]) => {
                let whole = self.evaluate(whole);
                let index = self.evaluate(index);
                self.element(whole, index)
            }
            (Kind::Text(_), parts) => {
                let parts = self.evaluate_all(parts);
                self.ask(FALSE, Question::Text(std::ptr::from_ref(file).addr(), expr), &parts, Type::Unknown)
            }
            _ => self.operation(expr).unwrap_or_else(|| self.control(expr)),
        }
    }
}
