//! Checkouts as people have them. What is scanned is what git tracks or would offer to add.

use std::fs;

use super::sample::copy;
use super::team::BASELINE;
use crate::project::{Project, Run, list};

const HEAD: [&str; 1] = ["--against=HEAD"];
const TINY: &str = "def tiny(a):\n    return a + 1\n";

fn scanned(project: &Project, arguments: &[&str]) -> String {
    let report = project.json(&[&["scan"], arguments].concat());
    Vec::from_iter(list(&report["files"]).iter().map(|file| file["path"].as_str().unwrap())).join(" ")
}

fn clone_of(origin: &Project, options: &[&str]) -> Project {
    let clone = Project::new(&[]);
    clone.git(&[&["clone"], options, &[&format!("file://{}", origin.root().display()), "."]].concat());
    clone
}

#[test]
fn every_source_of_ignore_rules_applies_and_none_to_tracked_files() {
    let project =
        Project::committed(&[("svc/clonecfg.toml", ""), ("svc/lib/kept.py", TINY), ("svc/.ci/job.py", TINY)]);
    project.write(".gitignore", "lib/\n");
    project.write(".git/info/exclude", "scratch.py\n");
    project.write(".git/personal", "*_old.py\n");
    project.git(&["config", "core.excludesFile", project.path(".git/personal").to_str().unwrap()]);
    ["lib/built", "scratch", "a_old", "fresh", ".idea/tool"]
        .iter()
        .for_each(|name| project.write(&format!("svc/{name}.py"), TINY));
    assert_eq!(scanned(&project, &["svc"]), ".ci/job.py fresh.py lib/kept.py");
    assert_eq!(scanned(&project, &["svc", "--no-ignore"]).split(' ').count(), 6);
    project.write("svc/.ignore", "kept.py\n");
    assert_eq!(scanned(&project, &["svc"]), ".ci/job.py fresh.py");
}

#[test]
fn a_project_in_an_ignored_folder_follows_its_own_rules() {
    let files = [
        (".gitignore", "out/\n"),
        ("out/p/clonecfg.toml", ""),
        ("out/p/.gitignore", "b.py"),
        ("out/p/a.py", TINY),
        ("out/p/b.py", TINY),
    ];
    assert_eq!(scanned(&Project::committed(&files), &["out/p"]), "a.py");
}

#[test]
fn other_repositories_are_skipped_and_counted() {
    let library = Project::committed(&[("a.py", &copy("one", 1)), ("b.py", &copy("two", 1))]);
    let (project, origin) = (Project::committed(&[("main.py", TINY)]), library.root().to_str().unwrap());
    project.git(&["-c", "protocol.file.allow=always", "submodule", "add", origin, "third"]);
    project.commit();
    project.git(&["clone", origin, "stray"]);
    project.git(&["worktree", "add", "topic"]);
    assert_eq!(project.verdict(&HEAD), "0:");
    assert_eq!(project.json(&["scan"])["summary"]["skipped"]["repositories"], 3);
    assert_eq!(scanned(&project, &["third"]), "a.py b.py");
}

#[test]
fn what_a_sparse_checkout_leaves_out_is_not_deleted() {
    let project = Project::committed(&[
        ("a/x.py", &copy("one", 1)),
        ("b/y.py", &copy("two", 1)),
        ("b/z.py", &copy("three", 1)),
    ]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.git(&["sparse-checkout", "set", "--sparse-index", "a"]);
    for arguments in [&["--fail-on=resolved"][..], &HEAD, &["--staged"]] {
        assert_eq!(project.verdict(arguments), "0:", "{arguments:?}");
    }
    ["prune", "update"].iter().for_each(|command| _ = project.succeeds(&["baseline", command]));
    assert_eq!(project.accepted_names(), ["one three two"]);
    project.write("a/w.py", copy("pasted", 1));
    assert_eq!(project.added(&HEAD), "pasted", "a paste is no move from an absent file");
}

#[test]
fn a_partial_clone_needs_no_object_but_changed_source() {
    let origin = Project::committed(&[
        ("a.py", &copy("one", 1)),
        ("logo.png", "old"),
        ("LICENSE", "old"),
        ("NOTES", "old"),
    ]);
    origin.git(&["config", "uploadpack.allowFilter", "true"]);
    ["logo.png", "LICENSE"].iter().for_each(|name| origin.write(name, "new"));
    origin.git(&["rm", "NOTES"]);
    origin.write("b.py", copy("two", 1));
    origin.commit();
    let clone = clone_of(&origin, &["--filter=blob:none"]);
    drop(origin);
    assert_eq!(clone.verdict(&["--against=HEAD^"]), "1: new");
}

#[test]
fn a_clone_of_one_commit_says_that_it_cannot_tell_the_original() {
    let origin = Project::committed(&[("a.py", &copy("one", 1))]);
    origin.succeeds(&["baseline", "update"]);
    origin.commit();
    // CI checks out a pull request as a merge into its base.
    origin.git(&["checkout", "-b", "topic"]);
    origin.write("b.py", copy("two", 1));
    origin.commit();
    origin.git(&["checkout", "main"]);
    origin.git(&["merge", "--no-ff", "--no-edit", "topic"]);
    let clone = clone_of(&origin, &["--depth=1"]);
    let run = clone.run(&["diff"]);
    assert!(run.code == 1 && run.stderr.contains("fetch-depth"), "{run:?}");
    clone.git(&["fetch", "--deepen=1"]);
    let run = clone.run(&["diff", "--format=github"]);
    assert!(
        run.stdout.contains("file=b.py") && !run.stdout.contains("file=a.py") && run.stderr.is_empty(),
        "{run:?}"
    );
}

#[test]
fn a_merge_is_not_blamed_for_either_side() {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.git(&["branch", "topic"]);
    project.write("b.py", copy("two", 1));
    project.commit();
    project.git(&["checkout", "topic"]);
    project.write("c.py", TINY);
    project.commit();
    project.git(&["merge", "--no-commit", "main"]);
    for expected in ["", "pasted"] {
        for mode in ["--against=main", "--against=HEAD", "--staged"] {
            assert_eq!(project.added(&[mode]), expected, "{mode}");
        }
        project.write("d.py", copy("pasted", 1));
        project.git(&["add", "d.py"]);
    }
}

#[test]
fn before_the_first_commit_all_is_new() {
    let project = Project::new(&[("a.py", &copy("one", 1))]);
    project.git(&["init"]);
    assert_eq!([project.verdict(&HEAD), project.verdict(&["--staged"])], ["0:", "0:"]);
    project.write("b.py", copy("two", 1));
    project.git(&["add", "."]);
    assert_eq!([project.verdict(&HEAD), project.verdict(&["--staged"])], ["1: new", "1: new"]);
}

#[test]
fn files_are_compared_as_they_are_checked_out() {
    let pair = copy("one", 1) + &copy("two", 1);
    let project = Project::new(&[
        ("svc/clonecfg.toml", ""),
        (".gitattributes", "svc/*.py filter=secret\n"),
        ("svc/a.py", &pair),
    ]);
    project.git(&["init"]);
    ["clean", "smudge"]
        .iter()
        .for_each(|way| _ = project.git(&["config", &format!("filter.secret.{way}"), "tr a-z n-za-m"]));
    project.commit();
    project.write("svc/a.py", format!("{pair}{TINY}"));
    project.git(&["add", "."]);
    project.write("svc/a.py", format!("{TINY}{pair}"));
    for mode in ["--against=HEAD", "--staged"] {
        let run = project.run(&["diff", "svc", mode, "--format=json"]);
        assert_eq!((run.verdict().as_str(), run.stderr.as_str()), ("0: known", ""), "{mode}");
    }
}

#[test]
fn only_what_is_staged_counts() {
    let project = Project::committed(&[("a.py", &copy("one", 1)), ("b.py", TINY)]);
    project.write("b.py", copy("edited", 1));
    project.write("c.py", copy("untracked", 1));
    assert_eq!(project.added(&["--staged"]), "");
    project.git(&["add", "."]);
    project.write("b.py", TINY);
    fs::remove_file(project.path("c.py")).unwrap();
    assert_eq!(project.added(&["--staged"]), "edited untracked");

    project.git(&["checkout", "."]);
    project.succeeds(&["baseline", "update"]);
    let run = project.run(&["diff", "--staged"]);
    assert!(run.code == 1 && run.stderr.contains("git add"), "{run:?}");
    project.git(&["add", BASELINE]);
    assert_eq!(project.verdict(&["--staged"]), "0: known");
}

#[test]
#[cfg(unix)]
fn a_hook_sees_the_commit_in_any_work_tree() {
    let project = Project::committed(&[
        ("svc/clonecfg.toml", ""),
        ("svc/a.py", &copy("one", 1)),
        ("svc/b.py", TINY),
        ("old/x.py", &copy("old", 1)),
    ]);
    project.write(
        ".git/hooks/pre-commit",
        format!("#!/bin/sh\ncd svc && exec '{}' diff --staged\n", env!("CARGO_BIN_EXE_clonecfg")),
    );
    fs::set_permissions(
        project.path(".git/hooks/pre-commit"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    project.git(&["worktree", "add", "topic"]);
    for tree in [".", "topic"] {
        let commit = |options: &[&str]| -> Run {
            project.try_git(&[&["-C", tree, "commit", "--allow-empty", "-m", "Change"], options].concat())
        };
        project.write(&format!("{tree}/svc/b.py"), copy("pasted", 1));
        assert_eq!(commit(&[]).code, 0, "{tree}");
        for options in ["--all", "svc/b.py"] {
            assert!(commit(&[options]).stderr.contains("Failed: 1 new."), "{tree} {options}");
        }
    }
}

#[test]
fn changed_files_are_compared_with_the_whole_project() {
    let project = Project::committed(&[("a.py", &copy("one", 1)), ("b.py", &copy("other", 2))]);
    project.write("new/c.py", copy("pasted", 1));
    project.write("d.py", copy("elsewhere", 2));
    assert_eq!(project.added(&["--against=HEAD", "--changed", "new/c.py"]), "pasted");
    let from_below = Run::of(
        project.command(&["diff", "--against=HEAD", "--changed", "c.py"]).current_dir(project.path("new")),
    );
    assert!(from_below.stdout.ends_with("Failed: 1 new.\n"), "{from_below:?}");
    assert!(project.succeeds(&["diff", "--against=HEAD", "new/c.py"]).stderr.contains("--changed"));
    assert!(project.succeeds(&["diff", "--against=HEAD", "--changed", "typo.py"]).stderr.contains("typo.py"));
}

#[test]
fn a_project_may_move_within_its_repository() {
    let project = Project::committed(&[
        ("x/a/clonecfg.toml", ""),
        ("x/a/one.py", &copy("one", 1)),
        ("x/a/two.py", &copy("two", 1)),
    ]);
    project.git(&["mv", "x/a", "x/z"]);
    project.write("x/z/a_copy.py", copy("one", 1));
    let report = project.json(&["diff", "x/z", "--against=HEAD"]);
    let added = list(&report["groups"][0]["members"]).iter().filter(|member| member["new"] == true);
    assert_eq!(Vec::from_iter(added.map(|member| &member["path"])), ["a_copy.py"]);
    assert_eq!(project.verdict(&["x/z", "--staged"]), "0: known");
}

#[test]
fn a_staged_paste_fails_whatever_has_taken_its_place_on_disk() {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.write("b.py", copy("pasted", 1));
    project.git(&["add", "b.py"]);
    std::fs::remove_file(project.path("b.py")).unwrap();
    project.write("b.py/notes.txt", "");
    assert_eq!(project.added(&["--staged"]), "pasted");
}
