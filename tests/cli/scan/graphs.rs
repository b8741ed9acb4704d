//! The `cfg` command.

use std::process::Command;

use super::report::{assert_refused, number, text};
use crate::project::{Project, Run, list};

const PYTHON: &str = "\
import os
class Store:
    def load(self, key):
        def missing():
            return None
        if key == \"a \\\"quoted\\\" <b>\":
            return missing()
        return key
def twice(): return 1
def twice(): return 2
";

fn project() -> Project {
    Project::new(&[
        ("a.py", PYTHON),
        ("b.rs", "mod disk {\n    impl Store {\n        fn load() {}\n    }\n}\n"),
        ("broken.py", "def broken():\n    x = = 1\n"),
        ("notes.txt", ""),
    ])
}

#[test]
fn a_function_is_addressed_by_name_or_by_line() {
    let project = project();
    for (address, name) in [
        ("a.py::Store.load", "Store.load"),
        ("a.py:3", "Store.load"),
        ("a.py:5", "Store.load.missing"),
        ("a.py:8", "Store.load"),
        ("a.py:10", "twice"),
        ("b.rs::disk::Store::load", "disk::Store::load"),
        ("b.rs:3", "disk::Store::load"),
    ] {
        assert_eq!(project.json(&["cfg", address])["name"], name, "{address}");
    }
}

#[test]
fn a_bad_address_says_what_is_wrong() {
    let project = project();
    assert_refused(&project, &["cfg", "a.py"], &["FILE::NAME", "FILE:LINE"]);
    assert_refused(&project, &["cfg", "missing.py::load"], &["missing.py"]);
    assert_refused(&project, &["cfg", "notes.txt::load"], &["notes.txt"]);
    assert_refused(&project, &["cfg", "a.py::Store.laod"], &["Store.laod", "Store.load"]);
    assert_refused(&project, &["cfg", "a.py::twice"], &["twice", "9", "10"]);
    assert_refused(&project, &["cfg", "a.py:99"], &["99"]);
    assert_refused(&project, &["cfg", "broken.py::broken"], &["broken.py:2", "syntax error"]);
}

#[test]
fn every_format_draws_the_same_edges() {
    let project = project();
    for form in [&[][..], &["--canonical"]] {
        let arguments = [&["cfg", "a.py::Store.load"], form].concat();
        let graph = project.json(&arguments);
        let blocks = list(&graph["blocks"]);
        let edges: Vec<_> = blocks.iter().flat_map(|block| list(&block["edges"])).collect();
        assert!(edges.iter().all(|edge| blocks[number(&edge["to"])]["id"] == edge["to"]));
        assert_eq!(blocks[number(&graph["exit"])]["kind"], "exit");
        for (format, start, arrow) in [("dot", "digraph", " -> "), ("mermaid", "flowchart", "->")] {
            let drawing = project.run(&[&arguments[..], &["--format", format]].concat()).stdout;
            assert!(drawing.starts_with(start), "{drawing}");
            assert_eq!(drawing.matches(arrow).count(), edges.len(), "{drawing}");
            let quotes = |line: &str| line.replace(r"\\", "").replace("\\\"", "").matches('"').count();
            assert!(drawing.lines().all(|line| quotes(line) <= 2), "{drawing}");
        }
        let shown = project.run(&arguments).stdout;
        let mut statements = blocks.iter().flat_map(|block| list(&block["statements"]));
        assert!(statements.all(|statement| shown.contains(text(&statement["text"]))), "{shown}");
    }
}

#[test]
fn a_guard_clause_and_its_else_form_have_one_canonical_graph() {
    let project = Project::new(&[
        ("a.py", "def f(x):\n    if not x:\n        return 0\n    return g(x)\n"),
        ("b.py", "def f(y):\n    if y:\n        return g(y)\n    else:\n        return 0\n"),
    ]);
    let draw = |address| project.run(&["cfg", address, "--canonical", "--format", "dot"]).stdout;
    assert_eq!(draw("a.py::f"), draw("b.py::f"));
    assert_eq!(
        project.json(&["cfg", "a.py::f"])["fingerprint"],
        project.fingerprints(&["b.py"])[0]["fingerprint"]
    );
}

#[test]
#[ignore = "needs Python"]
fn every_step_of_the_interpreter_is_a_walk_in_the_graph() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/trace.py");
    let run = Run::of(Command::new("python3").args([script, env!("CARGO_BIN_EXE_clonecfg")]));
    assert_eq!(run.code, 0, "{}", run.stderr);
}
