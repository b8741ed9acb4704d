//! Gives a verdict on each place at which a contract must hold.
//!
//! Each function is checked on its own, with all contracts taken to be true, its own too. Once one is refuted, the proofs
//! that used it are made again without it. A proof that needs a contract which is neither proved nor refuted says so.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::applications::Behaviours;
use super::declared::{ContractId, ContractKind, Contracts};
use super::gaps::gaps;
use super::machine::{FULL_BUDGET, Machine, Mode, SMALL_BUDGET, Setting};
use super::namesakes::{Namesakes, Subject};
use super::outcome::{Check, Reason};
use super::program::{FunctionId, Place};
use super::question::{MAX_DEPTH, Run};
use super::values::Cause;
use crate::analysis::matches::formula::{FALSE, Formula};
use crate::analysis::matches::smt::External;
use crate::analysis::matches::verdict::Verdict;
use crate::ir::ExprId;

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

/// By contract and node, when the contract fails there.
fn violations(machine: &mut Machine) -> BTreeMap<(ContractId, ExprId), Formula> {
    let mut all = BTreeMap::new();
    for obligation in &machine.obligations {
        let known = all.entry((obligation.contract, obligation.node)).or_insert(FALSE);
        *known = machine.formulas.any([*known, obligation.violation]);
    }
    all
}

/// What kept a check from being proved. The latest unknown value in the contract is a better guess than one on the way to it.
fn reason(machine: &Machine, contract: ContractId, node: ExprId) -> Reason {
    let own =
        Vec::from_iter(machine.obligations.iter().filter(|own| (own.contract, own.node) == (contract, node)));
    let formulas = own.iter().map(|own| own.holds).chain(own.iter().map(|own| own.violation));
    let mut variables = formulas.flat_map(|formula| machine.formulas.variables(&[formula]).into_iter().rev());
    match variables.find_map(|variable| machine.values.cause_of(variable)) {
        _ if own.iter().any(|own| own.is_guess) => Reason::Namesake,
        Some(Cause::Code(node)) => Reason::Code(machine.frame.file.span(node)),
        Some(Cause::Contract) => Reason::Contract,
        Some(Cause::Untyped) => Reason::Untyped,
        None => Reason::Undecided,
    }
}

impl<'a> Checked<'a> {
    pub fn new(contracts: &'a Contracts<'a>, external: Option<&'a External>) -> Self {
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
        let gaps = gaps(contracts);
        gaps.iter()
            .filter(|gap| gap.reason == Some(Reason::Changed))
            .for_each(|gap| this.usable[gap.contract] = false);
        let mut waiting = Vec::from_iter(program.function_ids().filter(|&id| this.may_have_checks(id)));
        while !waiting.is_empty() {
            let checks: Vec<Check> = waiting.par_iter().flat_map_iter(|&id| this.check(id)).collect();
            this.checks.retain(|check| {
                check.verdict == Verdict::Refuted
                    || check.function.is_none_or(|id| waiting.binary_search(&id).is_err())
            });
            this.checks.extend(checks);
            // What a function requires stays the premise of its own checks, whatever its callers do.
            let refuted = this
                .checks
                .iter()
                .filter(|check| check.verdict == Verdict::Refuted)
                .map(|check| check.contract);
            let fallen = BTreeSet::from_iter(refuted.filter(|&contract| {
                std::mem::take(&mut this.usable[contract])
                    && contracts.all[contract].kind != ContractKind::Requires
            }));
            let affected = this.checks.iter().filter(|check| !check.used.is_disjoint(&fallen));
            waiting = Vec::from_iter(BTreeSet::from_iter(affected.filter_map(|check| check.function)));
        }
        this.checks.extend(gaps);
        this.settle_assumptions();
        this.checks.sort_by_key(|check| (check.place, check.contract));
        this
    }

    pub(super) fn run<'r>(
        &'r self,
        id: FunctionId,
        mode: Mode,
        usable: &'r [bool],
        trusts: impl Fn(ContractId) -> bool,
    ) -> Run<'r> {
        let budget = if self.is_near_comment(id) { FULL_BUDGET } else { SMALL_BUDGET };
        Run::new(
            Machine::run(
                Setting { contracts: self.contracts, behaviours: &self.behaviours, usable, budget },
                id,
                mode,
                trusts,
            ),
            self.external,
        )
    }

    /// The refinements that cannot be unfolded, each by the place of its comment.
    pub fn impure_refinements(&self) -> Vec<Place> {
        let setting = Setting {
            contracts: self.contracts,
            behaviours: &self.behaviours,
            usable: &self.usable,
            budget: SMALL_BUDGET,
        };
        self.contracts
            .refinements
            .iter()
            .filter(|(id, _)| setting.behaviour(**id).has_effects)
            .map(|(_, &place)| place)
            .collect()
    }

    fn may_have_checks(&self, id: FunctionId) -> bool {
        let mut own = self.contracts.of(Subject::Function(id), ContractKind::Ensures);
        own.next().is_some() || self.is_near_comment(id)
    }

    fn is_near_comment(&self, id: FunctionId) -> bool {
        self.contracts.commented.in_function(id).next().is_some()
    }

    fn check(&self, id: FunctionId) -> Vec<Check> {
        let (file, function) = (self.contracts.program.file(id.0), self.contracts.program.function(id));
        let mut proof = self.run(id, Mode::Prove, &self.usable, |_| true);
        let mut checks = Vec::new();
        for ((contract, node), violation) in violations(&mut proof.machine) {
            let is_refuted = |check: &Check| {
                check.verdict == Verdict::Refuted
                    && (check.function, check.contract, check.node) == (Some(id), contract, Some(node))
            };
            let (is_proved, is_at_end) = (proof.is_impossible(violation), node == function.body);
            // Control can reach the end of most bodies only on paper.
            if self.checks.iter().any(is_refuted)
                || (is_at_end && is_proved && function.returns_value && !checks.is_empty())
            {
                continue;
            }
            let offset = if is_at_end { function.span.end.saturating_sub(1) } else { file.span(node).start };
            let check = Check {
                node: Some(node),
                function: Some(id),
                is_at_end,
                ..Check::unknown(contract, (id.0, offset), Reason::Undecided)
            };
            checks.push(match is_proved {
                true => Check { verdict: Verdict::Proved, reason: None, ..check },
                false => Check { reason: Some(reason(&proof.machine, contract, node)), ..check },
            });
        }
        if proof.machine.has_given_up() {
            checks.extend(self.unfinished(id));
        }
        checks.iter_mut().for_each(|check| check.used.clone_from(&proof.machine.used));
        // One fault in a recursive function shows at all its returns. It is reported where the proof failed first.
        let is_open = |check: &Check| {
            check.verdict == Verdict::Unknown
                && (self.usable[check.contract]
                    || self.contracts.all[check.contract].subject != Subject::Function(id))
        };
        for depth in 1..=MAX_DEPTH {
            if !checks.iter().any(is_open) {
                break;
            }
            let mut run = self.run(id, Mode::Refute { depth }, &self.usable, |_| true);
            let violations = violations(&mut run.machine);
            for check in checks.iter_mut().filter(|check| is_open(check)) {
                if let Some(model) =
                    check.node.and_then(|node| run.example(*violations.get(&(check.contract, node))?))
                {
                    (check.verdict, check.reason) = (Verdict::Refuted, None);
                    check.witness = Some(run.machine.witness(&model, None));
                }
            }
            if run.machine.has_given_up() || !run.machine.was_cut {
                break;
            }
        }
        checks
    }

    /// A run that gave up has not come to all its checks, so nothing that it may concern counts as proved.
    fn unfinished(&self, id: FunctionId) -> Vec<Check> {
        let (contracts, place) = (self.contracts, (id.0, self.contracts.program.function(id).keyword));
        let demands = contracts.commented.in_function(id).flat_map(|subject| contracts.demands(subject));
        let concerned =
            BTreeSet::from_iter(demands.chain(contracts.of(Subject::Function(id), ContractKind::Ensures)));
        let check =
            |contract| Check { function: Some(id), ..Check::unknown(contract, place, Reason::TooLarge) };
        concerned.into_iter().map(check).collect()
    }

    /// A contract is proved if all its checks are, from contracts that are.
    fn settle_assumptions(&mut self) {
        self.proved.clone_from(&self.usable);
        self.checks
            .iter()
            .filter(|check| check.verdict != Verdict::Proved)
            .for_each(|check| self.proved[check.contract] = false);
        loop {
            // An `ensures` speaks only of the calls that meet the requirements. Other contracts speak of all.
            let is_premise = |check: &Check, used: ContractId| {
                let kind = |id: ContractId| self.contracts.all[id].kind;
                kind(used) == ContractKind::Requires
                    && (used == check.contract || kind(check.contract) == ContractKind::Ensures)
            };
            let doubted = |check: &Check| {
                BTreeSet::from_iter(
                    check.used.iter().copied().filter(|&used| !self.proved[used] && !is_premise(check, used)),
                )
            };
            let rests_on = |check: &Check| {
                let (id, node) = check
                    .function
                    .zip(check.node)
                    .filter(|_| check.verdict == Verdict::Proved && !doubted(check).is_empty())?;
                let mut proof = self
                    .run(id, Mode::Prove, &self.proved, |used| self.proved[used] || is_premise(check, used));
                let violation = violations(&mut proof.machine).get(&(check.contract, node)).copied();
                (!violation.is_some_and(|violation| proof.is_impossible(violation))).then(|| doubted(check))
            };
            let assumptions: Vec<_> = self.checks.par_iter().map(rests_on).collect();
            let mut has_changed = false;
            for (check, assumes) in self.checks.iter_mut().zip(assumptions) {
                check.assumes = assumes.unwrap_or_default();
                has_changed |= !check.assumes.is_empty() && std::mem::take(&mut self.proved[check.contract]);
            }
            if !has_changed {
                return;
            }
        }
    }
}
