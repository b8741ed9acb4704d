//! The totals of the JSON report, and the recipes that the docs give for it.

use std::process::Command;

use serde_json::{Value, json};

use super::{LOAD, changed, pairs, text};
use crate::project::{Run, list};

fn sum<'a>(rows: impl IntoIterator<Item = &'a Value>, field: &str) -> u64 {
    rows.into_iter().map(|row| row[field].as_u64().unwrap()).sum()
}

#[test]
fn totals_add_up_by_file_folder_and_language() {
    let project = pairs();
    project.write("application/alone.py", "def one():\n    return 1\n");
    project.write("top.py", LOAD);
    let report = project.json(&["scan"]);
    let (summary, files) = (&report["summary"], list(&report["files"]));
    let folders = list(&report["folders"]);
    let paths: Vec<_> = folders.iter().map(|folder| text(&folder["path"])).collect();
    assert_eq!(paths, [".", "app", "app/deep", "application", "core"]);
    for (field, all) in [("files", 6), ("lines", 67), ("functions", 6), ("duplicated_lines", 65)] {
        assert_eq!(summary[field], all, "{field}");
        assert_eq!(sum(files, field), all, "{field}");
        assert_eq!(sum(list(&report["by_language"]), field), all, "{field}");
        for language in list(&report["by_language"]) {
            let own = files.iter().filter(|file| file["language"] == language["language"]);
            assert_eq!(language[field], sum(own, field), "{field} of {language}");
        }
        for folder in folders {
            let prefix = format!("{}/", text(&folder["path"]));
            let below =
                files.iter().filter(|file| prefix == "./" || text(&file["path"]).starts_with(&prefix));
            assert_eq!(folder[field], sum(below, field), "{field} of {folder}");
        }
    }
    assert_eq!(summary["duplicated_percent"], 97.0);
    // A group with two copies in a folder counts there once.
    assert_eq!(folders.iter().map(|folder| &folder["groups"]).collect::<Vec<_>>(), [2, 1, 1, 0, 1]);
}

#[test]
#[ignore = "needs jq"]
fn the_documented_recipes_run() {
    let project = changed();
    assert_eq!(project.run(&["scan", "--format", "json", "--output", "report.json"]).code, 0);
    let recipes = include_str!("../../../docs/reports.md").lines().filter(|line| line.starts_with("jq "));
    let run = |recipe| {
        let run = Run::of(Command::new("sh").args(["-c", recipe]).current_dir(project.root()));
        assert_eq!(run.code, 0, "{recipe}: {run:?}");
        run
    };
    let [languages, files, added] = &recipes.map(run).collect::<Vec<_>>()[..] else {
        panic!("each recipe in docs/reports.md needs a check here")
    };
    assert_eq!(languages.json(), json!({"python": 89.3, "rust": 100}));
    assert_eq!(files.stdout.lines().count(), 5);
    assert_eq!(files.stdout.lines().next(), Some("14\tdrifted/b.py"));
    let mut added: Vec<_> = added.stdout.lines().collect();
    added.sort_unstable();
    assert_eq!(added, ["grown/c.py:1 grown", "new/a.rs:1 tally", "new/b.rs:1 tally"]);
}
