//! Formulas, and the provers that say whether some can hold together. Nothing here knows of source code.
//!
//! `prover` is the built-in one, with `difference` and `elimination` for integers. `smt` asks another program.

mod difference;
mod elimination;
mod formula;
mod prover;
mod smt;

pub use formula::{Answer, FALSE, Formula, Formulas, Model, Node, Sum, TRUE};
pub use prover::{Prover, STEPS};
pub use smt::{External, Solver};
