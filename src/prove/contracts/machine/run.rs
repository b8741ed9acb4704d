//! One run of a function, and what the prover says of its formulas. This is all that other code sees of the machine.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::FULL_BUDGET;
use super::goals::Target;
use super::values::Cause;
use super::{Machine, Mode, Shared};
use crate::ir::{ExprId, Kind};
use crate::prove::contracts::outcome::Reason;
use crate::prove::contracts::program::{ContractId, FunctionId};
use crate::prove::solver::{Answer, External, FALSE, Formula, Model, Prover, STEPS};
use crate::prove::verdicts::{Event, Witness};

/// How many levels of recursive predicates a proof may unfold.
const MAX_UNFOLDINGS: usize = 4;
/// How deep the values of a witness may be.
pub const MAX_DEPTH: usize = 5;

pub struct Run<'a> {
    machine: Machine<'a>,
    prover: Prover<'a>,
    unfoldings: usize,
}

impl<'a> Run<'a> {
    /// Runs a function on any arguments that meet those of its requirements that it `trusts`.
    pub fn new(
        shared: Shared<'a>,
        id: FunctionId,
        mode: Mode,
        trusts: impl Fn(ContractId) -> bool,
        external: Option<&'a External>,
    ) -> Self {
        let mut machine = Machine::run(shared, id, mode, trusts);
        // A witness meets all its invariants, and it is finite.
        while mode != Mode::Prove && machine.unfold() {}
        let limit = STEPS * shared.budget as u64 / FULL_BUDGET as u64;
        Self { machine, prover: Prover::new(limit).with_elimination().with_external(external), unfoldings: 0 }
    }

    pub fn has_given_up(&self) -> bool {
        self.machine.budget.is_spent()
    }

    /// Whether a run on deeper values would get further.
    pub fn allows_deeper_run(&self) -> bool {
        self.machine.budget.allows_deeper_run()
    }

    /// The contracts that it took to be true.
    pub fn used(&self) -> &BTreeSet<ContractId> {
        &self.machine.premises.used
    }

    /// Whether no arguments meet the function's requirements.
    pub fn is_contradictory(&mut self) -> bool {
        self.is_plainly_impossible(self.machine.goals.entered)
    }

    /// By contract and node, when the contract fails there.
    pub fn violations(&mut self) -> BTreeMap<(ContractId, ExprId), Formula> {
        self.machine.goals.violations(&mut self.machine.formulas)
    }

    /// Whether the node may as well use something else of the same name as the contract's subject.
    pub fn is_guess(&self, contract: ContractId, node: ExprId) -> bool {
        self.machine.goals.obligations_at(contract, node).any(|own| own.target == Target::Guessed)
    }

    /// Whether control plainly cannot come to a chain.
    pub fn is_unreached(&mut self, chain: ExprId) -> bool {
        let entered = self.machine.goals.chain(chain).map(|chain| chain.entered);
        entered.is_some_and(|entered| self.is_plainly_impossible(entered))
    }

    /// Whether an invariant speaks of a value that a chain tests.
    pub fn restricts(&self, chain: ExprId) -> bool {
        self.machine.premises.restricts(&self.machine.formulas, &self.machine.goals.tests(chain))
    }

    /// When an event happens in a chain. `None` if the run did not come to it.
    pub fn goal(&mut self, chain: ExprId, event: Event) -> Option<Formula> {
        let chain = self.machine.goals.chain(chain)?;
        Some(match event {
            Event::Missed => chain.missed,
            Event::Overlap(count) => self.machine.formulas.at_least_two(chain.holds.get(..count)?),
            Event::Taken(arm) => *chain.taken.get(arm)?,
        })
    }

    fn check(&mut self, goal: Formula) -> Answer {
        let facts = self.machine.formulas.all(self.machine.premises.facts.iter().copied());
        self.prover.check(&self.machine.formulas, &[facts, goal])
    }

    pub fn is_impossible(&mut self, goal: Formula) -> bool {
        self.is_impossible_within(goal, MAX_UNFOLDINGS)
    }

    /// For a goal that is likely possible, on which each further level of unfolding would be wasted.
    pub fn is_plainly_impossible(&mut self, goal: Formula) -> bool {
        self.is_impossible_within(goal, 1)
    }

    fn is_impossible_within(&mut self, goal: Formula, unfoldings: usize) -> bool {
        // A run that gave up has cut its paths short.
        while !self.has_given_up() {
            if goal == FALSE || matches!(self.check(goal), Answer::Unsatisfiable) {
                return true;
            }
            if self.unfoldings >= unfoldings {
                break;
            }
            let facts = self.machine.premises.facts.len();
            let budget = self.machine.budget;
            if !self.machine.unfold() {
                // What was known before an unfolding that gave up still holds, and serves the other questions.
                self.machine.premises.facts.truncate(facts);
                self.machine.budget = budget;
                self.unfoldings = MAX_UNFOLDINGS;
                break;
            }
            self.unfoldings += 1;
        }
        false
    }

    fn example(&mut self, goal: Formula) -> Option<Model> {
        match (goal != FALSE && !self.has_given_up()).then(|| self.check(goal))? {
            Answer::Satisfiable(model) => Some(model),
            _ => None,
        }
    }

    /// Arguments for which the goal holds, from a run that refutes.
    pub fn witness(&mut self, goal: Formula) -> Option<Witness> {
        self.example(goal).map(|model| self.machine.witness(&model, None))
    }

    /// The same for the goal of an event in a chain.
    pub fn chain_witness(&mut self, goal: Formula, chain: ExprId, event: Event) -> Option<Witness> {
        let model = self.example(goal)?;
        let chain = self.machine.goals.chain(chain)?;
        let witness = self.machine.witness(&model, chain.subject);
        Some(match event {
            Event::Overlap(_) => witness.of_overlap(self.machine.formulas.evaluate(&chain.holds, &model)),
            _ => witness,
        })
    }

    /// Why a check is not proved. If unknown values are to blame, it names the newest, and prefers one that the contract reads.
    pub fn reason(&mut self, contract: ContractId, node: ExprId) -> Reason {
        let Machine { goals, formulas, values, .. } = &mut self.machine;
        let own = || goals.obligations_at(contract, node);
        let causes = |formula: Formula| {
            formulas.variables(&[formula]).into_iter().rev().filter_map(|variable| values.cause_of(variable))
        };
        let mut in_contract = Vec::from_iter(own().flat_map(|own| causes(own.holds)));
        in_contract.sort_by_key(|cause| matches!(cause, Cause::Contract(..)));
        let cause = in_contract.into_iter().chain(own().flat_map(|own| causes(own.violation))).next();
        let met = Vec::from_iter(own().map(|own| formulas.all([own.entered, own.holds])));
        let met = formulas.any(met);
        let file = self.machine.frame.file;
        let function = self.machine.program.function(self.machine.stack.tested);
        let gives_value =
            |part| matches!(file.view(part), (Kind::Return, &[value]) if file.present(value).is_some());
        let is_idle_end =
            node == function.body && function.returns_value && file.descendants(node).any(gives_value);
        match (cause, self.machine.premises.withheld.first().copied()) {
            _ if self.has_given_up() => Reason::TooLarge,
            _ if self.is_guess(contract, node) => Reason::Namesake,
            _ if is_idle_end => Reason::MayEnd,
            _ if self.is_plainly_impossible(met) => Reason::FalseIfReached,
            (Some(Cause::Code(node)), _) => Reason::Code(file.span(node)),
            (_, Some(other)) => Reason::Withheld(other),
            (Some(Cause::Contract(id, part)), _) => Reason::Contract(id, part),
            (Some(Cause::Mutable), _) => Reason::Mutable,
            (Some(Cause::Untyped), _) => Reason::Untyped,
            (None, None) => Reason::Undecided,
        }
    }
}
