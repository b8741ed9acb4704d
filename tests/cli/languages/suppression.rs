//! The `clonecfg: ignore` comments.

use super::samples::{LANGUAGES, Language, Language::*, steps};
use crate::project::assert_none;
use crate::scan::report::{groups, scan, warnings};

const IGNORE: &str = "// clonecfg: ignore\n";

/// Scans `functions` beside two copies, and expects the group to have the `others` too.
fn fault(language: Language, functions: &str, others: &[&str]) -> Option<String> {
    let texts = [language.source(functions), language.sample("one", 1), language.sample("two", 1)];
    let report = scan(&language.project(&texts), &[]);
    let expected = language.group("function identical", &[others, &["one", "two"]].concat());
    let suppressed = &report["summary"]["suppressed"];
    (groups(&report) != [expected] || !warnings(&report).is_empty() || *suppressed != 1).then(|| {
        format!("{functions}{:?}, {suppressed} suppressed, {:?}", groups(&report), warnings(&report))
    })
}

#[test]
fn a_function_a_region_or_a_file_can_be_suppressed() {
    assert_none(LANGUAGES.into_iter().flat_map(|language| {
        let [above, copy, below] = ["above", "copy", "below"].map(|name| language.function(name, &steps(1)));
        [
            fault(language, &format!("{above}{IGNORE}{copy}{below}"), &["above", "below"]),
            fault(language, &copy.replacen('\n', &format!(" {IGNORE}"), 1), &[]),
            fault(language, &format!("/* clonecfg: ignore (kept apart on purpose) */\n{copy}"), &[]),
            fault(language, &format!("{IGNORE}/**\n * What it does.\n */\n{copy}"), &[]),
            fault(language, &format!("// clonecfg: ignore-file\n\n{above}{copy}"), &[]),
            fault(
                language,
                &format!("// clonecfg: ignore-start\n{copy}// clonecfg: ignore-end\n{below}"),
                &["below"],
            ),
        ]
        .into_iter()
        .flatten()
    }));
}

#[test]
fn the_comment_may_stand_above_all_that_leads_up_to_a_function() {
    let cases = [
        (TypeScript, "^export const copy = (source, count, sink) => {", "};"),
        (TypeScript, "^export const copy =\n  memo((source, count, sink) => {", "});"),
        (TypeScript, "^export default function (source, count, sink) {", "}"),
        (TypeScript, "const store = {\n^copy(source, count, sink) {", "} };"),
        (TypeScript, "class Store {\n^@logged()\n@cached\ncopy(source, count, sink) {", "} }"),
        (TypeScript, "class Store {\n@cached\n^copy(source, count, sink) {", "} }"),
        (TypeScript, "class Store {\n^@bound\ncopy = (source, count, sink) => {", "} }"),
        (TypeScript, "^@Component({})\nexport class Store {\ncopy(source, count, sink) {", "} }"),
        (Go, "^//go:noinline\nfunc (source *A) copy(count B, sink C) {", "}"),
        (Go, "^var copy = func(source A, count B, sink C) {", "}"),
        (Java, "^@Override\n@Tags({\"a\"})\npublic void copy(A source, B count, C sink) {", "}"),
        (Java, "@Override\n^public void copy(A source, B count, C sink) {", "}"),
        (Java, "^@Inject\nTask copy = (source, count, sink) -> {", "};"),
        (C, "^static inline void\ncopy(A source, B count, C sink)\n{", "}"),
        (C, "^API_EXPORT __attribute__((cold))\nvoid copy(A source, B count, C sink) {", "}"),
    ];
    assert_none(cases.into_iter().filter_map(|(language, open, close)| {
        fault(language, &format!("{}\n{}{close}\n", open.replace('^', IGNORE), steps(1)), &[])
    }));
}

#[test]
fn the_words_in_a_string_suppress_nothing() {
    for (language, string) in [
        (TypeScript, "const note = `\n// clonecfg: ignore-file\n`;\n"),
        (TypeScript, "const note = <p>\n// clonecfg: ignore-file\n</p>;\n"),
        (Go, "const note = `\n// clonecfg: ignore-file\n`\n"),
        (Java, "String note = \"\"\"\n// clonecfg: ignore-file\n\"\"\";\n"),
        (C, "char *note = \"\\\n// clonecfg: ignore-file\";\n"),
    ] {
        let text = language.source(&format!("{string}{}", language.function("one", &steps(1))));
        let report = scan(&language.project(&[text, language.sample("two", 1)]), &[]);
        assert_eq!(groups(&report), [language.group("function identical", &["one", "two"])], "{string}");
    }
}

#[test]
fn the_comment_may_stand_above_an_overload_or_a_namespace() {
    let cases = [
        (
            "^export function copy(a: A): B;\nexport function copy(a: C): D\nexport function copy(source, count, sink) {",
            "}",
        ),
        ("function copy(a: A): B;\n^function copy(a: C): D;\nfunction copy(source, count, sink) {", "}"),
        ("^export default function (a: A): B;\nexport default function (source, count, sink) {", "}"),
        ("class Store {\n^public copy(a: A): B;\n@logged\npublic copy(source, count, sink) {", "} }"),
        ("class Store {\n^constructor();\nconstructor(source, count, sink) {", "} }"),
        ("^export namespace Old.Api {\nconst a = () => 1;\nfunction copy(source, count, sink) {", "} }"),
        ("^module Old {\nfunction copy(source, count, sink) {", "} }"),
    ];
    // The second kind of file is read from oxc's tokens.
    assert_none(["", "using lock: Lock = take();\n"].into_iter().flat_map(|start| {
        cases.into_iter().filter_map(move |(open, close)| {
            fault(TypeScript, &format!("{start}{}\n{}{close}\n", open.replace('^', IGNORE), steps(1)), &[])
        })
    }));
}

#[test]
fn a_signature_of_another_function_suppresses_nothing() {
    let text = format!("{IGNORE}function other(a: A): B;\n{}", TypeScript.function("one", &steps(1)));
    let report = scan(&TypeScript.project(&[text, TypeScript.sample("two", 1)]), &[]);
    assert_eq!(groups(&report), [TypeScript.group("function identical", &["one", "two"])]);
}
