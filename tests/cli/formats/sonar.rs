//! SonarQube's generic issues. The rules are those by which its scanner refuses a report.

use std::collections::BTreeSet;

use serde_json::json;

use super::{LOAD, changed, pairs, parsed, text};
use crate::project::{Project, list};

#[test]
fn every_rule_and_issue_has_the_required_fields_and_no_outdated_one() {
    let report = parsed(&changed(), &["scan"], "sonar");
    let mut ids = BTreeSet::new();
    for rule in list(&report["rules"]) {
        assert!(ids.insert(text(&rule["id"])));
        for key in ["name", "description", "engineId", "cleanCodeAttribute"] {
            assert!(!text(&rule[key]).is_empty());
        }
        assert!(["MAINTAINABILITY", "RELIABILITY"].contains(&text(&rule["impacts"][0]["softwareQuality"])));
    }
    assert!(list(&report["issues"]).len() > 3);
    for issue in list(&report["issues"]) {
        assert!(ids.contains(text(&issue["ruleId"])));
        assert!(issue["severity"].is_null() && issue["type"].is_null());
        for place in list(&issue["secondaryLocations"]).iter().chain([&issue["primaryLocation"]]) {
            assert!(!text(&place["message"]).is_empty() && !text(&place["filePath"]).is_empty());
            assert!(place["textRange"]["startLine"].as_u64() >= Some(1));
        }
    }
}

#[test]
fn an_issue_lies_at_the_copy_and_points_to_its_original() {
    let issue = &parsed(&pairs(), &["scan", "app"], "sonar")["issues"][0];
    assert_eq!(issue["primaryLocation"]["filePath"], "deep/b.py");
    assert_eq!(issue["primaryLocation"]["textRange"], json!({"startLine": 1, "endLine": 13}));
    assert_eq!(issue["secondaryLocations"][0]["filePath"], "a.py");
}

#[test]
fn a_clean_project_has_both_lists() {
    let report = parsed(&Project::new(&[("a.py", LOAD)]), &["scan"], "sonar");
    assert!(report["rules"].is_array() && report["issues"] == json!([]));
}
