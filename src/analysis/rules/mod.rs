//! The rules that look for bugs in copies. `rule` lists them. Those about arms need the prover, and are in `prove/scan`.
//! What they report never fails the gate.

mod inconsistent_rename;
mod rule;

pub use inconsistent_rename::{inconsistent_renames, missed_renames};
pub use rule::{Rule, Violation};
