//! Rust compiles and gives the same results after a merge.

use std::process::Command;

use super::{expected, merged};
use crate::project::{Project, Run, assert_none};
use crate::twins::samples;

const PRELUDE: &str = "use std::fmt::Debug;
#[derive(Debug)]
pub struct Frame { width: i64, height: i64 }
fn frame(width: i64) -> Frame { Frame { width, height: 5 } }
fn double(x: i64) -> i64 { x * 2 }
fn square(x: i64) -> i64 { x * x }
";

const MAIN: &str = r#"#![allow(warnings)]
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

/// Builds all versions into one program. Each pair is a module before and after, with functions `one` and `two`.
pub fn assert_same_results(pairs: &[(String, String)]) {
    let (project, mut modules, mut checks) = (Project::new(&[]), String::new(), String::new());
    for (index, (before, after)) in pairs.iter().enumerate() {
        project.write(&format!("before{index}.rs"), before);
        project.write(&format!("after{index}.rs"), after);
        modules += &format!("mod before{index};\nmod after{index};\n");
        checks +=
            &format!("if results!(before{index}) != results!(after{index}) {{ println!(\"{index}\"); }}\n");
    }
    project.write("main.rs", format!("{MAIN}{modules}fn main() {{\n{checks}}}\n"));
    let build = Run::of(
        Command::new("rustc")
            .args(["--edition=2021", "-Coverflow-checks=off", "main.rs"])
            .current_dir(project.root()),
    );
    let broken =
        pairs.iter().enumerate().find(|(index, _)| build.stderr.contains(&format!("after{index}.rs")));
    assert!(build.code == 0, "{}{}", broken.map_or("", |(_, pair)| &pair.1), build.stderr);
    let run = Run::of(&mut Command::new(project.path("main")));
    assert_eq!(run.code, 0, "{run:?}");
    assert_none(
        run.stdout
            .lines()
            .map(|index| &pairs[index.parse::<usize>().unwrap()])
            .map(|(before, after)| format!("{before}\nbecame\n{after}")),
    );
}

#[test]
#[ignore = "needs rustc"]
fn merged_rust_compiles_and_gives_the_same_results() {
    let (mut pairs, mut faults) = (Vec::new(), Vec::new());
    for (title, scope, source) in samples("a.rs", include_str!("rust.txt")) {
        let source = format!("{PRELUDE}{source}");
        match expected(&title, merged("a.rs", &source, scope)) {
            Ok(after) => pairs.extend(after.map(|after| (source, after))),
            Err(fault) => faults.push(format!("{title} ({scope}): {fault}")),
        }
    }
    assert_same_results(&pairs);
    assert_none(faults);
}
