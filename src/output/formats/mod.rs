//! The file formats, which other programs read.

pub mod badge;
mod configuration;
pub mod cpd;
mod csv;
mod diagnostics;
mod diagram;
pub mod github;
pub mod gitlab;
pub mod html;
mod json;
pub mod markdown;
mod patch;
pub mod sarif;
pub mod sonar;

pub use configuration::configuration_toml;
pub use csv::history_csv;
pub use diagnostics::{DRIFT, rule_of};
pub use json::to_json;
pub use patch::{applies_here, patch, patch_from_root};
