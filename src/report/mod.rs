//! What the jobs give back, as plain data. These types are also the JSON formats; `output` shows them.

mod assemble;
mod explanation;
mod gate;
mod matches;
mod model;
mod totals;

pub use assemble::assemble;
pub use explanation::{Explanation, ParsedFiles};
pub use gate::FailOn;
pub use matches::{Counts, Match, MatchArm, MatchPartition, MatchSummary, Matches};
pub use model::{Finding, Report, SourceLine, *};
