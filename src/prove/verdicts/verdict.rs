//! What is found out about a chain.

use std::collections::BTreeSet;

use serde::Serialize;

use super::witness::Witness;
use crate::ir::{ExprId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Proved,
    Refuted,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Construct {
    Match,
    If,
    Except,
}

pub struct Arm {
    pub span: Span,
    pub reachable: Verdict,
    /// It is unreachable, and is neither a final catch-all nor switched off on purpose, as by `if False`.
    pub is_dead: bool,
    /// If it is unreachable, an earlier arm that alone takes all its values.
    pub covered_by: Option<usize>,
    /// If it is dead, the contracts that make it so, by their positions among all.
    pub ruled_out_by: BTreeSet<usize>,
}

impl Arm {
    pub fn unknown(span: Span) -> Self {
        Self {
            span,
            reachable: Verdict::Unknown,
            is_dead: false,
            covered_by: None,
            ruled_out_by: BTreeSet::new(),
        }
    }
}

pub struct Chain {
    pub construct: Construct,
    pub expr: ExprId,
    /// The position of its function in the file.
    pub function: usize,
    pub exhaustive: Verdict,
    pub disjoint: Verdict,
    pub arms: Vec<Arm>,
    /// How many of them can overlap, which leaves out a final catch-all.
    pub tested: usize,
    /// A value that no arm takes.
    pub missed: Option<Witness>,
    /// A value that two arms take.
    pub overlap: Option<Witness>,
    /// The subject's type has finitely many cases, so that a missing one is likely a mistake.
    pub is_closed: bool,
    /// Its tests have no effects, so that their order matters only if they overlap.
    pub is_pure: bool,
    /// The first of the pairs of arms that were asked about and overlap, with a value that both take.
    pub conflict: Option<Witness>,
    /// The unproved contracts that some verdict rests on, by their positions among all.
    pub assumes: BTreeSet<usize>,
}

impl Chain {
    /// One of which nothing is found out yet.
    pub(crate) fn unknown(construct: Construct, expr: ExprId, arms: Vec<Arm>, tested: usize) -> Self {
        Self {
            construct,
            expr,
            function: 0,
            exhaustive: Verdict::Unknown,
            disjoint: Verdict::Unknown,
            arms,
            tested,
            missed: None,
            overlap: None,
            is_closed: false,
            is_pure: false,
            conflict: None,
            assumes: BTreeSet::new(),
        }
    }

    /// Whether it misses a case of a type whose cases are all known.
    pub fn misses_case(&self) -> bool {
        self.construct == Construct::Match && self.exhaustive == Verdict::Refuted && self.is_closed
    }
}
