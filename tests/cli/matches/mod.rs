//! Match analysis: `clonecfg match`, and what `scan` takes from it.

mod contract_oracle;
mod contracts;
mod copies;
mod judge;
mod oracle;
mod output;
mod partitions;
mod programs;
mod refinement_oracle;
#[cfg(unix)]
mod solvers;
mod traps;

use serde_json::Value;

use crate::project::{Project, list};

/// The verdicts on the chain that starts last in a file.
fn last_chain(name: &str, source: &str) -> Value {
    let report = Project::new(&[(name, source)]).json(&["match"]);
    assert!(list(&report["warnings"]).is_empty(), "{report}");
    list(&report["matches"]).last().unwrap_or_else(|| panic!("no chain in:\n{source}")).clone()
}

#[test]
fn the_kinds_of_example_in_the_paper() {
    crate::cases::check(include_str!("../../cases/paper.txt"));
}
