//! One file for each thing that a user can ask for. A job takes `Settings`, walks through the stages,
//! and gives back plain data. It never prints. `baseline_file` and `originals` are parts of jobs.

mod baseline_file;
mod check_matches;
mod list_fingerprints;
mod originals;
mod revise_baseline;
mod scan;

pub use check_matches::check_matches;
pub use list_fingerprints::list_fingerprints;
pub use revise_baseline::{Revised, Revision, revise_baseline, revise_with_progress};
pub use scan::{scan, scan_with_progress};
