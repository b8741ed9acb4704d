//! Parts of the JSON report, in forms that are easy to compare.

use serde_json::Value;

use crate::project::{Project, list};

pub fn scan(project: &Project, arguments: &[&str]) -> Value {
    let run = project.run(&[&["scan", "--format", "json"], arguments].concat());
    assert_eq!(run.code, 0, "{run:?}");
    run.json()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("not a count: {value}")) as usize
}

/// One field of each object.
pub fn column<'a>(objects: &'a [Value], key: &str) -> Vec<&'a str> {
    objects.iter().map(|object| text(&object[key])).collect()
}

/// The files that were analysed.
pub fn files(report: &Value) -> Vec<&str> {
    column(list(&report["files"]), "path")
}

/// Each group as its scope, its kind and the sorted names of its members.
pub fn groups(report: &Value) -> Vec<String> {
    let describe = |group: &Value| {
        let mut names = column(list(&group["members"]), "name");
        names.sort_unstable();
        format!("{} {}: {}", text(&group["scope"]), text(&group["kind"]), names.join(" "))
    };
    list(&report["groups"]).iter().map(describe).collect()
}

/// Each warning as `path:line: message`.
pub fn warnings(report: &Value) -> Vec<String> {
    let describe = |warning: &Value| {
        format!("{}:{}: {}", text(&warning["path"]), warning["line"], text(&warning["message"]))
    };
    list(&report["warnings"]).iter().map(describe).collect()
}

#[track_caller]
pub fn assert_one_warning(report: &Value, start: &str, phrase: &str) {
    let warnings = warnings(report);
    assert!(
        matches!(&warnings[..], [only] if only.starts_with(start) && only.contains(phrase)),
        "{warnings:?}"
    );
}

/// Runs a command that must end with exit code 2, no result, and a message with these phrases.
#[track_caller]
pub fn assert_refused(project: &Project, arguments: &[&str], phrases: &[&str]) {
    let run = project.run(arguments);
    assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{arguments:?}: {run:?}");
    assert!(phrases.iter().all(|phrase| run.stderr.contains(phrase)), "{phrases:?} are not all in {run:?}");
}

#[test]
fn the_times_of_files_change_no_byte() {
    let project = super::samples::copies(&["a.py"]);
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    project.write("b.py", project.read("a.py"));
    let [first, second] = ["a.py", "b.py"].map(|oldest| {
        for name in ["a.py", "b.py"] {
            let time =
                std::time::UNIX_EPOCH + std::time::Duration::from_secs(if name == oldest { 1 } else { 2 });
            std::fs::File::options()
                .write(true)
                .open(project.path(name))
                .unwrap()
                .set_modified(time)
                .unwrap();
        }
        project.run(&["diff"]).stdout
    });
    assert!(first.starts_with("new: 2 copies"), "{first}");
    assert_eq!(first, second);
}
