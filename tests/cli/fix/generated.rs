//! Random pairs of functions that share a block, with small differences in it. Whatever `fix` merges must run as before.

use std::process::Command;

use fastrand::Rng;

use super::rust::assert_same_results;
use crate::project::{Project, Run, assert_none};
use crate::twins::both;

/// Each `<symbol>` with the texts that may replace it. A line `<block>` is indented as it stands.
type Grammar = &'static [(&'static str, &'static [&'static str])];

const PYTHON: Grammar = &[
    ("<pair>", &["def «one¦two»(xs, n):\n    a, b, box = 1, n, Box()\n    <around>\n    return <result>\n"]),
    (
        "<around>",
        &[
            "<shared>",
            "<shared>\nnote(<variable>)",
            "later = lambda: <variable>\n<shared>\nnote(later())",
            "for x in xs:\n    <shared>\n    if x > 4:\n        <jump>",
            "for x in xs:\n    «assert True¦import sys»\n    <block>\n    if <test>:\n        <jump>\n    <block>\n    «assert True¦import sys»",
            "try:\n    <shared>\nexcept ValueError:\n    note(<variable>)",
            "try:\n    <shared>\nfinally:\n    note(<variable>)",
        ],
    ),
    (
        "<shared>",
        &["«assert True¦import sys»\n<block>\n<block>\n«assert True¦import sys»", "<block>\n<block>"],
    ),
    ("<block>", &["<statement>\n<statement>"]),
    (
        "<statement>",
        &[
            "<variable> = <value>",
            "c = <value>",
            "<variable> += <value>",
            "note(<value>)",
            "<field> = <value>",
            "xs = xs + [<value>]",
            "if <test>:\n    <statement>",
            "if <test>:\n    <statement>\nelse:\n    <statement>",
            "for y in range(<number>):\n    <statement>",
            "if <test>:\n    return <result>",
            "if <test>:\n    raise ValueError(<atom>)",
        ],
    ),
    ("<jump>", &["break", "continue"]),
    ("<result>", &["None", "<atom>", "<variable>, <variable>", "a, b, box.left, xs"]),
    ("<test>", &["<value> <comparison> <atom>", "xs <logic> <value> > 2"]),
    (
        "<value>",
        &[
            "<atom>",
            "<atom> <operator> <atom>",
            "<callee>(<atom>, <atom>)",
            "note(<atom>)",
            "(<atom> - <atom>) * <atom>",
        ],
    ),
    ("<atom>", &["<variable>", "<variable>", "n", "<number>", "<field>", "<global>", "<effect>"]),
    ("<variable>", &["a", "b", "a", "b", "a", "b", "c"]),
    ("<number>", &["0", "2", "3"]),
    ("<field>", &["box.left", "box.right"]),
    ("<global>", &["LEVEL", "FIXED"]),
    ("<effect>", &["bump()", "box.grow()", "len(xs)"]),
    ("<callee>", &["min", "max"]),
    ("<operator>", &["+", "-", "*", "//"]),
    ("<comparison>", &["==", "!=", "<", ">="]),
    ("<logic>", &["and", "or"]),
];

const PYTHON_PRELUDE: &str = "LEVEL = 0
FIXED = 4
notes = []
def note(value):
    notes.append(value)
    return len(notes)
def bump():
    global LEVEL
    LEVEL += 1
    return LEVEL
class Box:
    def __init__(self):
        self.left, self.right = 1, 2
    def grow(self):
        self.right += self.left
        return self.right
";

/// Prints the number of each pair whose two versions differ.
const PYTHON_DRIVER: &str = "import runpy, sys
def results(path):
    names, seen = runpy.run_path(path), []
    for function in 'one', 'two':
        for xs in [], [1], [5, 1, 2]:
            for n in 0, 2, 3:
                try:
                    seen.append(names[function](xs, n))
                except Exception as error:
                    seen.append(type(error))
    return seen, names['notes']
for index in range(int(sys.argv[1])):
    if results(f'before{index}.py') != results(f'after{index}.py'):
        print(index)
";

const RUST: Grammar = &[
    (
        "<pair>",
        &[
            "pub fn «one¦two»(xs: &[i64], n: i64) -> Option<Vec<i64>> {\n    let mut a: i64 = 1;\n    let mut b: i64 = n;\n    let c: i64 = 7;\n    let mut pair: Pair = Pair { left: 1, right: 2 };\n    let mut notes: Vec<i64> = Vec::new();\n    <around>\n    notes.extend([«a¦b», c, pair.left]);\n    Some(notes)\n}\n",
        ],
    ),
    (
        "<around>",
        &[
            "<shared>",
            "for x in xs {\n    <shared>\n    notes.push(*x);\n}",
            "for x in xs {\n    «while false {}¦drop(0);»\n    <block>\n    if <test> {\n        <jump>;\n    }\n    <block>\n    «while false {}¦drop(0);»\n}",
        ],
    ),
    ("<shared>", &["«while false {}¦drop(0);»\n<block>\n<block>\n«while false {}¦drop(0);»"]),
    ("<block>", &["<statement>\n<statement>"]),
    (
        "<statement>",
        &[
            "<variable> = <value>;",
            "let c: i64 = <value>;",
            "<variable> += <value>;",
            "notes.push(<value>);",
            "<field> = <value>;",
            "b -= *xs.first()?;",
            "if <test> {\n    <statement>\n}",
            "if <test> {\n    <statement>\n} else {\n    <statement>\n}",
            "for _ in 0..n {\n    <statement>\n}",
            "if <test> {\n    return <result>;\n}",
        ],
    ),
    ("<jump>", &["break", "continue"]),
    ("<result>", &["None", "Some(vec![<atom>])"]),
    ("<test>", &["<value> <comparison> <atom>", "xs.is_empty() <logic> <value> > 2"]),
    ("<value>", &["<atom>", "<atom> <operator> <atom>", "(<atom> - <atom>) * <atom>"]),
    ("<atom>", &["<variable>", "c", "n", "<number>", "<field>", "<effect>"]),
    ("<variable>", &["a", "b"]),
    ("<number>", &["0", "2", "3"]),
    ("<field>", &["pair.left", "pair.right"]),
    ("<effect>", &["pair.grow()", "(notes.len() as i64)"]),
    ("<operator>", &["+", "-", "*"]),
    ("<comparison>", &["==", "!=", ">", ">="]),
    ("<logic>", &["&&", "||"]),
];

const RUST_PRELUDE: &str = "struct Pair { left: i64, right: i64 }
impl Pair {
    fn grow(&mut self) -> i64 { self.right += self.left; self.right }
}
";

/// The symbols that may differ between the two copies.
const VARYING: &str =
    "<atom> <variable> <number> <field> <global> <effect> <callee> <operator> <comparison> <logic> <jump>";

fn expand(grammar: Grammar, text: &str, may_vary: bool, random: &mut Rng) -> String {
    let first =
        grammar.iter().filter_map(|(symbol, choices)| Some((text.find(symbol)?, *symbol, *choices))).min();
    let Some((at, symbol, choices)) = first else { return text.to_owned() };
    let varies = may_vary && VARYING.contains(symbol) && random.u8(..24) == 0;
    let mut choose = || expand(grammar, choices[random.usize(..choices.len())], may_vary && !varies, random);
    let own = if varies { format!("«{}¦{}»", choose(), choose()) } else { choose() };
    let indent = text[..at].rsplit('\n').next().unwrap();
    let own = own.replace('\n', &format!("\n{indent}"));
    format!("{}{own}{}", &text[..at], expand(grammar, &text[at + symbol.len()..], may_vary, random))
}

/// The text before and after, for each pair in which `fix` merges something.
fn merges(grammar: Grammar, path: &str, prelude: &str, count: u64) -> Vec<(String, String)> {
    let scale = std::env::var("MERGE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let merge = |seed| {
        let before =
            format!("{prelude}{}", both(&expand(grammar, "<pair>", true, &mut Rng::with_seed(seed))));
        let project = Project::new(&[(path, &before)]);
        let result =
            project.json(&["fix", "--all", "--write", "--no-cache", "--sensitivity=high", "--min-size=10"]);
        (result["written"] == true).then(|| (before, project.read(path)))
    };
    let pairs = Vec::from_iter((0..count * scale).filter_map(merge));
    assert!(4 * pairs.len() as u64 > count * scale, "only {} pairs were merged", pairs.len());
    pairs
}

#[test]
#[ignore = "needs Python"]
fn merged_python_runs_as_before() {
    let (pairs, project) = (merges(PYTHON, "a.py", PYTHON_PRELUDE, 150), Project::new(&[]));
    for (index, (before, after)) in pairs.iter().enumerate() {
        project.write(&format!("before{index}.py"), before);
        project.write(&format!("after{index}.py"), after);
    }
    let run = Run::of(
        Command::new("python3")
            .args(["-IS", "-c", PYTHON_DRIVER, &pairs.len().to_string()])
            .current_dir(project.root()),
    );
    assert_eq!(run.code, 0, "{run:?}");
    let changed = run.stdout.lines().map(|index| &pairs[index.parse::<usize>().unwrap()]);
    assert_none(
        changed.map(|(before, after)| format!("{before}\nbecame\n{after}").replace(PYTHON_PRELUDE, "")),
    );
}

#[test]
#[ignore = "needs rustc"]
fn merged_rust_compiles_and_runs_as_before() {
    assert_same_results(&merges(RUST, "a.rs", RUST_PRELUDE, 60));
}
