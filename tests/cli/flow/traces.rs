//! The graph of generated JavaScript programs against what node does with them.

use std::process::Command;

use crate::project::Run;

#[test]
#[ignore = "needs node and Python"]
fn every_step_of_node_is_a_walk_in_the_graph() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/trace_javascript.py");
    let run = Run::of(Command::new("python3").args([script, env!("CARGO_BIN_EXE_clonecfg")]));
    assert_eq!(run.code, 0, "{}", run.stderr);
}
