//! Finds the chains and the partitions of a file, and has each verified.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::Walker;
use super::contracts::Contracts;
use super::partitions::{Partition, Standing, check_partition, declared_partitions};
use super::prefilter::is_chain;
use super::smt::External;
use super::terms::World;
use super::translate::{Context, Translator};
use super::types::Resolver;
use super::verdict::Chain;
use super::verifier::Verifier;
use crate::ir::{ExprId, File, Function, Kind};

#[derive(Default)]
pub struct Verdicts {
    pub chains: Vec<Chain>,
    pub partitions: Vec<Partition>,
}

/// Gives, for a chain, the pairs of its arms to find a common value of.
pub type Pairs<'a> = &'a dyn Fn(ExprId) -> Vec<(usize, usize)>;

pub fn analyse(file: &File, context: &Context, external: Option<&External>, pairs: Pairs) -> Verdicts {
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
    let mut verdicts = Verdicts { chains: Vec::new(), partitions: declared_partitions(file) };
    verdicts
        .partitions
        .iter_mut()
        .for_each(|partition| _ = check_partition(partition, &mut translator(None, Vec::new()), external));
    let usable: Vec<Vec<String>> = verdicts
        .partitions
        .iter()
        .filter(|partition| partition.standing != Standing::Refuted)
        .map(|partition| partition.predicates.clone())
        .collect();

    let has_chain = |function: &Function| file.descendants(function.body).any(|node| is_chain(file, node));
    for (index, function) in file.functions.iter().enumerate().filter(|(_, function)| has_chain(function)) {
        let mut translator =
            translator(function.owner.map(|owner| file.names.text(owner)).or(context.owner), usable.clone());
        let mut walker = Walker::new(&mut translator);
        walker.visit(function.body);
        let mut seen = FxHashSet::default();
        for question in walker.questions.into_iter().filter(|question| seen.insert(question.expr)) {
            let is_pure = tests_of(file, question.expr).all(|test| translator.is_pure(test));
            let chain = Verifier::new(&mut translator.world, &question, external).chain(
                file,
                &question,
                &pairs(question.expr),
            );
            verdicts.chains.push(Chain { function: index, is_pure, ..chain });
        }
    }
    verdicts.chains.sort_by_key(|chain| file.span(chain.expr));
    verdicts
}

/// The conditions of an if chain, or the guards of a match.
fn tests_of(file: &File, chain: ExprId) -> impl Iterator<Item = ExprId> {
    let (kind, parts) = file.view(chain);
    let conditions = parts.chunks_exact(2).filter(move |_| kind == Kind::If).map(|link| link[0]);
    conditions
        .chain(parts.iter().filter(|&&arm| file.kind(arm) == Kind::Arm).map(|&arm| file.children(arm)[1]))
}
