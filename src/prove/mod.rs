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
//! Two engines turn code into formulas. `chains` decides every chain. `contracts` runs whole functions, which costs more
//! and needs the code of the whole project. It checks contracts, and decides again the chains that it may know more of.
//!
//! | Job | Where |
//! | --- | --- |
//! | Resolve the names of types, functions and constants | `catalog`, `types`, `globals` |
//! | Read arms, patterns and operators, for both engines | `translation` |
//! | Say whether formulas can hold | `solver` |
//! | Give a chain its verdicts and write its witnesses, for both engines | `verdicts` |
//! | Serve a scan | `scan`, and `prefilter` for the chains that are worth a look |

mod catalog;
mod chains;
mod contracts;
mod globals;
mod prefilter;
pub mod scan;
mod solver;
mod translation;
mod types;
mod verdicts;

pub use catalog::{Catalog, Facts};
pub use chains::{Context, Partition, Standing, Wanted, analyse, partitions};
pub use contracts::{Check, Checked, ContractKind, Contracts, Outcome, Program, Reason};
pub use globals::globals;
pub use prefilter::suspects;
pub use solver::{External, Solver};
pub use verdicts::{ANY_VALUE, Chain, Construct, Verdict, Witness};
