//! The verdicts on the chains and the partitions of a file.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::chains::{Alternative, Construct, Context, Question, Walker};
use super::contracts::{Contracts, Partition, Standing, declared_partitions};
use super::inquiry::Inquiry;
use super::smt::External;
use super::terms::World;
use super::translate::Translator;
use super::types::{Resolver, Type};
use super::witness::Witness;
use crate::ir::{ExprId, File, Function, Kind, Span};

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
