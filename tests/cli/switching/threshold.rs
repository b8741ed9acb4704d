//! `--threshold`, and the share that it goes by.

use serde_json::json;

use super::assert_says;
use crate::languages::samples::Language::Go;
use crate::project::Project;
use crate::scan::report::scan;
use crate::scan::samples::Language::{Python, Rust};
use crate::scan::samples::copies;

/// Exactly half of the production code is duplicated.
fn half() -> Project {
    let project = copies(&["a.py", "b.py", "tests/test_a.py"]);
    let lines = project.read("a.py").lines().count();
    project.write("c.py", String::from_iter((0..2 * lines).map(|line| format!("import m{line}\n"))));
    project
}

#[test]
fn only_more_than_the_threshold_fails() {
    let project = half();
    assert_says(
        &project.succeeds(&["scan", "--threshold", "50"]).stdout,
        &["Passed: 50.0% of production code"],
    );
    let run = project.run(&["scan", "--threshold", "49.99%"]);
    assert_eq!(run.code, 1);
    assert_says(&run.stdout, &["Failed: 50.0%", "over the threshold of 49.99%"]);
    copies(&["a.py"]).succeeds(&["scan", "--threshold", "0"]);
}

#[test]
fn the_key_holds_for_scan_and_diff_and_the_flag_wins() {
    let project = half();
    project.write("clonecfg.toml", "threshold = 10\n");
    project.commit();
    for command in [&["scan"][..], &["diff", "--against", "HEAD"], &["diff", "--staged", "--changed", "c.py"]]
    {
        assert_eq!(project.run(command).code, 1, "{command:?}");
        project.succeeds(&[command, &["--threshold", "60"]].concat());
    }
    assert_says(
        &project.run(&["scan", "--format", "markdown"]).stdout,
        &["clonecfg: failed", "over the threshold"],
    );
}

#[test]
fn test_code_counts_on_neither_side() {
    let own = Rust.sample("own", 1);
    let tests = format!(
        "#[cfg(test)]\nmod tests {{\nuse super::*;\n{}{}}}\n",
        Rust.sample("one", 1),
        Rust.sample("two", 1)
    );
    let project = Project::new(&[("a.rs", &format!("{own}{tests}")), ("tests/b.py", &Python.sample("b", 2))]);
    let expected =
        json!({"code_lines": own.lines().count(), "duplicated_lines": 0, "duplicated_percent": 0.0});
    assert_eq!(scan(&project, &[])["summary"]["production"], expected);
}

#[test]
fn a_threshold_is_a_percentage() {
    for wrong in ["--threshold=101", "--threshold=-1", "--threshold=NaN", "--threshold=much"] {
        half().refuses(&["scan", wrong], &["from 0 to 100"]);
    }
}

#[test]
fn the_key_hides_nothing_from_a_plain_scan_and_goes_by_the_gated_languages() {
    let project = half();
    project.write("clonecfg.toml", "threshold = 50\n");
    project.succeeds(&["baseline", "update", "--language=python"]);
    ["one", "two"]
        .iter()
        .for_each(|name| project.write(&format!("twin_{name}.go"), Go.source(&Go.sample(name, 1))));
    let report = project.json(&["scan"]);
    assert!(report["groups"].to_string().contains("twin_one.go"));
    assert_eq!(report["summary"]["production"], project.json(&["diff"])["summary"]["production"]);
    project.write("unreadable.py", "\0\0\0");
    project.succeeds(&["scan"]);
    project.refuses(&["scan", "--threshold=50"], &["cannot answer"]);
}

#[test]
fn the_key_is_for_the_whole_project_and_the_flag_for_what_is_scanned() {
    let project = copies(&["part/a.py", "part/b.py"]);
    project.write("clonecfg.toml", "threshold = 10\n");
    project.commit();
    let part = ["diff", "--against=HEAD", "part"];
    assert_says(&project.succeeds(&part).stderr, &["threshold", "whole project"]);
    assert_eq!(project.run(&[&part[..], &["--threshold=10"]].concat()).code, 1);
    assert_eq!(project.run(&part[..2]).code, 1);
    assert!(project.command(&part[..2]).current_dir(project.path("part")).output().unwrap().status.success());
}

#[test]
fn changed_shows_no_second_percentage_beside_the_projects() {
    let text = half().succeeds(&["scan", "--threshold=50", "--changed", "c.py"]).stdout;
    assert_says(&text, &["No clones in the changed files", "50.0% of production code"]);
    assert!(!text.contains(" 0.0%"), "{text}");
}
