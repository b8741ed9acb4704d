//! The analyses that a scan, the prover and the rewriter share. None of them changes a fingerprint, and each says `unknown`, or
//! nothing, where it cannot know. A scan runs them only on candidate copies, through the [`Analyser`].

mod analyser;
pub mod dataflow;
pub mod differences;
pub mod names;
pub mod reordering;
pub mod rules;

pub use analyser::{Analyser, Checked, Excerpt, READINGS};
