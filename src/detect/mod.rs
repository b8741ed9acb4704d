//! Summaries to groups: candidates, their features, a model, and one grouper.
//!
//! `hashed` and `aligned` propose pairs of places. `model` says how likely each pair is to be a copy, and to be
//! worth acting on. `grouping` makes groups of the pairs that are likely enough. `search` runs the three.

mod aligned;
mod corpus;
mod detection;
mod group;
mod grouping;
mod hashed;
mod judge;
pub mod model;
mod place;
mod ranges;
mod search;
mod shown;

pub use aligned::{Hit, LastSearches, Query};
pub use corpus::{Corpus, FunctionId, Notes, SourceFile};
pub use detection::Detection;
pub use group::{Group, GroupKind, MatchedBy, Member, Scope, group_id};
pub use hashed::{FlowFingerprints, align, hashed_groups, permuted, run_at, weight};
pub use judge::Judge;
pub use place::Place;
pub use ranges::{is_most_of, overlap};
pub use search::{Search, involved};
