//! `explain`, `fix` and `propagate`.

mod blockers;
mod choices;
mod explain;
mod generated;
mod plans;
mod programs;
mod propagate;
mod python;
mod rust;
mod rust_traps;
mod style;
mod traps;
mod writing;

use crate::project::{Project, list};

/// Small exact copies, whatever they call.
const SMALL: [&str; 7] = ["--strictness", "loose", "--similarity", "1", "--min-size", "10", "--no-cache"];

/// The id of the first group with that scope.
fn group(project: &Project, scope: &str) -> Result<String, String> {
    let report = project.json(&[&["scan"], &SMALL[..]].concat());
    let group = list(&report["groups"]).iter().find(|group| group["scope"] == scope);
    Ok(group.ok_or(format!("no {scope} group"))?["id"].as_str().unwrap().to_owned())
}

/// A file after the merge of its first group with that scope, or why there is none.
fn merged(path: &str, source: &str, scope: &str) -> Result<String, String> {
    let project = Project::new(&[(path, source)]);
    let result =
        project.json(&[&["fix", "--write", "--group", &group(&project, scope)?], &SMALL[..]].concat());
    if result["written"] == true {
        Ok(project.read(path))
    } else {
        Err(result["refused"][0]["reasons"].to_string())
    }
}

/// A fault if a sample is refused and its title does not say so, or the other way round.
fn expected<T>(title: &str, outcome: Result<T, String>) -> Result<Option<T>, String> {
    match (title.starts_with("refused: "), outcome) {
        (true, Ok(_)) => Err("it was merged".to_owned()),
        (true, Err(_)) => Ok(None),
        (false, outcome) => outcome.map(Some),
    }
}
