//! Asks the provers about the formulas of one run of a function.

use super::machine::{FULL_BUDGET, Machine, Mode};
use crate::prove::formula::{FALSE, Formula, Model};
use crate::prove::prover::{Answer, Prover, STEPS};
use crate::prove::smt::External;

/// How many levels of recursive predicates a proof may unfold.
const MAX_UNFOLDINGS: usize = 4;
/// How deep the values of a witness may be.
pub const MAX_DEPTH: usize = 5;

pub struct Run<'a> {
    pub machine: Machine<'a>,
    prover: Prover,
    external: Option<&'a External>,
    unfoldings: usize,
}

impl<'a> Run<'a> {
    pub fn new(mut machine: Machine<'a>, external: Option<&'a External>) -> Self {
        // A witness meets all its invariants, and it is finite.
        while machine.mode != Mode::Prove && machine.unfold() {}
        let limit = STEPS * machine.shared.budget as u64 / FULL_BUDGET as u64;
        Self { machine, prover: Prover::new(limit).with_elimination(), external, unfoldings: 0 }
    }

    fn check(&mut self, goal: Formula) -> Answer {
        let Machine { formulas, facts, .. } = &mut self.machine;
        let assumed = [formulas.all(facts.iter().copied()), goal];
        match self.prover.check(formulas, &assumed) {
            Answer::Unknown if let Some(external) = self.external => external.check(formulas, &assumed),
            answer => answer,
        }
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
        while !self.machine.has_given_up() {
            if goal == FALSE || matches!(self.check(goal), Answer::Unsatisfiable) {
                return true;
            }
            if self.unfoldings >= unfoldings {
                break;
            }
            let (facts, steps) = (self.machine.facts.len(), self.machine.steps);
            if !self.machine.unfold() {
                // What was known before an unfolding that gave up still holds, and serves the other questions.
                self.machine.facts.truncate(facts);
                (self.machine.steps, self.unfoldings) = (steps, MAX_UNFOLDINGS);
                break;
            }
            self.unfoldings += 1;
        }
        false
    }

    /// Values for which the goal holds, from a run that refutes.
    pub fn example(&mut self, goal: Formula) -> Option<Model> {
        match (goal != FALSE && !self.machine.has_given_up()).then(|| self.check(goal))? {
            Answer::Satisfiable(model) => Some(model),
            _ => None,
        }
    }
}
