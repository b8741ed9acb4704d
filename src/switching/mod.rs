//! Reads the settings of the tools that a team leaves behind, and translates them for `init`.
//!
//! `commands` finds the command lines in a project's scripts and CI files, which `project_files` reads. `jscpd` and
//! `sonar` each make a [`run::Run`] of every way in which their tool is set up, with `jscpd_options` for jscpd's
//! files and flags, and `globs` for both tools' patterns. `carried` joins the runs into one set of settings.
//! `other_formats` counts the files that only jscpd checks by default.

mod carried;
mod commands;
mod globs;
mod jscpd;
mod jscpd_options;
mod other_formats;
mod project_files;
mod run;
mod sonar;

pub use carried::{Carried, carry_over};
pub use jscpd::file_with_settings;
pub use run::Threshold;
