//! Match analysis, after Dotta, Suter and Kuncak: are the arms of a `match`, an if chain or a list
//! of handlers exhaustive, disjoint and reachable, guards included?
//!
//! ```text
//! match n {                  the arms become      a: n > 10    b: n > 0    c: n == 20
//!     _ if n > 10 => ..,     exhaustive?          not (a or b or c) holds for n = 0: refuted
//!     _ if n > 0 => ..,      disjoint?            a and b hold for n = 11: refuted
//!     20 => ..,              is c reachable?      c and not (a or b) cannot hold: a dead arm
//! }
//! ```
//!
//! | Step | Files |
//! | --- | --- |
//! | Find the chains, with what is known on the way to each | `chains` with `arms`, and `prefilter` for a scan |
//! | Resolve the names of types, functions and constants | `catalog`, `types`, `globals` |
//! | Turn tests into formulas about `terms` | `translate`, `conditions`, `pattern`, `calls`, `pure_functions`, `partitions` |
//! | Add what the types say | `axioms` |
//! | Ask the three questions | `verifier`, which `analyse` runs on each chain |
//! | Answer them | `prover` with `difference` and `elimination`, or `smt` |
//! | Write a counterexample as source | `witness` |
//! | Check contracts, and decide the chains again with them | `contracts` |

mod analyse;
mod arms;
mod axioms;
mod calls;
mod catalog;
mod chains;
mod conditions;
mod contracts;
mod difference;
mod elimination;
mod formula;
mod globals;
mod partitions;
mod pattern;
mod prefilter;
mod prover;
mod pure_functions;
pub mod scan;
mod smt;
mod terms;
mod translate;
mod types;
mod verdict;
mod verifier;
mod witness;

pub use analyse::{analyse, partitions};
pub use catalog::{Catalog, Facts};
pub use chains::Construct;
pub use contracts::{ANY_VALUE, Check, Checked, ContractKind, Contracts, Outcome, Program, Reason};
pub use globals::globals;
pub use partitions::{Partition, Standing};
pub use prefilter::suspects;
pub use smt::{External, Solver};
pub use translate::Context;
pub use verdict::{Chain, Verdict};
pub use witness::Witness;
