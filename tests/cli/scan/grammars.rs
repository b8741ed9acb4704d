//! Every construct in every position: what CPython or syn accepts, clonecfg must read.
//!
//! `tests/cases/*-grammar.txt` list forms under `=== NAME`. Each `STATEMENT` is tried with each form in the place of
//! its `NAME`. `¶` stands for a line break.

use std::collections::BTreeMap;
use std::fs::File;
use std::process::Command;

use serde_json::json;

use crate::project::{Project, Run, list};

fn statements(grammar: &str) -> Vec<String> {
    let sections = grammar.split("=== ").skip(1).map(|section| section.split_once('\n').unwrap());
    let mut forms: BTreeMap<&str, &str> = sections.collect();
    let templates = forms.remove("STATEMENT").unwrap();
    let fill = |template: &str| match forms.iter().find(|(name, _)| template.contains(*name)) {
        Some((name, forms)) => forms.lines().map(|form| template.replace(name, form)).collect(),
        None => vec![template.to_owned()],
    };
    templates.lines().flat_map(fill).collect()
}

/// Each source defines `f`. So many of them may have one statement that is not compared, with a warning that says so.
#[track_caller]
fn assert_all_read(extension: &str, sources: &[String], known_gaps: usize) {
    assert!(sources.len() > 2000, "only {} are valid", sources.len());
    let project = Project::new(&[]);
    for (number, some) in sources.chunks(20).enumerate() {
        project.write(&format!("{number}.{extension}"), some.concat());
    }
    let report = project.json(&["scan", "--no-cache", "--sensitivity", "low", "--min-size", "9999"]);
    let describe = |warning: &serde_json::Value| {
        let text = project.read(warning["path"].as_str().unwrap());
        let line = text.lines().nth(warning["line"].as_u64().unwrap() as usize - 1).unwrap_or_default();
        format!("{line}    {}", warning["message"])
    };
    let faults: Vec<String> = list(&report["warnings"]).iter().map(describe).collect();
    assert!(
        faults.len() == known_gaps && faults.iter().all(|fault| fault.contains("only the code around it")),
        "{} of {}:\n{}",
        faults.len(),
        sources.len(),
        faults.join("\n")
    );
    assert_eq!(project.fingerprints(&[]).iter().filter(|row| row["name"] == "f").count(), sources.len());
}

#[test]
#[ignore = "needs Python"]
fn python_that_cpython_accepts_is_read() {
    let function = |statement: &String| format!("async def f():\n  {}\n", statement.replace('¶', "\n  "));
    let sources: Vec<String> =
        statements(include_str!("../../cases/python-grammar.txt")).iter().map(function).collect();
    let folder = Project::new(&[("sources.json", &json!(sources).to_string())]);
    let mut python = Command::new("python3");
    python
        .args(["-c", include_str!("../../oracles/valid_python.py")])
        .stdin(File::open(folder.path("sources.json")).unwrap());
    assert_all_read("py", &serde_json::from_value::<Vec<String>>(Run::of(&mut python).json()).unwrap(), 0);
}

#[test]
fn rust_that_syn_accepts_is_read() {
    let sources = statements(include_str!("../../cases/rust-grammar.txt"))
        .into_iter()
        .map(|statement| format!("fn f() {{ {statement} }}\n"));
    // The gap is `match try {} {}`.
    assert_all_read("rs", &Vec::from_iter(sources.filter(|source| syn::parse_file(source).is_ok())), 1);
}
