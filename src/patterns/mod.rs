//! Match analysis, after Dotta, Suter and Kuncak: are the arms of a `match`, an if chain or a list
//! of handlers exhaustive, disjoint and reachable, guards included?
//!
//! `chains` finds them with their path conditions, `conditions` and `pattern` turn them into
//! formulas over the `terms`, `axioms` adds what types say, and `inquiry` asks a prover.

mod axioms;
mod catalog;
mod chains;
mod conditions;
mod contracts;
mod difference;
mod formula;
mod inquiry;
mod pattern;
mod prover;
mod screen;
mod smt;
mod terms;
mod translate;
mod types;
mod verdict;
mod witness;

pub use catalog::{Catalog, Facts};
pub use chains::{Construct, Context};
pub use contracts::Standing;
pub use screen::{is_chain, suspects};
pub use smt::{External, Solver};
pub use verdict::{Chain, Pairs, Verdict, analyse};
pub use witness::Witness;
