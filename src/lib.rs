//! A structural clone detector for Python, Rust, TypeScript, JavaScript, Go, Java, C, C++, C#, Kotlin, PHP and Ruby.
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
// Some of the shared code serves only a few languages, or the servers.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]

mod analysis;
mod baseline;
mod cache;
mod cfg;
mod cli;
mod detect;
mod error;
mod fingerprint;
mod frontend;

#[doc(hidden)]
pub mod fuzzing;
mod gate;
mod inspect;
mod ir;
mod jobs;
mod output;
mod project;
mod prove;
mod refactor;
mod report;
#[cfg(feature = "servers")]
mod server;
mod settings;
mod source;
mod switching;
#[doc(hidden)]
pub mod training;
mod verify;

pub use baseline::{Baseline, Status};
#[doc(hidden)]
pub use cli::main;
pub use detect::{Detection, GroupKind, MatchedBy, Scope};
pub use error::{Error, ErrorKind, Warning};
pub use fingerprint::{Sensitivity, Strictness};
pub use frontend::Language;
pub use gate::Excuse;
pub use jobs::{Revised, Revision, accept_groups, accept_patterns, revise_baseline, scan};
pub use output::Format;
pub use project::{SkipReason, SkippedFile, UnreadKind};
pub use report::{
    ChangedSetting, Drift, Edited, FailOn, Family, FamilyKind, FamilyMember, FileTotals, Finding,
    FolderTotals, FormerMember, Group, LanguageTotals, Member, NewlyAccepted, Production, Relevance, Report,
    ReportSettings, Resolved, SourceLine, Statuses, Summary, Suppression, Tool, Totals,
};
pub use settings::{Reference, Settings, Tests};
pub use source::Skipped;

/// Read-only access to the functions of a file: their graphs, symbols and data flow.
///
/// ```
/// use clonecfg::Language;
/// use clonecfg::graph::Module;
///
/// let source = "
/// def price(items, discount):
///     total = 0
///     for item in items:
///         total += item.cost
///     return total
/// ";
/// let module = Module::parse(source, Language::named("python").unwrap())?;
/// let function = module.function("price")?;
/// let header = function.loops()[0].header;
/// assert!(function.dominates(header, function.exit()));
///
/// let flow = function.flow()?;
/// assert_eq!((flow.phis[0].name.as_str(), flow.phis[0].block), ("total", header));
/// assert_eq!(flow.return_depends_on[0].name, "items");
/// assert!(function.symbols().iter().any(|symbol| symbol.name == "discount"));
/// # Ok::<(), clonecfg::Error>(())
/// ```
pub mod graph {
    pub use crate::analysis::dataflow::Escape;
    pub use crate::cfg::{BlockId, Edge, Invalid, Label, Loop};
    pub use crate::inspect::{
        BlockFlow, Borrow, Definition, Dependency, Escaping, Flow, Function, Module, Occurrence, Phi, Symbol,
        UseAfterMove,
    };
    pub use crate::ir::{SymbolId, SymbolKind};
}
