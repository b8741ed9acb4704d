//! CFG v1: the graph of one function, its one builder, the queries on it, and its canonical form.
//! No language appears here.

mod build;
mod builder;
mod canonical;
mod classify;
mod dominators;
mod graph;
mod query;
mod validate;

pub use build::{build, build_run};
pub use canonical::Canonical;
pub use classify::{TestKind, classify};
pub use dominators::{Dominators, Loop};
pub use graph::{BlockId, BlockKind, Cfg, Edge, Label, Statement, Storage, Terminator};
pub use validate::Invalid;
