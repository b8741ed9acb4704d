//! What does not fail the gate: mirrors, and code that is not production code.

use super::sample::copy;
use super::team::BASELINE;
use crate::project::Project;

fn accepted(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.succeeds(&["baseline", "update"]);
    project
}

#[test]
fn a_copy_between_mirrors_passes_and_one_within_a_mirror_fails() {
    let project = accepted(&[
        ("clonecfg.toml", r#"mirrors = [["client", "client/aio/"]]"#),
        ("client/aio/a.py", &copy("old", 2)),
    ]);
    project.write("client/a.py", copy("catching_up", 2));
    ["client", "client/aio"].iter().for_each(|tree| project.write(&format!("{tree}/b.py"), copy("get", 1)));
    assert_eq!(project.verdict(&[]), "0: known known");
    project.succeeds(&["baseline", "update"]);
    for tree in ["clients", "client/aio"] {
        project.write(&format!("{tree}/c.py"), copy("put", 1));
        assert_eq!(project.added(&[]), "put", "{tree}");
        project.write(&format!("{tree}/c.py"), "");
    }
    project.write("client/b.py", copy("get", 1).replace("+ 11", "+ 12"));
    assert_eq!(project.verdict(&[]), "0: drifted known, 1 drifted");
}

#[test]
fn mirrors_that_cannot_be_meant_are_named() {
    let project = accepted(&[("sync/a.py", &copy("one", 1))]);
    assert!(project.succeeds(&["diff", "--mirrors=sync,aoi"]).stderr.contains("`aoi`"));
    project.refuses(&["diff", "--mirrors=sync"], &["fewer than two"]);
    project.write("clonecfg.toml", r#"mirrors = ["sync", "aio"]"#);
    project.refuses(&["diff"], &[r#"[["sync", "aio"]]"#]);
}

#[test]
fn tests_examples_and_benchmarks_pass_and_are_counted_apart() {
    let project = accepted(&[
        ("clonecfg.toml", "test-files = ['*_check.py']"),
        ("lib/testing/a.py", &(copy("one", 1) + &copy("two", 1))),
    ]);
    for path in
        ["t/unit/a.py", "docs/examples/a.py", "Benchmarks/a.py", "integration_tests/a.py", "lib/a_check.py"]
    {
        project.write(path, copy("pasted", 1));
    }
    let run = project.succeeds(&["diff"]);
    assert!(
        run.stdout.ends_with("Passed: nothing new or grown. Besides: 1 grown in tests.\n")
            && !run.stdout.contains("pasted"),
        "{run:?}"
    );
    assert!(project.succeeds(&["diff", "--all"]).stdout.contains("pasted"));
    assert_eq!(project.run(&["diff", "--tests=gate"]).code, 1);
}

#[test]
fn the_baseline_holds_no_group_that_cannot_fail_and_still_knows_old_tests() {
    let project = Project::new(&[
        ("t/a.py", &copy("one", 1)),
        ("t/b.py", &copy("two", 1)),
        ("pair.py", &(copy("x", 2) + &copy("y", 2))),
    ]);
    project.write("clonecfg.toml", "min-copies = 3");
    project.succeeds(&["baseline", "update"]);
    assert!(project.accepted_names().is_empty() && !project.read(BASELINE).contains("a.py"));
    assert_eq!(project.verdict(&["--tests=gate", "--min-copies=2"]), "0: known known");
    project.write("t/c.py", copy("three", 1));
    project.write("third.py", copy("z", 2));
    assert_eq!(project.added(&[]), "three z");
}

#[test]
fn updating_a_part_again_changes_nothing() {
    let project = accepted(&[
        ("clonecfg.toml", ""),
        ("t/a.py", &(copy("one", 1) + &copy("two", 1))),
        ("b.py", &(copy("x", 2) + &copy("y", 2))),
    ]);
    assert!(project.succeeds(&["baseline", "update", "t"]).stdout.contains("up to date"));
}
