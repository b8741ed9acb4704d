//! `--name`, `--into` and `--parameters`.

use crate::project::{Project, Run};
use crate::twins::copy;

const PYTHON: &str = "import math


def «cash¦card»_total(sales, day):
    total = 0
    for sale in sales:
        if sale.void or sale.day != day:
            raise LookupError(sale.number, day)
        total += sale.amounts[«0¦1»] - sale.change
    rounded = math.floor(total)
    print(day, rounded)
    return max(rounded, 0)
";

const RUST: &str = "use std::collections::BTreeMap;

use crate::Span;

pub fn «widest¦longest»(sizes: &[u32], start: u32) -> Span {
    let mut counts: BTreeMap<u32, u32> = BTreeMap::new();
    for size in sizes {
        if *size > «40¦90» && *size != start {
            *counts.entry(size / 2).or_insert(0) += 1;
        }
    }
    let end = counts.keys().copied().max().unwrap_or(start);
    println!(\"{start} to {end}\");
    Span { start, end }
}
";

const CRATE_ROOT: &str =
    "pub mod a;\npub mod b;\nmod tools;\n\npub struct Span {\n    start: u32,\n    end: u32,\n}\n";

fn python() -> Project {
    let tools = ("shop/tools.py", "\"\"\"Tools.\"\"\"\n");
    let late = ("shop/late.py", "from .a import cash_total\n");
    Project::new(&[
        ("shop/__init__.py", ""),
        ("shop/a.py", &copy(PYTHON, 0)),
        ("shop/b.py", &copy(PYTHON, 1)),
        tools,
        late,
    ])
}

fn rust(template: &str) -> Project {
    let tools = ("src/tools.rs", "//! Tools.\n\n/// One.\npub fn one() {}\n");
    let other = ("tests/other.rs", "fn main() {}\n");
    Project::new(&[
        ("src/lib.rs", CRATE_ROOT),
        ("src/a.rs", &copy(template, 0)),
        ("src/b.rs", &copy(template, 1)),
        tools,
        other,
    ])
}

fn fix(project: &Project, choices: &[&str]) -> Run {
    let report = project.json(&["scan"]);
    project.run(&[&["fix", "--group", report["groups"][0]["id"].as_str().unwrap()], choices].concat())
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in\n{text}");
}

#[test]
fn a_python_helper_goes_where_it_is_told() {
    for (into, start) in [("shop/sums.py", ""), ("shop/tools.py", "\"\"\"Tools.\"\"\"\n\n")] {
        let project = python();
        let run = fix(
            &project,
            &["--write", "--name", "day_sum", "--into", into, "--parameters", "day,sales,column"],
        );
        assert_eq!(run.code, 0, "{run:?}");
        let helper = project.read(into);
        assert!(
            helper.starts_with(&format!("{start}import math\n\n\ndef day_sum(day, sales, column):")),
            "{helper}"
        );
        assert_has(&helper, &["for sale in day:", "sale.day != sales", "amounts[column]"]);
        assert_has(&project.read("shop/b.py"), &[" import day_sum\n", "day_sum(sales, day, column=1)"]);
    }
}

#[test]
fn a_new_module_may_import_what_all_copies_have_loaded() {
    let template = PYTHON.replace("math", "numpy");
    let files = [
        ("shop/__init__.py", ""),
        ("shop/a.py", &copy(&template, 0)),
        ("shop/b.py", &copy(&template, 1)),
        ("shop/old.py", "X = 1\n"),
    ];
    let project = Project::new(&files);
    assert_has(&fix(&project, &["--into", "shop/sums.py"]).stdout, &["+import numpy\n"]);
    assert_has(&fix(&project, &["--into", "shop/old.py"]).stderr, &["could not import `numpy`"]);
}

#[test]
fn a_new_file_is_in_the_patch_and_goes_when_the_check_fails() {
    let project = python();
    project.commit();
    project.write(".git/merge.patch", fix(&project, &["--into", "shop/sums.py"]).stdout);
    fix(&project, &["--into", "shop/sums.py", "--no-cache", "--write", "--check", "git diff --quiet"]);
    assert_eq!(project.git(&["status", "--short"]), "");
    project.git(&["apply", ".git/merge.patch"]);
    assert_has(&project.read("shop/sums.py"), &["import math"]);
}

#[test]
fn a_rust_helper_gets_its_imports_and_its_module() {
    let project = rust(RUST);
    let run = fix(
        &project,
        &["--write", "--name", "span_of", "--into", "src/spans.rs", "--parameters", "all,first,least"],
    );
    assert_eq!(run.code, 0, "{run:?}");
    let signature = "pub(crate) fn span_of(all: &[u32], first: u32, least: u32) -> Span {";
    assert_has(
        &project.read("src/spans.rs"),
        &["use crate::Span;\nuse std::collections::BTreeMap;\n\n", signature, "{first} to", "start: first"],
    );
    assert_has(&project.read("src/lib.rs"), &["mod tools;\nmod spans;\n"]);
    assert_has(&project.read("src/b.rs"), &["crate::spans::span_of(sizes, start, 90)"]);

    let project = rust(RUST);
    fix(&project, &["--write", "--into", "src/tools.rs"]);
    assert_has(&project.read("src/tools.rs"), &["BTreeMap;\n\n/// One.\npub fn one() {}\n\npub(crate) fn "]);
    assert_has(&fix(&rust(RUST), &["--into", "src/b.rs"]).stdout, &["+    crate::b::"]);
}

#[test]
fn a_choice_that_cannot_work_is_an_error_with_its_cure() {
    let of_python = [
        ("--parameters", "a,b", "(sales, day, index):`, so --parameters needs 3 names"),
        ("--parameters", "a,class,c", "`class` is a keyword"),
        ("--parameters", "a,a,c", "given twice"),
        ("--parameters", "a,total,c", "`total` already means"),
        ("--parameters", "a,math,c", "`math` already means"),
        ("--into", "shop/late.py", "cycle"),
        ("--into", "math.py", "would change what an import"),
        ("--into", "shop", "is a folder"),
        ("--into", "nowhere/sums.py", "folder does not exist"),
        ("--into", "shop/sums.rs", "copies' language"),
        ("--into", "../sums.py", "outside the project"),
    ];
    let of_rust =
        [("--into", "tests/other.rs", "copies' crate"), ("--into", "src/loop.rs", "`loop` cannot be")];
    for (project, cases) in [(python(), &of_python[..]), (rust(RUST), &of_rust[..])] {
        for (flag, value, said) in cases {
            let run = fix(&project, &[flag, value]);
            assert!(run.code == 2 && run.stderr.contains(said), "{run:?}");
        }
    }
}

#[test]
fn a_name_that_cannot_work_is_the_reason_even_where_only_a_part_can_be_merged() {
    let template =
        PYTHON.replace("    return max(rounded, 0)", "    «del sales¦assert sales»\n    return rounded");
    let project = Project::new(&[("a.py", &crate::twins::both(&template))]);
    assert_has(&fix(&project, &["--name", "day_sum"]).stdout, &["+def day_sum("]);
    for name in ["len", "class", "math", "cash_total"] {
        assert_has(&fix(&project, &["--name", name]).stderr, &[&format!("the name `{name}`")]);
    }
}

#[test]
fn a_rust_helper_does_not_leave_what_is_private() {
    let source = format!(
        "struct Span {{ start: u32, end: u32 }}\n{}",
        crate::twins::both(&RUST[RUST.find("pub fn").unwrap()..])
    );
    for (source, name) in [
        (source.replace("{ start: u32, end", "{ pub start: u32, pub end"), "`Span`"),
        (format!("pub {source}"), "`Span.start`"),
    ] {
        let project = Project::new(&[("src/lib.rs", "mod a;\n"), ("src/a.rs", &source)]);
        assert_has(&fix(&project, &["--into", "src/spans.rs"]).stderr, &[name, "not visible"]);
    }
}

#[test]
fn a_trait_that_the_helper_may_not_need_gives_no_warning() {
    let template = RUST
        .replace("crate::Span;", "crate::{Span, Wide};")
        .replace("start: u32)", "start: u32, span: &Span)")
        .replace("unwrap_or(start)", "unwrap_or(span.width())")
        + "\npub fn other(size: u32) -> u32 {\n    <u32 as Wide>::width(&size) + size.width()\n}\n";
    let with = |lints: &str, header: &str| {
        let project = rust(&template);
        let method = "{\n    fn width(&self) -> u32 {\n        1\n    }\n}\n";
        let items = format!("pub trait Wide {method}impl Wide for u32 {{}}\n{header} {method}");
        project.write("src/lib.rs", [lints, CRATE_ROOT, &items].concat());
        fix(&project, &["--into", "src/tools.rs"])
    };
    let allowed = "+#[allow(unused_imports)]\n+use crate::Wide;";
    assert_has(&with("", "impl Span").stdout, &[allowed]);
    let needed = with("", "impl Wide for Span").stdout;
    assert!(needed.contains("+use crate::Wide;") && !needed.contains(allowed), "{needed}");
    let forbidden = with("#![forbid(unused_imports)]\n", "impl Span");
    assert_has(&(forbidden.stdout + &forbidden.stderr), &["forbids unused imports"]);
}
