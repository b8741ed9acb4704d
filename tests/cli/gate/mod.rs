//! The CI gate: `diff`, `--against`, and the commands that write a baseline.

mod accept;
mod against;
mod branches;
mod changed;
mod checkouts;
mod classes;
mod cut_history;
mod drift;
mod formats;
mod history;
mod lookalikes;
mod migrate;
mod noise;
mod partial;
mod properties;
mod prune;
mod reasons;
mod refusals;
pub mod sample;
mod skipped;
mod storage;
mod suppressions;
mod table;
mod team;
