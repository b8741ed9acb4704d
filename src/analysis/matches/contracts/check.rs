//! Gives a verdict on each place at which a contract must hold.
//!
//! Each function is checked on its own, with all contracts taken to be true, its own too. Once one is refuted, the proofs
//! that used it are made again without it. A proof that needs a contract which is neither proved nor refuted says so.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::applications::Behaviours;
use super::changes::Place;
use super::declared::{Condition, Contract, ContractId, ContractKind, Contracts, Subject};
use super::machine::{FULL_BUDGET, Machine, Mode, SMALL_BUDGET, Setting};
use super::program::FunctionId;
use super::question::{MAX_DEPTH, Run};
use crate::analysis::matches::catalog::DeclaredId;
use crate::analysis::matches::formula::{FALSE, Formula};
use crate::analysis::matches::smt::External;
use crate::analysis::matches::types::Type;
use crate::analysis::matches::verdict::Verdict;
use crate::analysis::matches::witness::Witness;
use crate::ir::{Construction, ExprId, Kind};

/// One contract at one call, return or construction.
pub struct Check {
    pub contract: ContractId,
    pub place: Place,
    /// `None` if the place is in no function.
    pub function: Option<FunctionId>,
    pub verdict: Verdict,
    pub witness: Option<Witness>,
    /// Why nothing can be said, if that is for more than want of a proof.
    pub reason: Option<&'static str>,
    /// The unproved contracts that its proof rests on.
    pub assumes: BTreeSet<ContractId>,
    /// All that its function's run took to be true.
    used: BTreeSet<ContractId>,
    node: Option<ExprId>,
}

/// A project's contracts, with what became of each.
pub struct Checked<'a> {
    pub contracts: &'a Contracts<'a>,
    pub checks: Vec<Check>,
    pub(super) external: Option<&'a External>,
    pub(super) behaviours: Behaviours,
    /// For each contract, that it is not refuted, and that it is proved.
    pub(super) usable: Vec<bool>,
    pub(super) proved: Vec<bool>,
    /// The names of the functions and types that have contracts.
    pub(super) names: FxHashSet<&'a str>,
    /// Those among them whose contracts are comments.
    commented: FxHashSet<&'a str>,
    /// The names of the fields of the types that have invariants.
    pub(super) fields: FxHashSet<&'a str>,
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

impl<'a> Checked<'a> {
    pub fn new(contracts: &'a Contracts<'a>, external: Option<&'a External>) -> Self {
        let program = contracts.program;
        let names_of = |contract: &Contract| match contract.subject {
            Subject::Function(id) => {
                [program.name(id)].into_iter().chain(owner_name(contracts, id)).collect()
            }
            Subject::Type(id) => Vec::from_iter(
                [&id].into_iter().chain(program.subclasses(id)).map(|&class| program.type_name(class)),
            ),
        };
        let fields = contracts.all.iter().flat_map(|contract| match contract.subject {
            Subject::Function(_) => Vec::new(),
            Subject::Type(id) => program.fields(id, 0),
        });
        let fields = fields.map(|(name, _)| name).collect();
        let all = vec![true; contracts.all.len()];
        let mut this = Self {
            contracts,
            checks: Vec::new(),
            external,
            behaviours: Behaviours::default(),
            usable: all.clone(),
            proved: all,
            names: contracts.all.iter().flat_map(names_of).collect(),
            commented: contracts
                .all
                .iter()
                .filter(|contract| !contract.is_implicit())
                .flat_map(names_of)
                .collect(),
            fields,
        };
        let gaps = this.gaps();
        gaps.iter()
            .filter(|gap| gap.reason == Some(CHANGED))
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
        trusts_requires: impl Fn(ContractId) -> bool,
    ) -> Run<'r> {
        let budget = if self.is_near_comment(id) { FULL_BUDGET } else { SMALL_BUDGET };
        Run::new(
            Machine::run(
                Setting { contracts: self.contracts, behaviours: &self.behaviours, usable, budget },
                id,
                mode,
                trusts_requires,
            ),
            self.external,
        )
    }

    /// All the names that a function may know a contract's subject by.
    pub(super) fn words(&self, id: FunctionId) -> impl Iterator<Item = &'a str> {
        let program = self.contracts.program;
        let text = program.function(id).span.of(&program.files[id.0].input.text);
        let written = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        written.chain(owner_name(self.contracts, id)).chain(program.mentions(id))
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
        !self.commented.is_empty() && self.words(id).any(|word| self.commented.contains(word))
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
            let verdict = if proof.is_impossible(violation) { Verdict::Proved } else { Verdict::Unknown };
            // Control can reach the end of most bodies only on paper.
            let offset = if node == function.body {
                function.span.end.saturating_sub(1)
            } else {
                file.span(node).start
            };
            if !self.checks.iter().any(is_refuted)
                && (node != function.body
                    || verdict != Verdict::Proved
                    || !function.returns_value
                    || checks.is_empty())
            {
                checks.push(Check {
                    node: Some(node),
                    function: Some(id),
                    ..Check::new(contract, (id.0, offset), verdict)
                });
            }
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
                    (check.verdict, check.witness) =
                        (Verdict::Refuted, Some(run.machine.witness(&model, None)));
                }
            }
            if run.machine.has_given_up() {
                break;
            }
        }
        checks
    }

    /// A run that gave up has not come to all its checks, so nothing that it may concern counts as proved.
    fn unfinished(&self, id: FunctionId) -> Vec<Check> {
        let (program, mentioned) =
            (self.contracts.program, FxHashSet::from_iter(self.contracts.program.mentions(id)));
        let concerned = self.contracts.all.iter().enumerate().filter(|(_, contract)| {
            match (contract.kind, contract.subject, &contract.condition) {
                (_, _, Condition::Constructed(_)) => false,
                (ContractKind::Ensures, subject, _) => subject == Subject::Function(id),
                (_, Subject::Function(callee), _) => mentioned.contains(program.name(callee)),
                (_, Subject::Type(class), _) => {
                    mentioned.contains(program.type_name(class)) || program.owner(id) == Type::Declared(class)
                }
            }
        });
        let place = (id.0, program.function(id).keyword);
        concerned
            .map(|(contract, _)| Check {
                function: Some(id),
                reason: Some("the function is too large"),
                ..Check::new(contract, place, Verdict::Unknown)
            })
            .collect()
    }

    /// The places at which an invariant may break although no value is written out there.
    fn gaps(&self) -> Vec<Check> {
        let (contracts, mut gaps) = (self.contracts, Vec::new());
        for (id, contract) in contracts.all.iter().enumerate() {
            let (Subject::Type(class), Condition::Written(file, value)) =
                (contract.subject, &contract.condition)
            else {
                continue;
            };
            let program = contracts.program;
            let mut fields = Vec::from_iter(file.descendants(*value).filter_map(|node| {
                if let Kind::Field(name) = file.kind(node) { Some(file.names.text(name)) } else { None }
            }));
            let uses = file.descendants(*value).filter(|&node| matches!(file.kind(node), Kind::Var(symbol) if file.symbol_name(symbol) == file.semantics.names.receiver));
            let reads = file.descendants(*value).filter(|&node| matches!(file.view(node), (Kind::Field(_), &[object]) if matches!(file.kind(object), Kind::Var(_))));
            // A function that is given the whole value may read any field.
            if uses.count() > reads.count() {
                let variants = 0..program.declaration(class).variants.len();
                fields.extend(
                    variants.flat_map(|variant| program.fields(class, variant)).map(|(name, _)| name),
                );
            }
            let changed = fields
                .iter()
                .find_map(|field| contracts.change_of(class, field))
                .map(|place| (place, CHANGED));
            let places = changed.into_iter().chain(
                self.hidden_constructions(class, &fields)
                    .into_iter()
                    .map(|place| (place, "a value may be made here in a way that is not followed")),
            );
            gaps.extend(places.map(|(place, reason)| Check {
                reason: Some(reason),
                ..Check::new(id, place, Verdict::Unknown)
            }));
        }
        gaps
    }

    /// Where a type is passed as a function, a copy gets other fields, or generated code makes values.
    fn hidden_constructions(&self, class: DeclaredId, fields: &[&str]) -> Vec<Place> {
        let (program, declaration) = (self.contracts.program, self.contracts.program.declaration(class));
        let mut places = Vec::from_iter(
            (declaration.construction == Construction::AlsoGenerated)
                .then_some((class.0, declaration.offset)),
        );
        for id in program
            .function_ids()
            .filter(|id| program.files[id.0].input.language == program.files[class.0].input.language)
        {
            let (file, library) = (program.file(id.0), &program.file(id.0).semantics.library);
            let is_class = |node: ExprId| {
                let path = file
                    .free_name(node)
                    .filter(|path| file.semantics.names.last_part(path) == program.type_name(class));
                path.is_some_and(|path| program.resolver(id.0).named(id.0, path) == Type::Declared(class))
            };
            for node in file.descendants(program.function(id).body) {
                let (callee, arguments) = match file.view(node) {
                    (Kind::Call, &[callee, ref arguments @ ..]) => (file.free_name(callee), arguments),
                    (Kind::Method(name), [_, arguments @ ..]) => (Some(file.names.text(name)), arguments),
                    _ => continue,
                };
                let sets_field = |&argument: &ExprId| matches!(file.kind(argument), Kind::Keyword(name) if fields.contains(&file.names.text(name)));
                let is_copy = callee.is_some_and(|callee| library.copying_with_changes.contains(&callee))
                    && arguments.iter().any(sets_field);
                let is_passed = !callee.is_some_and(|callee| file.semantics.is_instance_test(callee))
                    && arguments.iter().any(|&argument| is_class(argument));
                places.extend((is_copy || is_passed).then_some((id.0, file.span(node).start)));
            }
        }
        places
    }

    /// A contract is proved if all its checks are, from contracts that are.
    fn settle_assumptions(&mut self) {
        self.proved.clone_from(&self.usable);
        self.checks
            .iter()
            .filter(|check| check.verdict != Verdict::Proved)
            .for_each(|check| self.proved[check.contract] = false);
        loop {
            let doubted = |check: &Check| {
                BTreeSet::from_iter(check.used.iter().copied().filter(|&used| {
                    !self.proved[used] && self.contracts.all[used].kind != ContractKind::Requires
                }))
            };
            let rests_on = |check: &Check| {
                let (id, node) = check
                    .function
                    .zip(check.node)
                    .filter(|_| check.verdict == Verdict::Proved && !doubted(check).is_empty())?;
                let mut proof = self.run(id, Mode::Prove, &self.proved, |_| true);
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

const CHANGED: &str = "a field that it names may change here, so it is not used";

fn owner_name<'a>(contracts: &Contracts<'a>, id: FunctionId) -> Option<&'a str> {
    contracts.program.function(id).owner.map(|owner| contracts.program.file(id.0).names.text(owner))
}

impl Check {
    fn new(contract: ContractId, place: Place, verdict: Verdict) -> Self {
        let (assumes, used) = Default::default();
        Self {
            contract,
            place,
            function: None,
            verdict,
            witness: None,
            reason: None,
            assumes,
            used,
            node: None,
        }
    }
}
