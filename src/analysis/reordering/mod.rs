//! Finds copies whose statements or arms are in another order, where the order cannot matter.
//!
//! ```text
//! width = box.right - box.left        height = box.top - box.bottom
//! height = box.top - box.bottom       width = box.right - box.left
//! return width * height               return width * height
//! ```
//!
//! Each list of statements is sorted as far as data flow allows, and arms are sorted where an `ArmJudge`
//! knows that no two take one value. Both functions above then have one fingerprint, called their
//! data-flow fingerprint, and form a `reordered` group.

mod arms;
mod fingerprint;
mod permutations;
mod statements;

pub use arms::{ArmJudge, JudgedChain, movable_arms};
pub use fingerprint::{Labels, flow_fingerprint};
pub use permutations::{Permutation, Permutations};
