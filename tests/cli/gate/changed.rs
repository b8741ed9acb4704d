//! `--changed` gives a file one verdict, whichever files are listed with it.

use super::sample::copy;
use crate::project::{Project, Run};

fn with_a_paste_in_a_package() -> Project {
    let project = Project::committed(&[
        ("a/one.py", &copy("one", 1)),
        ("b/clonecfg.toml", ""),
        ("b/lone.py", "pass\n"),
    ]);
    project.write("b/pasted.py", copy("pasted", 1));
    project
}

fn diff_in(project: &Project, folder: &str, changed: &[&str]) -> Run {
    let arguments = [&["diff", "--against=main", "--changed"], changed].concat();
    Run::of(project.command(&arguments).current_dir(project.path(folder)))
}

#[test]
fn the_project_is_that_of_the_current_folder() {
    let project = with_a_paste_in_a_package();
    for changed in [&["b/pasted.py"][..], &["b"], &["b/pasted.py", "a/one.py"], &["b/pasted.py", "gone.py"]] {
        assert_eq!(diff_in(&project, ".", changed).code, 1, "{changed:?}");
    }
    assert_eq!(diff_in(&project, "b", &["pasted.py"]).code, 0);
}

#[test]
fn files_of_two_projects_are_judged_in_the_one_that_holds_both_and_those_of_one_other_are_judged_there() {
    let project = with_a_paste_in_a_package();
    let run = diff_in(&project, "b", &["pasted.py", "../a/one.py"]);
    assert!(run.code == 1 && run.stderr.contains("different projects"), "{run:?}");
    project.write("a/lone.py", "pass\n");
    assert_eq!(diff_in(&project, "b", &["lone.py", "../a/lone.py"]).code, 0);
    let elsewhere = Project::new(&[]);
    assert_eq!(diff_in(&elsewhere, ".", &[project.path("a/one.py").to_str().unwrap()]).code, 1);
}

#[test]
fn paths_as_git_lists_them_work_from_any_folder() {
    let project = with_a_paste_in_a_package();
    project.write("b/café.py", copy("accented", 1));
    for list in ["b/pasted.py", "b/lone.py\nb/pasted.py\n", r#""b/caf\303\251.py""#] {
        let run = diff_in(&project, "a", &[list]);
        assert_eq!((run.code, run.stderr.as_str()), (1, ""), "{list}");
    }
}

#[test]
fn a_file_that_the_scan_leaves_to_another_gets_a_warning() {
    let project = with_a_paste_in_a_package();
    let run = diff_in(&project, ".", &["b/pasted.py", "--exclude=b"]);
    assert!(run.stderr.contains("to judge it, run clonecfg in b"), "{run:?}");
    let run = project.run(&["diff", "a", "--against=main", "--changed", "b/pasted.py"]);
    assert!(run.stderr.contains("outside the scanned paths"), "{run:?}");
}

#[test]
fn a_list_in_one_argument_chooses_the_project_as_its_paths_do() {
    let project = with_a_paste_in_a_package();
    let listed = diff_in(&project, "b", &["b/pasted.py\na/one.py\n"]);
    assert_eq!(listed.code, 1, "{listed:?}");
    assert_eq!(listed.stdout, diff_in(&project, "b", &["pasted.py", "../a/one.py"]).stdout);
}

#[test]
#[cfg(unix)]
fn every_escape_that_git_writes_is_read() {
    let project = with_a_paste_in_a_package();
    project.write("b/\x07\x08\t\x0b\x0c\r.py", copy("odd", 1));
    let run = diff_in(&project, ".", &[r#""b/\a\b\t\v\f\r.py""#]);
    assert_eq!((run.code, run.stderr.as_str()), (1, ""));
}

#[test]
fn a_package_that_has_the_only_baseline_is_gated_on_its_own() {
    let project = with_a_paste_in_a_package();
    project.succeeds(&["baseline", "update", "b"]);
    project.succeeds(&["diff", "--changed", "b/pasted.py"]);
    project.write("b/again.py", copy("again", 1));
    assert_eq!(project.run(&["diff", "--changed", "b/again.py"]).code, 1);
}
