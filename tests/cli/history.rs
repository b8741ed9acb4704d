//! `history`.

use serde_json::Value;

use crate::formats::browser::{MAIN, OPEN, visit_page};
use crate::gate::sample::copy;
use crate::project::{Project, Run, column, list};

impl Project {
    fn commit_as(&self, subject: &str, day: usize) {
        self.git(&["add", "--all", "--force"]);
        let date = format!("2024-03-{day:02}T12:00:00+00:00");
        let mut git = self.git_command(&["commit", "-q", "--allow-empty", "-m", subject]);
        assert_eq!(Run::of(git.env("GIT_COMMITTER_DATE", date)).code, 0);
    }
}

/// Twelve commits, of which the sixth adds most and the tenth removes most.
fn story() -> Project {
    let project = Project::new(&[("README", "")]);
    project.git(&["init", "-q"]);
    for day in 1..=12 {
        match day {
            2 => project.write("src/a.py", copy("a", 0) + &copy("b", 1)),
            3 => project.write("lib/b.py", copy("a", 0)),
            6 => project.write("src/c.py", copy("a", 0) + &copy("b", 1)),
            10 => std::fs::remove_file(project.path("src/c.py")).unwrap(),
            _ => project.write("README", day.to_string()),
        }
        project.commit_as(&format!("day {day}"), day);
    }
    project
}

fn days(history: &Value, key: &str) -> String {
    column(&history[key], "subject").join(" ").replace("day ", "")
}

#[test]
fn each_point_equals_a_scan_of_its_commit_and_the_work_tree_plays_no_part() {
    let project = Project::committed(&[("a.py", &copy("a", 0)), ("clonecfg.toml", "exclude = ['old']")]);
    let mut random = fastrand::Rng::with_seed(3);
    let names = [
        "b.py",
        "x/c.py",
        "x/y/d.py",
        "old/e.py",
        "tests/test_f.py",
        "x/tool",
        "x/.ignore",
        "x/y/pyvenv.cfg",
        "é \"g\".py",
        "node_modules/h.py",
        ".gitignore",
    ];
    for day in 1..=30 {
        for name in random.choose_multiple(names, 3) {
            let text = match name {
                _ if random.u8(..4) == 0 && std::fs::remove_file(project.path(name)).is_ok() => continue,
                "x/.ignore" | ".gitignore" => {
                    random.choice(["c.py", "y/", "*.py\n!d.py"]).unwrap().to_owned()
                }
                "x/tool" => format!("#!/usr/bin/env python\n{}", copy("t", random.usize(..2))),
                _ => {
                    random.choice(["", "# @generated\n", "def broken(:\n  pass\n"]).unwrap().to_owned()
                        + &copy("f", random.usize(..2))
                }
            };
            project.write(name, text);
        }
        project.commit_as("change", day);
    }
    project.write("b.py", "uncommitted = True\n");
    let before = project.git(&["status", "--porcelain"]);
    let histories =
        [project.json(&["history"]), project.json(&["history", "--points", "7", "--threads", "1"])];
    assert_eq!((project.git(&["status", "--porcelain"]), list(&histories[0]["points"]).len()), (before, 31));
    assert!(list(&histories[0]["points"]).iter().any(|point| point["groups"].as_u64() > Some(1)));
    for point in histories.iter().flat_map(|history| list(&history["points"])) {
        project.git(&["checkout", "-q", "--force", point["commit"].as_str().unwrap()]);
        let summary = &project.json(&["scan"])["summary"];
        for key in [
            "files",
            "lines",
            "code_lines",
            "functions",
            "groups",
            "test_groups",
            "duplicated_lines",
            "duplicated_percent",
        ] {
            assert_eq!(point[key], summary[key], "{key} of {point}");
        }
    }
}

#[test]
fn flags_and_settings_choose_the_commits() {
    let project = story();
    for (flags, expected) in [
        ("--points 3", "1 7 12"),
        ("--points 1", "12"),
        ("--range HEAD~3..HEAD~1", "10 11"),
        ("--range HEAD~10", "1 2"),
        ("--since 2024-03-11T00:00:00Z", "11 12"),
        ("--since 2024 --points 2", "1 12"),
        ("--since 2024-03 --points 2", "1 12"),
    ] {
        assert_eq!(
            days(&project.json(&Vec::from_iter(["history"].into_iter().chain(flags.split(' ')))), "points"),
            expected,
            "{flags}"
        );
    }
    let part = project.json(&["history", "src", "--points", "2", "--range", "HEAD~7..HEAD~6"]);
    assert_eq!((&part["points"][0]["files"], &part["points"][0]["path"]), (&2.into(), &"src/a.py".into()));
    let gone = project.json(&["history", "src/c.py", "--range", "HEAD~4..HEAD~2"]);
    assert_eq!([&gone["points"][0]["files"], &gone["points"][1]["files"]], [1, 0]);
    project.write("clonecfg.toml", "points = 2\nsince = 2024-03-05T00:00:00Z");
    assert_eq!(days(&project.json(&["history"]), "points"), "5 12");
}

#[test]
fn the_commits_that_moved_it_most_are_named_even_between_points() {
    let project = story();
    let history = project.json(&["history"]);
    assert_eq!([days(&history, "added"), days(&history, "removed")], ["6 3", "10"]);
    assert_eq!(history["removed"][0]["path"], "src/c.py");
    let sampled = project.json(&["history", "--points", "4"]);
    assert_eq!((&sampled["added"], &sampled["removed"]), (&history["added"], &history["removed"]));
}

#[test]
fn a_merge_counts_once_with_all_that_its_branch_did() {
    let project = story();
    project.git(&["checkout", "-qb", "topic"]);
    project.write("d.py", copy("b", 1));
    project.commit_as("on the branch", 13);
    project.git(&["checkout", "-q", "-"]);
    project.git(&["merge", "-q", "--no-ff", "-m", "merged", "topic"]);
    let history = project.json(&["history", "--range", "HEAD~2..HEAD"]);
    assert_eq!([days(&history, "points"), days(&history, "added")], ["12 merged", "merged"]);
}

#[test]
fn what_cannot_be_measured_gets_an_error_with_a_cure() {
    let project = Project::new(&[("a.py", "x = 1\n")]);
    project.refuses(&["history"], &["needs a git checkout"]);
    project.git(&["init", "-q"]);
    project.refuses(&["history"], &["no commit yet"]);
    let project = story();
    for range in ["--range=nowhere..HEAD", "--range=--all", "--range=HEAD~1...HEAD"] {
        project.refuses(&["history", range], &["OLD..NEW"]);
    }
    for date in ["soonish", "2024-13-45", "June 2024"] {
        project.refuses(&["history", "--since", date], &["is no date"]);
    }
    project.refuses(&["history", "HEAD~2..HEAD"], &["no commit has", "--range"]);
    project.refuses(&["history", "--since", "2031-01-01"], &["no commit since"]);
    project.refuses(&["history", "--range", "HEAD~11"], &["no source file"]);
    assert_eq!(project.run(&["history", "--points", "0"]).code, 2);
}

const SUBJECT: &str = "=1+1,\"x\" </td><img src=x onerror=alert(1)> \x1b[31m {rows}";
const PATH: &str = "@<b>&amp;,.py";

fn hostile() -> Project {
    let project = story();
    project.write(PATH, [0, 0, 1, 1].map(|topic| copy("a", topic)).concat());
    project.commit_as(SUBJECT, 13);
    project
}

#[test]
fn subjects_and_paths_stay_text_in_a_terminal_and_in_a_spreadsheet() {
    let project = hostile();
    assert!(!project.succeeds(&["history", "--color", "never"]).stdout.contains('\x1b'));
    let csv = project.succeeds(&["history", "--format", "csv"]).stdout;
    assert_eq!(csv.split("\r\n").count(), 15);
    assert!(
        csv.ends_with(
            ",\"'@<b>&amp;,.py\",\"'=1+1,\"\"x\"\" </td><img src=x onerror=alert(1)> \\u{1b}[31m {rows}\"\r\n"
        ),
        "{csv}"
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_draws_every_point_fits_a_phone_and_keeps_text_as_text() {
    let project = hostile();
    let steps = [
        OPEN,
        MAIN,
        (
            "read",
            "[document.querySelector('polyline').points.length, document.querySelectorAll('img, b').length].join()",
        ),
        ("size", "360x700"),
        ("read", "document.documentElement.scrollWidth <= document.documentElement.clientWidth"),
        ("click", ".spot:last-child"),
        ("read", "document.querySelector('tr:target') === document.querySelector('tbody tr')"),
    ];
    let seen = visit_page(&project, &project.succeeds(&["history", "--format", "html"]).stdout, &steps);
    let text = seen[0].as_str().unwrap();
    assert!(text.contains(&SUBJECT.replace('\x1b', "\\u{1b}")) && text.contains(PATH), "{text}");
    assert_eq!(seen[1..], ["13,0".into(), Value::Bool(true), Value::Bool(true)]);
}
