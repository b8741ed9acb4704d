//! Asks the provers about each chain.
//!
//! A property is proved if no model at all breaks it. It is refuted only by a model that rests on
//! nothing doubtful, such as a call's result, so that the witness is a real value.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::axioms::Axioms;
use super::chains::{Alternative, Construct, Context, Question, Walker};
use super::contracts::{Contracts, Partition, Standing, declared_partitions};
use super::formula::{FALSE, Formula, Model, Node, TRUE};
use super::prover::{Answer, Prover, STEPS};
use super::smt::External;
use super::terms::{Case, TermId, World};
use super::translate::Translator;
use super::types::{Resolver, Type};
use super::witness::Witness;
use crate::ir::{Builtin, ExprId, File, Form, Function, Kind, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Proved,
    Refuted,
    Unknown,
}

pub struct Arm {
    pub span: Span,
    pub reachable: Verdict,
    /// It is unreachable, and neither a last resort nor switched off on purpose.
    pub is_dead: bool,
    /// If it is unreachable, an earlier arm that alone takes all its values.
    pub covered_by: Option<usize>,
}

pub struct Chain {
    pub construct: Construct,
    pub expr: ExprId,
    /// The position of its function in the file.
    pub function: usize,
    pub exhaustive: Verdict,
    pub disjoint: Verdict,
    pub arms: Vec<Arm>,
    /// A value that no arm takes.
    pub missed: Option<Witness>,
    /// A value that two arms take.
    pub overlap: Option<Witness>,
    /// The subject's type has finitely many cases, so that a missing one is likely a mistake.
    pub is_closed: bool,
    /// Its tests have no effects, so that their order matters only if they overlap.
    pub is_pure: bool,
    /// The pairs of arms that were asked about and overlap, each with a value that both take.
    pub conflicts: Vec<Witness>,
}

#[derive(Default)]
pub struct Analysis {
    pub chains: Vec<Chain>,
    pub partitions: Vec<Partition>,
}

/// Gives, for a chain, the pairs of its arms to find a common value of.
pub type Pairs<'a> = &'a dyn Fn(ExprId) -> Vec<(usize, usize)>;

pub fn analyse(file: &File, context: &Context, external: Option<&External>, pairs: Pairs) -> Analysis {
    let (contracts, resolver) =
        (Contracts::new(file), Resolver { catalog: context.catalog, semantics: file.semantics });
    let translator = |owner, partitions| Translator {
        file,
        context,
        contracts: &contracts,
        world: World::new(resolver, partitions),
        bindings: FxHashMap::default(),
        epoch: 0,
        clock: 0,
        owner,
        opened: 0,
    };
    let mut analysis = Analysis { chains: Vec::new(), partitions: declared_partitions(file) };
    analysis
        .partitions
        .iter_mut()
        .for_each(|partition| _ = check_partition(partition, &mut translator(None, Vec::new()), external));
    let usable: Vec<Vec<String>> = analysis
        .partitions
        .iter()
        .filter(|partition| partition.standing != Standing::Refuted)
        .map(|partition| partition.predicates.clone())
        .collect();

    let has_chain =
        |function: &Function| file.descendants(function.body).any(|node| super::screen::is_chain(file, node));
    for (index, function) in file.functions.iter().enumerate().filter(|(_, function)| has_chain(function)) {
        let mut translator =
            translator(function.owner.map(|owner| file.names.text(owner)).or(context.owner), usable.clone());
        let mut walker = Walker::new(&mut translator);
        walker.visit(function.body);
        let mut seen = FxHashSet::default();
        for question in walker.questions.into_iter().filter(|question| seen.insert(question.expr)) {
            let is_pure = tests_of(file, question.expr).all(|test| translator.is_pure(test));
            let chain = Inquiry::new(&mut translator.world, &question, external).chain(
                file,
                &question,
                &pairs(question.expr),
            );
            analysis.chains.push(Chain { function: index, is_pure, ..chain });
        }
    }
    analysis.chains.sort_by_key(|chain| file.span(chain.expr));
    analysis
}

/// The conditions of an if chain, or the guards of a match.
fn tests_of(file: &File, chain: ExprId) -> impl Iterator<Item = ExprId> {
    let (kind, parts) = file.view(chain);
    let conditions = parts.chunks_exact(2).filter(move |_| kind == Kind::If).map(|link| link[0]);
    conditions
        .chain(parts.iter().filter(|&&arm| file.kind(arm) == Kind::Arm).map(|&arm| file.children(arm)[1]))
}

fn check_partition(
    partition: &mut Partition,
    translator: &mut Translator,
    external: Option<&External>,
) -> Option<()> {
    let contracts: Vec<_> =
        partition.predicates.iter().map(|name| translator.contracts.get(name)).collect::<Option<_>>()?;
    let types: Vec<Type> =
        contracts.iter().map(|contract| translator.parameter_type(contract)).collect::<Option<_>>()?;
    let value = translator.world.fresh("value".to_owned(), types.first()?.clone(), true);
    let arms = contracts.iter().map(|contract| Alternative {
        span: partition.span,
        holds: translator.open(contract, &[value], Translator::condition),
        is_catch_all: false,
    });
    let question = Question {
        construct: Construct::Match,
        expr: contracts[0].value,
        subject: Some(value),
        arms: arms.collect(),
        path: Vec::new(),
    };
    let chain =
        Inquiry::new(&mut translator.world, &question, external).chain(translator.file, &question, &[]);
    // Of a parameter without a type, "any other value" may be one that is never passed.
    partition.witness = chain.overlap.or(chain.missed.filter(|_| types[0] != Type::Unknown));
    partition.standing = match (chain.exhaustive, chain.disjoint) {
        _ if partition.witness.is_some() => Standing::Refuted,
        (Verdict::Proved, Verdict::Proved) => Standing::Proved,
        _ => Standing::Assumed,
    };
    Some(())
}

enum Finding {
    Impossible,
    Possible(Model),
    Unknown,
}

/// The questions about one chain.
struct Inquiry<'a, 'w> {
    world: &'a mut World<'w>,
    prover: Prover,
    external: Option<&'a External>,
    axioms: Axioms,
    /// The laws, the declared types, the path condition, and the cautions.
    premises: [Formula; 4],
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

impl<'a, 'w> Inquiry<'a, 'w> {
    fn new(world: &'a mut World<'w>, question: &Question, external: Option<&'a External>) -> Self {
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
        let premises = [&axioms.laws, &axioms.declared, &path, &axioms.cautions]
            .map(|list| world.formulas.all(list.iter().copied()));
        let mut this = Self {
            world,
            prover: Prover::new(STEPS),
            external,
            axioms,
            premises,
            surely: FxHashMap::default(),
        };
        // In code that cannot be reached everything is provable, and nothing worth saying.
        if premises[2] != TRUE && matches!(this.check(&premises[..3]), Answer::Unsatisfiable) {
            this.premises[2] = TRUE;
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

    fn find(&mut self, goal: Formula) -> Finding {
        let [laws, declared, path, cautions] = self.premises;
        let [sure_path, sure_goal] = [path, goal].map(|formula| {
            self.world.formulas.surely(formula, true, &self.axioms.doubtful, &mut self.surely)
        });
        if sure_goal != FALSE && sure_path != FALSE && cautions != FALSE {
            match self.check(&[laws, declared, sure_path, cautions, sure_goal]) {
                Answer::Satisfiable(model) => return Finding::Possible(model),
                Answer::Unsatisfiable if (sure_path, cautions, sure_goal) == (path, TRUE, goal) => {
                    return Finding::Impossible;
                }
                _ => {}
            }
        }
        if matches!(self.check(&[laws, declared, path, goal]), Answer::Unsatisfiable) {
            Finding::Impossible
        } else {
            Finding::Unknown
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
            Finding::Impossible => (Verdict::Proved, None),
            Finding::Unknown => (Verdict::Unknown, None),
            Finding::Possible(model) => {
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

    fn chain(mut self, file: &File, question: &Question, pairs: &[(usize, usize)]) -> Chain {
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
            let is_last_resort = arm.is_catch_all && index + 1 == holds.len();
            let reachable = match self.find(taken) {
                Finding::Possible(_) => Verdict::Proved,
                Finding::Impossible if is_last_resort || file.semantics.ownership => Verdict::Refuted,
                // Nothing enforces an annotation, and code that checks one is not dead.
                Finding::Impossible
                    if matches!(
                        self.check(&[self.premises[0], self.premises[2], taken]),
                        Answer::Unsatisfiable
                    ) =>
                {
                    Verdict::Refuted
                }
                _ => Verdict::Unknown,
            };
            let is_switched =
                arm.holds == FALSE || (question.construct == Construct::If && holds[..index].contains(&TRUE));
            // A compiler that knows no path condition asks for the arms that only one rules out.
            let is_required = |this: &mut Self| {
                file.kind(question.expr) == Kind::Match { total: true }
                    && !matches!(
                        this.check(&[this.premises[0], this.premises[1], taken]),
                        Answer::Unsatisfiable
                    )
            };
            let is_dead =
                reachable == Verdict::Refuted && !is_last_resort && !is_switched && !is_required(&mut self);
            let mut covers = |&other: &usize| {
                let beyond = self.world.formulas.without(arm.holds, holds[other]);
                matches!(self.check(&[self.premises[0], self.premises[1], beyond]), Answer::Unsatisfiable)
            };
            let covered_by = is_dead
                .then(|| {
                    holds[..index]
                        .iter()
                        .position(|&other| other == arm.holds)
                        .or_else(|| (0..index).find(&mut covers))
                })
                .flatten();
            arms.push(Arm { span: arm.span, reachable, is_dead, covered_by });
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
            missed,
            overlap,
            is_closed,
            is_pure: false,
            conflicts,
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
        match &info.term {
            _ if resolver.semantics.ownership || is_partitioned => true,
            super::terms::Term::Tuple(parts) => parts.iter().all(|&part| self.is_closed(part)),
            _ => info.declared.alternatives().len() > 1 || info.declared.alternatives().iter().all(is_finite),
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
