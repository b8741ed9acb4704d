//! Rule `unreachable-arm`: a copy has an arm that can never run.
//!
//! ```text
//! if kind == "a": ...
//! elif kind == "b": ...
//! elif kind == "a": ...     # pasted from the first arm, and not edited
//! ```

use std::collections::BTreeSet;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::chains::ChainJudge;
use crate::analysis::reordering::ArmJudge;
use crate::analysis::rules::{Rule, Violation};
use crate::detect::{FunctionId, Group, Member};
use crate::prove::verdicts::{Arm, Chain};

/// Offsets count from the start of the function.
#[derive(Serialize, Deserialize)]
struct DeadArm {
    offset: u32,
    covered_by: Option<u32>,
}

pub fn unreachable_arms(judge: &ChainJudge, groups: &[Group]) -> Vec<Violation> {
    let analyser = judge.analyser;
    let is_suspect = |member: &&Member| {
        let suspects = &analyser.corpus.file(member.function).notes.suspects;
        analyser.checks(member.function) && suspects.iter().any(|&chain| member.span.overlaps(chain))
    };
    let members = groups.iter().flat_map(|group| &group.members).filter(is_suspect);
    let functions = BTreeSet::from_iter(members.map(|member| member.function));
    functions.into_par_iter().flat_map_iter(|id| dead_arms_in(judge, id)).collect()
}

fn dead_arms_in(judge: &ChainJudge, id: FunctionId) -> Vec<Violation> {
    let analyser = judge.analyser;
    let dead = analyser.run(&judge.cache_key("dead arms", id), &[id], |reading| {
        let excerpt = analyser.lower_once(id, reading)?;
        let offset = |arm: &Arm| arm.span.start - excerpt.start;
        let of_chain = |chain: Chain| {
            let dead = chain.arms.iter().filter(|arm| arm.is_dead);
            dead.map(|arm| DeadArm {
                offset: offset(arm),
                covered_by: arm.covered_by.map(|earlier| offset(&chain.arms[earlier])),
            })
            .collect::<Vec<_>>()
        };
        Some(judge.chains(id, &excerpt, &|_| Vec::new()).into_iter().flat_map(of_chain).collect::<Vec<_>>())
    });
    let (start, lines) = (analyser.corpus.function(id).span.start, analyser.corpus.file(id).lines());
    let violation = |arm: DeadArm| {
        let message = match arm.covered_by {
            Some(earlier) => format!(
                "this arm can never run: the one at line {} takes every value that it would",
                lines.line(start + earlier)
            ),
            None => "this arm can never run: the tests before it leave no value for it".to_owned(),
        };
        Violation { function: id, offset: start + arm.offset, rule: Rule::UnreachableArm, message }
    };
    dead.into_iter().flatten().map(violation).collect()
}
