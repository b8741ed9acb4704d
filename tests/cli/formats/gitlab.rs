//! GitLab's Code Quality report.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{LOAD, changed, move_lines, pairs, parsed, render, text};
use crate::project::{Project, list};

fn fingerprints(issues: &Value) -> BTreeSet<&str> {
    list(issues).iter().map(|issue| text(&issue["fingerprint"])).collect()
}

#[test]
fn every_issue_has_the_required_fields() {
    let issues = parsed(&changed(), &["scan", "--fail-on", "new"], "gitlab");
    for issue in list(&issues) {
        assert!(!text(&issue["description"]).is_empty() && !text(&issue["check_name"]).is_empty());
        assert!(!text(&issue["location"]["path"]).starts_with(['.', '/']));
        assert!(issue["location"]["lines"]["begin"].as_u64() >= Some(1));
    }
    let severities: BTreeSet<_> = list(&issues).iter().map(|issue| text(&issue["severity"])).collect();
    assert_eq!(severities, BTreeSet::from(["info", "major", "minor"]));
}

#[test]
fn a_clean_project_is_an_empty_array_without_a_byte_order_mark() {
    assert_eq!(render(&Project::new(&[("a.py", LOAD)]), &["scan"], "gitlab"), "[]\n");
}

#[test]
fn fingerprints_are_distinct_since_gitlab_drops_repeats() {
    let issues = parsed(&Project::new(&[("a.py", &LOAD.repeat(4))]), &["scan"], "gitlab");
    assert_eq!(fingerprints(&issues).len(), 3);
}

#[test]
fn fingerprints_stay_when_lines_move() {
    let project = pairs();
    let before = parsed(&project, &["scan"], "gitlab");
    move_lines(&project);
    let after = parsed(&project, &["scan"], "gitlab");
    let moved = json!({"path": "app/deep/b.py", "lines": {"begin": 4, "end": 16}});
    assert!(list(&after).iter().any(|issue| issue["location"] == moved), "{after}");
    assert_eq!(fingerprints(&before), fingerprints(&after));
}

#[test]
fn an_added_copy_makes_no_old_issue_look_fixed() {
    let project = pairs();
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    let before = parsed(&project, &["scan"], "gitlab");
    project.write("app/third.py", LOAD);
    let after = parsed(&project, &["scan"], "gitlab");
    assert!(fingerprints(&before).is_subset(&fingerprints(&after)), "{before:#} {after:#}");
}
