//! Rust compiles and gives the same results after the proposed extraction.

use std::process::Command;

use super::assert_none;
use super::twins::{merged, samples};
use crate::project::{Project, Run};

const PRELUDE: &str = r#"#![allow(warnings)]
use std::fmt::Debug;
#[derive(Debug)]
pub struct Frame { width: i64, height: i64 }
fn frame(width: i64) -> Frame { Frame { width, height: 5 } }
fn double(x: i64) -> i64 { x * 2 }
fn square(x: i64) -> i64 { x * x }
macro_rules! results { ($module:ident) => {{
    let mut text = String::new();
    for xs in [&[][..], &[1i64], &[5, 1, 2, 9], &[3, 3, 8]] {
        for n in [0, 2, 3] {
            text += &format!("{:?} {:?}\n", $module::one(xs, n), $module::two(xs, n));
        }
    }
    text
}} }
"#;

/// Fills in the types that the source does not state. The samples leave out only `i64`, and `Frame`
/// as what a field is taken from.
fn with_types(helper: &str) -> String {
    let (signature, body) = helper.split_once('{').unwrap();
    let signature = signature.replace("(&_)", "(&Frame)").replace("(&mut _)", "(&mut Frame)");
    let words = signature.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    let filled = words.map(|word| match word.strip_prefix('_') {
        Some(rest) if rest.len() == 1 => format!("i64{rest}"),
        _ => word.to_owned(),
    });
    format!("{}{{{body}", String::from_iter(filled))
}

/// Builds and runs the named samples in one program, which prints those whose results changed.
fn run(project: &Project, names: &[String]) -> Result<Run, String> {
    let (mut modules, mut checks) = (String::new(), String::new());
    for name in names {
        modules += &format!("mod {name}_before;\nmod {name};\n");
        checks += &format!("if results!({name}_before) != results!({name}) {{ println!(\"{name}\"); }}\n");
    }
    project.write("main.rs", format!("{PRELUDE}{modules}fn main() {{\n{checks}}}\n"));
    let build =
        Run::of(Command::new("rustc").args(["--edition=2021", "main.rs"]).current_dir(project.root()));
    if build.code == 0 { Ok(Run::of(&mut Command::new(project.path("main")))) } else { Err(build.stderr) }
}

#[test]
#[ignore = "needs rustc"]
fn merged_rust_compiles_and_gives_the_same_results() {
    let project = Project::new(&[]);
    let (mut names, mut faults) = (Vec::new(), Vec::new());
    for (title, scope, source) in samples("a.rs", include_str!("advice_rust.txt")) {
        match merged("a.rs", &source, scope) {
            Ok((callers, helper)) => {
                let name = format!("{}_{scope}", title.replace(|c: char| !c.is_alphabetic(), "_"));
                project.write(&format!("{name}_before.rs"), format!("use super::*;\n{source}"));
                project
                    .write(&format!("{name}.rs"), format!("use super::*;\n{}{callers}", with_types(&helper)));
                names.push(name);
            }
            Err(fault) => faults.push(format!("{title}: {fault}")),
        }
    }
    // A sample that does not compile is set aside, so that the others still run.
    let results = loop {
        match run(&project, &names) {
            Ok(results) => break results,
            Err(errors) => {
                let count = names.len();
                names.retain(|name| !errors.contains(&format!(" {name}.rs")));
                assert!(names.len() < count, "{errors}");
                faults.push(errors);
            }
        }
    };
    assert_eq!(results.code, 0, "{results:?}");
    faults.extend(results.stdout.lines().map(|name| format!("other results from {name}")));
    assert_none(faults);
}
