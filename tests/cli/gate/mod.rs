//! The CI gate: `diff`, `--against`, and the commands that write a baseline.

mod against;
mod branches;
mod lookalikes;
mod migrate;
mod partial;
mod properties;
mod prune;
mod refusals;
mod sample;
mod storage;
mod table;
mod team;
