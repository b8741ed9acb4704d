//! Finds the chains and the partitions of a file, and has each verified.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arms::{arms_of, tests_of};
use super::chains::Walker;
use super::partitions::{Partition, check_partition, declared_partitions};
use super::prefilter::is_chain;
use super::pure_functions::PureFunctions;
use super::smt::External;
use super::terms::World;
use super::translate::{Context, Translator};
use super::types::Resolver;
use super::verdict::{Arm, Chain, Verdict};
use super::verifier::Verifier;
use crate::ir::{ExprId, File, Function};

/// Gives, for a chain, the pairs of its arms to find a common value of.
pub type Pairs<'a> = &'a dyn Fn(ExprId) -> Vec<(usize, usize)>;

fn translator<'a>(
    file: &'a File,
    context: &'a Context<'a>,
    pure_functions: &'a PureFunctions<'a>,
    owner: Option<&'a str>,
    partitions: Vec<Vec<String>>,
) -> Translator<'a> {
    let world = World::new(Resolver { catalog: context.catalog, semantics: file.semantics }, partitions);
    Translator {
        file,
        context,
        pure_functions,
        world,
        bindings: FxHashMap::default(),
        epoch: 0,
        clock: 0,
        owner,
        opened: 0,
    }
}

/// The partitions that a file declares, each checked.
pub fn partitions(file: &File, context: &Context, external: Option<&External>) -> Vec<Partition> {
    let (pure_functions, mut partitions) =
        (LazyCell::new(|| PureFunctions::new(file)), declared_partitions(file));
    for partition in &mut partitions {
        check_partition(
            partition,
            &mut translator(file, context, &pure_functions, None, Vec::new()),
            external,
        );
    }
    partitions
}

/// The positions of the unreachable arms that are a final catch-all, or that raise.
fn unreachable_defences(file: &File, chain: &Chain) -> Vec<usize> {
    let arms = arms_of(file, chain.expr).into_iter().zip(&chain.arms).enumerate();
    let found = arms.filter(|&(position, (written, arm))| {
        arm.reachable == Verdict::Refuted && (position >= chain.tested || written.is_defence(file))
    });
    found.map(|(position, _)| position).collect()
}

/// The chains of a file. `partitions` has the predicates of those that they may rely on.
pub fn analyse(
    file: &File,
    context: &Context,
    partitions: &[Vec<String>],
    external: Option<&External>,
    pairs: Pairs,
) -> Vec<Chain> {
    // Most files have no chain, and are spared the search for pure functions.
    let (pure_functions, mut chains) = (LazyCell::new(|| PureFunctions::new(file)), Vec::new());
    let has_chain = |function: &Function| file.descendants(function.body).any(|node| is_chain(file, node));
    for (index, function) in file.functions.iter().enumerate().filter(|(_, function)| has_chain(function)) {
        let verify = |doubts_integers: bool, pairs: Pairs| {
            let owner = function.owner.map(|owner| file.names.text(owner)).or(context.owner);
            let mut translator = translator(file, context, &pure_functions, owner, partitions.to_vec());
            translator.world.doubts_integers = doubts_integers;
            let mut walker = Walker::new(&mut translator);
            walker.visit(function.body);
            let mut seen = FxHashSet::default();
            let questions = walker.questions.into_iter().filter(|question| seen.insert(question.expr));
            Vec::from_iter(questions.map(|question| {
                let is_pure = tests_of(file, question.expr)
                    .all(|test| translator.is_pure(test) && !translator.may_consume(test));
                let verifier = Verifier::new(&mut translator.world, &question, external);
                Chain { function: index, is_pure, ..verifier.chain(file, &question, &pairs(question.expr)) }
            }))
        };
        let mut own = verify(false, pairs);
        // Nothing enforces an annotation, and arithmetic on integers has it built in. So an arm that is there for other
        // values must also be unreachable without it.
        if !file.semantics.types_are_enforced
            && own.iter().any(|chain| !unreachable_defences(file, chain).is_empty())
        {
            for (chain, doubting) in own.iter_mut().zip(verify(true, &|_| Vec::new())) {
                for position in unreachable_defences(file, chain) {
                    if doubting.arms[position].reachable != Verdict::Refuted {
                        chain.arms[position] = Arm::unknown(chain.arms[position].span);
                    }
                }
            }
        }
        chains.extend(own);
    }
    chains.sort_by_key(|chain| file.span(chain.expr));
    chains
}
