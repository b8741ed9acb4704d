//! Decides a function's chains again, with its contracts, those of what it uses, and the predicates of other files.
//!
//! What was shown to be impossible without them stays so. What was possible may no longer be, and then needs a new witness.

use std::collections::BTreeSet;

use super::check::{Checked, needed};
use super::declared::ContractKind;
use super::machine::{Machine, Mode};
use super::program::{ContractId, FunctionId, Subject};
use super::run::{MAX_DEPTH, Run};
use crate::ir::{ExprId, Kind};
use crate::prove::arms::{arms_of, tests_of};
use crate::prove::formula::Formula;
use crate::prove::verdict::{Chain, Verdict};
use crate::prove::witness::Witness;

/// The depth of the witnesses that cost little to look for.
const SMALL_DEPTH: usize = 2;

/// Something that may or may not happen in a chain.
#[derive(Clone, Copy)]
enum Event {
    Entered,
    Missed,
    /// Among this many arms.
    Overlap(usize),
    Taken(usize),
}

enum Finding {
    /// With the unproved contracts that that rests on.
    Impossible(BTreeSet<ContractId>),
    Possible(Witness),
    Unknown,
}

/// `None` if the run did not come to the chain.
fn formula(machine: &mut Machine, expr: ExprId, event: Event) -> Option<Formula> {
    let chain = machine.chains.iter().find(|chain| chain.expr == expr)?;
    Some(match event {
        Event::Entered => chain.entered,
        Event::Missed => chain.missed,
        Event::Overlap(count) => machine.formulas.at_least_two(chain.holds.get(..count)?),
        Event::Taken(arm) => *chain.taken.get(arm)?,
    })
}

fn is_impossible(run: &mut Run, expr: ExprId, event: Event) -> bool {
    formula(&mut run.machine, expr, event).is_some_and(|formula| run.is_impossible(formula))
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

    fn is_plainly_impossible(&mut self, expr: ExprId, event: Event) -> bool {
        let run = self.proof(Trust::Unrefuted);
        formula(&mut run.machine, expr, event).is_some_and(|formula| run.is_plainly_impossible(formula))
    }

    /// Tries the cheap steps first: a proof with one unfolding, a shallow witness, the full proof, a deep witness.
    fn find(&mut self, expr: ExprId, event: Event) -> Finding {
        if !self.is_plainly_impossible(expr, event) {
            if let Some(witness) = self.witness(expr, event, SMALL_DEPTH) {
                return Finding::Possible(witness);
            }
            if !is_impossible(self.proof(Trust::Unrefuted), expr, event) {
                return self.witness(expr, event, MAX_DEPTH).map_or(Finding::Unknown, Finding::Possible);
            }
        }
        let proved = &self.checked.proved;
        Finding::Impossible(self.needed(expr, event, |contract| proved[contract]))
    }

    /// The contracts that it takes to rule an event out, beside those that are granted.
    fn needed(
        &mut self,
        expr: ExprId,
        event: Event,
        is_granted: impl Fn(ContractId) -> bool,
    ) -> BTreeSet<ContractId> {
        let (checked, id) = (self.checked, self.id);
        let used = self.proof(Trust::Unrefuted).machine.used.iter().copied();
        needed(used.filter(|&used| !is_granted(used)).collect(), |also| {
            let all = 0..checked.usable.len();
            let usable = Vec::from_iter(all.map(|contract| is_granted(contract) || also.contains(&contract)));
            is_impossible(
                &mut checked.run(id, Mode::Prove, &usable, |contract| usable[contract]),
                expr,
                event,
            )
        })
    }

    fn witness(&mut self, expr: ExprId, event: Event, max_depth: usize) -> Option<Witness> {
        let (checked, usable) = (self.checked, &self.checked.usable);
        for depth in 1..=max_depth {
            if self.refutations.len() < depth {
                self.refutations
                    .push(checked.run(self.id, Mode::Refute { depth }, usable, |contract| usable[contract]));
            }
            let run = &mut self.refutations[depth - 1];
            // A deeper value does not get past what stopped this one.
            let goal = formula(&mut run.machine, expr, event).filter(|_| !run.machine.has_given_up())?;
            if let Some((model, chain)) =
                run.example(goal).zip(run.machine.chains.iter().find(|chain| chain.expr == expr))
            {
                let holding = chain.holds.iter().zip(1..).filter(|(holds, _)| {
                    matches!(event, Event::Overlap(_)) && run.machine.holds_in(&model, **holds)
                });
                return Some(Witness {
                    arms: holding.map(|(_, number)| number).take(2).collect(),
                    ..run.machine.witness(&model, chain.subject)
                });
            }
            if !run.machine.was_cut {
                break;
            }
        }
        None
    }

    /// Whether a contract may rule out values that the chain's own tests and types allow.
    fn is_restricted(&mut self, expr: ExprId) -> bool {
        let (contracts, usable, id) = (self.checked.contracts, &self.checked.usable, self.id);
        let machine = &self.proof(Trust::Unrefuted).machine;
        let asked = machine
            .chains
            .iter()
            .filter(|chain| chain.expr == expr)
            .flat_map(|chain| machine.formulas.variables(&chain.tests));
        let promised = machine.used.iter().any(|&used| contracts.all[used].kind == ContractKind::Ensures);
        promised
            || contracts.of(Subject::Function(id), ContractKind::Requires).any(|contract| usable[contract])
            || !machine.formulas.variables(&machine.restrictions).is_disjoint(&asked.collect())
    }

    fn decide(&mut self, chain: &mut Chain) {
        // In code that cannot be reached everything is provable, and nothing worth saying.
        if self.is_plainly_impossible(chain.expr, Event::Entered) {
            return;
        }
        let (file, is_restricted) =
            (self.checked.contracts.program.file(self.id.0), self.is_restricted(chain.expr));
        for (event, verdict, witness) in [
            (Event::Missed, &mut chain.exhaustive, &mut chain.missed),
            (Event::Overlap(chain.tested), &mut chain.disjoint, &mut chain.overlap),
        ] {
            // A function that was called on the way may have refused the values of the witness.
            let is_doubtful = *verdict == Verdict::Refuted
                && (is_restricted || self.is_plainly_impossible(chain.expr, event));
            if *verdict == Verdict::Unknown || is_doubtful {
                (*verdict, *witness) = match self.find(chain.expr, event) {
                    Finding::Impossible(assumes) => {
                        chain.assumes.extend(assumes);
                        (Verdict::Proved, None)
                    }
                    Finding::Possible(witness) => (Verdict::Refuted, Some(witness)),
                    Finding::Unknown => (Verdict::Unknown, None),
                };
            }
        }
        let arms = arms_of(file, chain.expr);
        for (position, arm) in chain.arms.iter_mut().enumerate() {
            if arm.reachable == Verdict::Refuted || (arm.reachable == Verdict::Proved && !is_restricted) {
                continue;
            }
            arm.reachable = match self.find(chain.expr, Event::Taken(position)) {
                // Nothing enforces an annotation, so it takes a contract to rule an arm out.
                Finding::Impossible(_)
                    if !file.semantics.types_are_enforced
                        && is_impossible(self.proof(Trust::Nothing), chain.expr, Event::Taken(position)) =>
                {
                    Verdict::Unknown
                }
                Finding::Impossible(assumes) => {
                    // Code that defends a contract is not dead, and nor is an arm that a compiler demands.
                    arm.is_dead = !arms[position].is_defence(file)
                        && assumes.is_empty()
                        && position < chain.tested
                        && file.kind(chain.expr) != (Kind::Match { total: true });
                    chain.assumes.extend(assumes);
                    if arm.is_dead {
                        arm.ruled_out_by = self.needed(chain.expr, Event::Taken(position), |_| false);
                    }
                    Verdict::Refuted
                }
                Finding::Possible(_) => Verdict::Proved,
                Finding::Unknown => Verdict::Unknown,
            };
        }
    }
}

impl Checked<'_> {
    /// Whether a run of a function may show more of its chains: it may use a contract, stop in a call, or test with a function
    /// that is not opened without this module. A missing case is always looked at again, since it fails CI.
    fn bears_on(&self, id: FunctionId, chains: &[Chain]) -> bool {
        let (program, file) = (self.contracts.program, self.contracts.program.file(id.0));
        let test_nodes = |chain: &Chain| {
            tests_of(file, chain.expr).flat_map(|test| file.descendants(test)).collect::<Vec<_>>()
        };
        let is_followed = |node: ExprId| match file.view(node) {
            (Kind::Call, &[callee, ..]) => {
                file.free_path(callee).is_some_and(|path| program.free_function(id.0, &path).is_some())
            }
            (Kind::Method(name), &[module, ..]) => file.free_path(module).is_some_and(|path| {
                program
                    .free_function(id.0, &[&path, file.names.text(name)].join(file.semantics.names.separator))
                    .is_some()
            }),
            (Kind::Field(name), _) => !self.subjects.with_field(Some(file.names.text(name))).is_empty(),
            _ => false,
        };
        !self.subjects.in_function(id).is_empty()
            || chains.iter().any(Chain::misses_case)
            || program.may_call_diverging(id)
            || chains.iter().flat_map(test_nodes).any(is_followed)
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
