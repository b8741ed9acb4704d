//! Match analysis, after Dotta, Suter and Kuncak: are the arms of a `match`, an if chain or a list
//! of handlers exhaustive, disjoint and reachable, guards included?
//!
//! `chains` finds them with their path conditions, `conditions` and `pattern` turn them into
//! formulas over the `terms`, `axioms` adds what types say, and `inquiry` asks a prover.

mod analyse;
mod axioms;
mod catalog;
mod chains;
mod conditions;
mod contracts;
mod difference;
mod formula;
mod partitions;
mod pattern;
mod prefilter;
mod prover;
mod smt;
mod terms;
mod translate;
mod types;
mod verdict;
mod verifier;
mod witness;

pub use analyse::{Pairs, analyse};
pub use catalog::{Catalog, Facts};
pub use chains::Construct;
pub use partitions::Standing;
pub use prefilter::{is_chain, suspects};
pub use smt::{External, Solver};
pub use translate::Context;
pub use verdict::{Arm, Chain, Verdict};
pub use witness::Witness;
