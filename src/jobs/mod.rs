//! One file for each thing that a user can ask for. A job takes `Settings`, walks through the stages,
//! and gives back plain data. It never prints. `apply_changes`, `baseline_file` and `choose_groups` are parts of several.

mod apply_changes;
mod baseline_file;
mod changed_settings;
mod check_command;
mod check_matches;
mod choose_file;
mod choose_groups;
mod ci_job;
mod explain;
mod fix;
mod history;
mod init;
mod list_files;
mod list_fingerprints;
mod live;
mod newly_accepted;
mod propagate;
mod propose;
mod revise_baseline;
mod scan;
mod similar;
mod suppress;
mod verify;
mod write_changes;

pub use apply_changes::{edited_texts, rewrites};
pub use check_matches::check_matches;
pub use choose_file::helper_file;
pub use ci_job::{CiHost, Pin, RepositoryUrl, ci_job};
pub use explain::explained;
pub use fix::{Fix, groups_to_fix};
pub use history::{Period, history};
pub use init::{advice_to_init, first_gate, init};
pub use list_files::{list_files, root_around};
pub use list_fingerprints::list_fingerprints;
pub use live::{Check, Configure, Configured, Live};
pub use propagate::{find_drifts, propagate};
pub use propose::propose;
pub use revise_baseline::{
    Accept, Revised, Revision, accept_groups, accept_patterns, accept_with_progress, revise_baseline,
    revise_with_progress,
};
pub use scan::{scan, scan_with_progress};
pub use similar::{MAX_SNIPPET_BYTES, Search, similar, with_words};
pub use suppress::suppressed;
pub use verify::verify;
pub use write_changes::{Writing, why_it_stays};
