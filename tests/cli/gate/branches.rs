//! Baselines that two branches changed, merged by git.

use super::sample::{KINDS, Kind, Language, Tree, variants};
use super::team::BASELINE;
use crate::project::Project;

/// Commits each tree with its baseline on a branch from `base`, and merges the first into the second.
fn merge(base: &Tree, sides: [&Tree; 2]) -> (Project, i32) {
    let project = base.accepted();
    project.commit();
    for (branch, tree) in ["left", "right"].into_iter().zip(sides) {
        project.git(&["checkout", "-b", branch, "main"]);
        tree.write(&project);
        project.succeeds(&["baseline", "update"]);
        project.commit();
    }
    let code = project.try_git(&["merge", "--no-edit", "left"]).code;
    (project, code)
}

fn with_copies(base: &Tree, topic: usize, numbers: std::ops::Range<usize>) -> Tree {
    let mut tree = base.clone();
    tree.add_copies(topic, numbers);
    tree
}

/// Two entries that fall into the same gap of the sorted file must conflict, so the promise is for
/// the ordinary case. Which entries do depends on the fingerprints.
#[test]
fn unrelated_acceptances_merge_cleanly_and_pass() {
    let mut conflicts = Vec::new();
    for (language, kind) in variants() {
        for (copies, topic) in [(0, 2), (2, 4), (2, 6)] {
            let base = Tree::new(language, kind, copies);
            let (project, code) =
                merge(&base, [&with_copies(&base, topic, 0..2), &with_copies(&base, topic + 1, 0..2)]);
            if code != 0 {
                conflicts.push((language, kind, topic));
                continue;
            }
            assert_eq!(project.verdict(&[]), format!("0:{}", " known".repeat(2 + copies / 2)));
            let merged = project.read(BASELINE);
            project.succeeds(&["baseline", "update"]);
            assert_eq!(project.read(BASELINE), merged, "the merge is not what an update writes");
        }
    }
    assert!(conflicts.len() <= 3, "of 18 merges, these conflict: {conflicts:?}");
}

#[test]
fn one_branch_resolves_a_clone_while_another_grows_one() {
    let mut clean = 0;
    for kind in KINDS {
        let base = with_copies(&Tree::new(Language::Rust, kind, 2), 2, 0..2);
        let mut resolving = base.clone();
        resolving.remove("job_1_0");
        let (project, code) = merge(&base, [&resolving, &with_copies(&base, 2, 2..3)]);
        if code == 0 {
            assert_eq!(project.verdict(&[]), "0: known", "{kind:?}");
            clean += 1;
        }
    }
    assert!(clean >= 2, "only {clean} of 3 merges were clean");
}

#[test]
fn a_real_conflict_is_refused_and_mended_by_an_update() {
    let base = Tree::new(Language::Python, Kind::Function, 2);
    let (project, code) = merge(&base, [&with_copies(&base, 1, 2..3), &with_copies(&base, 1, 3..5)]);
    assert_eq!(code, 1);
    project.refuses(&["diff"], &["conflict", "clonecfg baseline update"]);
    project.succeeds(&["baseline", "update"]);
    assert_eq!(project.verdict(&[]), "0: known");
}
