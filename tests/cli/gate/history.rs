//! A stored baseline that has gone stale. History decides what was added.

use super::sample::{Function, Kind, Language, Step, Tree, copy, unrelated, variants};
use crate::project::{Project, list};

/// Replaces a third of what the two accepted copies share, in one after the other. No commit copies anything.
fn restyle(tree: &mut Tree, project: &Project, round: usize) {
    for function in tree.functions.iter_mut().filter(|function| function.name.starts_with("job_1")) {
        let (first, others) =
            (function.steps.iter().position(|step| step.topic == 1).unwrap(), unrelated(70 + round));
        let shared = function.steps[first..].iter_mut().filter(|step| step.topic == 1);
        shared.zip(others).take(4).for_each(|(step, other): (&mut Step, Step)| *step = other);
    }
    tree.write(project);
    project.commit();
}

#[test]
fn edits_that_add_up_fail_nothing_and_hide_no_paste() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 2);
        let project = tree.accepted();
        project.commit();
        for round in 0..3 {
            restyle(&mut tree, &project, round);
            assert_eq!(project.added(&[]), "", "{language:?}, {kind:?}, round {round}");
        }
        tree.functions.push(Function {
            name: "pasted".into(),
            file: "a_first".into(),
            ..tree.functions[0].clone()
        });
        tree.write(&project);
        for _ in 0..2 {
            assert!(project.added(&[]).split(' ').all(|name| name == "pasted"), "{language:?}, {kind:?}");
            project.commit();
        }
    }
}

#[test]
fn a_paste_stays_to_blame_through_moves_merges_and_pruning() {
    let mut tree = Tree::new(Language::Python, Kind::Function, 1);
    tree.add_copies(2, 0..2);
    let project = tree.accepted();
    project.commit();
    project.git(&["checkout", "-b", "topic"]);
    tree.add_copies(1, 1..2);
    tree.write(&project);
    project.commit();
    project.git(&["checkout", "main"]);
    project.git(&["rm", "part_2_0.py"]);
    project.succeeds(&["baseline", "prune"]);
    project.commit();
    project.git(&["merge", "--no-edit", "topic"]);
    assert_eq!(project.added(&[]), "job_1_1");
    project.git(&["mv", "part_1_1.py", "a.py"]);
    project.git(&["mv", "part_1_0.py", "z.py"]);
    project.commit();
    assert_eq!(project.added(&[]), "job_1_1");
}

#[test]
fn an_original_that_is_edited_as_it_is_pasted_stays_the_original() {
    for name in ["one", "two"] {
        let project = Project::committed(&[("b.py", &copy("one", 1))]);
        project.succeeds(&["baseline", "update"]);
        project.write("a.py", copy(name, 1));
        project.write("b.py", copy("one", 1).replacen(":\n", ":\n    sink0 = sink0.strip()\n", 1));
        for arguments in [&["diff"][..], &["diff", "--against=main"]] {
            let report = project.json(arguments);
            let members = list(&report["groups"]).iter().flat_map(|group| list(&group["members"]));
            let added = Vec::from_iter(members.filter(|it| it["new"] == true).map(|it| &it["path"]));
            assert_eq!(added, ["a.py"], "{name}, {arguments:?}");
        }
    }
}

#[test]
fn copies_from_before_the_baseline_are_not_blamed() {
    let project = Project::committed(&[("a.py", &copy("one", 1)), ("old/b.py", &copy("two", 1))]);
    project.succeeds(&["baseline", "update", "--exclude=old"]);
    project.commit();
    assert_eq!(project.verdict(&[]), "0: known");
}

#[test]
fn a_paste_that_is_committed_with_the_first_baseline_is_blamed() {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.succeeds(&["baseline", "update"]);
    project.write("b.py", copy("two", 1));
    project.commit();
    assert_eq!(project.added(&[]), "two");
}

#[test]
fn a_paste_under_many_commits_is_still_found() {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    for number in 0..65 {
        project.write("b.py", format!("{}x = {number}\n", copy("two", 1)));
        project.commit();
    }
    assert_eq!(project.added(&[]), "two");
}

#[test]
fn many_commits_to_other_functions_of_the_files_do_not_make_old_edits_add_up() {
    let mut tree = Tree::new(Language::Python, Kind::Function, 2);
    let project = tree.accepted();
    project.commit();
    (0..3).for_each(|round| restyle(&mut tree, &project, round));
    for round in 0..65 {
        project.write("part_1_0.py", project.read("part_1_0.py") + &format!("# {round}\n"));
        project.commit();
    }
    assert_eq!(project.added(&[]), "");
}

#[test]
fn accepting_the_only_group_makes_a_baseline_that_needs_no_history() {
    let project = Project::new(&[("a.py", &copy("a", 1)), ("b.py", &copy("b", 1))]);
    let report = project.json(&["scan"]);
    project.succeeds(&["baseline", "accept", report["groups"][0]["id"].as_str().unwrap()]);
    assert!(!project.read("clonecfg-baseline.json").contains("selection"));
}
