//! Rust programs that a careless merge would break. Each must compile without a warning after `fix --all`, and print the same.
//!
//! In `rust_traps.txt`, what stands between the lines `<<` and `>>` is a template for two copies. A title that starts with
//! "merged: " is of a program that must also be merged.

use std::process::Command;

use super::SMALL;
use crate::project::{Project, Run, assert_none, list};
use crate::twins::{both, fenced};

const PRELUDE: &str = "#![allow(dead_code)]
struct Noisy(i64);
impl Drop for Noisy {
    fn drop(&mut self) {
        println!(\"drop {}\", self.0);
    }
}
";

fn program(sample: &str) -> String {
    let (before, rest) = sample.split_once("<<\n").unwrap();
    let (template, after) = rest.split_once(">>\n").unwrap();
    format!("{PRELUDE}{before}{}{after}", both(&fenced("main.rs", template)))
}

fn output(project: &Project) -> Result<String, String> {
    let flags = ["--edition=2021", "-Dwarnings", "-Adropping_copy_types", "main.rs"];
    let build = Run::of(Command::new("rustc").args(flags).current_dir(project.root()));
    if build.code != 0 {
        return Err(build.stderr);
    }
    Ok(Run::of(&mut Command::new(project.path("main"))).stdout)
}

fn fault(title: &str, sample: &str) -> Option<String> {
    let project = Project::new(&[("main.rs", &program(sample))]);
    let before = match output(&project) {
        Ok(before) => before,
        Err(error) => return Some(format!("it does not compile as it is: {error}")),
    };
    let result = project.json(&[&["fix", "--write", "--all"], &SMALL[..]].concat());
    if result["written"] != true {
        let is_untried = list(&result["refused"]).is_empty();
        return (is_untried || title.starts_with("merged: ")).then(|| format!("not merged: {result}"));
    }
    let after = output(&project);
    (after.as_ref() != Ok(&before))
        .then(|| format!("{before:?} became {after:?}\n{}", project.read("main.rs")))
}

#[test]
#[ignore = "needs rustc"]
fn no_trap_is_merged_wrongly() {
    let samples = include_str!("rust_traps.txt").split("=== ").skip(1);
    let titled = samples.map(|sample| sample.split_once('\n').unwrap());
    assert_none(titled.filter_map(|(title, sample)| Some(format!("{title}: {}", fault(title, sample)?))));
}
