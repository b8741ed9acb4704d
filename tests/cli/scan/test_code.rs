//! What counts as test code, and what `--tests` does with it.

use super::report::{files, groups, scan};
use super::samples::{Language::Python, Language::Rust, copies, indented};

#[test]
fn paths_mark_test_code() {
    let tests = [
        "tests/a.py",
        "pkg/test/a.py",
        "test_a.py",
        "a_test.py",
        "conftest.py",
        "tests/a.rs",
        "benches/a.rs",
        "src/tests.rs",
    ];
    let production = ["latest.py", "contests/a.py", "src/attest.rs", "testing.py"];
    for row in copies(&[&tests[..], &production].concat()).fingerprints(&[]) {
        assert_eq!(row["in_tests"], tests.iter().any(|path| row["path"] == *path), "{row}");
    }
}

#[test]
fn attributes_and_base_classes_mark_test_code() {
    for (language, open, close, in_tests) in [
        (Rust, "#[test]\n", "", true),
        (Rust, "#[tokio::test(flavor = \"multi_thread\")]\n", "", true),
        (Rust, "#[cfg(test)]\nmod checks {\n", "}\n", true),
        (Rust, "#[cfg(all(test, unix))]\nimpl Store {\n", "}\n", true),
        (Rust, "#![cfg(test)]\n", "", true),
        (Rust, "#[cfg(not(test))]\n", "", false),
        (Rust, "#[cfg(any(test, unix))]\n", "", false),
        (Rust, "#[cfg(feature = \"test\")]\n", "", false),
        (Rust, "#[cfg_attr(test, inline)]\n", "", false),
        (Rust, "#[cfg(test)]\nmod checks {}\n", "", false),
        (Python, "class Checks(unittest.TestCase):\n", "", true),
        (Python, "class Store(Base):\n", "", false),
    ] {
        let text = format!("{open}{}{close}", indented(&language.sample("work", 0)));
        assert_eq!(
            scan(&language.project(&[&text, &text]), &[])["groups"][0]["in_tests"],
            in_tests,
            "{open}"
        );
    }
}

#[test]
fn a_group_wholly_in_tests_is_gated_only_on_request() {
    let project = copies(&["tests/a.py", "tests/b.py"]);
    assert_eq!(scan(&project, &["--fail-on", "any"])["summary"]["test_groups"], 1);
    assert_eq!(project.run(&["scan", "--fail-on", "any", "--tests", "gate"]).code, 1);
}

#[test]
fn a_group_with_one_copy_in_production_is_not_test_code() {
    let project = copies(&["a.py", "tests/b.py"]);
    assert_eq!(scan(&project, &[])["groups"][0]["in_tests"], false);
    assert_eq!(project.run(&["scan", "--fail-on", "any"]).code, 1);
}

#[test]
fn skipped_tests_are_in_no_group() {
    let project = copies(&["a.rs", "tests/b.rs"]);
    project.write("c.rs", format!("{}#[test]\n{}", Rust.sample("copy", 0), Rust.sample("check", 0)));
    assert_eq!(groups(&scan(&project, &[])), ["function identical: check copy work work"]);
    let report = scan(&project, &["--tests", "skip"]);
    assert_eq!(groups(&report), ["function identical: copy work"]);
    assert_eq!(files(&report), ["a.rs", "c.rs"]);
    assert_eq!(report["summary"]["skipped"]["tests"], 1);
}
