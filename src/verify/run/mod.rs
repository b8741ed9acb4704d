//! Runs the old and the new code side by side, on symbolic values.
//!
//! Variables do not count, only the values that flow through them. So each side is run up to its next *stop*: an effect, a test
//! whose outcome is not known, or a way out. The two are the same if they come to equal stops on every path.
//!
//! | File | Job |
//! |---|---|
//! | `values` | The values, and when two are equal. |
//! | `simplify` | What is known of a value from its parts. |
//! | `formatting` | Puts literal arguments into format strings. |
//! | `machine` | Runs one side up to its next stop. |
//! | `ageing` | What an effect may have changed. |
//! | `join` | One state for all paths that come to a pair of stops, which is what ends loops. |
//! | `mismatch` | Where two stops differ. |
//! | `walk` | Follows all paths, to prove the two the same or to list what differs. |
//! | `realign` | Finds where the two go on alike after a difference. |

mod ageing;
mod formatting;
mod join;
mod machine;
mod mismatch;
mod realign;
mod simplify;
mod values;
mod walk;

pub use machine::{Machine, Stop, StopKind};
pub use mismatch::Finding;
pub use values::{ValueId, Values};
pub use walk::{Goal, Walked, walk};
