//! Use after move against rustc's E0382, on generated functions.

use std::collections::BTreeSet;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use super::{assert_none, number};
use crate::project::{Project, Run, list};

const PRELUDE: &str = "fn eat<T>(_: T) {}\nfn look<T>(_: &T) {}\nfn toss() -> bool { true }\n";
const FUNCTIONS: usize = 150;

fn statements(random: &mut Rng, depth: usize, in_loop: bool) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(1..3) {
        let x = ["a", "b", "c"][random.usize(..3)];
        let choice = random.u8(if depth == 0 { 8 } else { 0 }..if depth < 2 { 19 } else { 13 });
        let mut block = |in_loop| format!("{{\n{}}}", statements(random, depth + 1, in_loop));
        text += &match choice {
            0 | 1 => format!("eat({x});"),
            2 => format!("look(&{x});"),
            3 => format!("{x} = String::new();"),
            4 => format!("let mut {x} = String::new();"),
            5 => format!("{x}.len();"),
            6 => format!("println!(\"{{{x}}}\");"),
            7 => "eat(n);".to_owned(),
            8 => format!("let _ = {x};"),
            9 => format!("let held = ({x}, n);"),
            10 => format!("eat({x}.clone());"),
            11 => format!("eat(move || {x}.len());"),
            12 => format!("if toss() {{\neat({x});\n{};\n}}", if in_loop { "break" } else { "return" }),
            13 => format!("if toss() {}", block(in_loop)),
            14 => format!("if toss() {} else {}", block(in_loop), block(in_loop)),
            15 => format!("while toss() {}", block(true)),
            16 => format!("for _ in 0..n {}", block(true)),
            17 => format!("match n {{\n0 => {}\n_ => {}\n}}", block(in_loop), block(in_loop)),
            _ => format!("loop {{\n{}\nif toss() {{ break; }}\n}}", block(true)),
        };
        text += "\n";
    }
    text
}

/// Rustc reports each move once, so it may name fewer uses than there are. The two must agree on
/// which functions have one, and every use that rustc names must be reported.
#[test]
#[ignore = "needs rustc"]
fn use_after_move_agrees_with_rustc() {
    let project = Project::new(&[]);
    let mut random = Rng::with_seed(1);
    let mut root = PRELUDE.to_owned();
    for index in 0..FUNCTIONS {
        let body = statements(&mut random, 0, false) + &statements(&mut random, 0, false);
        let signature = "fn f(mut a: String, mut b: String, mut c: String, n: u8)";
        project.write(&format!("m{index}.rs"), format!("use super::*;\n{signature} {{\n{body}}}\n"));
        root += &format!("mod m{index};\n");
    }
    project.write("lib.rs", root);
    let flags =
        ["--edition=2021", "--crate-type=lib", "--emit=metadata", "--error-format=json", "-Awarnings"];
    let build = Run::of(Command::new("rustc").args(flags).arg("lib.rs").current_dir(project.root()));
    let mut errors = BTreeSet::new();
    for message in build.stderr.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        if let Some(mut span) = list(&message["spans"]).iter().find(|span| span["is_primary"] == true) {
            assert_eq!(message["code"]["code"], "E0382", "{}", message["rendered"]);
            while !span["expansion"].is_null() {
                span = &span["expansion"]["span"];
            }
            errors.insert((span["file_name"].as_str().unwrap().to_owned(), number(&span["line_start"])));
        }
    }
    let faulty = BTreeSet::from_iter(errors.iter().map(|(path, _)| path)).len();
    assert!((FUNCTIONS / 5..FUNCTIONS * 9 / 10).contains(&faulty), "rustc rejects {faulty} functions");

    assert_none((0..FUNCTIONS).filter_map(|index| {
        let path = format!("m{index}.rs");
        let graph = project.json(&["cfg", &format!("{path}::f"), "--flow"]);
        let ours: BTreeSet<_> =
            list(&graph["flow"]["use_after_move"]).iter().map(|used| number(&used["line"])).collect();
        let theirs: BTreeSet<_> =
            errors.iter().filter(|(file, _)| *file == path).map(|(_, line)| *line).collect();
        (ours.is_empty() != theirs.is_empty() || !theirs.is_subset(&ours))
            .then(|| format!("lines {ours:?}, but rustc has {theirs:?} in\n{}", project.read(&path)))
    }));
}
