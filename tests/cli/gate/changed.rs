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
fn files_of_two_projects_are_refused_and_those_of_one_other_are_judged_there() {
    let project = with_a_paste_in_a_package();
    let run = diff_in(&project, "b", &["pasted.py", "../a/one.py"]);
    assert!(run.code == 2 && run.stderr.contains("different projects"), "{run:?}");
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
