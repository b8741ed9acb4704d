//! A change that adds a suppression passes, and its reviewer is shown it.

use super::sample::copy;
use crate::project::{Project, list};

const AGAINST: &[&str] = &["--against=main"];

fn ignored(name: &str, topic: usize) -> String {
    format!("# clonecfg: ignore\n{}", copy(name, topic))
}

fn between_comments(code: &str) -> String {
    format!("# clonecfg: ignore-start\n{code}# clonecfg: ignore-end\n")
}

/// The places of the suppressions that a passing `diff` marks as new.
fn new_ones(project: &Project, arguments: &[&str]) -> String {
    let report = project.succeeds(&[&["diff", "--format=json"], arguments].concat()).json();
    let new = list(&report["suppressions"]).iter().filter(|it| it["new"] == true);
    Vec::from_iter(new.map(|it| format!("{}:{}", it["path"].as_str().unwrap(), it["line"]))).join(" ")
}

#[test]
fn every_format_for_reviewers_shows_it_with_its_reason() {
    let project = Project::committed(&[("a.py", &copy("a", 1)), ("old.py", &ignored("old", 2))]);
    project.write("b.py", format!("\n# clonecfg: ignore -- until <b>@someone</b> agrees\n{}", copy("b", 1)));
    assert_eq!(
        project.json(&["diff", "--against=main"])["suppressions"],
        serde_json::json!([
            {"path": "b.py", "line": 2, "reason": "until <b>@someone</b> agrees", "new": true},
            {"path": "old.py", "line": 1, "reason": null, "new": false},
        ])
    );
    for (format, shown) in [
        ("text", "new suppression b.py:2\n  until <b>@someone</b> agrees\n"),
        ("text", "Passed: nothing new or grown. Besides: 1 new suppression."),
        ("markdown", "- `b.py:2` `until <b>@someone</b> agrees`\n"),
        ("github", "::warning file=b.py,line=2,endLine=2,title=clonecfg new-suppression"),
        ("gitlab", "Its reason: until <b>@someone</b> agrees."),
        ("sarif", r#""ruleId":"new-suppression""#),
        ("html", r"until \u003cb>@someone"),
    ] {
        let report = project.succeeds(&["diff", "--against=main", "--format", format]).stdout;
        assert!(report.contains(shown) && !report.contains("old.py"), "{format}: {report}");
    }
    assert_eq!(new_ones(&project, &["--against=main", "--changed", "a.py"]), "");
    assert_eq!(new_ones(&project, &["--staged"]), "");
    project.git(&["add", "b.py"]);
    assert_eq!(new_ones(&project, &["--staged"]), "b.py:2");
}

#[test]
fn one_that_moved_or_whose_code_was_edited_is_not_new() {
    let forms: [fn(&str) -> String; 3] = [
        |code| format!("# clonecfg: ignore\n{code}"),
        |code| format!("# clonecfg: ignore-file\n{code}"),
        between_comments,
    ];
    for suppressed in forms {
        let code = copy("kept", 1);
        let edited = code.replace("kept", "renamed").replace("notify", "inform").replace(", ", ",  ");
        let project = Project::committed(&[("a.py", &suppressed(&code))]);
        project.write(
            "a.py",
            format!("import os\n\n{}", suppressed(&code)).replacen("\ndef", " a reason\ndef", 1),
        );
        assert_eq!(new_ones(&project, AGAINST), "");
        project.git(&["mv", "a.py", "b.py"]);
        assert_eq!(new_ones(&project, AGAINST), "");
        project.write("b.py", suppressed(&edited));
        assert_eq!(new_ones(&project, AGAINST), "");
    }
    let project = Project::committed(&[("a.py", &ignored("rewritten", 1))]);
    project.write("a.py", "# clonecfg: ignore\ndef rewritten():\n    return other()\n");
    assert_eq!(new_ones(&project, AGAINST), "");
}

#[test]
fn one_that_is_pasted_put_on_other_code_or_stretched_over_a_paste_is_new() {
    let short = "def short(rows):\n    return [row.total for row in rows if row.is_due]\n";
    let project = Project::committed(&[
        ("b.py", &format!("# clonecfg: ignore\n{short}")),
        ("c.py", &between_comments("LIMIT = load(path)\n")),
        ("source.py", &copy("source", 1)),
    ]);
    project.write("a.py", project.read("b.py"));
    assert_eq!(new_ones(&project, AGAINST), "a.py:1");
    project.write("a.py", "");
    project.write("b.py", ignored("pasted", 1) + short);
    project.write("c.py", between_comments(&format!("LIMIT = load(path)\n{}", copy("pasted", 1))));
    assert_eq!(new_ones(&project, AGAINST), "b.py:1 c.py:1");
}

#[test]
fn with_a_stored_baseline_it_is_new_until_an_update_and_in_the_change_that_adds_it() {
    let project = Project::new(&[("a.py", &copy("a", 1))]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.write("b.py", ignored("b", 1));
    assert_eq!(new_ones(&project, &[]), "b.py:1");
    project.commit();
    assert_eq!(new_ones(&project, &[]), "b.py:1");
    project.write("c.py", copy("c", 2));
    project.commit();
    assert_eq!(new_ones(&project, &[]), "b.py:1");
    project.write("d.py", ignored("d", 2));
    project.succeeds(&["baseline", "update"]);
    assert_eq!(new_ones(&project, &[]), "d.py:1");
}

#[test]
fn without_history_it_is_new_until_the_baseline_is_updated() {
    let project = Project::new(&[("a.py", &copy("a", 1)), ("old.py", &ignored("old", 2))]);
    project.succeeds(&["baseline", "update"]);
    std::fs::rename(project.path("old.py"), project.path("moved.py")).unwrap();
    project.write("b.py", ignored("b", 1));
    assert_eq!(new_ones(&project, &[]), "b.py:1");
    project.succeeds(&["baseline", "update"]);
    assert_eq!(new_ones(&project, &[]), "");
}

#[test]
fn each_setting_that_a_change_adds_alters_or_removes_is_shown_too() {
    let old = "[tool.clonecfg]\nexclude = ['old.py']\nmin_size = 30\ntests = 'gate'\nmin_copies = 2\n";
    let project =
        Project::committed(&[("a.py", &copy("a", 1)), ("old.py", "pass\n"), ("pyproject.toml", old)]);
    project.write("b.py", copy("b", 1));
    project.write("pyproject.toml", "");
    project.write("clonecfg.toml", "min-copies = 2\nexclude = ['old.py', 'b.py']\nmin-size = 80\n");
    let report = |format| project.succeeds(&["diff", "--against=main", "--format", format]);
    let expected = serde_json::json!([
        {"path": "clonecfg.toml", "line": 1, "key": "tests", "added": [], "removed": ["gate"]},
        {"path": "clonecfg.toml", "line": 2, "key": "exclude", "added": ["b.py"], "removed": []},
        {"path": "clonecfg.toml", "line": 3, "key": "min-size", "added": ["80"], "removed": ["30"]},
    ]);
    assert_eq!(report("json").json()["changed_settings"], expected);
    assert!(
        report("text").stdout.contains("changed setting clonecfg.toml:3\n  min-size: added 80; removed 30\n")
    );
    assert!(report("markdown").stdout.contains("- `clonecfg.toml:2` `exclude: added b.py`\n"));
    project.commit();
    assert!(list(&report("json").json()["changed_settings"]).is_empty());
}

#[test]
fn a_watched_function_that_a_marker_hides_has_not_moved() {
    let project = Project::new(&[("a.py", &copy("kept", 1)), ("b.py", &copy("twin", 1))]);
    project.write("elsewhere.py", copy("one", 2) + &copy("two", 2));
    project.succeeds(&["baseline", "update"]);
    project.write("b.py", "pass\n");
    // A prune of a part of the project goes on watching the copy that is left.
    project.succeeds(&["baseline", "prune", "a.py", "b.py"]);
    project.write("a.py", format!("# CPD-OFF\n{}# CPD-ON\n", copy("kept", 1)));
    project.write("c.py", copy("first", 1) + &copy("second", 1));
    assert_eq!(project.added(&[]), "first second");
}
