//! A file past a limit is refused alone, and long flat code is not past any.

use serde_json::Value;

use super::samples::{LANGUAGES, Language, Language::*};
use crate::scan::report::{assert_one_warning, files, scan, warnings};

/// Scans a function with this body, beside a sound file.
fn scanned(language: Language, body: &str) -> Value {
    let source = |body: &str| language.source(&language.function("work", &format!("    {body}\n")));
    scan(&language.project(&[source(body), source("show(count);")]), &[])
}

#[track_caller]
pub fn assert_too_deep(language: Language, body: &str) {
    let report = scanned(language, body);
    assert_eq!(files(&report), [language.file("b")]);
    assert_one_warning(&report, &language.file("a"), "levels deep");
}

#[track_caller]
pub fn assert_analysed(language: Language, body: &str, functions: usize) {
    let report = scanned(language, body);
    assert_eq!(warnings(&report), [""; 0]);
    assert_eq!(report["files"][0]["functions"], functions, "{language:?}");
}

pub fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// With line breaks, or JavaScript would pass for minified.
fn nested_bodies(depth: usize) -> [String; 3] {
    [
        format!("count = {};", nest("(\n", "sink", ")", depth)),
        format!("count = {};", nest("show(\n", "sink", ")", depth)),
        nest("if (count) {\n", "show(count);\n", "}\n", depth),
    ]
}

#[test]
fn nesting_within_the_limit_is_analysed() {
    for language in LANGUAGES {
        nested_bodies(990).iter().for_each(|body| assert_analysed(language, body, 1));
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for language in LANGUAGES {
        nested_bodies(1010).iter().for_each(|body| assert_too_deep(language, body));
        assert_too_deep(language, &nest("{\n", "", "}", 50_000));
    }
    assert_too_deep(TypeScript, &nest("`${\n", "count", "}`", 20_000));
}

#[test]
fn functions_nest_at_most_a_hundred_deep() {
    for (language, open, close) in [
        (TypeScript, "() =>\n", ""),
        (Go, "func() any {\nreturn ", "}"),
        (Java, "() ->\n", ""),
        (Php, "fn() =>\n", ""),
    ] {
        let inner = |depth| format!("sink = {};", nest(open, "count", close, depth));
        assert_analysed(language, &inner(99), 100);
        assert_too_deep(language, &inner(100));
    }
}

#[test]
fn nesting_without_brackets_does_not_overflow_the_stack() {
    let mut cases = Vec::from(LANGUAGES.map(|language| (language, nest("!\n", "sink", "", 10_000))));
    cases.extend([
        (TypeScript, nest("<a>\n", "", "</a>", 5_000)),
        (Java, nest("count ? sink : ", "sink", "", 2_000)),
        (C, nest("count = ", "sink", "", 5_000)),
    ]);
    for (language, value) in cases {
        let report = scanned(language, &format!("count = {value};"));
        let is_analysed = report["summary"]["functions"] == 2;
        assert_eq!(warnings(&report).is_empty(), is_analysed, "{language:?} {}", &value[..20]);
    }
}

#[test]
fn long_sums_and_chains_are_analysed() {
    for language in LANGUAGES {
        assert_analysed(language, &format!("count = {};", ["sink"; 2_500].join(" +\n")), 1);
        assert_analysed(language, &format!("{};", nest("", "sink", ".\nnext()", 1_100)), 1);
        assert_analysed(language, &nest("if (count) {\nshow(sink);\n} else ", "{}", "", 1_100), 1);
    }
}
