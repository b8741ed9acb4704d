//! The views for a terminal, one for each command.

mod cfg;
mod changes;
mod ci_job;
mod explain;
mod files;
mod flow_notes;
mod footer;
mod history;
mod init;
mod matches;
mod scan;
mod similar;
mod style;
mod verify;

pub use changes::changes_text;
pub use ci_job::{origin_text, pipeline_changes_text};
pub use explain::Explaining;
pub use files::files_text;
pub use history::history_text;
pub use init::{next_steps_text, setup_text};
pub use matches::verdicts_text;
pub use scan::scan_text;
pub use similar::similar_text;
pub use style::warning_line;
pub use verify::verification_text;
