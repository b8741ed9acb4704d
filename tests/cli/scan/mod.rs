//! Scanning, from the files that are read to the groups that are reported.

mod aligned;
mod cache;
mod classes;
mod command_line;
mod configuration;
mod decoding;
mod discovery;
mod families;
mod grammars;
mod graphs;
mod groups;
mod inputs;
mod limits;
mod model;
mod names;
mod noise;
mod notebooks;
mod ranking;
pub mod report;
pub mod samples;
mod suppression;
mod syntax_errors;
mod test_code;
mod warnings;
