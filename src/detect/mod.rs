//! Summaries to groups: buckets of equal fingerprints, near misses, and blocks.

mod aligned;
mod blocks;
mod consolidate;
mod corpus;
mod detection;
mod functions;
mod group;
mod idioms;
mod index;
mod ranges;
mod search;
mod selection;
mod similarity;

pub use aligned::{Hit, LastSearches, Query};
pub use blocks::run_at;
pub use consolidate::narrow_to;
pub use corpus::{Corpus, FunctionId, Notes, SourceFile};
pub use detection::Detection;
pub use functions::{FlowFingerprints, permuted};
pub use group::{Group, GroupKind, Member, Scope, fingerprint_of_units, group_id};
pub use search::{all_groups, hashed_groups, involved};
pub use similarity::{align, weight};

pub use ranges::overlap;
