//! The little that a scan asks of the prover, about functions that are already copies: whether their arms may change
//! places, and the two rules about arms.

mod arm_order;
mod chains;
mod unreachable_arm;

pub use arm_order::arms_out_of_order;
pub use chains::{ChainJudge, DecodedFacts};
pub use unreachable_arm::unreachable_arms;
