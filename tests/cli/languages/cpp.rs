//! What only C++ has. `tests/cases/cpp.txt` has its constructs.

use super::samples::{Language::Cpp, steps};
use crate::project::{Project, assert_none};
use crate::scan::report::{assert_one_warning, column, groups, scan, text, warnings};

#[test]
fn constructs_are_lowered_by_their_meaning() {
    crate::cases::check(include_str!("../../cases/cpp.txt"));
}

#[test]
fn a_function_is_named_by_its_classes_and_not_by_its_namespaces() {
    let cases = [
        ("namespace a::b { namespace { int f() { g(); } } }", "f"),
        (
            "template <int a, bool b = a < c> struct A { int operator() [[nodiscard]] (int d) {} };",
            "A::operator()",
        ),
        ("namespace a VISIBILITY(default) { class B ALIGNED(8) { int f() { g(); } }; }", "B::f"),
        (
            "template <class T> Box<T>::Box(int a) : size{a}, rows(2) {} template <> Box<int>::~Box() {}",
            "Box::Box Box::~Box",
        ),
        (
            "class API_EXPORT A final : public B<int> { struct C { void f() {} }; void g() {} }; void h() {}",
            "A::C::f A::g h",
        ),
        (
            "struct A { A() = default; bool operator<(A a) const {} operator bool() {} int size{1}; };",
            "A::operator< A::operator bool",
        ),
        ("class A { DECLARE(A)\n int size GUARDED_BY(mutex){1};\n void f() LOCKS(mutex) {} };", "A::f"),
        (
            "struct stat status{}; enum class Kind : int { A }; struct row* f() {} int (max)(int a) {}",
            "f max",
        ),
        (
            "TEST_F(Rows, AreSorted) { sort(rows, [](Row a) {}); }",
            "TEST_F(Rows, AreSorted) TEST_F(Rows, AreSorted)::<sort>",
        ),
        (
            "auto less = [](int a) {}; void f() { auto g = [&] {}; struct A { void h() {} }; }",
            "less f f::g f::A::h",
        ),
    ];
    assert_none(cases.into_iter().filter_map(|(source, expected)| {
        let lines = source.replace("} ", "}\n").replace("{ ", "{\n");
        let rows = Project::new(&[("a.cpp", &lines)]).fingerprints(&[]);
        let names = column(&rows, "name").join(" ");
        (names != expected).then(|| format!("{source}\nexpected {expected}, got {names}"))
    }));
}

#[test]
fn a_header_is_c_unless_it_has_what_c_lacks() {
    let function = "static inline int f(int a) { return g(a); }\n";
    let project = Project::new(&[
        ("a.h", function),
        ("b.h", &format!("#ifdef __cplusplus\nnamespace shop {{ class Box {{}}; }}\n#endif\n{function}")),
        ("c.h", &format!("namespace shop {{\n{function}}}\n")),
        ("d.C", function),
        ("e.h", &format!("@interface Box : NSObject\n@end\n{function}")),
    ]);
    let rows = project.fingerprints(&[]);
    let read = rows.iter().map(|row| format!("{} {}", text(&row["path"]), text(&row["language"])));
    assert_eq!(Vec::from_iter(read), ["a.h c", "b.h c", "c.h cpp", "d.C cpp"]);
}

#[test]
fn the_comment_may_stand_above_a_template_a_class_or_a_namespace() {
    let forms = [
        "^template <typename A>\n[[nodiscard]] void copy(A source, B count, C sink) {\n%}",
        "class Old {\n    Q_OBJECT\npublic:\n^void copy(A source, B count, C sink) {\n%} };",
        "class Old {\nDECLARE(Old)\n^void copy(A source, B count, C sink) {\n%} };",
        "^template <typename A>\nclass Old : Base {\nvoid copy(A source, B count, C sink) {\n%} };",
        "^namespace old {\nvoid copy(A source, B count, C sink) {\n%} }",
        "^static const auto copy = [](A source, B count, C sink) {\n%};",
    ];
    for form in forms {
        let text = form.replace('^', "// clonecfg: ignore\n").replace('%', &steps(1));
        let report = scan(&Cpp.project(&[text, Cpp.sample("one", 1), Cpp.sample("two", 1)]), &[]);
        assert_eq!(groups(&report), [Cpp.group("function identical", &["one", "two"])], "{form}");
        assert_eq!(warnings(&report), [""; 0], "{form}");
    }
}

#[test]
fn the_words_in_a_raw_string_suppress_nothing() {
    let text =
        format!("auto note = R\"(\n// clonecfg: ignore-file\n)\";\n{}", Cpp.function("one", &steps(1)));
    let report = scan(&Cpp.project(&[text, Cpp.sample("two", 1)]), &[]);
    assert_eq!(groups(&report), [Cpp.group("function identical", &["one", "two"])]);
}

#[test]
fn a_syntax_error_costs_one_method() {
    for fault in ["sink = R\"x(open;", "sink = = count;", "if (count {", "auto f = [&] { sink +; };"] {
        let source = format!(
            "class Store {{\n    void broken() {{\n        {fault}\n    }}\n    void after() {{}}\n}};\n"
        );
        let project = Cpp.project(&[source]);
        assert_eq!(column(&project.fingerprints(&[]), "name"), ["Store::after"], "{fault}");
        assert_one_warning(&scan(&project, &[]), "a.cpp", "syntax error");
    }
}

#[test]
fn guards_and_classes_nest_within_the_limit() {
    let guards = |count: usize| Cpp.function("work", &"std::lock_guard lock(sink);\n".repeat(count));
    let classes =
        |count: usize| format!("{}void work() {{}}{}", "struct A {\n".repeat(count), "};\n".repeat(count));
    for source in [guards, classes] {
        let report = scan(&Cpp.project(&[source(1010), source(990)]), &[]);
        assert_eq!(report["summary"]["functions"], 1);
        assert_one_warning(&report, "a.cpp", "levels deep");
    }
}
