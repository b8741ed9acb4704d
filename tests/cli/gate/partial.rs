//! A scan says nothing about code that it did not see.

use super::sample::{Function, Language, Tree, variants};
use super::team::BASELINE;
use crate::project::Project;

/// Clone 1 lies in `inside`, clone 2 in `outside`, and clone 3 has one copy in each.
fn split_trees() -> impl Iterator<Item = Tree> {
    variants().map(|(language, kind)| {
        println!("{language:?}, {kind:?}");
        let mut tree = Tree::new(language, kind, 2);
        tree.add_copies(2, 0..2);
        tree.add_copies(3, 0..2);
        for function in &mut tree.functions {
            let is_inside = ["job_1_0", "job_1_1", "job_3_0"].contains(&function.name.as_str());
            function.file = format!("{}/{}", if is_inside { "inside" } else { "outside" }, function.file);
        }
        tree
    })
}

#[track_caller]
fn assert_nothing_is_lost(project: &Project, selection: &[&str], verdict: &str) {
    let text = project.read(BASELINE);
    assert_eq!(project.verdict(selection), verdict);
    for command in ["update", "prune"] {
        project.succeeds(&[&["baseline", command], selection].concat());
        assert_eq!(project.read(BASELINE), text, "{command} {selection:?}");
    }
}

#[test]
fn a_scan_of_a_part_neither_resolves_nor_drops_the_rest() {
    for tree in split_trees() {
        let project = tree.accepted();
        assert_nothing_is_lost(&project, &["inside"], "0: known");
        assert_nothing_is_lost(&project, &["--exclude", "outside"], "0: known");
        assert_nothing_is_lost(&project, &[&tree.path("inside/part_1_0")], "0:");
    }
}

#[test]
fn what_was_deleted_outside_the_scan_is_not_resolved() {
    for mut tree in split_trees() {
        let project = tree.accepted();
        tree.remove("job_2_0");
        tree.write(&project);
        assert_nothing_is_lost(&project, &["inside"], "0: known");
        assert_eq!(project.verdict(&[]), "0: known known, 1 resolved");
    }
}

#[test]
fn a_scan_of_one_language_keeps_the_other() {
    for (language, kind) in variants() {
        let project = Tree::new(language, kind, 2).project();
        let (other, name) =
            if language == Language::Rust { (Language::Python, "python") } else { (Language::Rust, "rust") };
        Tree::new(other, kind, 2).write(&project);
        project.succeeds(&["baseline", "update"]);
        assert_nothing_is_lost(&project, &["--language", name], "0: known");
    }
}

#[test]
fn an_update_of_a_part_accepts_and_drops_only_there() {
    for mut tree in split_trees() {
        let project = tree.accepted();
        tree.remove("job_1_0");
        tree.add_copies(2, 2..3);
        for number in 0..2 {
            tree.functions
                .push(Function { file: "inside/more".into(), ..Function::copy(tree.kind, 4, number) });
        }
        tree.write(&project);
        project.succeeds(&["baseline", "update", "inside"]);
        assert_eq!(project.accepted_names(), ["job_2_0 job_2_1", "job_3_0 job_3_1", "job_4_0 job_4_1"]);
        assert_eq!(project.verdict(&[]), "1: grown known known");
    }
}

#[test]
fn a_copy_of_code_outside_the_scan_is_not_taken_for_a_move() {
    for mut tree in split_trees() {
        let project = tree.accepted();
        let twin = tree.get("job_3_1").clone();
        tree.functions.push(Function { file: "inside/more".into(), ..twin });
        tree.write(&project);
        assert_eq!(project.verdict(&["inside"]), "1: grown known");
    }
}

#[test]
fn a_file_with_a_syntax_error_keeps_its_entries() {
    for tree in split_trees() {
        let project = tree.accepted();
        let path = tree.path("inside/part_1_0");
        project.write(&path, project.read(&path).replace("merge_1(", "merge_1(( = ="));
        assert!(project.succeeds(&["diff"]).stderr.contains(&path));
        assert_nothing_is_lost(&project, &[], "0: known known");
        tree.write(&project);
        assert_eq!(project.verdict(&[]), "0: known known known");
    }
}
