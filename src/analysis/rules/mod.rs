//! The rules that look for bugs in copies. Each has a file named after it, `rule` lists them, and
//! `check` runs them. What they report never fails the gate.

mod arm_order;
mod check;
mod inconsistent_rename;

mod rule;
mod unreachable_arm;

pub use check::violations;
pub use inconsistent_rename::missed_renames;
pub use rule::{Rule, Violation};
