//! What is found out about a chain (`verdict`), how that follows from what an engine finds (`decide`), and the values
//! that show it (`witness`).

mod decide;
mod verdict;
pub mod witness;

pub use decide::{Event, Evidence, Finding, decide};
pub use verdict::{Arm, Chain, Construct, Verdict};
pub use witness::{ANY_VALUE, BLANK, Witness, list};
