//! `verify`. A case in `tests/cases/verify.txt` is a line `=== VERDICTS | title`, with a verdict for each call, and then:
//!
//! - `~ TEXT`: the terminal's report has this.
//! - `! OLD => NEW`: with this edit to the first added line that has `OLD`, the first call is no longer `same`.
//! - `--- NAME` and the lines of a file, each after a `-`, a `+` or a space, as in a patch.

use serde_json::{Value, json};

use crate::project::{Project, assert_none, column, list};

const CASES: &str = include_str!("../cases/verify.txt");

/// Writes the lines of each file that do not start with `dropped`.
fn write_side(project: &Project, files: &str, dropped: char) {
    for file in files.split("\n--- ").skip(1) {
        let (name, patch) = file.split_once('\n').unwrap();
        let kept = patch.lines().filter(|line| !line.is_empty() && !line.starts_with(dropped));
        let text = String::from_iter(kept.map(|line| format!("{}\n", &line[1..])));
        if !text.is_empty() {
            project.write(name, text);
        }
    }
}

/// The case with a title that starts so, with the change in its work tree.
pub fn changed(title: &str) -> Project {
    let case = CASES.split("=== ").find(|case| case.contains(&format!("| {title}"))).unwrap();
    let project = Project::committed(&[(".keep", "")]);
    write_side(&project, case, '+');
    project.commit();
    write_side(&project, case, '-');
    project
}

fn verdicts(report: &Value) -> Vec<&str> {
    list(&report["merges"]).iter().flat_map(|merge| column(&merge["calls"], "verdict")).collect()
}

fn faults(case: &str) -> Vec<String> {
    let (expected, title) = case.lines().next().unwrap().split_once(" | ").unwrap();
    let project = changed(title);
    let run = project.run(&["verify", "--no-cache"]);
    let found = verdicts(&project.json(&["verify", "--no-cache"])).join(" ");
    let found_each = Vec::from_iter(found.split_whitespace());
    let expected_each = Vec::from_iter(expected.split(' ').filter(|verdict| *verdict != "none"));
    let fits = |(found, expected): (&&str, &&str)| {
        found == expected || (*expected == "not-same" && *found != "same")
    };
    let is_expected =
        found_each.len() == expected_each.len() && found_each.iter().zip(&expected_each).all(fits);
    let mut quotes = case.lines().filter_map(|line| line.strip_prefix("~ "));
    if !is_expected
        || run.code != i32::from(found.contains("differs"))
        || !quotes.all(|quote| run.stdout.contains(quote))
    {
        return vec![format!("{title}: expected {expected}\n{}{}", run.stdout, run.stderr)];
    }
    let survives = |(old, new): &(&str, &str)| {
        let line = case.lines().find(|line| line.starts_with('+') && line.contains(old)).unwrap();
        write_side(&project, &case.replacen(line, &line.replacen(old, new, 1), 1), '-');
        verdicts(&project.json(&["verify", "--no-cache"])).first().is_none_or(|&verdict| verdict == "same")
    };
    let edits = case.lines().filter_map(|line| line.strip_prefix("! ")?.split_once(" => "));
    edits.filter(survives).map(|(old, new)| format!("{title}: `{old}` to `{new}` goes unseen")).collect()
}

#[test]
fn each_case_gets_its_verdicts_and_no_edit_of_a_helper_goes_unseen() {
    let is_readable = |case: &&str| {
        let names = case.lines().filter_map(|line| line.strip_prefix("--- "));
        names.into_iter().all(|name| clonecfg::Language::of_path(name.as_ref()).is_some())
    };
    assert_none(CASES.split("=== ").skip(1).filter(is_readable).flat_map(faults));
}

#[test]
fn the_json_has_the_helper_the_words_that_differ_and_the_copies_left() {
    let project = changed("a constant of one copy is lost");
    let third = project.read("shop.py").split("def invoice").next().unwrap().replace("total_of", "estimate");
    project.write("more.py", third);
    let merge = project.json(&["verify"])["merges"][0].take();
    assert_eq!(
        merge["helper"],
        json!({"path": "shop.py", "name": "total_of", "start_line": 1, "end_line": 11})
    );
    assert_eq!(
        merge["copies_left"],
        json!([{"path": "more.py", "name": "estimate", "start_line": 1, "end_line": 11}])
    );
    let call = &merge["calls"][1];
    assert_eq!(
        (&call["path"], &call["line"], &call["verdict"]),
        (&json!("shop.py"), &json!(15), &json!("differs"))
    );
    assert_eq!(
        call["replaces"],
        json!({"path": "shop.py", "name": "quote", "start_line": 13, "end_line": 22})
    );
    assert_eq!(call["differences"][0]["old"], json!({"text": "25", "path": "shop.py", "line": 16}));
    assert_eq!(call["differences"][0]["new"], json!({"text": "10", "path": "shop.py", "line": 5}));
}

#[test]
fn a_committed_merge_needs_a_revision_and_paths_choose_among_the_calls() {
    let project = changed("a constant has another value in the helper's file");
    project.write("other/a.py", "def f():\n    return 1\n");
    project.commit();
    let run = project.run(&["verify"]);
    assert!(run.code == 0 && run.stdout.contains("--against HEAD~1"), "{run:?}");
    let against = |path| verdicts(&project.json(&["verify", path, "--against", "HEAD~1"])).join(" ");
    assert_eq!([".", "shop/us.py", "other"].map(against), ["same differs", "differs", ""]);
}

#[test]
fn what_cannot_be_compared_is_never_called_the_same() {
    let outside = Project::new(&[("a.py", "def f():\n    return 1\n")]).run(&["verify"]);
    assert!(outside.code == 2 && outside.stderr.contains("git"), "{outside:?}");
    let project = changed("a constant of one copy is lost");
    let unknown = project.run(&["verify", "--against", "nowhere"]);
    assert!(unknown.code == 2 && unknown.stderr.contains("nowhere"), "{unknown:?}");
    project.write("shop.py", project.read("shop.py").replace("total = 0", "total = = 0"));
    let broken = project.run(&["verify"]);
    assert!(broken.stderr.contains("shop.py:2") && !broken.stdout.contains("  same "), "{broken:?}");
}

#[test]
fn what_fix_writes_is_the_same() {
    let project = changed("a constant of one copy is lost");
    project.git(&["checkout", "--quiet", "."]);
    assert_eq!(project.run(&["fix", "--all", "--write"]).code, 0);
    assert_eq!(verdicts(&project.json(&["verify"])), ["same", "same"]);
}
