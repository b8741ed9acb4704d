//! The files of a project, and the one owner of what is known about them.
//!
//! A [`Project`] takes a file's new text, or its removal, and gives the groups as they are then. A scan
//! feeds it the work tree, and `--against` feeds a clone of it the files of a commit:
//!
//! ```text
//! let mut project = Project::load(files, detection, progress)?;
//! project.update([("old.py".into(), Change::Removed)]);
//! let groups = project.snapshot(Checked::Production).groups;
//! ```

mod file_set;
mod frozen;
mod inventory;
mod layouts;
mod omitted;
mod replay;
mod revision;
mod skipped;
mod state;
mod unread;
mod watched;

pub use file_set::{FileSet, Progress, files_where, find_root, source_files};
pub use inventory::Treatment;
pub use replay::Replay;
pub use skipped::{SkipReason, SkippedFile};
pub use state::{Change, Project, Purpose, Snapshot};
pub use unread::UnreadKind;
pub use watched::Watched;
