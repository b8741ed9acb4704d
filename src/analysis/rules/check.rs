//! Runs every rule.

use super::arm_order::arms_out_of_order;
use super::inconsistent_rename::inconsistent_renames;
use super::rule::Violation;
use super::unreachable_arm::unreachable_arms;
use crate::analysis::analyser::Analyser;
use crate::analysis::reordering::Permutations;
use crate::detect::Group;

pub fn violations(analyser: &Analyser, groups: &[Group], permutations: &Permutations) -> Vec<Violation> {
    let (renames, arms) =
        rayon::join(|| inconsistent_renames(analyser, groups), || unreachable_arms(analyser, groups));
    [arms_out_of_order(analyser, permutations), renames, arms].concat()
}
