//! Asks the prover about one chain, going by its function's own tests and types.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Axioms;
use super::example::write_witness;
use super::terms::{Case, Term, TermId, World};
use super::walk::Question;
use crate::ir::{Builtin, ExprId, File, Form, Kind};
use crate::prove::solver::{Answer, External, FALSE, Formula, Model, Node, Prover, STEPS, TRUE};
use crate::prove::types::{Class, Type};
use crate::prove::verdicts::{Arm, Chain, Construct, Event, Evidence, Finding, Witness, decide};

/// Gives, for a chain, the pairs of its arms to find a common value of.
pub type Pairs<'a> = &'a dyn Fn(ExprId) -> Vec<(usize, usize)>;

/// What a caller wants to know of each chain. The rest is left unknown, and costs nothing.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// Every verdict, with its witness.
    Verdicts,
    /// What bears on the order of the arms: whether they are disjoint and pure, which are dead and by which arm, and a
    /// witness for one of these pairs.
    Order(Pairs<'a>),
}

/// The questions about one chain.
pub struct Verifier<'a, 'w> {
    world: &'a mut World<'w>,
    file: &'a File,
    question: &'a Question,
    wanted: Wanted<'a>,
    prover: Prover<'a>,
    axioms: Axioms,
    /// The conjunctions of these three lists of the axioms.
    laws: Formula,
    declared: Formula,
    witness_limits: Formula,
    /// What the tests on the way to the chain have shown.
    path: Formula,
    /// For each arm, when its test holds.
    holds: Vec<Formula>,
    /// For each of the first few arms, when the test of an earlier one holds.
    before: Vec<Formula>,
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

/// The facts of a path that bear on some tests: those about the same values, or about values related to those.
fn bearing_on(world: &World, tests: &[Formula], path: &[Formula]) -> Vec<Formula> {
    let mut facts =
        Vec::from_iter(conjuncts(world, path).into_iter().map(|fact| (fact, roots_of(world, [fact]))));
    let mut roots = roots_of(world, tests.iter().copied());
    let mut found = Vec::new();
    for _ in 0..2 {
        let related = Vec::from_iter(facts.extract_if(.., |(_, own)| !own.is_disjoint(&roots)));
        found.extend(related.iter().map(|(fact, _)| *fact));
        roots.extend(related.into_iter().flat_map(|(_, own)| own));
    }
    found
}

impl<'a, 'w> Verifier<'a, 'w> {
    pub fn new(
        world: &'a mut World<'w>,
        file: &'a File,
        question: &'a Question,
        external: Option<&'a External>,
        wanted: Wanted<'a>,
    ) -> Self {
        let holds = Vec::from_iter(question.arms.iter().map(|arm| arm.holds));
        let path = bearing_on(world, &holds, &question.path);
        let axioms = Axioms::new(world, holds.iter().chain(&path).copied());
        let [laws, declared, mut path, witness_limits] =
            [&axioms.laws, &axioms.declared, &path, &axioms.witness_limits]
                .map(|list| world.formulas.all(list.iter().copied()));
        let mut prover = Prover::new(STEPS).with_external(external);
        // In code that cannot be reached everything is provable, and nothing worth saying.
        if path != TRUE
            && matches!(prover.check_alone(&world.formulas, &[laws, declared, path]), Answer::Unsatisfiable)
        {
            path = TRUE;
        }
        Self {
            world,
            file,
            question,
            wanted,
            prover,
            axioms,
            laws,
            declared,
            witness_limits,
            path,
            holds,
            before: vec![FALSE],
            surely: FxHashMap::default(),
        }
    }

    pub fn chain(mut self) -> Chain {
        let question = self.question;
        let arms = question.arms.iter().map(|arm| Arm::unknown(arm.span)).collect();
        let has_last_resort = question.arms.last().is_some_and(|last| last.is_catch_all);
        let tested = question.arms.len() - usize::from(has_last_resort);
        let mut chain = Chain::unknown(question.construct, question.expr, arms, tested);
        decide(&mut chain, self.file, &mut self);
        match self.wanted {
            Wanted::Verdicts => {
                chain.is_closed = question.subject.is_some_and(|subject| self.is_closed(subject))
            }
            Wanted::Order(pairs) => {
                chain.conflict = pairs(question.expr).into_iter().find_map(|pair| self.conflict(pair))
            }
        }
        chain
    }

    fn is_impossible(&mut self, assumed: &[Formula]) -> bool {
        matches!(self.prover.check(&self.world.formulas, assumed), Answer::Unsatisfiable)
    }

    fn surely(&mut self, formula: Formula) -> Formula {
        self.world.formulas.surely(formula, true, &self.axioms.doubtful, &mut self.surely)
    }

    /// Satisfiable only by values that can really occur, and unsatisfiable only if no values at all meet the goal.
    fn solve(&mut self, goal: Formula) -> Answer {
        let sure_path = self.surely(self.path);
        let sure_goal = self.surely(goal);
        if ![sure_goal, sure_path, self.witness_limits].contains(&FALSE) {
            let assumed = [self.laws, self.declared, sure_path, self.witness_limits, sure_goal];
            let is_exact = sure_path == self.path && sure_goal == goal && self.witness_limits == TRUE;
            match self.prover.check(&self.world.formulas, &assumed) {
                answer @ Answer::Satisfiable(_) => return answer,
                Answer::Unsatisfiable if is_exact => return Answer::Unsatisfiable,
                _ => {}
            }
        }
        self.rule_out(goal)
    }

    /// Never satisfiable, since it looks for no values.
    fn rule_out(&mut self, goal: Formula) -> Answer {
        let is_impossible = self.is_impossible(&[self.laws, self.declared, self.path, goal]);
        if is_impossible { Answer::Unsatisfiable } else { Answer::Unknown }
    }

    /// When `holds` is true, and the test of no arm before this one.
    fn first_at(&mut self, arm: usize, holds: Formula) -> Formula {
        for last in self.before.len() - 1..arm {
            self.before.push(self.world.formulas.any([self.before[last], self.holds[last]]));
        }
        self.world.formulas.without(holds, self.before[arm])
    }

    fn goal(&mut self, event: Event) -> Formula {
        match event {
            Event::Missed => self.world.formulas.none(self.holds.iter().copied()),
            Event::Overlap(count) => self.world.formulas.at_least_two(&self.holds[..count]),
            Event::Taken(arm) => self.first_at(arm, self.holds[arm]),
        }
    }

    fn witness(&self, model: &Model) -> Witness {
        write_witness(self.world, &self.axioms, model, self.question.subject)
    }

    /// A value that two arms take, and none before them.
    fn conflict(&mut self, (one, other): (usize, usize)) -> Option<Witness> {
        let both = self.world.formulas.all([self.holds[one], self.holds[other]]);
        let goal = self.first_at(one.min(other), both);
        let Answer::Satisfiable(model) = self.solve(goal) else { return None };
        Some(Witness { arms: vec![one + 1, other + 1], ..self.witness(&model) })
    }

    fn is_closed(&self, subject: TermId) -> bool {
        let (resolver, info) = (self.world.resolver, self.world.info(subject));
        let is_finite = |alternative: &Type| match alternative {
            Type::Literal(_) | Type::Builtin(_, Builtin::Boolean | Builtin::Enum(_), _) => true,
            Type::Declared(id) => resolver.catalog.declared(*id).form == Form::Enum,
            _ => false,
        };
        let is_partitioned =
            self.axioms.about(subject).any(|(case, _)| matches!(case, Case::Predicate { .. }));
        // Arms that pick some subclasses out of an open class do not set out to cover it.
        let alternatives = info.declared.alternatives();
        let is_alternative = |class: &Class| matches!(class, &Class::Declared(id) if alternatives.contains(&Type::Declared(id)));
        let picks_subclass = self.axioms.about(subject).any(|(case, _)| {
            matches!(case, Case::Instance(class) if !is_alternative(class) && resolver.ancestors(class).iter().any(is_alternative))
        });
        match &info.term {
            _ if resolver.semantics.types_are_enforced || is_partitioned => true,
            Term::Tuple(parts) => parts.iter().all(|&part| self.is_closed(part)),
            _ => (alternatives.len() > 1 && !picks_subclass) || alternatives.iter().all(is_finite),
        }
    }
}

impl Evidence for Verifier<'_, '_> {
    fn find(&mut self, event: Event) -> Finding {
        let is_brief = matches!(self.wanted, Wanted::Order(_));
        if is_brief && matches!(event, Event::Missed) {
            return Finding::Unknown;
        }
        let goal = self.goal(event);
        let answer =
            if is_brief && matches!(event, Event::Taken(_)) { self.rule_out(goal) } else { self.solve(goal) };
        match (answer, event) {
            (Answer::Unsatisfiable, _) => Finding::Impossible(BTreeSet::new()),
            (Answer::Unknown, _) => Finding::Unknown,
            (Answer::Satisfiable(model), Event::Missed) => Finding::Possible(Some(self.witness(&model))),
            (Answer::Satisfiable(model), Event::Overlap(count)) if !is_brief => {
                let sure = Vec::from_iter((0..count).map(|arm| self.surely(self.holds[arm])));
                let held = self.world.formulas.evaluate(&sure, &model);
                Finding::Possible(Some(self.witness(&model).of_overlap(held)))
            }
            (Answer::Satisfiable(_), _) => Finding::Possible(None),
        }
    }

    fn doubts(&mut self, _: Event) -> bool {
        false
    }

    fn rests_on_types(&mut self, arm: usize) -> bool {
        let taken = self.goal(Event::Taken(arm));
        !self.is_impossible(&[self.laws, self.path, taken])
    }

    fn is_excused(&mut self, arm: usize) -> bool {
        let is_switched_off = self.holds[arm] == FALSE
            || (self.question.construct == Construct::If && self.holds[..arm].contains(&TRUE));
        // If only the path condition rules an arm out, a compiler still demands that arm.
        let is_total = self.file.kind(self.question.expr) == Kind::Match { total: true };
        let taken = self.goal(Event::Taken(arm));
        is_switched_off || (is_total && !self.is_impossible(&[self.laws, self.declared, taken]))
    }

    fn blame(&mut self, position: usize, arm: &mut Arm) {
        let own = self.holds[position];
        let twin = self.holds[..position].iter().position(|&other| other == own);
        let covers = |&other: &usize| {
            let beyond = self.world.formulas.without(own, self.holds[other]);
            self.is_impossible(&[self.laws, self.declared, beyond])
        };
        arm.covered_by = twin.or_else(|| (0..position).find(covers));
    }
}
