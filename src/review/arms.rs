//! Rule `unreachable-arm`.

use std::collections::BTreeSet;

use rayon::prelude::*;

use serde::{Deserialize, Serialize};

use super::{Finding, Reviewer, Rule};
use crate::detect::{FunctionId, Group, Member};

/// Offsets count from the start of the function.
#[derive(Serialize, Deserialize)]
struct DeadArm {
    offset: u32,
    covered_by: Option<u32>,
}

impl Reviewer<'_> {
    pub(super) fn dead_arms(&self, groups: &[Group]) -> Vec<Finding> {
        let is_suspect = |member: &&Member| {
            self.wants(member.function)
                && self
                    .corpus
                    .file(member.function)
                    .notes
                    .suspects
                    .iter()
                    .any(|&chain| member.span.overlaps(chain))
        };
        let functions: BTreeSet<FunctionId> = groups
            .iter()
            .flat_map(|group| &group.members)
            .filter(is_suspect)
            .map(|member| member.function)
            .collect();
        functions.into_par_iter().flat_map_iter(|id| self.dead_arms_in(id)).collect()
    }

    fn dead_arms_in(&self, id: FunctionId) -> Vec<Finding> {
        let dead: Vec<DeadArm> = self.remember("dead arms", id, || {
            let chains =
                self.lower_once(id).map(|file| self.chains(id, &file, &|_| Vec::new())).unwrap_or_default();
            let of_chain = |chain: crate::patterns::Chain| {
                let dead = chain.arms.iter().filter(|arm| arm.is_dead);
                dead.map(|arm| DeadArm {
                    offset: arm.span.start,
                    covered_by: arm.covered_by.map(|earlier| chain.arms[earlier].span.start),
                })
                .collect::<Vec<_>>()
            };
            chains.into_iter().flat_map(of_chain).collect()
        });
        let (start, lines) = (self.corpus.function(id).span.start, self.corpus.file(id).lines());
        let finding = |arm: DeadArm| {
            let message = match arm.covered_by {
                Some(earlier) => format!(
                    "this arm can never run: the one at line {} takes every value that it would",
                    lines.line(start + earlier)
                ),
                None => "this arm can never run: the tests before it leave no value for it".to_owned(),
            };
            Finding { function: id, offset: start + arm.offset, rule: Rule::UnreachableArm, message }
        };
        dead.into_iter().map(finding).collect()
    }
}
