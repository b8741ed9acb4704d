//! Repetition that nobody would merge is not reported, however long it is.

use super::report::{groups, scan, warnings};
use super::samples::{Language, Language::Python, Language::Rust};

/// Scans two copies of `frame`, in which each `[[part]]` stands for many, with `#` counting up. `@` counts up too, from
/// another number in each copy.
#[track_caller]
fn assert_quiet(language: Language, frame: &str) {
    let expand = |piece: &str, first: usize| match piece.split_once("]]") {
        Some((part, rest)) => {
            (0..40)
                .map(|index| part.replace('#', &index.to_string()).replace('@', &(first + index).to_string()))
                .collect::<String>()
                + rest
        }
        None => piece.to_owned(),
    };
    let [one, other] =
        [0, 100].map(|first| frame.split("[[").map(|piece| expand(piece, first)).collect::<String>());
    let report = scan(&language.project(&[&one, &other]), &[]);
    assert_eq!(warnings(&report), [""; 0]);
    assert_eq!(groups(&report), [""; 0], "{frame}");
}

#[test]
fn imports() {
    assert_quiet(Python, "[[import module#\nfrom package#.inner import name# as alias#\n]]");
    assert_quiet(Python, "def f():\n[[    from package# import name#\n]]");
    assert_quiet(Rust, "fn f() {\n[[    use package#::{inner, Name#};\n]]}\n");
}

#[test]
fn literal_tables() {
    assert_quiet(Python, "TABLE = {\n[[    'key@': (@, 'text', None),\n]]}\n[[LIMIT_@ = #\n]]");
    assert_quiet(
        Python,
        "def f():\n    return [\n[[        {'id': #, 'tags': ['a', 'b'], 'on': True},\n]]    ]\n",
    );
    assert_quiet(Rust, "fn f() -> Table {\n    vec![ [[(#, \"text\", -1.5), ]] ]\n}\n");
    assert_quiet(Rust, "fn f() -> Table {\n    [ [[Row { id: #, name: \"text\" }, ]] ]\n}\n");
}

#[test]
fn constructors_that_only_store_their_arguments() {
    assert_quiet(Python, "class C:\n    def __init__(self[[, field#]]):\n[[        self.field# = field#\n]]");
    assert_quiet(
        Rust,
        "impl C {\n    fn new([[field#: N, ]]) -> Self {\n        Self { [[field#, ]] }\n    }\n}\n",
    );
}

#[test]
fn builders_that_only_store_their_arguments() {
    assert_quiet(Python, "def with_all(self[[, field#]]):\n[[    self._field# = field#\n]]    return self\n");
    assert_quiet(
        Rust,
        "fn with_all(mut self[[, field#: N]]) -> Self {\n[[    self.field# = Some(field#);\n]]    self\n}\n",
    );
}

#[test]
fn forwarders() {
    assert_quiet(Python, "def f(self[[, option#]]):\n    return self.inner.send([[option#=option#, ]])\n");
    assert_quiet(Python, "def f(self[[, option#]]):\n    return self.inner.send([[option#, ]])\n");
    assert_quiet(Rust, "fn f(&self[[, option#: N]]) -> N {\n    self.inner.send([[option#, ]])\n}\n");
}

#[test]
fn lookups_from_constants_to_constants() {
    assert_quiet(Python, "def f(code):\n[[    if code == #:\n        return 'name#'\n]]    return None\n");
    assert_quiet(
        Python,
        "def f(code):\n    match code:\n[[        case Code.C#:\n            return 'name@'\n]]",
    );
    assert_quiet(
        Rust,
        "fn f(&self) -> &str {\n    match self {\n[[        Self::C# => \"name@\",\n]]    }\n}\n",
    );
    assert_quiet(
        Rust,
        "fn f(code: N) -> Option<Code> {\n    match code {\n[[        # => Some(Code::C@),\n]]        _ => None,\n    }\n}\n",
    );
}

#[test]
fn registrations() {
    assert_quiet(Python, "def f(app):\n[[    app.register('name#', handler#, priority=#)\n]]");
    assert_quiet(Rust, "fn f(app: &mut App) {\n[[    app.register(\"name#\", handler#, #);\n]]}\n");
    assert_quiet(Rust, "fn f(app: App) -> App {\n    app[[.route(\"name#\", handler#)]]\n}\n");
}

#[test]
fn assertions() {
    assert_quiet(Python, "def f(row):\n[[    assert parse(row.field#) == #\n]]");
    assert_quiet(Rust, "fn f(row: Row) {\n[[    assert_eq!(parse(row.field#), #);\n]]}\n");
}

#[test]
fn a_long_run_of_like_statements() {
    assert_quiet(Python, &format!("def f(x, y):\n[[{}]]", "    x = g(x, #) + y\n".repeat(25)));
    assert_quiet(Rust, &format!("fn f(mut x: N, y: N) {{\n[[{}]]}}\n", "    x = g(x, #) + y;\n".repeat(25)));
}
