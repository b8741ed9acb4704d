//! What the jobs give back. These types are also the JSON formats, and `output` shows them. A group's
//! `Explanation` is costly, so it is made only when it is shown.

mod assemble;
mod changes;
mod ci_job;
mod drift;
mod explanation;
mod families;
mod file_list;
mod gate;
mod history;
mod matches;
mod member;
mod merging;
mod model;
mod relevance;
mod removable;
mod setup;
mod similar;
mod totals;
mod verdicts;
mod verification;

pub use assemble::assemble;
pub use changes::{Change, Changes, Refusal};
pub use ci_job::{CiJob, PipelineChange, Placeholder};
pub use explanation::Explanation;
pub use file_list::{FileList, ListedFile};
pub use gate::FailOn;
pub use history::{History, Measurement, Point, spread};
pub use matches::{
    Counts, Match, MatchArm, MatchCheck, MatchContract, MatchPartition, MatchSummary, Matches,
};
pub use merging::Merging;
pub use model::*;
pub use setup::{Counterpart, Fate, FirstGate, Note, Setup, Suggestion};
pub use similar::{Similar, SimilarCode};
pub use verdicts::{describe_chain, describe_check, locate};
pub use verification::{CallDifference, CallVerdict, CheckedCall, CheckedMerge, Site, Verification};
