//! A syntax error costs only the functions it touches, and is never silent.

use std::ops::RangeInclusive;

use serde_json::Value;

use super::report::{groups, number, scan, warnings};
use super::samples::{LANGUAGES, Language, Language::Python, Language::Rust, indented};
use crate::project::list;

/// What holds the functions: its first lines and its last.
type Container = (&'static str, &'static str);

const FILE: Container = ("", "");

fn identities(rows: &[Value]) -> Vec<[&Value; 3]> {
    rows.iter().map(|row| [&row["name"], &row["start_line"], &row["fingerprint"]]).collect()
}

/// Puts `broken` between two sound functions, and says what is wrong with the outcome.
fn fault(language: Language, (open, close): Container, broken: &str) -> Option<String> {
    let place = |text: &str| if open.is_empty() { text.to_owned() } else { indented(text) };
    let head = format!("{open}{}", place(&language.sample("before", 0)));
    let tail = format!("{}{close}{}", place(&language.sample("after", 1)), language.sample("last", 2));
    let length = broken.lines().count();
    let expected = language.project(&[format!("{head}{}{tail}", "\n".repeat(length))]).fingerprints(&[]);
    let project = language.project(&[format!("{head}{}{tail}", place(broken))]);
    let (rows, report) = (project.fingerprints(&[]), scan(&project, &[]));

    let first = head.lines().count() + 1;
    // An error that is something missing may only show on the next line.
    let lines: RangeInclusive<usize> = first..=first + length;
    let said = list(&report["warnings"]);
    let is_located = !said.is_empty() && said.iter().all(|warning| lines.contains(&number(&warning["line"])));
    (!is_located || identities(&rows) != identities(&expected)).then(|| {
        let names = super::report::column(&rows, "name");
        format!("{broken:?} in {open:?} at lines {lines:?}: found {names:?} with {:?}", warnings(&report))
    })
}

#[track_caller]
fn assert_contained(language: Language, cases: &[&str]) {
    let container = language.pick(("class Store:\n", ""), ("impl Store {\n", "}\n"));
    let placed =
        cases.iter().flat_map(|broken| [FILE, container].map(|place| fault(language, place, broken)));
    let faults: Vec<String> = placed.flatten().collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn python_brackets() {
    assert_contained(
        Python,
        &[
            "def broken(x):\n    y = g(x, 1\n    return y\n",
            "def broken(x):\n    y = [x, {1: (2,\n",
            "def broken(x):\n    y = g(x))\n    return y\n",
            "def broken(x):\n    y = g(x]\n    return y\n",
            "def broken(x:\n    return x\n",
            "TABLE = {1: 2,\n",
        ],
    );
}

#[test]
fn python_strings() {
    assert_contained(
        Python,
        &[
            "def broken(x):\n    y = 'open\n    return y\n",
            "def broken(x):\n    y = g(\"open)\n    return y\n",
            "def broken(x):\n    y = f'{x'\n    return y\n",
            "def broken(x):\n    y = f'{x +}'\n    return y\n",
            "def broken(x):\n    '''Open.\n    return x\n",
        ],
    );
}

#[test]
fn python_indentation() {
    assert_contained(
        Python,
        &[
            "def broken(x):\n    y = x\n        return y\n",
            "def broken(x):\n    if x:\n        y = x\n      return y\n",
            "def broken(x):\n    y = x\n  return y\n",
            "def broken(x):\n    if x:\n    return x\n",
            "def broken(x):\n",
        ],
    );
}

#[test]
fn python_statements() {
    assert_contained(
        Python,
        &[
            "def broken(x)\n    return x\n",
            "def (x):\n    return x\n",
            "def broken(x):\n    if x\n        return x\n",
            "def broken(x):\n    y = = x\n",
            "def broken(x):\n    y = x +\n    return y\n",
            "def broken(x):\n    return x $ 1\n",
            "def broken(x):\n    else:\n        return x\n",
            "def broken(x):\n    match x:\n        case 1 +:\n            return x\n",
            "def broken(x):\n    return “x”\n",
            "import\n",
        ],
    );
}

#[test]
fn rust_brackets() {
    assert_contained(
        Rust,
        &[
            "fn broken(x: N) {\n    g(x, 1;\n    h(x);\n}\n",
            "fn broken(x: N) {\n    g(x));\n}\n",
            "fn broken(x: N) {\n    g(x];\n}\n",
            "fn broken(x: N {\n    g(x);\n}\n",
            "const TABLE: [N; 2] = [1, 2;\n",
        ],
    );
}

#[test]
fn rust_missing_braces() {
    assert_contained(
        Rust,
        &[
            "fn broken(x: N) {\n    if x {\n        g(x);\n}\n",
            "fn broken(x: N) {\n    g(x);\n",
            "fn broken(x: N)\n    g(x);\n}\n",
            "fn broken(x: N) {\n    if x\n        g(x);\n    }\n    h(x);\n}\n",
        ],
    );
}

#[test]
fn rust_extra_braces() {
    assert_contained(
        Rust,
        &["fn broken(x: N) {\n    g(x);\n    }\n    h(x);\n}\n", "fn broken(x: N) {{\n    g(x);\n}\n"],
    );
    assert_eq!(fault(Rust, FILE, "}\n"), None);
}

#[test]
fn rust_strings_and_comments() {
    assert_contained(
        Rust,
        &[
            "fn broken(x: N) {\n    g(\"open);\n}\n",
            "fn broken(x: N) {\n    g(r#\"open\");\n}\n",
            "fn broken(x: N) {\n    g('ab');\n}\n",
            "fn broken(x: N) {\n    /* open\n}\n",
        ],
    );
}

#[test]
fn rust_statements() {
    assert_contained(
        Rust,
        &[
            "fn broken(x: N) {\n    let = x;\n}\n",
            "fn broken(x: N) {\n    let y = x\n    g(y);\n}\n",
            "fn broken(x: N) {\n    x + ;\n}\n",
            "fn broken(x: N) {\n    match x { 1 => , }\n}\n",
            "fn broken(x: N) -> {\n    x\n}\n",
            "fn broken<T(x: T) {\n    g(x);\n}\n",
            "fn (x: N) {\n    g(x);\n}\n",
            "fn broken(x: N) {\n    g(“x”);\n}\n",
            "const LIMIT: N = ;\n",
        ],
    );
}

#[test]
fn conflict_markers_cost_the_function_that_holds_them() {
    let conflict = "<<<<<<< ours\n    g(x);\n=======\n    h(x);\n>>>>>>> theirs\n    k(x);\n";
    assert_eq!(fault(Python, FILE, &format!("def broken(x):\n    f(x)\n{conflict}")), None);
    assert_eq!(fault(Rust, FILE, &format!("fn broken(x: N) {{\n{conflict}}}\n")), None);
}

#[test]
fn the_methods_under_a_broken_header_are_kept() {
    let python = ["class Store(Base:", "class Store", "class Store(Base,,):", "class :", "if ready"];
    let rust = [
        "impl<T Store<T> {",
        "impl for Store {",
        "impl Store where {{",
        "impl Store",
        "trait Store: + {",
        "mod {",
    ];
    let cases = python.map(|header| (Python, header)).into_iter().chain(rust.map(|header| (Rust, header)));
    let faults = cases.filter_map(|(language, header)| {
        let methods = indented(&(language.sample("first", 0) + &language.sample("second", 1)));
        let text = format!("{header}\n{methods}{}{}", language.pick("", "}\n"), language.sample("last", 2));
        let project = language.project(&[text]);
        let (rows, said) = (project.fingerprints(&[]), warnings(&scan(&project, &[])));
        let names = super::report::column(&rows, "name");
        let is_kept = matches!(names[..], [a, b, "last"] if a.ends_with("first") && b.ends_with("second"));
        (!is_kept || said.is_empty()).then(|| format!("{header}: found {names:?} with {said:?}"))
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_file_that_is_cut_off_anywhere_keeps_its_whole_functions() {
    for language in LANGUAGES {
        let (whole, cut) = (language.sample("whole", 0), language.sample("cut", 1));
        let project = language.project(&[""; 0]);
        let ends = (0..cut.len()).step_by(5);
        ends.clone().for_each(|end| {
            project.write(&language.file(&end.to_string()), format!("{whole}{}", &cut[..end]))
        });
        assert_eq!(
            project.fingerprints(&[]).iter().filter(|row| row["name"] == "whole").count(),
            ends.count()
        );
    }
}

#[test]
fn clones_in_a_broken_file_are_reported_beside_the_warning() {
    for language in LANGUAGES {
        let broken = language.pick("def broken():\n    x = = 1\n", "fn broken() {\n    let = 1;\n}\n");
        let project =
            language.project(&[format!("{broken}{}", language.sample("one", 0)), language.sample("two", 0)]);
        assert_eq!(groups(&scan(&project, &[])), ["function identical: one two"]);
        let run = project.run(&["scan"]);
        assert!(
            run.stderr.contains(&format!("{}:2", language.file("a"))) && run.stderr.contains("`broken`"),
            "{run:?}"
        );
        assert_eq!(project.run(&["scan", "--quiet"]).stderr, "");
    }
}

#[test]
fn unusual_but_valid_python_is_no_error() {
    let texts = [
        "def f(x):\n    a, *(b, c) = x\n",
        "def f(x):\n    a, *[b, c] = x\n",
        "def f(x):\n    \\\nreturn x\n",
    ];
    let report = scan(&Python.project(&texts), &[]);
    assert_eq!(warnings(&report), [""; 0]);
    assert_eq!(report["summary"]["functions"], texts.len());
}
