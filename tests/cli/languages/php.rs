//! What only PHP has: HTML around the code, strings of several lines, and its ways to name things.

use std::process::Command;

use super::limits::{assert_analysed, assert_too_deep, nest};
use super::samples::{Language::Php, renamed, steps};
use crate::project::{Project, Run, column};
use crate::scan::report::{assert_one_warning, groups, scan, text, warnings};

fn names(source: &str) -> Vec<String> {
    let rows = Project::new(&[("a.php", source)]).fingerprints(&[]);
    rows.iter().map(|row| text(&row["name"]).to_owned()).collect()
}

#[test]
fn cases() {
    crate::cases::check(include_str!("../../cases/php.txt"));
}

#[test]
fn a_function_is_named_after_what_holds_it() {
    let source = "<?php
        class Order {
            public string $label { get => 'a'; set { $this->label = $value; } }
            function total($rows) {
                $add = function () {};
                return [array_map(fn($row) => 1, $rows), 'sum' => fn() => 2, new class extends Rate { function of() {} }];
            }
        }
        it('adds up', function () {});";
    assert_eq!(
        names(source),
        [
            "Order.$label.get",
            "Order.$label.set",
            "Order.total",
            "Order.total.$add",
            "Order.total.<array_map>",
            "Order.total.sum",
            "Order.total.Rate.of",
            "<it adds up>"
        ]
    );
}

#[test]
fn a_file_starts_in_html() {
    assert_eq!(
        names("Don't call function outside() {}\n<?php function inside() {} ?> function after() {}"),
        ["inside"]
    );
}

#[test]
fn a_snippet_starts_in_code_unless_it_has_a_tag() {
    let project = Php.project(&[Php.sample("one", 1), Php.sample("other", 2)]);
    let function = Php.function("wanted", &steps(1));
    let statements = Php.respelt(&steps(1));
    let unfinished = format!("{statements}\n    if (");
    for snippet in
        [&function, &format!("<?php\n{function}"), &format!("private {function}"), &statements, &unfinished]
    {
        let found = crate::similar::ask(&project, "php", snippet).json();
        assert_eq!(column(&found["matches"], "name"), ["one"], "{snippet}");
    }
}

#[test]
fn a_copy_in_top_level_code_is_found() {
    let statements = Php.respelt(&steps(1));
    let page = |title: &str, code: &str| format!("<h1>{title}</h1>\n<?php\n{code}\n?>\n");
    let project = Php.project(&[page("Orders", &statements), page("It's late", &renamed(&statements))]);
    let report = scan(&project, &[]);
    assert_eq!(groups(&report), ["block structural: <module> <module>"]);
    project.succeeds(&["explain", text(&report["groups"][0]["id"])]);
}

#[test]
fn a_string_that_is_never_closed_costs_one_function() {
    for broken in ["g('a);", "g(\"a $b);", "g('it's');", "$a = <<<TEXT", "$a = `b;"] {
        let sound = |name: &str| format!("function {name}() {{\n    return g('x', \"y $z\");\n}}\n");
        let source =
            format!("<?php\n{}function broken() {{\n    {broken}\n}}\n{}", sound("before"), sound("after"));
        assert_eq!(names(&source), ["before", "after"], "{broken}");
        assert_one_warning(&scan(&Php.project(&[source]), &[]), "a.php", "syntax error");
    }
}

#[test]
fn a_missing_endif_costs_one_function() {
    let source =
        "<?php\nfunction broken() {\n    if ($a):\n        g();\n}\nfunction after() {\n    g();\n}\n";
    assert_eq!(names(source), ["after"]);
}

#[test]
fn each_form_of_comment_suppresses_and_no_text_does() {
    let copy = Php.function("copy", &steps(1));
    for (above, is_suppressed) in [
        ("# clonecfg: ignore\n", true),
        ("// clonecfg: ignore\n#[Route('/a')]\n#[Cached]\n", true),
        ("#[Cached]\n/** clonecfg: ignore */\n", true),
        ("$note = <<<TEXT\n// clonecfg: ignore-file\nTEXT;\n", false),
        ("?>\n// clonecfg: ignore-file\n<?php\n", false),
    ] {
        let report = scan(&Php.project(&[Php.source(&format!("{above}{copy}")), Php.sample("one", 1)]), &[]);
        assert_eq!(groups(&report).is_empty(), is_suppressed, "{above}");
        assert_eq!(warnings(&report), [""; 0]);
    }
}

#[test]
fn explain_follows_imports_to_constants() {
    let class = |name: &str, package: &str| {
        let body = format!("{}    return Limits::MOST;\n", steps(1));
        let method = Php.function("work", &body);
        format!(
            "<?php\nnamespace Shop\\Jobs;\nuse Shop\\{package}\\{{Limits}};\nclass {name} {{\n{method}}}\n"
        )
    };
    let limits = |package: &str, most: u32| {
        format!("<?php\nnamespace Shop\\{package};\nclass Limits {{ const MOST = {most}; }}\n")
    };
    let project = Project::new(&[
        ("src/Jobs/One.php", &class("One", "Mail")),
        ("src/Jobs/Two.php", &class("Two", "Post")),
        ("src/Mail/Limits.php", &limits("Mail", 25)),
        ("src/Post/Limits.php", &limits("Post", 4096)),
    ]);
    let shown = project.succeeds(&["explain", text(&scan(&project, &[])["groups"][0]["id"])]).stdout;
    assert!(shown.contains("25") && shown.contains("4096"), "{shown}");
}

#[test]
fn its_own_forms_nest_within_the_limit() {
    assert_analysed(Php, &nest("if ($a):\n", "g();", "endif;\n", 900), 1);
    assert_too_deep(Php, &nest("if ($a):\n", "g();", "endif;\n", 1100));
    assert_too_deep(Php, &nest("if ($a)\n", "g();", "", 1100));
    assert_analysed(Php, &(nest("\"{$a[\n", "1", "]}\"", 400) + ";"), 1);
    assert_too_deep(Php, &(nest("<<<A\n{$a[", "1", "]}\nA\n", 5000) + ";"));
}

#[test]
fn many_heredocs_and_tags_are_past_no_limit() {
    assert_analysed(Php, &"g(<<<A\n$a\nA);\n?><p><?php\n".repeat(2000), 1);
}

#[test]
#[ignore = "needs PHP and Python"]
fn every_step_of_php_is_a_walk_in_the_graph() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/trace_php.py");
    let run = Run::of(Command::new("python3").args([script, env!("CARGO_BIN_EXE_clonecfg")]));
    assert_eq!(run.code, 0, "{}", run.stderr);
}
