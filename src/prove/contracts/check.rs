//! Gives a verdict on each place at which a contract must hold.
//!
//! Each function is checked on its own, with all contracts taken to be true, its own too. Once one is refuted, the proofs
//! that used it are made again without it. A proof that needs a contract which is neither proved nor refuted says so.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::declared::{ContractKind, Contracts};
use super::gaps::gaps;
use super::machine::{Behaviours, FULL_BUDGET, MAX_DEPTH, Mode, Run, SMALL_BUDGET, Shared};
use super::namesakes::Namesakes;
use super::outcome::{Check, Outcome, Reason};
use super::program::{ContractId, FileOffset, FunctionId, Subject};
use crate::ir::{Function, Span};
use crate::prove::solver::External;
use crate::prove::verdicts::Verdict;

/// A project's contracts, with what became of each.
pub struct Checked<'a> {
    pub contracts: &'a Contracts<'a>,
    pub checks: Vec<Check>,
    pub(super) external: Option<&'a External>,
    pub(super) behaviours: Behaviours,
    /// For each contract, that it is not refuted, and that it is proved.
    pub(super) usable: Vec<bool>,
    pub(super) proved: Vec<bool>,
    /// Of the subjects of all contracts.
    pub(super) subjects: Namesakes<'a>,
}

/// Those of the `doubted` contracts that a proof needs. `is_proved` says whether it goes through with just some of them.
pub fn needed(
    mut doubted: BTreeSet<ContractId>,
    mut is_proved: impl FnMut(&BTreeSet<ContractId>) -> bool,
) -> BTreeSet<ContractId> {
    if doubted.is_empty() || is_proved(&BTreeSet::new()) {
        return BTreeSet::new();
    }
    for contract in doubted.clone() {
        if doubted.len() > 1 && doubted.remove(&contract) && !is_proved(&doubted) {
            doubted.insert(contract);
        }
    }
    doubted
}

impl<'a> Checked<'a> {
    /// What a function does that is not `wanted` counts neither for a contract nor against it.
    pub fn new(
        contracts: &'a Contracts<'a>,
        external: Option<&'a External>,
        is_wanted: &dyn Fn(&Function) -> bool,
    ) -> Self {
        let program = contracts.program;
        let all = vec![true; contracts.all.len()];
        let mut this = Self {
            contracts,
            checks: Vec::new(),
            external,
            behaviours: Behaviours::default(),
            usable: all.clone(),
            proved: all,
            subjects: Namesakes::new(program, contracts.all.iter().map(|contract| contract.subject)),
        };
        let mut gaps = gaps(contracts);
        gaps.retain(|gap| {
            let around =
                program.file(gap.place.0).function_around(Span { start: gap.place.1, end: gap.place.1 });
            !matches!(gap.outcome, Outcome::Unknown(Reason::Hidden)) || around.is_none_or(is_wanted)
        });
        for gap in gaps.iter().filter(|gap| matches!(gap.outcome, Outcome::Unknown(Reason::Changed))) {
            this.usable[gap.contract] = false;
        }
        let wanted =
            program.function_ids().filter(|&id| is_wanted(program.function(id)) && this.may_have_checks(id));
        this.check_until_stable(wanted.collect());
        this.checks.extend(gaps);
        this.settle_assumptions();
        this.drop_idle_checks();
        this.checks.sort_by_key(|check| (check.place, check.contract));
        this
    }

    fn check_until_stable(&mut self, mut waiting: Vec<FunctionId>) {
        while !waiting.is_empty() {
            let checks: Vec<Check> =
                waiting.par_iter().flat_map_iter(|&id| self.refute(id, self.prove(id))).collect();
            self.checks.retain(|check| {
                check.verdict() == Verdict::Refuted
                    || check.function.is_none_or(|id| waiting.binary_search(&id).is_err())
            });
            self.checks.extend(checks);
            let mut fallen = BTreeSet::new();
            for check in self.checks.iter().filter(|check| check.verdict() == Verdict::Refuted) {
                // What a function requires stays the premise of its own checks, whatever its callers do.
                let is_premise = self.contracts.all[check.contract].kind == ContractKind::Requires;
                if self.usable[check.contract] && !is_premise {
                    fallen.insert(check.contract);
                }
                self.usable[check.contract] = false;
            }
            let affected = self.checks.iter().filter(|check| !check.used.is_disjoint(&fallen));
            waiting = Vec::from_iter(BTreeSet::from_iter(affected.filter_map(|check| check.function)));
        }
    }

    fn shared<'r>(&'r self, usable: &'r [bool], budget: usize) -> Shared<'r> {
        Shared { contracts: self.contracts, behaviours: &self.behaviours, usable, budget }
    }

    pub(super) fn run<'r>(
        &'r self,
        id: FunctionId,
        mode: Mode,
        usable: &'r [bool],
        trusts: impl Fn(ContractId) -> bool,
    ) -> Run<'r> {
        let budget = if self.names_a_commented_subject(id) { FULL_BUDGET } else { SMALL_BUDGET };
        Run::new(self.shared(usable, budget), id, mode, trusts, self.external)
    }

    /// The refinements that cannot be unfolded, each by the place of its comment.
    pub fn impure_refinements(&self) -> Vec<FileOffset> {
        let (shared, all) = (self.shared(&self.usable, SMALL_BUDGET), self.contracts.refinements.iter());
        all.filter(|(id, _)| shared.behaviour(**id).has_effects).map(|(_, &place)| place).collect()
    }

    fn may_have_checks(&self, id: FunctionId) -> bool {
        let mut own = self.contracts.of(Subject::Function(id), ContractKind::Ensures);
        own.next().is_some() || self.names_a_commented_subject(id)
    }

    fn names_a_commented_subject(&self, id: FunctionId) -> bool {
        !self.contracts.commented.in_function(id).is_empty()
    }

    /// The checks of a function, but for those that are refuted already. Each is proved or unknown.
    fn prove(&self, id: FunctionId) -> Vec<Check> {
        let (file, function) = (self.contracts.program.file(id.0), self.contracts.program.function(id));
        let (mut proof, mut checks) = (self.run(id, Mode::Prove, &self.usable, |_| true), Vec::new());
        for ((contract, node), violation) in proof.violations() {
            let is_same = |check: &Check| {
                (check.function, check.contract, check.node) == (Some(id), contract, Some(node))
            };
            if self.checks.iter().any(|check| is_same(check) && check.verdict() == Verdict::Refuted) {
                continue;
            }
            let outcome = match proof.is_impossible(violation) {
                true => Outcome::Proved(BTreeSet::new()),
                false => Outcome::Unknown(proof.reason(contract, node)),
            };
            let is_at_end = node == function.body;
            let place =
                (id.0, if is_at_end { function.span.end.saturating_sub(1) } else { file.span(node).start });
            checks.push(Check {
                contract,
                place,
                function: Some(id),
                is_at_end,
                outcome,
                is_guess: proof.is_guess(contract, node),
                used: BTreeSet::new(),
                node: Some(node),
            });
        }
        if proof.has_given_up() {
            checks.extend(self.unfinished(id));
        }
        checks.iter_mut().for_each(|check| check.used.clone_from(proof.used()));
        checks
    }

    /// Looks for a witness against each unknown check, on ever deeper values.
    fn refute(&self, id: FunctionId, mut checks: Vec<Check>) -> Vec<Check> {
        // One fault in a recursive function shows at all its returns. It is reported where the proof failed first.
        let is_open = |check: &Check| {
            check.verdict() == Verdict::Unknown
                && (self.usable[check.contract]
                    || self.contracts.all[check.contract].subject != Subject::Function(id))
        };
        for depth in 1..=MAX_DEPTH {
            if !checks.iter().any(is_open) {
                break;
            }
            let mut run = self.run(id, Mode::Refute { depth }, &self.usable, |_| true);
            let violations = run.violations();
            for check in checks.iter_mut().filter(|check| is_open(check)) {
                let violation = check.node.and_then(|node| violations.get(&(check.contract, node)));
                if let Some(witness) = violation.and_then(|&violation| run.witness(violation)) {
                    check.outcome = Outcome::Refuted(witness);
                }
            }
            if !run.allows_deeper_run() {
                break;
            }
        }
        checks
    }

    /// A run that gave up has not come to all its checks, so nothing that it may concern counts as proved.
    fn unfinished(&self, id: FunctionId) -> Vec<Check> {
        let (contracts, place) = (self.contracts, (id.0, self.contracts.program.function(id).keyword));
        let demands =
            contracts.commented.in_function(id).into_iter().flat_map(|subject| contracts.demands(subject));
        let concerned =
            BTreeSet::from_iter(demands.chain(contracts.of(Subject::Function(id), ContractKind::Ensures)));
        let check =
            |contract| Check { function: Some(id), ..Check::unknown(contract, place, Reason::TooLarge) };
        concerned.into_iter().map(check).collect()
    }

    /// A contract is proved if all its checks are, from contracts that are.
    fn settle_assumptions(&mut self) {
        self.proved.clone_from(&self.usable);
        let unproved =
            self.checks.iter().filter(|check| !check.is_proved_outright()).map(|check| check.contract);
        let mut fallen = BTreeSet::from_iter(unproved);
        while !fallen.is_empty() {
            fallen.iter().for_each(|&contract| self.proved[contract] = false);
            let affected =
                self.checks.par_iter().enumerate().filter(|(_, check)| !check.used.is_disjoint(&fallen));
            let assumptions: Vec<_> =
                affected.map(|(position, check)| (position, self.rests_on(check))).collect();
            fallen.clear();
            for (position, needed) in assumptions {
                let check = &mut self.checks[position];
                fallen.extend((!needed.is_empty() && self.proved[check.contract]).then_some(check.contract));
                if let Outcome::Proved(assumes) = &mut check.outcome {
                    *assumes = needed;
                }
            }
        }
    }

    /// The unproved contracts that a check's run used, if it cannot be proved without them.
    fn rests_on(&self, check: &Check) -> BTreeSet<ContractId> {
        // An `ensures` speaks only of the calls that meet the requirements. Other contracts speak of all.
        let kind = |id: ContractId| self.contracts.all[id].kind;
        let is_trusted = |used: ContractId| {
            self.proved[used]
                || (kind(used) == ContractKind::Requires
                    && (used == check.contract || kind(check.contract) == ContractKind::Ensures))
        };
        let doubted = BTreeSet::from_iter(check.used.iter().copied().filter(|&used| !is_trusted(used)));
        let (Some(id), Some(node), Verdict::Proved) = (check.function, check.node, check.verdict()) else {
            return BTreeSet::new();
        };
        needed(doubted, |also| {
            let each = self.proved.iter().enumerate();
            let usable =
                Vec::from_iter(each.map(|(contract, &is_proved)| is_proved || also.contains(&contract)));
            let mut proof =
                self.run(id, Mode::Prove, &usable, |used| is_trusted(used) || also.contains(&used));
            let violation = proof.violations().get(&(check.contract, node)).copied();
            violation.is_some_and(|violation| proof.is_impossible(violation))
        })
    }

    /// The functions whose requirements no arguments meet, each by the place of the first.
    pub fn contradictions(&self) -> Vec<FileOffset> {
        let first = |id| self.contracts.of(Subject::Function(id), ContractKind::Requires).next();
        let all = self.contracts.program.function_ids().filter_map(|id| Some((id, first(id)?)));
        let is_impossible = |&(id, _): &(FunctionId, ContractId)| {
            self.run(id, Mode::Prove, &self.proved, |_| true).is_contradictory()
        };
        all.filter(is_impossible).map(|(_, contract)| self.contracts.all[contract].place).collect()
    }

    /// Drops the proved checks that tell nothing: at the end of a body that also has a `return`, and at a call matched only by name.
    fn drop_idle_checks(&mut self) {
        let elsewhere =
            self.checks.iter().filter(|check| !check.is_at_end).map(|check| (check.function, check.contract));
        let (elsewhere, program) = (BTreeSet::from_iter(elsewhere), self.contracts.program);
        self.checks.retain(|check| {
            let is_unreached = check.is_at_end
                && check.function.is_some_and(|id| program.function(id).returns_value)
                && elsewhere.contains(&(check.function, check.contract));
            !(check.is_proved_outright() && (is_unreached || check.is_guess))
        });
    }
}
