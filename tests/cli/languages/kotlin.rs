//! What only Kotlin has.

use super::samples::{Language::Kotlin, steps};
use crate::cases::check;
use crate::project::{Project, assert_none};
use crate::scan::report::{assert_one_warning, column, groups, scan, warnings};

fn names(file: &str, text: &str) -> String {
    column(&Project::new(&[(file, text)]).fingerprints(&[]), "name").join(" ")
}

#[test]
fn cases() {
    check(include_str!("../../cases/kotlin.txt"));
}

#[test]
fn a_function_is_named_by_what_holds_it() {
    for (text, expected) in [
        ("fun <T> a.Rows<T>?.total() = sumOf { it.size }", "Rows.total Rows.total.<sumOf>"),
        ("class A {\n var size: Int\n  get() = 1\n  set(value) { g() }\n}", "A.size.get A.size.set"),
        ("val Row.size get() = 1", "size.get"),
        (
            "class A {\n init { g() }\n constructor(a: Int) : this() { g() }\n}",
            "A.<initializer> A.constructor",
        ),
        ("class A { companion object { fun `adds up`() = 1 } }", "A.adds up"),
        ("enum class A { ONE { override fun f() = 1 }; abstract fun f(): Int }", "A.ONE.f"),
        ("fun f() = object : a.Task<Int>() { override fun run() = 1 }", "f f.Task.run"),
        ("fun f() { g(object : a.Task(b, c.d(\"e\"), false), Other { fun run() { h() } }) }", "f f.Task.run"),
        ("val total = { a: Int -> a }\nval rows by lazy { g() }", "total rows.<lazy>"),
        ("class A : Spec({ \"adds up\" { g() } })", "A.<Spec> A.<Spec>.<function adds up>"),
    ] {
        assert_eq!(names("a.kt", text), expected);
    }
}

#[test]
fn the_statements_of_a_script_are_searched() {
    let function = Kotlin.function("work", &steps(1));
    let body = function.split_once('\n').unwrap().1.trim_end().trim_end_matches('}');
    let project = Project::new(&[
        ("a.kts", &format!("start()\n{body}")),
        ("b.main.kts", &format!("val a = 1\n{body}")),
    ]);
    let report = scan(&project, &[]);
    assert!(matches!(&groups(&report)[..], [group] if group.ends_with("<module> <module>")), "{report}");
}

#[test]
fn a_comment_may_stand_above_all_that_leads_up_to_a_function() {
    let function = Kotlin.function("copy", &steps(1));
    let body = function.split_once('\n').unwrap().1;
    let fault = |(opening, closing): (&str, &str)| {
        let text = |comment: &str| format!("{}\n{body}{closing}\n", opening.replace('^', comment));
        let found = ["", "// clonecfg: ignore\n"].map(|comment| {
            let report = scan(&Kotlin.project(&[text(comment), text("")]), &[]);
            (groups(&report).len(), warnings(&report).len())
        });
        (found != [(1, 0), (0, 0)]).then(|| format!("{opening}: {found:?}"))
    };
    let cases = [
        ("^@Test\n@Tags([\"a\"])\nprivate fun copy() {", ""),
        ("@Test\n^fun copy() {", ""),
        ("^context(log: Log)\nfun copy() = run {", ""),
        ("^@JvmField\nval copy = {", ""),
        ("^@Entity\ndata class Store(val a: Int) {\nfun copy() {", "}"),
        ("class Store {\n^init {", "}"),
        ("class Store {\n^@Inject\nconstructor() {", "}"),
        ("class Store {\n^val copy by lazy {", "}"),
        ("class Store {\nvar copy = 1\n^set(value) {", "}"),
        ("class Store {\n^val copy: Int\nget() {", "}"),
        ("class Store {\n^var copy: Int\nget() = 1\nset(value) {", "}"),
        ("enum class Store {\nA,\n^B {\nfun copy() {", "} }"),
    ];
    assert_none(cases.into_iter().filter_map(fault));
}

#[test]
fn a_syntax_error_in_a_member_costs_only_that() {
    for broken in [
        "val a get() = = 1",
        "fun a(b: Int c) = 1",
        "fun a() = \"${b\"",
        "fun a() = \"$b",
        "fun a() = \"\"\"$b",
        "fun a() = 1 /* /* */ +",
        "fun a() = b.",
        "fun a() =",
        "fun `a() = 1",
        "init { when (a) { 1 2 } }",
    ] {
        let project = Project::new(&[(
            "a.kt",
            &format!("class A {{\n    fun f() = 1\n    {broken}\n    fun g() = 2\n}}\n"),
        )]);
        assert_eq!(column(&project.fingerprints(&[]), "name"), ["A.f", "A.g"], "{broken}");
        assert_one_warning(&scan(&project, &[]), "a.kt", "syntax error");
    }
}

#[test]
fn long_chains_are_analysed() {
    for link in ["if (a) a.b = 1 else\n", "a ?: return ", "a to\n", "@A\n"] {
        assert_eq!(names("a.kt", &format!("fun f() {{\n{}g()\n}}\n", link.repeat(3_000))), "f");
    }
}

/// The grammar's scanner aborts at 512 strings.
#[test]
fn strings_and_comments_may_nest_deep() {
    let nest = |open: &str, close: &str, depth| {
        format!("fun f() = {}a{}\n", open.repeat(depth), close.repeat(depth))
    };
    assert_eq!(names("a.kt", &nest("\"${\n", "}\"", 900)), "f");
    assert_eq!(names("a.kt", &format!("{}\nfun g() = 1\n", &nest("/*\n", "*/", 5_000)[10..])), "g");
    let project = Project::new(&[("a.kt", &nest("\"${\n", "}\"", 1_010)), ("b.kt", "fun g() = 1\n")]);
    assert_one_warning(&scan(&project, &[]), "a.kt", "levels deep");
}

#[test]
fn a_lambda_returns_through_a_callee_that_is_no_name() {
    let project = Project::new(&[("a.kt", "fun f() {\n    handlers[0] { return }\n    g()\n}")]);
    let graph = project.run(&["cfg", "a.kt:1"]).stdout;
    assert!(graph.contains("fork"), "{graph}");
}

#[test]
fn a_copy_starts_after_the_annotations_of_its_file() {
    let rows = String::from_iter(
        (0..30).map(|row| format!("    Coin(\"coin{row}\", weight = {row}, mint = mint{row}),\n")),
    );
    let text = format!(
        "@file:Suppress(\"long\")\n\npackage shop.till\n\nimport shop.Coin\n\nval coins = listOf(\n{rows})\n"
    );
    let report = scan(&Project::new(&[("A.kt", &text), ("B.kt", &text)]), &[]);
    assert_eq!(report["groups"][0]["members"][0]["start_line"], 7, "{report}");
}
