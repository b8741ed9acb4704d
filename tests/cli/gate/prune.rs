//! `baseline prune` only ever tightens the gate.

use super::sample::{Function, Language, Step, Tree, steps, unrelated, variants};
use super::team::added;
use crate::project::Project;

#[test]
fn it_drops_what_is_resolved_and_accepts_nothing() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 2);
        tree.add_copies(2, 0..2);
        let project = tree.accepted();
        tree.remove("job_1_0");
        tree.add_copies(2, 2..3);
        tree.add_copies(3, 0..2);
        tree.write(&project);
        assert_eq!(project.verdict(&[]), "1: grown new, 1 resolved", "{language:?}, {kind:?}");
        project.succeeds(&["baseline", "prune"]);
        assert_eq!(project.accepted_names(), ["job_2_0 job_2_1"], "{language:?}, {kind:?}");
        assert_eq!(project.verdict(&[]), "1: grown new", "{language:?}, {kind:?}");
        assert_eq!(added(&project.json(&["diff"])), "job_2_2 job_3_0 job_3_1");
    }
}

#[test]
fn a_pruned_copy_cannot_come_back() {
    for (language, kind) in variants() {
        for (copies, verdict) in [(2, "1: new"), (3, "1: grown")] {
            let whole = Tree::new(language, kind, copies);
            let (project, mut tree) = (whole.accepted(), whole.clone());
            tree.remove("job_1_0");
            tree.write(&project);
            project.succeeds(&["baseline", "prune"]);
            whole.write(&project);
            assert_eq!(project.verdict(&[]), verdict, "{language:?}, {kind:?}");
        }
    }
}

#[test]
fn a_drift_outlasts_a_prune_and_is_settled_by_an_update() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 2);
        let project = tree.accepted();
        let copy = tree.get("job_1_0");
        copy.steps.insert(copy.position(1, 4), Step { topic: 77, shape: 4 });
        tree.write(&project);
        project.succeeds(&["baseline", "prune"]);
        assert_eq!(project.run(&["diff", "--fail-on", "drifted"]).code, 1, "{language:?}, {kind:?}");
        project.succeeds(&["baseline", "update"]);
        project.succeeds(&["diff", "--fail-on", "new,grown,drifted"]);
    }
}

#[test]
fn a_block_that_two_equal_tests_share_with_production_code_is_not_resolved() {
    let block = steps(1)[..6].to_vec();
    let text =
        |topic| Function::new("", "job", [block.clone(), unrelated(topic)].concat()).text(Language::Python);
    let project = Project::new(&[("a.py", &text(2)), ("tests/a.py", &text(3)), ("tests/b.py", &text(3))]);
    project.succeeds(&["baseline", "update"]);
    project.succeeds(&["diff", "--fail-on", "resolved"]);
}
