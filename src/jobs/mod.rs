//! One file for each thing that a user can ask for. A job takes `Settings`, walks through the stages,
//! and gives back plain data. It never prints. `baseline_file` and `choose_groups` are parts of several.

mod baseline_file;
mod check_matches;
mod choose_groups;
mod list_fingerprints;

mod revise_baseline;
mod scan;

pub use check_matches::check_matches;
pub use choose_groups::{by_id, unknown_id};
pub use list_fingerprints::list_fingerprints;
pub use revise_baseline::{
    Revised, Revision, accept_groups, accept_with_progress, revise_baseline, revise_with_progress,
};
pub use scan::{scan, scan_with_progress};
