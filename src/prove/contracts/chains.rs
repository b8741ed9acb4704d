//! Decides a function's chains again, with its contracts, those of what it uses, and the predicates of other files.

use std::collections::BTreeSet;

use super::check::{Checked, needed};
use super::declared::ContractKind;
use super::machine::{MAX_DEPTH, Mode, Run};
use super::program::{ContractId, FunctionId, Subject};
use crate::ir::{ExprId, Kind};
use crate::prove::translation::{arms_of, tests_of};
use crate::prove::verdicts::{Arm, Chain, Event, Evidence, Finding, Witness, decide};

/// The depth of the witnesses that cost little to look for.
const SMALL_DEPTH: usize = 2;

fn is_impossible(run: &mut Run, chain: ExprId, event: Event) -> bool {
    run.goal(chain, event).is_some_and(|goal| run.is_impossible(goal))
}

/// Which contracts a proof may use.
#[derive(Clone, Copy)]
enum Trust {
    Unrefuted,
    Nothing,
}

/// The runs of one function, each made when it is first needed.
struct Runs<'a> {
    checked: &'a Checked<'a>,
    id: FunctionId,
    /// Both by `Trust`.
    usable: [&'a [bool]; 2],
    proofs: [Option<Run<'a>>; 2],
    refutations: Vec<Run<'a>>,
}

impl<'a> Runs<'a> {
    fn proof(&mut self, trust: Trust) -> &mut Run<'a> {
        let usable = self.usable[trust as usize];
        self.proofs[trust as usize].get_or_insert_with(|| {
            self.checked.run(self.id, Mode::Prove, usable, |contract| usable[contract])
        })
    }

    fn refutation(&mut self, depth: usize) -> &mut Run<'a> {
        let usable = &self.checked.usable;
        for depth in self.refutations.len() + 1..=depth {
            self.refutations
                .push(self.checked.run(self.id, Mode::Refute { depth }, usable, |contract| usable[contract]));
        }
        &mut self.refutations[depth - 1]
    }

    fn decide(&mut self, chain: &mut Chain) {
        let Checked { contracts, usable, .. } = self.checked;
        let mut requirements = contracts.of(Subject::Function(self.id), ContractKind::Requires);
        let file = contracts.program.file(self.id.0);
        let proof = self.proof(Trust::Unrefuted);
        // In code that cannot be reached everything is provable, and nothing worth saying.
        if !proof.is_unreached(chain.expr) {
            let is_restricted =
                proof.used().iter().any(|&used| contracts.all[used].kind == ContractKind::Ensures)
                    || requirements.any(|contract| usable[contract])
                    || proof.restricts(chain.expr);
            decide(chain, file, &mut ChainRuns { runs: self, chain: chain.expr, is_restricted });
        }
    }
}

/// What the runs of a function show of one of its chains.
struct ChainRuns<'r, 'a> {
    runs: &'r mut Runs<'a>,
    chain: ExprId,
    /// A contract may rule out values that the chain's own tests and types allow.
    is_restricted: bool,
}

impl ChainRuns<'_, '_> {
    fn is_plainly_impossible(&mut self, event: Event) -> bool {
        let proof = self.runs.proof(Trust::Unrefuted);
        proof.goal(self.chain, event).is_some_and(|goal| proof.is_plainly_impossible(goal))
    }

    /// The contracts that it takes to rule an event out, beside those that are granted.
    fn needed(&mut self, event: Event, is_granted: impl Fn(ContractId) -> bool) -> BTreeSet<ContractId> {
        let Runs { checked, id, .. } = *self.runs;
        let used = self.runs.proof(Trust::Unrefuted).used().iter().copied();
        needed(used.filter(|&used| !is_granted(used)).collect(), |also| {
            let all = 0..checked.usable.len();
            let usable = Vec::from_iter(all.map(|contract| is_granted(contract) || also.contains(&contract)));
            let mut proof = checked.run(id, Mode::Prove, &usable, |contract| usable[contract]);
            is_impossible(&mut proof, self.chain, event)
        })
    }

    fn witness(&mut self, event: Event, max_depth: usize) -> Option<Witness> {
        for depth in 1..=max_depth {
            let run = self.runs.refutation(depth);
            // A deeper value does not get past what stopped this one.
            let goal = run.goal(self.chain, event)?;
            let witness = run.chain_witness(goal, self.chain, event);
            if witness.is_some() || !run.allows_deeper_run() {
                return witness;
            }
        }
        None
    }
}

impl Evidence for ChainRuns<'_, '_> {
    /// Tries the cheap steps first: a proof with one unfolding, a shallow witness, the full proof, a deep witness.
    fn find(&mut self, event: Event) -> Finding {
        if !self.is_plainly_impossible(event) {
            if let found @ Some(_) = self.witness(event, SMALL_DEPTH) {
                return Finding::Possible(found);
            }
            if !is_impossible(self.runs.proof(Trust::Unrefuted), self.chain, event) {
                let found = self.witness(event, MAX_DEPTH);
                return if found.is_some() { Finding::Possible(found) } else { Finding::Unknown };
            }
        }
        let proved = &self.runs.checked.proved;
        Finding::Impossible(self.needed(event, |contract| proved[contract]))
    }

    /// A function that was called on the way may have refused the values of a witness.
    fn doubts(&mut self, event: Event) -> bool {
        self.is_restricted || (!matches!(event, Event::Taken(_)) && self.is_plainly_impossible(event))
    }

    /// A run takes annotations to be true, so it takes a contract to rule an arm out.
    fn rests_on_types(&mut self, arm: usize) -> bool {
        is_impossible(self.runs.proof(Trust::Nothing), self.chain, Event::Taken(arm))
    }

    /// Code that defends a contract is not dead, and nor is an arm that a compiler demands.
    fn is_excused(&mut self, arm: usize) -> bool {
        let file = self.runs.checked.contracts.program.file(self.runs.id.0);
        arms_of(file, self.chain)[arm].is_defence(file)
            || file.kind(self.chain) == Kind::Match { total: true }
    }

    fn blame(&mut self, position: usize, arm: &mut Arm) {
        arm.ruled_out_by = self.needed(Event::Taken(position), |_| false);
    }
}

impl Checked<'_> {
    /// Whether a run of a function may show more of its chains: it may use a contract, stop in a call, or test with a function
    /// that is not opened without this module. A missing case is always looked at again, since it fails CI.
    fn bears_on(&self, id: FunctionId, chains: &[Chain]) -> bool {
        let (program, file) = (self.contracts.program, self.contracts.program.file(id.0));
        let tests = chains.iter().flat_map(|chain| tests_of(file, chain.expr));
        let is_function = |path: &str| program.free_function(id.0, path).is_some();
        let is_followed = |node: ExprId| match file.view(node) {
            (Kind::Call, &[callee, ..]) => file.free_path(callee).is_some_and(|path| is_function(&path)),
            (Kind::Method(name), &[module, ..]) => file.free_path(module).is_some_and(|path| {
                is_function(&[&path, file.names.text(name)].join(file.semantics.names.separator))
            }),
            (Kind::Field(name), _) => !self.subjects.with_field(Some(file.names.text(name))).is_empty(),
            _ => false,
        };
        !self.subjects.in_function(id).is_empty()
            || chains.iter().any(Chain::misses_case)
            || program.may_call_diverging(id)
            || tests.flat_map(|test| file.descendants(test)).any(is_followed)
    }

    /// `chains` are those of one file, as its own code decides them.
    pub fn decide(&self, position: usize, chains: &mut [Chain]) {
        let none = vec![false; self.usable.len()];
        chains.sort_by_key(|chain| chain.function);
        for own in chains.chunk_by_mut(|one, other| one.function == other.function) {
            let id = (position, own[0].function);
            if self.bears_on(id, own) {
                let mut runs = Runs {
                    checked: self,
                    id,
                    usable: [&self.usable, &none],
                    proofs: Default::default(),
                    refutations: Vec::new(),
                };
                let file = self.contracts.program.file(position);
                own.iter_mut()
                    .filter(|chain| file.kind(chain.expr) != Kind::Try)
                    .for_each(|chain| runs.decide(chain));
            }
        }
        chains.sort_by_key(|chain| self.contracts.program.file(position).span(chain.expr));
    }
}
