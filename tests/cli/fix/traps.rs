//! Python programs that a careless merge would change. Each must print the same after `fix --all`.
//!
//! In `traps.txt`, the lines between `{{` and `}}` stand twice, with the left and then the right side of each `«a¦b»`. A
//! line `WORK` stands for enough statements to be found as a copy. A case expects one of these:
//!
//! - `refused WORDS`: the reason has these words. Some statements may be merged all the same.
//! - `left WORDS`: the same, but only by default.
//! - `kept`: nothing more.
//! - `offered WORDS`: the default patch has these words.

use std::process::Command;

use crate::cases::check_each;
use crate::project::{Project, Run, list};
use crate::twins::both;

const WORK: &str = "score = 0
for number in numbers:
    if number % 3:
        score += number * 4
    else:
        score -= len(hex(number))
ranks = sorted(numbers, key=abs)
ranks.insert(0, score)
for place, rank in enumerate(ranks):
    if place and rank > 2:
        ranks[place] = min(rank, score) - place";

fn expanded(template: &str) -> String {
    let filled = template.lines().flat_map(|line| match line.strip_suffix("WORK") {
        Some(indent) => WORK.lines().map(|work| format!("{indent}{work}\n")).collect(),
        None => vec![format!("{line}\n")],
    });
    let filled: String = filled.collect();
    let pieces = filled.split("{{\n").map(|piece| match piece.split_once("}}\n") {
        Some((twice, rest)) => both(twice) + rest,
        None => piece.to_owned(),
    });
    pieces.collect()
}

fn project(files: &[(&str, &str)]) -> Project {
    let project = Project::new(&[]);
    files.iter().for_each(|(path, template)| project.write(path, expanded(template)));
    project
}

/// All that `fix` and `explain` say of a project's groups.
fn reasons(project: &Project) -> String {
    let groups = project.json(&["scan"])["groups"].take();
    let explain = |group: &serde_json::Value| project.run(&["explain", group["id"].as_str().unwrap()]).stdout;
    list(&groups).iter().map(explain).collect::<String>() + &project.run(&["fix"]).stderr
}

#[test]
fn each_trap_is_seen() {
    check_each(include_str!("traps.txt"), |expectation, files| {
        let project = project(files);
        let words = expectation[1..].join(" ");
        let patch = project.run(&["fix", "--similarity=1"]);
        let holds = match expectation[0] {
            "refused" => (reasons(&project) + &patch.stderr).contains(&words),
            "left" => patch.stdout.is_empty() && patch.stderr.contains(&words),
            "kept" => true,
            "offered" => patch.stdout.contains(&words),
            other => panic!("unknown expectation {other}"),
        };
        (!holds).then(|| format!("expected {words:?} in\n{}{}", patch.stdout, patch.stderr))
    });
}

#[test]
#[ignore = "needs Python"]
fn no_trap_changes_what_a_program_prints() {
    check_each(include_str!("traps.txt"), |_, files| {
        let project = project(files);
        let output = || Run::of(Command::new("python3").args(["-BS", "main.py"]).current_dir(project.root()));
        let before = output();
        if before.code != 0 || before.stdout.is_empty() {
            return Some(format!("does not run: {before:?}"));
        }
        project.run(&["fix", "--all", "--write"]);
        let after = output();
        (after.code != 0 || after.stdout != before.stdout).then(|| format!("{before:?} became {after:?}"))
    });
}
