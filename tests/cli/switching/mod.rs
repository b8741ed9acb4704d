//! Coming from another tool: `init`, that tool's comments, and the threshold.

mod habits;
mod init;
mod jscpd;
mod markers;
mod sonar;
mod threshold;

use crate::project::Project;
use crate::scan::report::{files, scan, warnings};

/// A project with some settings, and a little code in each of the `sources`.
fn project(settings: &[(&str, &str)], sources: &[&str]) -> Project {
    let project = Project::new(settings);
    sources.iter().for_each(|path| project.write(path, "count = 1\n"));
    project
}

/// What `init` says, and the files that are scanned afterwards. That scan must have nothing to warn of.
#[track_caller]
fn after_init(settings: &[(&str, &str)], sources: &[&str]) -> (String, Vec<String>) {
    let project = project(settings, sources);
    let said = project.succeeds(&["init"]).stdout;
    let report = scan(&project, &[]);
    assert_eq!(warnings(&report), [""; 0], "{}", project.read("clonecfg.toml"));
    (said, files(&report).into_iter().map(str::to_owned).collect())
}

#[track_caller]
fn assert_says(said: &str, phrases: &[&str]) {
    phrases.iter().for_each(|phrase| assert!(said.contains(phrase), "`{phrase}` is not in:\n{said}"));
}
