//! Finds the chains and the partitions of a file, and has each verified.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::partitions::{Partition, check_partition, declared_partitions};
use super::pure_functions::PureFunctions;
use super::translate::{Context, Translator};
use super::verifier::{Verifier, Wanted};
use super::walk::questions_in;
use crate::ir::{File, Function};
use crate::prove::prefilter::is_chain;
use crate::prove::solver::External;
use crate::prove::translation::{arms_of, tests_of};
use crate::prove::verdicts::{Arm, Chain, Verdict};

/// The partitions that a file declares, each checked.
pub fn partitions(file: &File, context: &Context, external: Option<&External>) -> Vec<Partition> {
    let mut partitions = declared_partitions(file);
    let pure_functions = LazyCell::new(|| PureFunctions::new(file));
    for partition in &mut partitions {
        check_partition(partition, &mut Translator::new(file, context, &pure_functions), external);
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
    wanted: Wanted,
) -> Vec<Chain> {
    // Most files have no chain, and are spared the search for pure functions.
    let pure_functions = LazyCell::new(|| PureFunctions::new(file));
    let mut chains = Vec::new();
    let has_chain = |function: &Function| file.descendants(function.body).any(|node| is_chain(file, node));
    for (index, function) in file.functions.iter().enumerate().filter(|(_, function)| has_chain(function)) {
        let verify = |doubts_integers: bool, wanted: Wanted| {
            let mut translator = Translator::new(file, context, &pure_functions);
            translator.owner = function.owner.map(|owner| file.names.text(owner)).or(context.owner);
            translator.world.partitions = partitions.to_vec();
            translator.world.doubts_integers = doubts_integers;
            let mut seen = FxHashSet::default();
            let mut questions = questions_in(&mut translator, function.body);
            questions.retain(|question| seen.insert(question.expr));
            Vec::from_iter(questions.iter().map(|question| {
                let is_pure = tests_of(file, question.expr)
                    .all(|test| translator.is_pure(test) && !translator.may_consume(test));
                let chain = Verifier::new(&mut translator.world, file, question, external, wanted).chain();
                Chain { function: index, is_pure, ..chain }
            }))
        };
        let mut own = verify(false, wanted);
        // Nothing enforces an annotation, and arithmetic on integers has it built in. So an arm that is there for other
        // values must also be unreachable without it.
        if !file.semantics.types_are_enforced
            && own.iter().any(|chain| !unreachable_defences(file, chain).is_empty())
        {
            for (chain, doubting) in own.iter_mut().zip(verify(true, Wanted::Order(&|_| Vec::new()))) {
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
