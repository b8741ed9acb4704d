//! What is found out about a contract at one place.

use std::collections::BTreeSet;

use super::declared::ContractId;
use super::program::{FunctionId, Place};
use crate::analysis::matches::verdict::Verdict;
use crate::analysis::matches::witness::Witness;
use crate::ir::{ExprId, Span};

/// One contract at one call, return or construction.
pub struct Check {
    pub contract: ContractId,
    pub place: Place,
    /// `None` if the place is in no function.
    pub function: Option<FunctionId>,
    /// The place is the end of the function's body, where control leaves it without a `return`.
    pub is_at_end: bool,
    pub verdict: Verdict,
    pub witness: Option<Witness>,
    pub reason: Option<Reason>,
    /// The unproved contracts that its proof rests on.
    pub assumes: BTreeSet<ContractId>,
    /// All that its function's run took to be true.
    pub(super) used: BTreeSet<ContractId>,
    pub(super) node: Option<ExprId>,
}

/// Why a verdict is unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// Too little is known of the code at this span of the same file.
    Code(Span),
    /// Or of a part of the contract itself.
    Contract,
    /// Or of the type of an argument.
    Untyped,
    /// All is known, and yet there is neither a proof nor a small witness.
    Undecided,
    TooLarge,
    /// A field that an invariant names may change here.
    Changed,
    /// The subject may be called or made here, in a way that no run follows.
    Hidden,
    /// It is not known whether the call here is one of the subject.
    Namesake,
}

impl Check {
    pub(super) fn unknown(contract: ContractId, place: Place, reason: Reason) -> Self {
        Self {
            contract,
            place,
            function: None,
            is_at_end: false,
            verdict: Verdict::Unknown,
            witness: None,
            reason: Some(reason),
            assumes: BTreeSet::new(),
            used: BTreeSet::new(),
            node: None,
        }
    }
}
