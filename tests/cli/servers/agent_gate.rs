//! `check_changes` passes, fails and cannot answer where `diff` does.

use serde_json::{Value, json};

use super::clients::Server;
use super::{INVOICE, QUOTE};
use crate::project::{Project, column};

/// The answer of `check_changes`, which must stand for the `code` that `diff` exits with.
#[track_caller]
fn agrees(project: &Project, agent: &mut Server, flags: &[&str], code: i32) -> Value {
    let run = project.run(&[&["diff", "--no-cache"], flags].concat());
    assert_eq!(run.code, code, "{}{}", run.stdout, run.stderr);
    let answer = agent.call("check_changes", json!({}));
    assert_eq!(answer["passed"].as_bool(), (code != 2).then_some(code == 0), "{answer}");
    answer
}

const HEAD: &[&str] = &["--against", "HEAD"];

fn with_baseline(files: &[(&str, &str)]) -> Project {
    let project = Project::committed(files);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project
}

#[test]
fn a_file_that_cannot_be_read_leaves_no_answer() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    project.write("b.py", QUOTE.replace(' ', "\0"));
    assert!(agrees(&project, &mut agent, HEAD, 2).as_str().unwrap().contains("first b.py"));
    project.write("clonecfg.toml", "exclude = ['b.py']");
    agrees(&project, &mut agent, HEAD, 0);
    project.write("clonecfg.toml", "exclude = ['*.py']");
    agrees(&project, &mut agent, HEAD, 2);

    let project = Project::new(&[("a.py", INVOICE), ("b.py", "\0\0\0")]);
    assert!(Server::agent(&project, &[]).call("check_changes", json!({})).is_string());
}

#[test]
fn a_baseline_that_cannot_be_used_leaves_no_answer() {
    let project = with_baseline(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    for (settings, code) in [("min-size = 77", 2), ("baseline = 'elsewhere.json'", 2), ("", 0)] {
        project.write("clonecfg.toml", settings);
        agrees(&project, &mut agent, &[], code);
    }
    project.write("clonecfg-baseline.json", "{");
    agrees(&project, &mut agent, &[], 2);
}

#[test]
fn a_committed_copy_fails_even_after_it_is_renamed() {
    let project = with_baseline(&[("a.py", INVOICE)]);
    project.write("b.py", QUOTE);
    project.commit();
    let mut agent = Server::agent(&project, &[]);
    agrees(&project, &mut agent, &[], 1);
    project.write("b.py", QUOTE.replace("quote_total", "offer_total"));
    assert_eq!(agrees(&project, &mut agent, &[], 1)["changes"][0]["fails"], true);
}

#[test]
fn every_condition_of_the_configuration_counts() {
    let project = with_baseline(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let mut agent = Server::agent(&project, &[]);
    project.write("clonecfg.toml", "fail-on = ['any']");
    assert_eq!(agrees(&project, &mut agent, &[], 1)["changes"][0]["fails"], true);

    project.write("clonecfg.toml", "threshold = 100");
    agrees(&project, &mut agent, &[], 0);
    project.write("clonecfg.toml", "threshold = 5");
    assert!(agrees(&project, &mut agent, &[], 1)["also_fails_because"].to_string().contains("threshold"));

    project.write("clonecfg.toml", "fail-on = ['drifted']");
    project.write("b.py", QUOTE.replace("min(amount", "max(amount"));
    project.commit();
    assert_eq!(column(&agrees(&project, &mut agent, &[], 1)["changes"], "status"), ["drifted"]);

    project.write("clonecfg.toml", "fail-on = ['resolved']");
    project.write("b.py", "");
    assert!(
        agrees(&project, &mut agent, &[], 1)["also_fails_because"].to_string().contains("baseline prune")
    );
}

#[test]
fn what_a_change_resolved_is_named() {
    let project = Project::committed(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let mut agent = Server::agent(&project, &[]);
    assert_eq!(agrees(&project, &mut agent, HEAD, 0)["total_resolved"], 0);
    project.write("b.py", "from a import invoice_total as quote_total\n");
    let answer = agrees(&project, &mut agent, HEAD, 0);
    assert_eq!(column(&answer["resolved"][0]["members"], "name"), ["invoice_total", "quote_total"]);
    assert_eq!(answer["total_resolved"], 1);
}

#[test]
fn a_suppression_that_a_change_adds_passes_and_is_named() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    project.write("b.py", QUOTE.replacen("def ", "# clonecfg: ignore for now\ndef ", 1));
    let answer = agrees(&project, &mut agent, HEAD, 0);
    assert_eq!(column(&answer["new_suppressions"], "reason"), ["for now"]);
    project.commit();
    assert!(agrees(&project, &mut agent, HEAD, 0).get("new_suppressions").is_none());
}

#[test]
fn a_setting_that_hides_a_paste_passes_and_is_named() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    project.write("b.py", QUOTE);
    project.write("pyproject.toml", "[tool.other]\ninclude = 1\n[tool.clonecfg]\ninclude = ['a.py']\n");
    let expected = json!([{"path": "pyproject.toml", "line": 4, "change": "include: added a.py"}]);
    assert_eq!(agrees(&project, &mut agent, HEAD, 0)["changed_settings"], expected);
}

#[test]
fn without_a_commit_or_a_baseline_it_says_what_it_compared_with() {
    let project = Project::new(&[("a.py", INVOICE)]);
    let answer = Server::agent(&project, &[]).call("check_changes", json!({}));
    assert!(answer["compared_with"].as_str().unwrap().contains("when the server started"), "{answer}");
}

#[test]
fn a_paste_into_a_file_that_is_not_read_passes_and_is_named() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    project.write("b.py", format!("# Generated by a tool. Do not edit.\n{QUOTE}"));
    let answer = agrees(&project, &mut agent, HEAD, 0);
    assert_eq!(answer["skipped_files"], json!([{"path": "b.py", "reason": "generated"}]));
    assert_eq!(answer["total_skipped_files"], 1);
}

#[test]
fn a_file_changes_its_class_when_its_surroundings_do() {
    let project = Project::committed(&[("a.py", INVOICE), (".gitattributes", "")]);
    let mut agent = Server::agent(&project, &[]);
    project.write("shop/vendor/b.py", QUOTE);
    agrees(&project, &mut agent, HEAD, 1);
    project.write(".gitattributes", "b.py linguist-generated\n");
    agrees(&project, &mut agent, HEAD, 0);
    project.write(".gitattributes", "");
    agrees(&project, &mut agent, HEAD, 1);
    project.write("shop/vendor/LICENSE", "");
    agrees(&project, &mut agent, HEAD, 0);
}
