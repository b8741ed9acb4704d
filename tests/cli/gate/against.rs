//! The gate in a git checkout: `--against`, and what history adds to a stored baseline.

use super::sample::{Function, Kind, Language, Tree, variants};
use super::team::{BASELINE, added};
use crate::project::{Project, Run};

const MAIN: [&str; 2] = ["--against", "main"];

/// A clone on `main`, and the branch `feature` checked out.
fn on_a_branch() -> (Tree, Project) {
    let tree = Tree::new(Language::Python, Kind::Function, 2);
    let project = tree.project();
    project.commit();
    project.git(&["checkout", "-b", "feature"]);
    (tree, project)
}

#[test]
fn the_comparison_is_with_the_merge_base() {
    let (mut tree, project) = on_a_branch();
    project.git(&["checkout", "main"]);
    let mut ahead = tree.clone();
    ahead.remove("job_1_0");
    ahead.add_copies(2, 0..2);
    ahead.write(&project);
    project.commit();
    project.git(&["checkout", "feature"]);
    assert_eq!(project.verdict(&MAIN), "0: known", "what main merged since is not this branch's paste");
    tree.add_copies(2, 0..2);
    tree.write(&project);
    project.commit();
    assert_eq!(project.verdict(&MAIN), "1: known new", "what main added since excuses nothing");
}

#[test]
fn any_name_of_a_commit_will_do() {
    let (mut tree, project) = on_a_branch();
    project.git(&["tag", "--annotate", "v1", "--message", "Release"]);
    tree.add_copies(1, 2..3);
    tree.write(&project);
    project.commit();
    for revision in ["v1", "HEAD~1", project.git(&["rev-parse", "--short", "main"]).trim()] {
        assert_eq!(project.verdict(&["--against", revision]), "1: grown", "{revision}");
    }
    assert_eq!(project.verdict(&["--against", "HEAD"]), "0: known");
}

#[test]
fn the_work_tree_index_and_refs_are_left_alone() {
    let (mut tree, project) = on_a_branch();
    tree.add_copies(1, 2..4);
    tree.remove("lone");
    tree.get("job_1_0").naming = 1;
    tree.write(&project);
    project.git(&["add", "part_1_2.py"]);
    let state = || {
        let queries =
            [&["status", "--short", "--branch"][..], &["diff"], &["diff", "--cached"], &["show-ref"]];
        (
            queries.map(|query| project.git(query)),
            project.git(&["reflog"]),
            project.git(&["worktree", "list"]),
        )
    };
    let before = state();
    assert_eq!(project.verdict(&MAIN), "1: grown");
    assert_eq!(state(), before);
    assert!(!project.path(BASELINE).exists());
}

#[test]
fn a_project_may_be_one_folder_of_its_repository() {
    let mut tree = Tree::new(Language::Rust, Kind::Block, 2);
    tree.functions.iter_mut().for_each(|function| function.file.insert_str(0, "sub folder/"));
    let project = tree.project();
    project.write("sub folder/clonecfg.toml", "");
    project.commit();
    let arguments = ["sub folder", "--against", "main"];
    assert_eq!(project.verdict(&arguments), "0: known");
    tree.functions.push(Function { file: "sub folder/more".into(), ..Function::copy(tree.kind, 1, 2) });
    tree.write(&project);
    assert_eq!(project.verdict(&arguments), "1: grown");
}

#[test]
fn a_scan_of_a_part_resolves_nothing_outside_it() {
    let (mut tree, project) = on_a_branch();
    tree.functions.drain(..2);
    tree.write(&project);
    assert_eq!(project.verdict(&["lone.py", "--against", "main"]), "0:");
    assert_eq!(project.verdict(&MAIN), "0:, 1 resolved");
}

#[test]
fn an_unknown_revision_is_explained() {
    on_a_branch().1.refuses(&["diff", "--against", "mian"], &["`mian`", "spelling", "`main`"]);
}

#[test]
fn unrelated_history_is_explained() {
    let (_, project) = on_a_branch();
    project.git(&["checkout", "--orphan", "apart"]);
    project.write("notes.txt", "Another start.\n");
    project.commit();
    project.refuses(&["diff", "--against", "main"], &["no commit in common"]);
}

#[test]
fn a_shallow_clone_is_explained_and_the_cure_works() {
    let (_, origin) = on_a_branch();
    origin.commit();
    let (clone, url) = (Project::new(&[]), format!("file://{}", origin.root().display()));
    clone.git(&["clone", "--depth", "1", "--no-single-branch", &url, "."]);
    for revision in ["origin/main", "HEAD~1"] {
        clone.refuses(&["diff", "--against", revision], &["shallow", "git fetch --unshallow"]);
    }
    clone.git(&["fetch", "--unshallow"]);
    assert_eq!(clone.verdict(&["--against", "origin/main"]), "0: known");
}

#[test]
fn the_printed_fetch_brings_the_base_into_a_clone_of_one_branch() {
    let (_, origin) = on_a_branch();
    origin.commit();
    let url = format!("file://{}", origin.root().display());
    for (depth, revision) in
        [("--depth=1", "origin/main"), ("--depth=1", "main"), ("--single-branch", "origin/main")]
    {
        let clone = Project::new(&[]);
        clone.git(&["clone", depth, &url, "."]);
        let message = clone.refuses(&["diff", "--against", revision], &["git fetch"]).stderr;
        let command = message.split('`').find_map(|part| part.strip_prefix("git fetch ")).unwrap();
        clone.git(&[vec!["fetch"], command.split(' ').collect()].concat());
        assert_eq!(clone.verdict(&["--against", revision]), "0: known", "{message}");
    }
}

#[test]
fn a_default_branch_of_another_name_is_named() {
    let origin = Project::committed(&[("a.py", "x = 1\n")]);
    origin.git(&["branch", "--move", "master"]);
    let clone = Project::new(&[]);
    clone.git(&["clone", "--depth=1", &format!("file://{}", origin.root().display()), "."]);
    clone.refuses(&["diff", "--against=origin/main"], &["default branch here is `origin/master`"]);
}

#[test]
fn a_folder_that_is_no_checkout_is_explained() {
    let project = Tree::new(Language::Python, Kind::Function, 2).project();
    let mut command = project.command(&["diff", "--against", "main"]);
    let run = Run::of(command.env("GIT_CEILING_DIRECTORIES", project.root().parent().unwrap()));
    assert!(run.code == 2 && run.stderr.contains("needs a git checkout"), "{run:?}");
}

#[test]
#[cfg(unix)]
fn a_missing_git_is_explained_and_a_stored_baseline_needs_none() {
    let mut tree = Tree::new(Language::Python, Kind::Function, 2);
    let project = tree.accepted();
    tree.add_copies(2, 0..2);
    tree.write(&project);
    let without_git = |arguments| Run::of(project.command(arguments).env("PATH", project.root()));
    let run = without_git(&["diff", "--against", "main"]);
    assert!(run.code == 2 && run.stderr.contains("install git"), "{run:?}");
    assert_eq!(without_git(&["diff"]).code, 1);
}

#[test]
fn history_tells_a_stored_baseline_which_side_is_the_paste() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 1);
        let project = tree.accepted();
        project.commit();
        tree.add_copies(1, 1..2);
        tree.write(&project);
        // First uncommitted, and then under ever more commits.
        for _ in 0..3 {
            assert_eq!(project.verdict(&[]), "1: new", "{language:?}, {kind:?}");
            assert_eq!(added(&project.json(&["diff"])), "job_1_1", "{language:?}, {kind:?}");
            project.commit();
        }
    }
}

#[test]
fn one_edit_to_each_statement_of_old_copies_adds_none() {
    let function = |name: &str, extra: &str| {
        format!(
            "def {name}(self{extra}):\n    label = self.kind.placeholder_for(self.spelling{extra})\n    return self.layout.bracketed(label.upper(), self.is_optional{extra})\n"
        )
    };
    let pair = |extra| function("one", extra) + &function("two", extra);
    let project = Project::committed(&[("a.py", &pair(""))]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.write("a.py", pair(", context"));
    assert_eq!([project.verdict(&MAIN), project.verdict(&[])], ["0: known", "0: known"]);
    project.write("b.py", function("three", ", context"));
    assert!(project.added(&MAIN).contains("three"));
}

#[test]
fn a_list_may_have_spaces_around_its_items() {
    let project = Project::committed(&[("sync/a.py", &super::sample::copy("one", 1))]);
    project.write("aio/a.py", super::sample::copy("two", 1));
    let lists = ["--against=main", "--fail-on= grown, new\n", "--language=rust, python"];
    assert_eq!(project.verdict(&lists), "1: new");
    assert_eq!(project.verdict(&[&lists[..], &["--mirrors=sync, aio"]].concat()), "0: known");
    project.refuses(&["diff", "--fail-on=new grown"], &["possible values: new, grown"]);
}

#[test]
fn a_comparison_with_the_same_code_says_that_it_judged_nothing() {
    let project = Project::committed(&[("a.py", &super::sample::copy("one", 1))]);
    let says_so = || project.succeeds(&["diff", "--against=HEAD"]).stdout.contains("nothing to judge");
    assert!(says_so());
    project.write("a.py", super::sample::copy("renamed", 1));
    assert!(!says_so());
}
