//! The engine that decides each chain from its own function alone. It follows no assignment: a value is a term, of
//! which only the tests and the declared types say anything. So it is quick, and needs no other file's code.
//!
//! | Step | Files |
//! | --- | --- |
//! | Go through a file | `analyse`, and `partitions` for its comments |
//! | Find the chains, with what is known on the way to each | `walk` |
//! | Turn tests into formulas about `terms` | `translate`, `conditions`, `patterns`, `calls`, `pure_functions` |
//! | Add what the types say | `axioms` |
//! | Ask the prover, and read a witness off its answer | `verifier`, `example` |

mod analyse;
mod axioms;
mod calls;
mod conditions;
mod example;
mod partitions;
mod patterns;
mod pure_functions;
mod terms;
mod translate;
mod verifier;
mod walk;

pub use analyse::{analyse, partitions};
pub use partitions::{Partition, Standing};
pub use pure_functions::may_have_effects;
pub use translate::Context;
pub use verifier::{Pairs, Wanted};
