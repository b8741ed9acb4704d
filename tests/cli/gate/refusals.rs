//! Where the gate cannot answer, it exits with 2 and names the cause and the cure.

use super::sample::{Kind, Language, Tree};
use super::team::BASELINE;
use crate::project::Project;

const UPDATE: &str = "clonecfg baseline update";

fn tree() -> Tree {
    Tree::new(Language::Python, Kind::Function, 2)
}

/// The gate and the commands that accept nothing refuse, and the cure that they name works.
#[track_caller]
fn assert_mended_by_update(project: &Project, cause: &str) {
    for command in [&["diff"][..], &["baseline", "prune"], &["baseline", "migrate"]] {
        assert_eq!(project.refuses(command, &[BASELINE, cause, UPDATE]).stdout, "");
    }
    project.succeeds(&["baseline", "update"]);
    assert_eq!(project.verdict(&[]), "0: known");
}

#[test]
fn a_missing_baseline() {
    let project = tree().project();
    project.refuses(&["diff", "--baseline", "other.json"], &["no baseline", "other.json"]);
    assert_mended_by_update(&project, "no baseline");
}

#[test]
fn a_damaged_baseline() {
    let project = tree().accepted();
    let text = project.read(BASELINE);
    for damaged in [
        "",
        &text[..text.len() / 2],
        &text.replace("\"groups\"", "\"troops\""),
        &text.replace("\"],\n\"", "\"],\n\" "),
        &text.replace("\"]\n]", "AAAA\"]\n]"),
        &text.replace("\"similarity\":", "\"similarity\":1"),
    ] {
        project.write(BASELINE, damaged);
        assert_mended_by_update(&project, "damaged");
    }
}

#[test]
fn conflict_markers() {
    let project = tree().accepted();
    let conflict = "{\n<<<<<<< HEAD\n=======\n>>>>>>> other\n";
    project.write(BASELINE, project.read(BASELINE).replacen("{\n", conflict, 1));
    assert_mended_by_update(&project, "conflict markers at line 2");
}

#[test]
fn a_newer_format_is_neither_read_nor_overwritten() {
    let project = tree().project();
    let newer = r#"{"format_version": 999, "groups": "laid out otherwise"}"#;
    project.write(BASELINE, newer);
    for command in [&["diff"][..], &["baseline", "update"], &["baseline", "prune"], &["baseline", "migrate"]]
    {
        project.refuses(command, &["format 999", "upgrade"]);
    }
    assert_eq!(project.read(BASELINE), newer);
}

#[test]
fn a_file_that_is_no_baseline_is_not_overwritten() {
    let project = tree().project();
    for text in [r#"{"name": "app"}"#, "Notes\n"] {
        project.write("other.json", text);
        project.refuses(&["baseline", "update", "--baseline", "other.json"], &["not a clonecfg baseline"]);
        assert_eq!(project.read("other.json"), text);
    }
}

#[test]
fn other_settings() {
    for setting in [
        &["--strictness", "strict"][..],
        &["--similarity", "0.97"],
        &["--min-size", "61"],
        &["--cross-language"],
    ] {
        let project = tree().accepted();
        project.refuses(&[&["diff"], setting].concat(), &[&setting[0][2..], UPDATE]);
        project.succeeds(&[&["baseline", "update"], setting].concat());
        assert_eq!(project.verdict(setting), "0: known");
        assert_eq!(project.verdict(&[]), "0: known", "the baseline's settings apply where none are given");
    }
}

#[test]
fn the_cure_for_a_baseline_in_another_place_names_that_place() {
    let project = tree().project();
    let cure = format!("{UPDATE} --baseline other.json");
    project.refuses(&["diff", "--baseline", "other.json"], &[&cure]);
}

#[test]
fn no_file_to_analyse() {
    let project = tree().accepted();
    let text = project.read(BASELINE);
    project.refuses(&["diff", "absent"], &["absent"]);
    project.refuses(&["diff", "--exclude", "*.py"], &["no "]);
    Tree { functions: Vec::new(), ..tree() }.write(&project);
    for command in [&["diff"][..], &["baseline", "update"], &["baseline", "prune"]] {
        project.refuses(command, &["no "]);
    }
    assert_eq!(project.read(BASELINE), text);
}

/// A file over the size limit is unreadable for every user, also for root.
#[test]
fn a_file_that_cannot_be_read() {
    let project = tree().accepted();
    project.write("part_1_0.py", "# padding\n".repeat(2 << 20));
    let run = project.refuses(&["diff"], &["part_1_0.py", "16 MiB", "--exclude"]);
    assert!(!run.stdout.contains("Passed"), "{run:?}");
    assert_eq!(project.verdict(&["--exclude", "part_1_0.py"]), "0:");
}

#[test]
fn a_plain_scan_goes_on_without_statuses() {
    let project = tree().project();
    project.write(BASELINE, "{");
    let run = project.succeeds(&["scan", "--format", "json"]);
    assert!(run.stderr.contains("damaged"), "{run:?}");
    assert_eq!(run.json()["groups"][0].get("status"), Some(&serde_json::Value::Null));
}
