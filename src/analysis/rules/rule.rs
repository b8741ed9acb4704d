//! The rules, and what they report.

use crate::detect::FunctionId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    InconsistentRename,
    ArmOrder,
    UnreachableArm,
}

impl Rule {
    pub const ALL: [Self; 3] = [Self::InconsistentRename, Self::ArmOrder, Self::UnreachableArm];

    pub fn name(self) -> &'static str {
        match self {
            Self::InconsistentRename => "inconsistent-rename",
            Self::ArmOrder => "arm-order",
            Self::UnreachableArm => "unreachable-arm",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::InconsistentRename => "A copy renamed a variable everywhere but in one place",
            Self::ArmOrder => "Two copies have the same overlapping arms in another order",
            Self::UnreachableArm => "An arm, elif or handler in a copy can never run",
        }
    }
}

/// A place that breaks a rule. The report shows it as a finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Violation {
    pub function: FunctionId,
    pub offset: u32,
    pub rule: Rule,
    pub message: String,
}
