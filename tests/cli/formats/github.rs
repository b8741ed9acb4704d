//! Workflow commands, read as the runner of GitHub Actions reads them.

use std::collections::BTreeMap;

use super::{changed, crowd, pairs, render};

#[derive(Debug)]
pub struct Annotation {
    pub level: String,
    pub properties: BTreeMap<String, String>,
    pub message: String,
}

fn decode(text: &str) -> String {
    text.replace("%0D", "\r").replace("%0A", "\n").replace("%25", "%")
}

pub fn annotations(output: &str) -> Vec<Annotation> {
    let annotation = |command: &str| {
        let (head, message) = command.split_once("::").unwrap();
        let (level, properties) = head.split_once(' ').unwrap();
        let property = |pair: &str| {
            let (key, value) = pair.split_once('=').unwrap();
            (key.to_owned(), decode(&value.replace("%3A", ":").replace("%2C", ",")))
        };
        Annotation {
            level: level.to_owned(),
            properties: properties.split(',').map(property).collect(),
            message: decode(message),
        }
    };
    output
        .split(['\n', '\r'])
        .filter_map(|line| line.trim_start().strip_prefix("::"))
        .map(annotation)
        .collect()
}

#[test]
fn an_annotation_sits_on_the_copy_and_names_the_original() {
    let all = annotations(&render(&pairs(), &["scan", "--language", "python"], "github"));
    let [one] = &all[..] else { panic!("{all:?}") };
    assert_eq!(one.level, "warning");
    assert_eq!(one.properties.keys().collect::<Vec<_>>(), ["endLine", "file", "line", "title"]);
    assert_eq!(one.properties["file"], "app/deep/b.py");
    assert_eq!([&one.properties["line"], &one.properties["endLine"]], ["1", "13"]);
    assert!(one.message.contains("app/a.py:1"), "{one:?}");
}

#[test]
fn the_gate_puts_its_failures_first_and_leaves_out_what_is_known() {
    let all = annotations(&render(&changed(), &["diff"], "github"));
    let mut places: Vec<_> = all.iter().map(|one| (&*one.level, &*one.properties["file"])).collect();
    assert_eq!(places.pop(), Some(("warning", "drifted/b.py")));
    places.sort_unstable();
    assert_eq!(places, [("error", "grown/c.py"), ("error", "new/a.rs"), ("error", "new/b.rs")]);
}

#[test]
fn annotations_beyond_the_limit_of_a_job_are_counted() {
    let output = render(&crowd("app", 61), &["scan"], "github");
    let shown = annotations(&output).len();
    assert!((10..=50).contains(&shown));
    assert!(output.contains(&format!("{} more annotations", 60 - shown)), "{output}");
}
