//! The comments for jscpd, PMD, pylint and golangci-lint.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::languages::samples::Language::{self, Go, Java, TypeScript};
use crate::languages::samples::{LANGUAGES, steps};
use crate::project::{Project, assert_none, column, list};
use crate::scan::report::{assert_one_warning, scan};
use crate::scan::samples::Language::Python;
use crate::scan::samples::{self, indented};

/// The last parts of the names of the copies in the file `a`.
fn reported(report: &Value) -> String {
    let members = list(&report["groups"]).iter().flat_map(|group| list(&group["members"]));
    let own = members.filter(|member| member["path"].as_str().unwrap().starts_with("a."));
    let names = own.map(|member| member["name"].as_str().unwrap().rsplit('.').next().unwrap());
    Vec::from_iter(BTreeSet::from_iter(names)).join(" ")
}

/// In a `layout`, `<x>` is a function with a twin elsewhere, and `<x:TEXT>` has that text at the end of its first line.
fn filled(layout: &str, function: impl Fn(&str) -> String) -> String {
    let part = |part: &str| match part.split_once('>') {
        Some((slot, after)) => {
            let (name, text) = slot.split_once(':').unwrap_or((slot, ""));
            function(name).replacen('\n', &format!("{text}\n"), 1) + after
        }
        None => part.to_owned(),
    };
    layout.split('<').map(part).collect()
}

fn fault(language: Language, layout: &str, expected: &str) -> Option<String> {
    let text = language.source(&filled(layout, |name| language.function(name, &steps(1))));
    let found = reported(&scan(&language.project(&[text, language.sample("twin", 1)]), &[]));
    (found != expected).then(|| format!("{}: {layout:?} leaves [{found}]", language.name()))
}

#[test]
fn jscpd_and_pmd_mark_regions() {
    let cases = [
        ("<a>/* jscpd:ignore-start */\n<b>/* jscpd:ignore-end */\n<c>", "a c"),
        (
            "// jscpd:ignore-start\n// jscpd:ignore-start\n<a>// jscpd:ignore-end\n<b>// jscpd:ignore-end\n",
            "b",
        ),
        ("<a>// kept apart - CPD-OFF\n<b>// CPD-ON\n<c>", "a c"),
        ("<a>// CPD-OFF\n<b>// jscpd:ignore-end\n<c>", "a"),
        ("// See `CPD-OFF`, and CPD-OFFSET.\n<a>", "a"),
    ];
    assert_none(
        LANGUAGES
            .into_iter()
            .flat_map(|language| cases.map(|(layout, left)| fault(language, layout, left)))
            .flatten(),
    );
}

#[test]
fn pmd_has_annotations_too_and_a_mere_string_is_none() {
    let annotated =
        "<a>@Override\n@SuppressWarnings({\"all\", \"CPD-START\"})\n<b>@SuppressWarnings(\"CPD-END\")\n<c>";
    let strings = "String word = of(\"CPD-START\"), other = \"// CPD-OFF\";\n<a>";
    assert_none([fault(Java, annotated, "a c"), fault(Java, strings, "a")].into_iter().flatten());
}

#[test]
fn an_unclosed_region_of_jscpd_has_no_effect_and_a_warning() {
    let text = TypeScript.sample("a", 1);
    let report = scan(&TypeScript.project(&[format!("// jscpd:ignore-start\n{text}"), text]), &[]);
    assert_eq!(reported(&report), "a");
    assert_one_warning(&report, "a.ts:1", "never closed");
}

#[test]
fn a_component_is_marked_from_its_markup() {
    let script = format!("<script>\n{}</script>\n", TypeScript.sample("a", 1));
    let marked = format!("<!-- jscpd:ignore-start -->\n{script}<!-- jscpd:ignore-end -->\n");
    assert_eq!(reported(&scan(&Project::new(&[("a.vue", &marked), ("b.vue", &script)]), &[])), "");
}

#[test]
fn nolint_covers_what_it_is_on_or_above() {
    let cases = [
        ("<a>//nolint:dupl\n<b><c>", "a c"),
        ("// nolint: funlen, dupl // why\n// What it does.\n<a><b>", "b"),
        ("<a: //nolint:dupl><b>", "b"),
        ("//nolint:all\n<a>//nolint\n<b><c>", "c"),
        ("//nolint:dupl\n\n<a>", "a"),
        ("//nolint:dupword // not dupl\n<a>", "a"),
    ];
    assert_none(cases.into_iter().filter_map(|(layout, left)| fault(Go, layout, left)));
    let twin = Go.sample("twin", 1);
    let in_loop =
        |comment: &str| Go.source(&Go.function("a", &format!("{comment}\nfor more() {{\n{}}}\n", steps(1))));
    let cases = [
        (format!("//nolint:dupl\n{}", Go.sample("a", 1)), ""),
        (in_loop("//nolint:dupl"), ""),
        (in_loop("open() //nolint:dupl"), "a"),
        (in_loop("//nolint"), "a"),
    ];
    for (text, left) in cases {
        assert_eq!(reported(&scan(&Go.project(&[&text, &twin]), &[])), left, "{text}");
    }
}

#[test]
fn pylint_covers_the_rest_of_a_block() {
    let cases = [
        ("<a># pylint: disable=duplicate-code\n<b><c>", "a"),
        ("# pylint: disable=unused-import, R0801\n<a># pylint: enable=duplicate-code\n<b>", "b"),
        ("<a:  # pylint: disable=duplicate-code><b>", "b"),
        ("<a:\n    # pylint: disable=duplicate-code><b>", "b"),
        ("# pylint: disable=all\n<a:\n    # pylint: enable=similarities><b>", "a"),
        ("import os  # pylint: disable=duplicate-code\n<a>", "a"),
        ("# pylint: disable-next=duplicate-code\n<a>", "a"),
        ("<a># pylint: skip-file\n", ""),
        ("# pylint: disable=duplicate-key; not duplicate-code\n<a>", "a"),
        ("\"\"\"\n# pylint: disable=duplicate-code\n\"\"\"\n<a>", "a"),
    ];
    let function = |name: &str| Python.sample(name, 0);
    let in_class =
        format!("class A:\n    # pylint: disable=R0801\n{}{}", indented(&function("a")), function("b"));
    let texts =
        cases.map(|(layout, left)| (filled(layout, function), left)).into_iter().chain([(in_class, "b")]);
    assert_none(texts.filter_map(|(text, left)| {
        let found = reported(&scan(&Python.project(&[&text, &function("twin")]), &[]));
        (found != left).then(|| format!("{text}leaves [{found}]"))
    }));
}

#[test]
fn a_marker_is_listed_with_its_reason() {
    let text = "//nolint:dupl // one for each vendor\nfunc a() {}\n/* jscpd:ignore-start: two forms */\n// jscpd:ignore-end\n";
    let report = scan(&Go.project(&[Go.source(text)]), &[]);
    assert_eq!(column(&report["suppressions"], "reason"), ["one for each vendor", "two forms"]);
}

/// To a release that did not obey a marker, it was a comment like any other.
#[test]
fn a_baseline_from_before_the_markers_were_obeyed_still_passes() {
    let strictest = ["diff", "--fail-on", "new,grown,drifted,resolved"];
    for (first, last) in [(0, 16), (0, 3), (5, 9), (2, 14)] {
        for copies in [2, 3] {
            let mut marked = samples::steps(0, 16);
            marked.insert(last, Python.comment("jscpd:ignore-end"));
            marked.insert(first, Python.comment("jscpd:ignore-start"));
            let marked = Python.function("work", &marked);
            let project = Python.project(&vec![Python.sample("work", 0); copies]);
            project.succeeds(&["baseline", "update"]);
            project.write("a.py", &marked);
            project.succeeds(&strictest);
            project.write("z.py", project.read("b.py"));
            assert_eq!(project.run(&["diff"]).code, 1, "a paste passes beside {marked}");
        }
    }
}

#[test]
fn markers_that_cover_the_same_code_are_each_listed() {
    let enabled = "import os  # pylint: enable=R\n";
    let layout = format!("{}{enabled}<a>{enabled}<b>", "# pylint: disable=R\n".repeat(3));
    let text = filled(&layout, |name| Python.sample(name, 0));
    let report = scan(&Python.project(&[text, Python.sample("twin", 0)]), &[]);
    assert_eq!(reported(&report), "");
    assert_eq!(list(&report["suppressions"]).len(), 3);
}
