//! SARIF 2.1.0, and what GitHub code scanning asks of it.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{LOAD, changed, crowd, half_renamed, move_lines, pairs, parsed, render, text};
use crate::project::{Project, list};

pub fn results(project: &Project, arguments: &[&str]) -> Vec<Value> {
    list(&parsed(project, arguments, "sarif")["runs"][0]["results"]).to_vec()
}

pub fn uri(location: &Value) -> &str {
    text(&location["physicalLocation"]["artifactLocation"]["uri"])
}

fn result_in<'a>(results: &'a [Value], path: &str) -> &'a Value {
    let found = results.iter().find(|result| uri(&result["locations"][0]) == path);
    found.unwrap_or_else(|| panic!("no result in {path}"))
}

#[test]
fn has_every_property_that_github_requires() {
    let project = pairs();
    project.write("slip.py", half_renamed());
    let log = parsed(&project, &["scan"], "sarif");
    assert_eq!(log["version"], "2.1.0");
    assert!(text(&log["$schema"]).ends_with("sarif-2.1.0.json"));
    let [run] = list(&log["runs"]) else { panic!("not one run: {log}") };
    assert_eq!(run["tool"]["driver"]["name"], "clonecfg");
    let rules = list(&run["tool"]["driver"]["rules"]);
    for rule in rules {
        for part in ["shortDescription", "fullDescription", "help"] {
            assert!((1..=1024).contains(&text(&rule[part]["text"]).len()), "{rule}");
        }
    }
    let results = list(&run["results"]);
    assert!(results.iter().any(|result| result["ruleId"] == "inconsistent-rename"));
    for result in results {
        assert_eq!(rules[result["ruleIndex"].as_u64().unwrap() as usize]["id"], result["ruleId"]);
        assert!(!text(&result["message"]["text"]).is_empty());
        assert!(!text(&result["partialFingerprints"]["clonecfg/v1"]).is_empty());
        assert_eq!(
            result["partialFingerprints"].get("primaryLocationLineHash"),
            None,
            "the upload adds its own"
        );
        assert_eq!(list(&result["locations"]).len(), 1);
        assert_eq!(result.get("baselineState"), None);
    }
}

#[test]
fn a_result_links_to_the_other_copy() {
    let results = results(&pairs(), &["scan"]);
    let result = result_in(&results, "app/deep/b.py");
    let region = &result["locations"][0]["physicalLocation"]["region"];
    assert_eq!((&region["startLine"], &region["endLine"]), (&json!(1), &json!(13)));
    let [related] = list(&result["relatedLocations"]) else { panic!("{result}") };
    assert_eq!(uri(related), "app/a.py");
    assert!(text(&result["message"]["text"]).contains(&format!("[app/a.py:1]({})", related["id"])));
}

#[test]
fn a_clean_project_has_an_empty_list_which_closes_old_alerts() {
    assert_eq!(results(&Project::new(&[("a.py", LOAD)]), &["scan"]), [] as [Value; 0]);
}

#[test]
fn fingerprints_stay_when_lines_move() {
    let project = pairs();
    let before = results(&project, &["scan"]);
    move_lines(&project);
    let after = results(&project, &["scan"]);
    let [before, after] = [&before, &after].map(|results| result_in(results, "app/deep/b.py"));
    assert_ne!(before["locations"], after["locations"]);
    assert_eq!(before["partialFingerprints"], after["partialFingerprints"]);
}

#[test]
fn copies_with_one_name_in_one_file_have_their_own_fingerprints() {
    let results = results(&Project::new(&[("a.py", &LOAD.repeat(4))]), &["scan"]);
    let hashes = results.iter().map(|result| text(&result["partialFingerprints"]["clonecfg/v1"]));
    assert_eq!(hashes.collect::<BTreeSet<_>>().len(), 3);
}

#[test]
fn a_baseline_gives_every_result_a_state_and_the_gate_gives_the_level() {
    let results = results(&changed(), &["scan", "--fail-on", "new,grown"]);
    for (path, state, level) in [
        ("known/b.py", "unchanged", "note"),
        ("grown/c.py", "new", "error"),
        ("new/b.rs", "new", "error"),
        ("drifted/b.py", "updated", "warning"),
    ] {
        let result = result_in(&results, path);
        assert_eq!((text(&result["baselineState"]), text(&result["level"])), (state, level), "{path}");
    }
    assert!(results.iter().all(|result| result["baselineState"].is_string()));
}

#[test]
fn a_finding_in_an_added_copy_is_new() {
    let project = Project::new(&[("a.py", LOAD)]);
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    project.write("b.py", half_renamed());
    let results = results(&project, &["scan"]);
    let finding = results.iter().find(|result| result["ruleId"] == "inconsistent-rename").unwrap();
    assert_eq!(finding["baselineState"], "new");
}

#[test]
fn an_alert_stays_open_when_another_copy_is_added() {
    let project = changed();
    let results = results(&project, &["scan"]);
    // GitHub closes as fixed each alert that an upload leaves out.
    assert_eq!(result_in(&results, "grown/b.py")["baselineState"], "unchanged");
}

#[test]
fn paths_start_at_the_repository_when_the_project_lies_deeper() {
    let project =
        Project::new(&[(".git/HEAD", ""), ("sub/clonecfg.toml", ""), ("sub/a.py", LOAD), ("sub/b.py", LOAD)]);
    assert_eq!(uri(&results(&project, &["scan", "sub"])[0]["locations"][0]), "sub/b.py");
}

#[test]
fn a_huge_report_is_cut_to_githubs_limits_and_says_so() {
    let output = render(&crowd(&"long".repeat(50), 400), &["scan"], "sarif");
    assert!(output.len() < 10_000_000);
    let run = &serde_json::from_str::<Value>(&output).unwrap()["runs"][0];
    let results = list(&run["results"]);
    assert!(results.iter().all(|result| list(&result["relatedLocations"]).len() <= 100));
    assert!(!results.is_empty());
    let notes = run["invocations"][0]["toolExecutionNotifications"].to_string();
    assert!(notes.contains(&format!("{} less serious", 399 - results.len())), "{notes}");
}
