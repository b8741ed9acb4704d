//! Summaries to groups: buckets of equal fingerprints, near misses, and blocks.

mod blocks;
mod corpus;
mod detection;
mod functions;
mod group;
mod idioms;
mod index;
mod search;
mod selection;
mod similarity;

pub use blocks::run_at;
pub use corpus::{Corpus, FunctionId, Notes, SourceFile};
pub use detection::Detection;
pub use functions::{FlowFingerprints, permuted};
pub use group::{Group, GroupKind, Member, Scope, group_id};
pub use search::{detect, involved};
pub use similarity::{align, weight};
