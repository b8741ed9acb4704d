//! Language tags, and baselines from a release that had other ones.

use super::sample::{Kind, Language, Step, Tree, variants};
use super::team::{BASELINE, added};
use crate::project::Project;

const OLD_TAG: &str = "ts0.1-cfg1.0";

/// Rewrites the baseline as a release with another lowering of `language` would have made it:
/// only paths, names and digests are the same. Another strictness stands in for that lowering.
fn age(project: &Project, language: Language) {
    let name = format!("{language:?}").to_lowercase();
    let set = |pointer: &str, value: &str| {
        let mut baseline = project.baseline();
        *baseline.pointer_mut(pointer).unwrap() = value.into();
        project.write(BASELINE, baseline.to_string());
    };
    let before = project.baseline();
    set("/settings/strictness", "strict");
    project.succeeds(&["baseline", "update", "--language", &name]);
    set("/settings/strictness", "balanced");
    assert_ne!(project.baseline(), before);
    set(&format!("/languages/{name}"), &format!("{name}-{OLD_TAG}"));
}

/// For each variant: accepts three copies under an old tag, makes a change, and migrates.
#[track_caller]
fn assert_after_migration(change: fn(&mut Tree), verdict: &str, new: &str) {
    let wrong = variants().filter_map(|(language, kind)| {
        let mut tree = Tree::new(language, kind, 3);
        let project = tree.accepted();
        age(&project, language);
        change(&mut tree);
        tree.write(&project);
        project.succeeds(&["baseline", "migrate"]);
        let found = [project.verdict(&[]), added(&project.json(&["diff"]))];
        (found != [verdict, new]).then_some((language, kind, found))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), []);
}

#[test]
fn an_old_tag_is_refused_until_migration_restores_the_baseline() {
    for (language, kind) in variants() {
        let project = Tree::new(language, kind, 3).accepted();
        let fresh = project.read(BASELINE);
        age(&project, language);
        for command in [&["diff"][..], &["baseline", "prune"]] {
            let run = project.refuses(command, &[OLD_TAG, "clonecfg baseline migrate"]);
            assert_eq!(run.stdout, "");
        }
        project.succeeds(&["baseline", "migrate"]);
        assert_eq!(project.read(BASELINE), fresh, "{language:?}, {kind:?}");
    }
}

#[test]
fn a_clone_added_meanwhile_still_fails() {
    assert_after_migration(|tree| tree.add_copies(2, 0..2), "1: known new", "job_2_0 job_2_1");
}

#[test]
fn a_copy_added_meanwhile_still_fails() {
    assert_after_migration(|tree| tree.add_copies(1, 3..4), "1: grown", "job_1_3");
}

#[test]
fn copies_moved_renamed_and_reformatted_meanwhile_stay_accepted() {
    let change = |tree: &mut Tree| {
        tree.get("job_1_0").file = "moved".into();
        tree.get("job_1_1").is_reformatted = true;
        tree.get("job_1_2").name = "renamed".into();
    };
    assert_after_migration(change, "0: known", "");
}

#[test]
fn copies_whose_locals_were_renamed_meanwhile_stay_accepted() {
    assert_after_migration(|tree| tree.functions.iter_mut().for_each(|it| it.naming = 1), "0: known", "");
}

#[test]
fn copies_moved_with_renamed_locals_meanwhile_stay_accepted() {
    let change = |tree: &mut Tree| {
        let copy = tree.get("job_1_0");
        (copy.file, copy.naming) = ("moved".into(), 1);
    };
    assert_after_migration(change, "0: known", "");
}

#[test]
fn copies_edited_alike_meanwhile_stay_accepted() {
    let change = |tree: &mut Tree| {
        for copy in &mut tree.functions[..3] {
            copy.steps.insert(copy.position(1, 4), Step { topic: 77, shape: 4 });
        }
    };
    assert_after_migration(change, "0: known", "");
}

#[test]
fn a_deleted_copy_makes_no_room_for_another_clone() {
    let change = |tree: &mut Tree| {
        tree.remove("job_1_0");
        tree.add_copies(2, 0..2);
    };
    assert_after_migration(change, "1: known new", "job_2_0 job_2_1");
}

#[test]
fn migration_that_cannot_see_every_entry_is_refused() {
    let project = Tree::new(Language::Python, Kind::Function, 3).accepted();
    age(&project, Language::Python);
    let old = project.read(BASELINE);
    project
        .refuses(&["baseline", "migrate", "part_1_0.py", "part_1_1.py"], &["part_1_2.py", "whole project"]);
    project.write("part_1_2.py", "def job_1_2(:\n");
    project.refuses(&["baseline", "migrate"], &["part_1_2.py", "syntax error"]);
    assert_eq!(project.read(BASELINE), old);
}

#[test]
fn a_tag_matters_only_for_the_languages_in_use() {
    let project = Tree::new(Language::Python, Kind::Function, 2).accepted();
    assert_eq!(project.baseline()["languages"].get("rust"), None);
    let rust = Tree::new(Language::Rust, Kind::Function, 2);
    rust.write(&project);
    assert_eq!(project.verdict(&[]), "1: known new", "a first file in a language needs no migration");

    project.succeeds(&["baseline", "update"]);
    age(&project, Language::Rust);
    project.refuses(&["diff"], &[&format!("rust-{OLD_TAG}")]);
    assert_eq!(project.verdict(&["--language", "python"]), "0: known");
    Tree { functions: Vec::new(), ..rust }.write(&project);
    assert_eq!(project.verdict(&[]), "0: known, 1 resolved");
}

#[test]
fn a_pinned_tag_must_be_one_of_this_binary() {
    let project = Tree::new(Language::Python, Kind::Function, 2).accepted();
    let baseline = project.baseline();
    let (tag, old) = (baseline["languages"]["python"].as_str().unwrap(), format!("python-{OLD_TAG}"));
    assert_eq!(project.verdict(&["--language-tag", tag]), "0: known");
    for command in [&["diff"][..], &["scan"], &["baseline", "update"]] {
        let arguments = [command, &["--language-tag", tag, "--language-tag", &old]].concat();
        assert_eq!(project.refuses(&arguments, &[&old, tag, "clonecfg baseline migrate"]).stdout, "");
    }
}
