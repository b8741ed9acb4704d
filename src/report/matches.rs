//! The report of `clonecfg match`. These types are its JSON format.

use serde::Serialize;

use crate::error::Warning;
use crate::prove::{Construct, ContractKind, Standing, Verdict, Witness};

#[derive(Serialize)]
pub struct Matches {
    pub schema_version: u32,
    pub summary: MatchSummary,
    pub matches: Vec<Match>,
    pub partitions: Vec<MatchPartition>,
    pub contracts: Vec<MatchCheck>,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct MatchSummary {
    pub files: usize,
    pub matches: usize,
    pub exhaustive: Counts,
    pub disjoint: Counts,
    /// Of the arms.
    pub reachable: Counts,
    /// Of the checks.
    pub contracts: Counts,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub proved: usize,
    pub refuted: usize,
    pub unknown: usize,
}

#[derive(Serialize)]
pub struct Match {
    pub path: String,
    pub line: u32,
    pub language: &'static str,
    pub function: String,
    pub construct: Construct,
    pub exhaustive: Verdict,
    pub disjoint: Verdict,
    /// The text of `exhaustive_witness` or, without one, of `disjoint_witness`.
    pub witness: Option<String>,
    pub exhaustive_witness: Option<Witness>,
    pub disjoint_witness: Option<Witness>,
    /// It misses a case of a type whose cases are all known.
    pub misses_case: bool,
    pub arms: Vec<MatchArm>,
    /// The unproved contracts that some verdict rests on.
    pub assumes: Vec<MatchContract>,
}

/// One contract at one call, return or construction.
#[derive(Serialize)]
pub struct MatchCheck {
    pub kind: ContractKind,
    pub path: String,
    pub line: u32,
    pub function: Option<String>,
    /// The check is at the end of the function's body, where control leaves it without a `return`.
    pub at_end: bool,
    pub verdict: Verdict,
    pub witness: Option<String>,
    /// Why it is unknown.
    pub reason: Option<String>,
    pub contract: MatchContract,
    /// The unproved contracts that its proof rests on.
    pub assumes: Vec<MatchContract>,
}

/// A contract, where it is stated.
#[derive(Serialize)]
pub struct MatchContract {
    pub kind: ContractKind,
    pub path: String,
    pub line: u32,
    pub text: String,
    /// Code states it, and no comment.
    pub implicit: bool,
}

#[derive(Serialize)]
pub struct MatchArm {
    pub line: u32,
    /// The first line of its test.
    pub text: String,
    pub reachable: Verdict,
    /// It is unreachable, and is neither a final catch-all nor switched off on purpose, as by `if False`.
    pub dead: bool,
    /// The line of an earlier arm that alone takes all its values.
    pub covered_by: Option<u32>,
    /// If it is dead, the contracts that make it so.
    pub ruled_out_by: Vec<MatchContract>,
}

#[derive(Serialize)]
pub struct MatchPartition {
    pub path: String,
    pub line: u32,
    pub predicates: Vec<String>,
    pub status: Standing,
    pub witness: Option<Witness>,
}

impl Matches {
    /// How many missing cases, dead arms and refuted partitions and checks there are.
    pub(crate) fn problems(&self) -> usize {
        let missing = self.matches.iter().filter(|found| found.misses_case);
        let dead = self.matches.iter().flat_map(|found| &found.arms).filter(|arm| arm.dead);
        let refuted = self.partitions.iter().filter(|partition| partition.status == Standing::Refuted);
        missing.count() + dead.count() + refuted.count() + self.summary.contracts.refuted
    }
}

impl Counts {
    pub fn of(verdicts: impl Iterator<Item = Verdict>) -> Self {
        let mut counts = Self::default();
        for verdict in verdicts {
            *match verdict {
                Verdict::Proved => &mut counts.proved,
                Verdict::Refuted => &mut counts.refuted,
                Verdict::Unknown => &mut counts.unknown,
            } += 1;
        }
        counts
    }
}
