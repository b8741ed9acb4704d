//! What only C# has. `tests/cases/csharp.txt` has its constructs.

use super::samples::{Language::CSharp, in_class, renamed, steps};
use crate::project::{Project, list};
use crate::scan::report::{assert_one_warning, column, files, groups, scan, warnings};

#[test]
fn constructs_are_lowered_by_their_meaning() {
    crate::cases::check(include_str!("../../cases/csharp.txt"));
}

fn names(text: &str) -> Vec<String> {
    let rows = Project::new(&[("a.cs", text)]).fingerprints(&[]);
    column(&rows, "name").into_iter().map(String::from).collect()
}

#[test]
fn a_function_is_named_by_its_type_and_member_and_not_by_its_namespace() {
    let class = "class Pool<T> {
        int Plain { get; set; }
        int Size { get => 1; init { } }
        int Half => 2;
        int this[int i] => 3;
        ~Pool() { }
        public static Pool<T> operator -(Pool<T> a) => a;
        void IPool.Start() { Run(() => Inner()); int Inner() => 4; }
    }";
    let members = ["Size.get", "Size.init", "Half.get", "this[].get", "Finalize", "operator.-", "Start"];
    let expected =
        members.into_iter().chain(["Start.<Run>", "Start.Inner"]).map(|name| format!("Pool.{name}"));
    let expected = Vec::from_iter(expected);
    assert_eq!(names(&format!("namespace A.B;\n{class}")), expected);
    assert_eq!(names(&format!("namespace A {{ namespace B {{ {class} }} }}")), expected);
}

#[test]
fn top_level_statements_are_searched() {
    let program = format!("using System;\nA source; B count; C sink;\n{}", steps(1));
    let [group] = &groups(&scan(&CSharp.project(&[&program, &renamed(&program)]), &[]))[..] else {
        panic!("no one group")
    };
    assert!(group.ends_with("<module> <module>"), "{group}");
}

#[test]
fn the_comment_may_stand_above_attributes_a_property_or_a_namespace() {
    let forms = [
        "class Old {\n^[Slow(1)]\n[Cold]\npublic void Copy(A source, B count, C sink) {\n%} }",
        "class Old {\n[Slow]\n^public static void Copy(A source, B count, C sink) {\n%} }",
        "class Old {\n^[Slow]\npublic int Copy {\nget => 1;\nset { A source; B count; C sink;\n%} } }",
        "class Old {\n^static readonly Work Copy = (source, count, sink) => {\n%}; }",
        "^[Slow]\npublic sealed class Old {\nvoid Copy(A source, B count, C sink) {\n%} }",
        "^namespace Old {\nclass Old { void Copy(A source, B count, C sink) {\n%} } }",
    ];
    for form in forms {
        let text =
            form.replace('^', "// clonecfg: ignore\n#pragma warning disable X\n").replace('%', &steps(1));
        let report = scan(&CSharp.project(&[text, CSharp.sample("one", 1), CSharp.sample("two", 1)]), &[]);
        assert_eq!(groups(&report), [CSharp.group("function identical", &["one", "two"])], "{form}");
        assert_eq!(warnings(&report), [""; 0], "{form}");
    }
}

#[test]
fn a_string_that_is_never_closed_costs_one_function() {
    for string in
        ["$\"a {count}", "$\"a {count\"", "$\"a {show(count\"", "@\"a", "\"\"\"a", "$$\"\"\"{{count}}"]
    {
        let broken = CSharp.function("broken", &format!("    sink = {string};\n    show(sink);\n"));
        let project = CSharp.project(&[in_class(&format!("{broken}{}", CSharp.function("after", "")))]);
        assert_eq!(column(&project.fingerprints(&[]), "name"), ["Store.after"], "{string}");
        assert_one_warning(&scan(&project, &[]), "a.cs", "syntax error");
    }
}

#[test]
fn a_field_that_lacks_its_semicolon_hides_no_method() {
    let text = in_class("int size = 1\nvoid One() { }\nint other;\nvoid Two() { }");
    assert_one_warning(&scan(&CSharp.project(&[text]), &[]), "a.cs", "syntax error");
}

#[test]
fn a_missing_semicolon_early_in_a_long_file_costs_one_function() {
    let body = "while (e.MoveNext()) {\nint x = e.Current\nif (x > value) { value = x; }\n}\n";
    let methods = CSharp.function("Broken", body) + &CSharp.function("After", "show(count);\n").repeat(100);
    assert_eq!(names(&format!("namespace Shop {{\n{}}}", in_class(&methods))), ["Store.After"; 100]);
}

#[test]
fn checks_of_arguments_are_no_copy() {
    let method = |name: &str, topic: usize| {
        let checks = ["source", "count", "sink", "source.Inner", "count.Inner", "sink.Inner"].map(|value| {
            format!(
                "if (!{value}.IsValid) throw new ArgumentException(Text.Invalid, nameof({value}));\n\
                 ArgumentOutOfRangeException.ThrowIfNegative({value}.Size);\n"
            )
        });
        CSharp.source(&CSharp.function(name, &(checks.concat() + &steps(topic))))
    };
    assert_eq!(groups(&scan(&CSharp.project(&[method("one", 1), method("two", 2)]), &[])), [""; 0]);
}

#[test]
fn long_chains_are_analysed_and_too_many_open_angles_cost_one_function() {
    let names = |value: String| {
        let long = CSharp.function("Long", &format!("sink = {value};\n"));
        names(&in_class(&(long + &CSharp.function("After", ""))))
    };
    for (first, link) in [("count", "?.Next\n"), ("count is 1", " or not 2\n"), ("count", " ?? sink\n")] {
        assert_eq!(names(format!("{first}{}", link.repeat(3_000))), ["Store.Long", "Store.After"], "{link}");
    }
    assert_eq!(names(format!("count{}", " < sink\n".repeat(200))), ["Store.Long", "Store.After"]);
    assert_eq!(names(format!("count{}", " < sink\n".repeat(50_000))), ["Store.After"]);
}

#[test]
fn projects_of_tests_and_the_results_of_a_build_are_known() {
    let sample = CSharp.source(&CSharp.function("Work", ""));
    let paths =
        ["Shop.Benchmarks/A.cs", "Shop.Tests.Common/A.cs", "Shop/A.cs", "Shop/A.g.cs", "Shop/obj/Debug/A.cs"];
    let project = Project::new(&paths.map(|path| (path, sample.as_str())));
    project.write("Shop/obj/project.assets.json", "{}");
    let report = scan(&project, &[]);
    assert_eq!(files(&report), paths[..3]);
    assert_eq!(
        Vec::from_iter(list(&report["files"]).iter().map(|file| file["in_tests"] == true)),
        [true, true, false]
    );
}

#[test]
fn only_what_can_raise_has_an_edge_for_that() {
    let graph = |body: &str| {
        let text = format!("class A {{ void F(object a, object b) {{ {body} }} }}");
        Project::new(&[("a.cs", &text)]).run(&["cfg", "a.cs:1"]).stdout
    };
    let edges =
        |value: &str| graph(&format!("try {{ b = {value}; }} catch {{ }}")).matches("exception").count();
    assert_eq!(edges("a as Row"), edges("a"));
    assert!(edges("(Row)a") > edges("a"));
    let branches = |body: &str| graph(body).contains("false");
    assert!(branches("a.G(b ?? throw Error);"));
    assert!(!branches("a?.G(b ?? throw Error);"));
}

#[test]
fn a_long_string_is_no_copy_in_an_attribute() {
    let words = String::from_iter((0..40).map(|number| format!("reason{number} ")));
    let found = |member: String| {
        let members = ["Open", "Close"].map(|name| member.replace("NAME", name)).concat();
        groups(&scan(&Project::new(&[("Till.cs", &format!("class Till {{\n{members}}}\n"))]), &[])).len()
    };
    assert_eq!(found(format!("[Obsolete(\n\"{words}\")]\nvoid NAME() {{ }}\n")), 0);
    assert_eq!(found(format!("[Obsolete]\nvoid NAME() {{ NAMELog(\n\"{words}\"); }}\n")), 1);
}
