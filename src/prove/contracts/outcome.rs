//! What is found out about a contract at one place.

use std::collections::BTreeSet;

use super::program::{ContractId, FileOffset, FunctionId};
use crate::ir::{ExprId, Span};
use crate::prove::verdicts::{Verdict, Witness};

/// One contract at one call, return or construction.
pub struct Check {
    pub contract: ContractId,
    pub place: FileOffset,
    /// `None` if the place is in no function.
    pub function: Option<FunctionId>,
    /// The place is the end of the function's body, where control leaves it without a `return`.
    pub is_at_end: bool,
    pub outcome: Outcome,
    /// The call there may be of something else of the same name.
    pub(super) is_guess: bool,
    /// All that its function's run took to be true.
    pub(super) used: BTreeSet<ContractId>,
    pub(super) node: Option<ExprId>,
}

pub enum Outcome {
    /// With the unproved contracts that the proof rests on.
    Proved(BTreeSet<ContractId>),
    Refuted(Witness),
    Unknown(Reason),
}

/// Why a verdict is unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// Too little is known of the code at this span of the same file.
    Code(Span),
    /// Or of a contract itself: of this node, if it is an expression.
    Contract(ContractId, Option<ExprId>),
    /// Or of a parameter that the function may have changed.
    Mutable,
    /// Or of the type of an argument.
    Untyped,
    /// The function has returns, and it is not shown that every path comes to one.
    MayEnd,
    /// All is known, and yet there is neither a proof nor a small witness.
    Undecided,
    TooLarge,
    /// A field that an invariant names may change here.
    Changed,
    /// The contract is false wherever control gets there. It is not known that control can.
    FalseIfReached,
    /// The proof may need this contract, which is refuted or names a field that changes.
    Withheld(ContractId),
    /// The subject is named here, but not in a call or a construction that a run follows.
    Hidden,
    /// Code that is not in the source makes values of the type.
    Generated,
    /// Code that does not name the function may call it.
    CalledBack,
    /// It is not known whether the call here is one of the subject.
    Namesake,
}

impl Check {
    /// One that no run has made.
    pub(super) fn unknown(contract: ContractId, place: FileOffset, reason: Reason) -> Self {
        let outcome = Outcome::Unknown(reason);
        Self {
            contract,
            place,
            function: None,
            is_at_end: false,
            outcome,
            is_guess: false,
            used: BTreeSet::new(),
            node: None,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self.outcome {
            Outcome::Proved(_) => Verdict::Proved,
            Outcome::Refuted(_) => Verdict::Refuted,
            Outcome::Unknown(_) => Verdict::Unknown,
        }
    }

    pub(super) fn is_proved_outright(&self) -> bool {
        matches!(&self.outcome, Outcome::Proved(assumes) if assumes.is_empty())
    }
}
