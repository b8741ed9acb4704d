//! Input that cannot be used gets a warning, even where the job can go on without it.

use super::samples::{Language, copies};
use crate::project::list;

#[test]
fn an_ignore_file_that_cannot_be_read() {
    let project = copies(&["a.py", "sub/b.py"]);
    project.write(".gitignore", b"sub\n\0\0");
    project.write("sub/.gitignore/is-a-folder", "");
    project.write("sub/.ignore/scratch.txt", "");
    project.write("clonecfg.toml", "");
    for paths in [&[][..], &["a.py", "sub"]] {
        let report = project.json(&[&["scan"], paths].concat());
        let warned: Vec<_> = list(&report["warnings"]).iter().map(|warning| &warning["path"]).collect();
        assert_eq!(warned, [".gitignore", "sub/.gitignore"]);
        assert_eq!((list(&report["groups"]).len(), &report["summary"]["skipped"]["refused"]), (1, &0.into()));
    }
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    let run = project.run(&["diff"]);
    assert!(run.code == 0 && run.stderr.contains(".gitignore:1: this ignore file cannot be read"), "{run:?}");
}

#[test]
fn a_damaged_baseline_under_fingerprints() {
    let project = copies(&["a.py"]);
    assert_eq!(project.run(&["fingerprints"]).stderr, "");
    project.write("clonecfg-baseline.json", "{\"format_version\": 1, ");
    let run = project.run(&["fingerprints"]);
    assert!(run.code == 0 && run.stdout.lines().count() == 1, "{run:?}");
    assert!(run.stderr.contains("is damaged") && run.stderr.contains("baseline update"), "{run:?}");
}

#[test]
fn a_file_of_the_base_revision_that_cannot_be_analysed() {
    let sample = Language::Python.sample("one", 0);
    let deep = format!("x = {}1{}\n", "(".repeat(2000), ")".repeat(2000));
    for (before, cause) in [("\0", "binary data"), ("def f(:\n", "syntax error"), (&deep, "levels deep")] {
        let project = Language::Python.project(&[&sample]);
        project.write("mended.py", before);
        project.write("still_broken.py", "def f(:\n");
        project.commit();
        project.write("mended.py", "x = 1\n");
        let run = project.run(&["diff", "--against", "HEAD"]);
        let about_base: Vec<&str> =
            run.stderr.lines().filter(|line| line.contains("base revision")).collect();
        assert!(
            matches!(about_base[..], [line] if line.contains("mended.py") && line.contains(cause)),
            "{run:?}"
        );
        assert_eq!(run.code, 0);
    }
}

#[test]
fn a_damaged_baseline_beside_against() {
    let project = copies(&["a.py"]);
    project.commit();
    project.write("clonecfg-baseline.json", "<<<<<<< ours\n");
    let run = project.run(&["diff", "--against", "HEAD"]);
    assert!(run.code == 0 && run.stderr.contains("its settings and what it accepts are not used"), "{run:?}");
}
