//! The order of groups, and the lines that they are charged with.

use std::collections::BTreeSet;

use super::report::{number, scan, text};
use super::samples::{Language::Python, copies, steps};
use crate::project::{Project, list};

#[test]
fn production_code_comes_first_and_then_what_a_merge_would_remove() {
    let project = Project::new(&[]);
    let families =
        [("a", "short", 12, 2), ("b", "long", 17, 2), ("c", "many", 12, 4), ("tests", "check", 17, 6)];
    for (topic, (folder, name, length, count)) in families.into_iter().enumerate() {
        (0..count).for_each(|copy| {
            project.write(&format!("{folder}/{copy}.py"), Python.function(name, &steps(topic, length)))
        });
    }
    let report = scan(&project, &[]);
    let names: Vec<&str> =
        list(&report["groups"]).iter().map(|group| text(&group["members"][0]["name"])).collect();
    assert_eq!(names, ["many", "long", "short", "check"]);
    let shown = project.run(&["scan"]).stdout;
    assert!(["c/0.py", "b/0.py", "a/0.py"].map(|path| shown.find(path).unwrap()).is_sorted(), "{shown}");
}

#[test]
fn a_merge_removes_all_copies_but_one() {
    let removable = |paths| number(&scan(&copies(paths), &[])["groups"][0]["removable_lines"]);
    let (of_two, length) = (removable(&["a.py", "b.py"][..]), Python.sample("work", 0).lines().count());
    assert!((length - 2..=length).contains(&of_two), "{of_two} of {length}");
    assert_eq!(removable(&["a.py", "b.py", "c.py", "d.py"]), 3 * of_two);
}

#[test]
fn a_line_in_two_groups_is_counted_once() {
    let project = copies(&["a.py", "b.py"]);
    project.write("c.py", Python.function("host", &[steps(1, 17), steps(0, 12), steps(2, 17)].concat()));
    let report = scan(&project, &["--sensitivity", "low"]);
    let members = list(&report["groups"]).iter().flat_map(|group| list(&group["members"]));
    let lines: Vec<(&str, usize)> = members
        .flat_map(|member| {
            (number(&member["start_line"])..=number(&member["end_line"]))
                .map(|line| (text(&member["path"]), line))
        })
        .collect();
    let distinct = BTreeSet::from_iter(&lines);
    assert!(distinct.len() < lines.len());
    assert_eq!(report["summary"]["duplicated_lines"], distinct.len());
    for file in list(&report["files"]) {
        assert_eq!(
            file["duplicated_lines"],
            distinct.iter().filter(|(path, _)| file["path"] == *path).count()
        );
    }
    let percent = 100.0 * distinct.len() as f64 / number(&report["summary"]["lines"]) as f64;
    assert!((report["summary"]["duplicated_percent"].as_f64().unwrap() - percent).abs() <= 0.05);
}
