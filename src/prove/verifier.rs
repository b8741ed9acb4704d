//! Asks the provers about one chain.
//!
//! A property is proved if no values at all break it. It is refuted only by values that can really occur.
//! So for an integer `n` and the arms `n > 0` and `n < 0`, exhaustiveness is refuted by `n = 0`. With `f(n) > 0` and
//! `f(n) < 0` it is unknown, because `f` may never give 0.

use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Axioms;
use super::chains::{Construct, Question};
use super::formula::{FALSE, Formula, Model, Node, TRUE};
use super::prover::{Answer, Prover, STEPS};
use super::smt::External;
use super::terms::{Case, Term, TermId, World};
use super::types::{Class, Type};
use super::verdict::{Arm, Chain, Verdict};
use super::witness::Witness;
use crate::ir::{Builtin, File, Form, Kind};

/// What may be assumed about a chain. Each is the conjunction of some facts.
#[derive(Clone, Copy)]
struct Premises {
    /// See [`Axioms`] for these three.
    laws: Formula,
    declared: Formula,
    witness_limits: Formula,
    /// What the tests on the way to the chain have shown.
    path: Formula,
}

/// Whether some values make a formula true.
enum Feasibility {
    Impossible,
    Possible(Model),
    Unknown,
}

/// The questions about one chain.
pub struct Verifier<'a, 'w> {
    world: &'a mut World<'w>,
    prover: Prover,
    external: Option<&'a External>,
    axioms: Axioms,
    premises: Premises,
    /// Remembers the results of `Formulas::surely`.
    surely: FxHashMap<(Formula, bool), Formula>,
}

/// The whole values that some formulas speak of.
fn roots_of(world: &World, formulas: impl IntoIterator<Item = Formula>) -> FxHashSet<TermId> {
    let terms =
        world.formulas.under(formulas).into_iter().flat_map(|formula| match world.formulas.node(formula) {
            Node::Atom(atom) => match &world.questions[*atom as usize] {
                (term, Case::Related(_, other, _)) => vec![*term, *other],
                (term, _) => vec![*term],
            },
            Node::AtMostZero(sum) => sum.weights.keys().copied().collect(),
            _ => Vec::new(),
        });
    terms.flat_map(|term| world.roots(term)).collect()
}

impl<'a, 'w> Verifier<'a, 'w> {
    pub fn new(world: &'a mut World<'w>, question: &Question, external: Option<&'a External>) -> Self {
        let arms = || question.arms.iter().map(|arm| arm.holds);
        // Only the facts about the same values bear on the arms, or about values related to those.
        let mut facts: Vec<(Formula, FxHashSet<TermId>)> = conjuncts(world, &question.path)
            .into_iter()
            .map(|fact| (fact, roots_of(world, [fact])))
            .collect();
        let (mut roots, mut path) = (roots_of(world, arms()), Vec::new());
        for _ in 0..2 {
            let related: Vec<_> = facts.extract_if(.., |(_, own)| !own.is_disjoint(&roots)).collect();
            path.extend(related.iter().map(|(fact, _)| *fact));
            roots.extend(related.into_iter().flat_map(|(_, own)| own));
        }
        let axioms = Axioms::new(world, arms().chain(path.iter().copied()));
        let [laws, declared, path, witness_limits] =
            [&axioms.laws, &axioms.declared, &path, &axioms.witness_limits]
                .map(|list| world.formulas.all(list.iter().copied()));
        let mut this = Self {
            world,
            prover: Prover::new(STEPS),
            external,
            axioms,
            premises: Premises { laws, declared, witness_limits, path },
            surely: FxHashMap::default(),
        };
        // In code that cannot be reached everything is provable, and nothing worth saying.
        if path != TRUE
            && matches!(
                this.prover.check(&this.world.formulas, &[laws, declared, path]),
                Answer::Unsatisfiable
            )
        {
            this.premises.path = TRUE;
        }
        this
    }

    fn check(&mut self, assumed: &[Formula]) -> Answer {
        match self.prover.check(&self.world.formulas, assumed) {
            Answer::Unknown if let Some(external) = self.external => {
                external.check(&self.world.formulas, assumed)
            }
            answer => answer,
        }
    }

    fn find(&mut self, goal: Formula) -> Feasibility {
        let Premises { laws, declared, witness_limits, path } = self.premises;
        let [sure_path, sure_goal] = [path, goal].map(|formula| {
            self.world.formulas.surely(formula, true, &self.axioms.doubtful, &mut self.surely)
        });
        if sure_goal != FALSE && sure_path != FALSE && witness_limits != FALSE {
            match self.check(&[laws, declared, sure_path, witness_limits, sure_goal]) {
                Answer::Satisfiable(model) => return Feasibility::Possible(model),
                Answer::Unsatisfiable if (sure_path, witness_limits, sure_goal) == (path, TRUE, goal) => {
                    return Feasibility::Impossible;
                }
                _ => {}
            }
        }
        if matches!(self.check(&[laws, declared, path, goal]), Answer::Unsatisfiable) {
            Feasibility::Impossible
        } else {
            Feasibility::Unknown
        }
    }

    /// The verdict on "`violation` never holds", with the value for which it does.
    fn refute(
        &mut self,
        violation: Formula,
        question: &Question,
        arms: &[Formula],
    ) -> (Verdict, Option<Witness>) {
        match self.find(violation) {
            Feasibility::Impossible => (Verdict::Proved, None),
            Feasibility::Unknown => (Verdict::Unknown, None),
            Feasibility::Possible(model) => {
                let sure: Vec<Formula> = arms
                    .iter()
                    .map(|&arm| {
                        self.world.formulas.surely(arm, true, &self.axioms.doubtful, &mut self.surely)
                    })
                    .collect();
                let holding = self
                    .world
                    .formulas
                    .evaluate(&sure, &model)
                    .into_iter()
                    .zip(1..)
                    .filter(|(holds, _)| *holds);
                let arms = holding.map(|(_, number)| number).take(2).collect();
                (
                    Verdict::Refuted,
                    Some(Witness {
                        arms,
                        ..Witness::new(self.world, &self.axioms, &model, question.subject)
                    }),
                )
            }
        }
    }

    pub fn chain(mut self, file: &File, question: &Question, pairs: &[(usize, usize)]) -> Chain {
        let holds: Vec<Formula> = question.arms.iter().map(|arm| arm.holds).collect();
        let some = self.world.formulas.any(holds.iter().copied());
        let none = self.world.formulas.not(some);
        let (exhaustive, missed) = self.refute(none, question, &[]);
        let tested =
            &holds[..holds.len() - usize::from(question.arms.last().is_some_and(|last| last.is_catch_all))];
        let several = self.world.formulas.at_least_two(tested);
        let (disjoint, overlap) = self.refute(several, question, tested);

        let (mut arms, mut earlier) = (Vec::new(), FALSE);
        for (index, arm) in question.arms.iter().enumerate() {
            let taken = self.world.formulas.without(arm.holds, earlier);
            earlier = self.world.formulas.any([earlier, arm.holds]);
            let reachable = match self.find(taken) {
                Feasibility::Possible(_) => Verdict::Proved,
                Feasibility::Impossible if file.semantics.types_are_enforced => Verdict::Refuted,
                // Nothing enforces an annotation, and code that checks one is not dead.
                Feasibility::Impossible
                    if matches!(
                        self.check(&[self.premises.laws, self.premises.path, taken]),
                        Answer::Unsatisfiable
                    ) =>
                {
                    Verdict::Refuted
                }
                _ => Verdict::Unknown,
            };
            let is_last_resort = arm.is_catch_all && index + 1 == holds.len();
            let is_switched =
                arm.holds == FALSE || (question.construct == Construct::If && holds[..index].contains(&TRUE));
            // If only the path condition rules an arm out, a compiler still demands that arm.
            let is_required = |this: &mut Self| {
                file.kind(question.expr) == Kind::Match { total: true }
                    && !matches!(
                        this.check(&[this.premises.laws, this.premises.declared, taken]),
                        Answer::Unsatisfiable
                    )
            };
            let is_dead =
                reachable == Verdict::Refuted && !is_last_resort && !is_switched && !is_required(&mut self);
            let mut covers = |&other: &usize| {
                let beyond = self.world.formulas.without(arm.holds, holds[other]);
                matches!(
                    self.check(&[self.premises.laws, self.premises.declared, beyond]),
                    Answer::Unsatisfiable
                )
            };
            let covered_by = is_dead
                .then(|| {
                    holds[..index]
                        .iter()
                        .position(|&other| other == arm.holds)
                        .or_else(|| (0..index).find(&mut covers))
                })
                .flatten();
            arms.push(Arm {
                span: arm.span,
                reachable,
                is_dead,
                covered_by,
                ruled_out_by: Default::default(),
            });
        }

        let common = |&(one, other): &(usize, usize)| {
            let before = self.world.formulas.any(holds[..one.min(other)].iter().copied());
            let both = self.world.formulas.all([holds[one], holds[other]]);
            let first_to_hold = self.world.formulas.without(both, before);
            Some(Witness { arms: vec![one + 1, other + 1], ..self.refute(first_to_hold, question, &[]).1? })
        };
        let conflicts = pairs.iter().filter_map(common).take(1).collect();
        let is_closed = question.subject.is_some_and(|subject| self.is_closed(subject));
        Chain {
            construct: question.construct,
            expr: question.expr,
            function: 0,
            exhaustive,
            disjoint,
            arms,
            tested: tested.len(),
            missed,
            overlap,
            is_closed,
            is_pure: false,
            conflicts,
            assumes: Default::default(),
        }
    }

    fn is_closed(&self, subject: TermId) -> bool {
        let (resolver, info) = (self.world.resolver, self.world.info(subject));
        let is_finite = |alternative: &Type| match alternative {
            Type::Literal(_) | Type::Builtin(_, Builtin::Boolean | Builtin::Enum(_), _) => true,
            Type::Declared(id) => resolver.catalog.declared(*id).form == Form::Enum,
            _ => false,
        };
        let is_partitioned = self
            .axioms
            .asked
            .get(&subject)
            .is_some_and(|asked| asked.iter().any(|(case, _)| matches!(case, Case::Predicate { .. })));
        // Arms that pick some subclasses out of an open class do not set out to cover it.
        let alternatives = info.declared.alternatives();
        let is_alternative = |class: &Class| matches!(class, &Class::Declared(id) if alternatives.contains(&Type::Declared(id)));
        let picks_subclass = self.axioms.asked.get(&subject).into_iter().flatten().any(|(case, _)| {
            matches!(case, Case::Instance(class) if !is_alternative(class) && resolver.ancestors(class).iter().any(is_alternative))
        });
        match &info.term {
            _ if resolver.semantics.types_are_enforced || is_partitioned => true,
            Term::Tuple(parts) => parts.iter().all(|&part| self.is_closed(part)),
            _ => (alternatives.len() > 1 && !picks_subclass) || alternatives.iter().all(is_finite),
        }
    }
}

/// The facts, with each conjunction taken apart.
fn conjuncts(world: &World, facts: &[Formula]) -> Vec<Formula> {
    const MAX_CONJUNCTS: usize = 96;
    let (mut found, mut waiting) = (Vec::new(), facts.to_vec());
    while let Some(fact) = waiting.pop().filter(|_| found.len() < MAX_CONJUNCTS) {
        match world.formulas.node(fact) {
            Node::All(parts) => waiting.extend(parts),
            _ => found.push(fact),
        }
    }
    found
}
