//! A structural clone detector for Python and Rust.
//!
//! [`scan`] finds clone groups and compares them with a [`Baseline`], which [`revise_baseline`]
//! writes. [`graph`] shows single functions. The library never prints and never exits.
//!
//! ```
//! use clonecfg::{FailOn, Reference, Settings};
//!
//! let mut settings = Settings::new(["baselines/format-1"]);
//! settings.reference = Reference::File(None);
//! settings.no_cache = true;
//! let report = clonecfg::scan(&settings)?;
//! for group in &report.groups {
//!     println!("{} copies, first {}", group.members.len(), group.members[0].path);
//! }
//! assert!(!report.fails(&[FailOn::New, FailOn::Grown]));
//! # Ok::<(), clonecfg::Error>(())
//! ```

#![warn(missing_docs)]

mod accept;
mod baseline;
mod cfg;
mod cli;
mod detect;
mod error;
mod explain;
mod fingerprint;
mod flow;
mod frontend;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
pub mod graph;
mod ir;
mod matches;
mod patterns;
mod project;
mod report;
mod review;
mod scan;
mod settings;
mod source;

pub use accept::{Revised, Revision, revise_baseline};
pub use baseline::{Baseline, Status};
#[doc(hidden)]
pub use cli::main;
pub use detect::{Detection, GroupKind, Scope};
pub use error::{Error, ErrorKind};
pub use fingerprint::Strictness;
pub use frontend::Language;
pub use project::Warning;
pub use report::{
    Drift, Edited, FailOn, FileTotals, Finding, FolderTotals, Format, FormerMember, Group, LanguageTotals,
    Member, Report, ReportSettings, Resolved, SourceLine, Statuses, Summary, Tool, Totals,
};
pub use scan::scan;
pub use settings::{Reference, Settings, Tests};
pub use source::Skipped;
