//! `match --solver`.

use std::process::Command;

use crate::project::{Project, Run};

/// The third test implies one of the first two, which takes more than difference constraints to see.
const BEYOND_DIFFERENCES: &str = "fn f(x: i64, y: i64, z: i64) {
    if x + y + z > 0 { a() } else if x - y - z > 0 { b() } else if x > 0 { c() }
}";

/// Runs `match --solver z3` with only `script`, if any, on the path, under that name.
fn with_fake_z3(script: Option<&str>) -> Run {
    let project = Project::new(&[("a.rs", BEYOND_DIFFERENCES)]);
    project.write("bin/empty", "");
    if let Some(script) = script {
        // A file that this process has just written may be held open by another test's child, and
        // cannot be run then. So another process makes the copy that runs.
        project.write("script", format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
        let install = Command::new("install").args(["script", "bin/z3"]).current_dir(project.root()).status();
        assert!(install.unwrap().success());
    }
    let arguments = ["match", "--solver", "z3", "--solver-timeout", "100", "--format", "json"];
    Run::of(project.command(&arguments).env("PATH", project.path("bin")))
}

/// A solver that passes the trial question, which has no assertions, and does `otherwise` on the others.
fn after_the_trial(otherwise: &str) -> Run {
    with_fake_z3(Some(&format!("if grep -q assert; then {otherwise}; else echo sat; fi")))
}

#[test]
fn a_missing_solver_is_an_error_that_names_the_cure() {
    let run = with_fake_z3(None);
    assert_eq!((run.code, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.contains("`z3` cannot be run") && run.stderr.contains("install"), "{run:?}");
}

#[test]
fn a_program_that_is_no_solver_is_an_error() {
    let run = with_fake_z3(Some("echo hello"));
    assert!(run.code == 2 && run.stderr.contains("does not answer"), "{run:?}");
}

#[test]
fn a_solver_that_hangs_or_gives_a_false_model_leaves_the_verdict_unknown() {
    for behaviour in ["exec sleep 60", "echo sat"] {
        let run = after_the_trial(behaviour);
        assert_eq!(run.code, 0, "{run:?}");
        assert_eq!(run.json()["matches"][0]["arms"][2]["reachable"], "unknown", "{behaviour}");
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_decides_what_the_built_in_prover_cannot() {
    let project = Project::new(&[("a.rs", BEYOND_DIFFERENCES)]);
    let verdict = |arguments: &[&str]| project.json(arguments)["matches"][0]["arms"][2]["reachable"].take();
    assert_eq!([verdict(&["match"]), verdict(&["match", "--solver", "z3"])], ["unknown", "refuted"]);
}
