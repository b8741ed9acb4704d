//! A function is named by what holds it, so that its name outlasts an edit elsewhere.

use crate::project::{Project, assert_none};
use crate::scan::report::{column, text};

#[test]
fn functions_are_named_by_what_holds_them() {
    let cases = [
        ("a.ts", "const total = (rows) => rows.map((row) => row.size);", "total total.<map>"),
        ("a.ts", "it('adds up', () => { check(); });", "<it adds up>"),
        ("a.ts", "export default function () { g(); }", "default"),
        ("a.ts", "namespace Shop { export function open() { g(); } }", "Shop.open"),
        ("a.ts", "function f(a: A): A;\nfunction f(a) { g(); }", "f"),
        ("a.ts", "class A { get size() { g(); } #run = () => g(); }", "A.#run A.size"),
        ("a.js", "const A = class { run() { g(); } };", "A.run"),
        ("a.js", "const api = { get() { g(); }, 'put': () => g() };", "api.get api.put"),
        ("a.js", "Shape.prototype.area = function () { g(); };", "Shape.area"),
        ("a.js", "(function () { g(); })();", "<function>"),
        ("a.jsx", "const Row = () => <a onClick={() => g()} />;", "Row Row.onClick"),
        ("a.go", "package a\nfunc (s *Set[T]) Add() { g() }", "Set.Add"),
        (
            "a.go",
            "package a\nfunc f() { less := func() { g() }; sort.Slice(a, func() { g() }) }",
            "f f.<Slice> f.less",
        ),
        (
            "A.java",
            "class A { A() { g(); } static { g(); } class B { void f() { g(); } } }",
            "A.<initializer> A.A A.B.f",
        ),
        ("A.java", "class A { void f() { g(new Task() { void run() { g(); } }); } }", "A.f A.f.Task.run"),
        ("A.java", "class A { Task task = () -> rows.forEach(row -> g(row)); }", "A.task A.task.<forEach>"),
        ("A.java", "enum A { ONE { void f() { g(); } }; abstract void f(); }", "A.ONE.f"),
        ("a.c", "int f(void);\nstatic char **f(void) { g(); }", "f"),
        ("a.c", "void (*handler(int n))(int) { g(); }", "handler"),
        ("a.c", "API_EXPORT(int) CALLING f(int n) NOTHROW { g(); }", "f"),
    ];
    assert_none(cases.into_iter().filter_map(|(file, source, expected)| {
        let rows = Project::new(&[(file, source)]).fingerprints(&[]);
        let mut names = column(&rows, "name");
        names.sort_unstable();
        (names.join(" ") != expected).then(|| format!("{source}\nexpected {expected}, got {names:?}"))
    }));
}

#[test]
fn the_scripts_of_a_component_keep_their_line_numbers() {
    let component = "<template>\n  <p>It's {{ a < b }}</p>\n  <!-- <script>function hidden() { g(); }</script> -->\n</template>\n\
        <script setup lang=\"ts\" generic=\"T extends Box<U>\">\nfunction first(a: T) {\n  g(a);\n}\n</script>\n\
        <script type=\"application/ld+json\">{\"a\": 1, \"b\": 2}</script>\n<style>p { color: red }</style>\n\
        <script>function second() { g(); }</script>\n";
    for (file, line_end) in [("a.vue", "\n"), ("a.svelte", "\n"), ("a.vue", "\r\n")] {
        let project = Project::new(&[(file, &component.replace('\n', line_end))]);
        let rows = project.fingerprints(&[]);
        let places = rows
            .iter()
            .map(|row| format!("{} {}-{}", text(&row["name"]), row["start_line"], row["end_line"]));
        assert_eq!(Vec::from_iter(places), ["first 6-8", "second 12-12"], "{file}");
        assert_eq!(project.succeeds(&["scan"]).stderr, "");
    }
}
