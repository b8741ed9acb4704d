//! What other people's files and programs rely on: old baselines, the report's schema, and the
//! library's interface.

mod api;
mod newly_read;
mod queries;
mod upgrade;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::golden::expect_file;
use crate::project::{Project, Run, list};

/// A copy of each frozen baseline with its sources, carried to this release.
fn frozen() -> Vec<Project> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines")).unwrap();
    let copy = |folder: std::path::PathBuf| {
        let project = Project::new(&[]);
        for file in
            fs::read_dir(folder).unwrap().map(|entry| entry.unwrap()).filter(|entry| entry.path().is_file())
        {
            project.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
        project
    };
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).map(copy).collect()
}

#[test]
fn every_frozen_baseline_opens_whole() {
    let projects = frozen();
    assert!(!projects.is_empty());
    let migrated = frozen().into_iter().inspect(|project| _ = project.succeeds(&["baseline", "migrate"]));
    for project in projects.into_iter().chain(migrated) {
        let report = project.json(&["diff"]);
        assert_eq!(
            report["summary"]["statuses"],
            serde_json::json!({"known": 4 + usize::from(project.path("test_orders.py").exists()), "new": 0, "grown": 0, "drifted": 0, "resolved": 0})
        );
        let orders = project.read("orders.py");
        project.write("orders.py", orders.replacen("max(total, 0)", "max(total, 9)", 1));
        assert_eq!(project.json(&["diff"])["summary"]["statuses"]["drifted"], 1);
        project.write("more.rs", project.read("stock.rs"));
        assert_eq!(project.run(&["diff"]).code, 1);
    }
}

#[test]
fn the_schema_in_the_docs_is_generated_from_the_types() {
    expect_file(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/report.schema.json"),
        &clonecfg::Report::json_schema(),
    );
}

/// What a validator of JSON Schema, which shares no code with the generator, finds wrong with a report.
fn schema_errors(report: &Value) -> String {
    let folder = Project::new(&[
        ("schema.json", &clonecfg::Report::json_schema()),
        ("report.json", &report.to_string()),
    ]);
    let run = Run::of(
        Command::new("check-jsonschema")
            .args(["--schemafile", "schema.json", "report.json"])
            .current_dir(folder.root()),
    );
    if run.code == 0 { String::new() } else { run.stdout + &run.stderr }
}

#[test]
#[ignore = "needs check-jsonschema"]
fn real_reports_validate_against_the_schema() {
    let project = frozen().remove(0);
    let orders = project.read("orders.py");
    project.write("orders.py", orders.replacen("max(total, 0)", "min(total, 9)", 1));
    let pasted = &orders[orders.find("def ship(").unwrap()..orders.find("def ship_back").unwrap()];
    project.write("pasted.py", pasted.replace("label", "tag").replace("return tag", "return label"));
    project.write("stock.rs", "fn broken( {}");
    project.write("broken.py", "def f(:\n");
    let changed = project.json(&["scan"]);
    fs::remove_file(project.path("stock.rs")).unwrap();
    let resolved = project.json(&["scan"]);
    for key in ["groups", "drifted", "findings", "warnings", "resolved"] {
        assert!(
            !list(&changed[key]).is_empty() || !list(&resolved[key]).is_empty(),
            "no report has any {key}"
        );
    }
    fs::remove_file(project.path("clonecfg-baseline.json")).unwrap();
    for mut report in [changed, resolved, project.json(&["scan"])] {
        assert_eq!(schema_errors(&report), "");
        report["groups"][0]["kind"] = "unheard of".into();
        assert!(schema_errors(&report).contains("unheard of"));
    }
}
