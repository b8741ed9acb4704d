//! Runs the programs in `tests/cases/merges.txt` before and after `fix`. All must print the same.
//! A case that says `merged` must also have no group left.

use std::process::Command;

use crate::cases::check_each;
use crate::project::{Project, Run, list};

fn output(project: &Project) -> Run {
    let run = |program: &str, arguments: &[&str]| {
        Run::of(Command::new(program).args(arguments).current_dir(project.root()))
    };
    if project.path("main.py").exists() {
        return run("python3", &["-BS", "main.py"]);
    }
    let build = run("rustc", &["--edition=2021", "main.rs"]);
    if build.code == 0 { Run::of(&mut Command::new(project.path("main"))) } else { build }
}

#[test]
#[ignore = "needs Python and rustc"]
fn programs_print_the_same_after_a_merge() {
    check_each(include_str!("../../cases/merges.txt"), |expectation, files| {
        let (project, must_merge) = (Project::new(files), expectation == ["merged"]);
        let before = output(&project);
        assert!(before.code == 0 && !before.stdout.is_empty(), "{files:?}: {before:?}");
        let flags: &[&str] = if must_merge { &[] } else { &["--all"] };
        let result = project.json(&[&["fix", "--write"], flags].concat());
        if must_merge && !list(&project.json(&["scan"])["groups"]).is_empty() {
            return Some(format!("not merged: {result}"));
        }
        let after = (result["written"] == true).then(|| output(&project))?;
        (after.code != 0 || after.stdout != before.stdout).then(|| format!("{before:?} became {after:?}"))
    });
}
