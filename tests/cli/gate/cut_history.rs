//! A clone whose history is cut may show git the wrong merge base. Nobody is blamed on the strength of that.

use super::sample::copy;
use crate::project::Project;

const DIFF: &[&str] = &["diff", "--against=origin/main"];

/// `main` got a copy before `work` left it. Later it merged an older branch, which is a short way to an earlier base.
fn origin() -> Project {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.git(&["switch", "--create", "old"]);
    project.write("old.py", "pass\n");
    project.commit();
    project.git(&["switch", "main"]);
    project.write("b.py", copy("two", 1));
    project.commit();
    project.git(&["switch", "--create", "work"]);
    project.commit();
    project.git(&["switch", "main"]);
    project.write("main.py", "pass\n");
    (0..6).for_each(|_| project.commit());
    project.git(&["merge", "--no-edit", "old"]);
    project
}

fn clone_of(origin: &Project, depth: &str) -> Project {
    let clone = Project::new(&[]);
    let url = format!("file://{}", origin.root().display());
    clone.git(&["clone", "--depth", depth, "--no-single-branch", "--branch=work", &url, "."]);
    clone
}

#[test]
fn no_command_blames_a_branch_for_what_lies_before_its_hidden_base() {
    let origin = origin();
    let clone = clone_of(&origin, "4");
    for command in ["diff", "verify", "propagate"] {
        let run = clone.refuses(&[command, "--against=origin/main"], &["shallow", "git fetch --unshallow"]);
        assert_eq!(run.stdout, "");
    }
    clone.git(&["fetch", "--unshallow"]);
    assert_eq!(clone.succeeds(DIFF).stderr, "");
}

#[test]
fn a_gate_that_blames_nobody_passes_with_a_warning() {
    let clone = clone_of(&origin(), "4");
    assert_eq!(clone.run(&[DIFF, &["--fail-on=any"]].concat()).code, 1);
    clone.git(&["rm", "b.py"]);
    assert!(clone.succeeds(DIFF).stderr.contains("may hide where"));
}

#[test]
fn a_graft_cuts_history_too() {
    let clone = clone_of(&origin(), "100");
    let cut = clone.git(&["rev-parse", "origin/main~2"]);
    clone.git(&["replace", "--graft", cut.trim()]);
    clone.refuses(DIFF, &[&cut[..12], "graft"]);
    clone.git(&["replace", "--delete", cut.trim()]);
    clone.succeeds(DIFF);
    clone.write(".git/info/grafts", &cut);
    clone.refuses(DIFF, &[&cut[..12], "graft"]);
}

#[test]
fn a_cut_that_can_hide_no_base_changes_nothing() {
    let clone = clone_of(&origin(), "4");
    clone.git(&["merge", "--no-edit", "origin/main"]);
    clone.write("c.py", copy("pasted", 1));
    assert_eq!(clone.added(&DIFF[1..]), "pasted", "the branch holds all of main");

    let origin = Project::committed(&[("a.py", &copy("one", 1))]);
    (0..3).for_each(|_| origin.commit());
    origin.git(&["switch", "--create", "work"]);
    origin.write("b.py", copy("pasted", 1));
    origin.commit();
    origin.git(&["switch", "main"]);
    origin.commit();
    let run = clone_of(&origin, "2").run(DIFF);
    assert_eq!((run.code, run.stderr.as_str()), (1, ""), "the cut is at the base");
}

#[test]
fn after_criss_cross_merges_a_branch_answers_only_for_its_own_change() {
    let project = Project::committed(&[("a.py", &copy("one", 1)), ("b.py", &copy("other", 2))]);
    project.git(&["branch", "work"]);
    for (branch, topic) in [("main", 1), ("work", 2)] {
        project.git(&["switch", branch]);
        project.write(&format!("{branch}.py"), copy(branch, topic));
        project.commit();
    }
    project.git(&["merge", "--no-edit", "main"]);
    project.git(&["switch", "main"]);
    project.git(&["merge", "--no-edit", "work^"]);
    project.git(&["switch", "work"]);
    assert_eq!(project.git(&["merge-base", "--all", "main", "work"]).lines().count(), 2);
    assert_eq!(project.verdict(&["--against=main"]), "0: known known");
    assert_eq!(project.json(&["verify", "--against=main"])["changed_files"], 0);
}

#[test]
fn a_stored_baseline_warns_of_each_copy_whose_past_is_cut_off() {
    let origin = Project::new(&[("a.py", &copy("one", 1)), ("b.py", &copy("two", 1))]);
    origin.succeeds(&["baseline", "update"]);
    origin.commit();
    origin.git(&["switch", "--create", "work"]);
    origin.write("c.py", copy("three", 1));
    (0..2).for_each(|_| origin.commit());
    for (depth, is_cut_off) in [("2", true), ("3", false)] {
        let run = clone_of(&origin, depth).run(&["diff"]);
        assert_eq!((run.code, run.stderr.contains("shallow")), (1, is_cut_off), "{run:?}");
    }
}
