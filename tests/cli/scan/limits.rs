//! A file past a limit is refused alone, and long flat code is not past any.

use super::report::{assert_one_warning, files, scan, warnings};
use super::samples::{LANGUAGES, Language, Language::Python, Language::Rust};

#[track_caller]
fn assert_too_deep(language: Language, text: &str) {
    let report = scan(&language.project(&[text, &language.sample("work", 0)]), &[]);
    assert_eq!(files(&report), [language.file("b")]);
    assert_one_warning(&report, &language.file("a"), "levels deep");
}

#[track_caller]
fn assert_analysed(language: Language, text: &str) {
    let report = scan(&language.project(&[text]), &[]);
    assert_eq!(warnings(&report), [""; 0]);
    assert_eq!(report["summary"]["functions"], 1);
}

fn returning(language: Language, value: &str) -> String {
    language
        .pick(format!("def f(x):\n    return {value}\n"), format!("fn f(x: N) -> N {{\n    {value}\n}}\n"))
}

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{}", open.repeat(depth), close.repeat(depth))
}

fn nested_ifs(language: Language, depth: usize) -> String {
    let lines: String = (1..=depth).map(|level| format!("{}if x:\n", " ".repeat(level))).collect();
    language.pick(
        format!("def f(x):\n{lines}{} g(x)\n", " ".repeat(depth)),
        returning(Rust, &nest("if x { ", " }", depth)),
    )
}

#[test]
fn sixteen_mebibytes_is_the_largest_file() {
    let mut text = Python.sample("work", 0) + "#";
    text += &"x".repeat((16 << 20) - text.len());
    let report = scan(&Python.project(&[&text, &format!("{text}x")]), &[]);
    assert_eq!(files(&report), ["a.py"]);
    assert_one_warning(&report, "b.py:1:", "16 MiB");
}

#[test]
fn nesting_within_the_limit_is_analysed() {
    for language in LANGUAGES {
        for (open, close) in [("(", ")"), ("[", "]"), ("g(", ")")] {
            assert_analysed(language, &returning(language, &nest(open, close, 990)));
        }
        // Python itself refuses more than 100 levels of indentation.
        assert_analysed(language, &nested_ifs(language, language.pick(100, 990)));
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for language in LANGUAGES {
        assert_too_deep(language, &nested_ifs(language, 1010));
        for (open, close, depth) in
            [("(", ")", 1010), ("(", ")", 200_000), ("[", "]", 200_000), ("{", "", 200_000)]
        {
            assert_too_deep(language, &returning(language, &nest(open, close, depth)));
        }
    }
}

#[test]
fn deep_nesting_is_refused_in_a_file_that_needs_a_second_opinion() {
    let deep = nest("(", ")", 200_000);
    assert_too_deep(Rust, &format!("fn broken() {{ let = ; }}\n{}", returning(Rust, &deep)));
    assert_too_deep(Rust, &returning(Rust, &format!("let = ; {deep}")));
}

#[test]
fn nesting_without_brackets_does_not_overflow_the_stack() {
    let cases = [
        (Python, nest("-", "", 30_000)),
        (Python, nest("lambda: ", "", 5_000)),
        (Rust, nest("!", "", 30_000)),
        (Rust, nest("|x| ", "", 5_000)),
        (Rust, format!("let = ; {}", nest("&", "", 30_000))),
        (Rust, format!("let y: {} = ;", nest("Vec<", ">", 3_000))),
    ];
    for (language, value) in cases {
        let report = scan(&language.project(&[returning(language, &value), language.sample("work", 0)]), &[]);
        let is_analysed = report["summary"]["functions"] == 2;
        assert_eq!(warnings(&report).is_empty(), is_analysed, "{}", &value[..20]);
    }
}

#[test]
fn a_sum_of_twenty_thousand_terms_is_analysed() {
    for language in LANGUAGES {
        assert_analysed(language, &returning(language, &["x"; 20_000].join(" + ")));
    }
}

#[test]
fn long_chains_of_calls_and_conditions_are_analysed() {
    for language in LANGUAGES {
        assert_analysed(language, &returning(language, &nest("", ".next()", 5_000)));
        let condition = ["g(x)"; 5_000].join(language.pick(" and ", " && "));
        let choice =
            language.pick(format!("1 if {condition} else 2"), format!("if {condition} {{ 1 }} else {{ 2 }}"));
        assert_analysed(language, &returning(language, &choice));
    }
}

#[test]
fn five_thousand_else_ifs_are_analysed() {
    let python: String =
        (1..5_000).map(|case| format!("    elif x == {case}:\n        g({case})\n")).collect();
    assert_analysed(Python, &format!("def f(x):\n    if x == 0:\n        g(0)\n{python}"));
    let rust: String = (0..5_000).map(|case| format!("if x == {case} {{ g({case}) }} else ")).collect();
    assert_analysed(Rust, &returning(Rust, &format!("{rust}{{ 0 }}")));
}
