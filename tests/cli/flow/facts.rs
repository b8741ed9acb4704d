//! Symbols and the lists of `cfg --flow`, on small functions.

use std::collections::BTreeSet;

use super::{analysed, assert_none, column};
use crate::project::list;

fn graph(source: &str) -> serde_json::Value {
    analysed(if source.starts_with("def") { "a.py" } else { "a.rs" }, source)
}

/// Each case is a function and the sorted rows of a list, each row as its fields joined by `:`.
fn check(pointer: &str, fields: &[&str], cases: &[(&str, &str)]) {
    assert_none(cases.iter().filter_map(|(source, wanted)| {
        let graph = graph(source);
        let rows = list(graph.pointer(pointer).unwrap()).iter().map(|row| {
            Vec::from_iter(fields.iter().map(|field| row[field].to_string().replace('"', ""))).join(":")
        });
        let got = Vec::from_iter(BTreeSet::from_iter(rows)).join(" ");
        (got != *wanted).then(|| format!("expected `{wanted}`, got `{got}` for\n{source}"))
    }));
}

#[test]
fn symbols_have_a_kind_and_a_declaration() {
    check(
        "/symbols",
        &["name", "kind", "line"],
        &[
            ("def f(p):\n x = p\n x = x + 1\n return x", "p:parameter:1 x:local:2"),
            ("def f(p):\n global g\n g = p", "g:global:2 p:parameter:1"),
            ("def o():\n c = 0\n def f():\n  nonlocal c\n  c += 1", "c:captured:4"),
            ("def f(p):\n x = 1\n return [x for x in p], x", "p:parameter:1 x:local:2 x:local:3"),
            (
                "def f(p):\n r = [(y := 1) for _ in p]\n return y",
                "_:local:2 p:parameter:1 r:local:2 y:local:2",
            ),
            ("fn f(x: u8) -> u8 {\nlet x = x + 1;\nlet x = x * 2;\nx }", "x:local:2 x:local:3 x:parameter:1"),
        ],
    );
}

#[test]
fn a_rust_scope_ends_with_its_block_and_a_python_one_with_its_function() {
    for (source, end) in [
        ("fn f(p: bool) {\nif p {\nlet x = 1;\nshow(x);\n}\nshow(p);\n}", 5),
        ("def f(p):\n if p:\n  x = 1\n  show(x)\n show(p)\n show(p)", 6),
    ] {
        let graph = graph(source);
        let symbol = list(&graph["symbols"]).iter().find(|symbol| symbol["name"] == "x").unwrap();
        assert_eq!(symbol["scope"]["end"], end, "{source}");
    }
}

#[test]
fn names_that_may_be_unbound() {
    check(
        "/flow/maybe_unbound",
        &["name", "line"],
        &[
            ("def f(p):\n for x in p:\n  pass\n return x", "x:4"),
            ("def f(p):\n x = p\n del x\n return x", "x:4"),
            ("def f(p):\n try:\n  x = p()\n except E:\n  pass\n return x", "x:6"),
            ("def f(p):\n try:\n  x = p()\n finally:\n  show(x)", "x:5"),
            ("def f(p):\n e = 0\n try:\n  p()\n except E as e:\n  pass\n return e", "e:7"),
            ("def f(p):\n if p and (x := p()):\n  pass\n return x", "x:4"),
            ("def f(p):\n try:\n  x = 1 / p()\n  show(x)\n except E:\n  return x", "x:6"),
            ("def f(p):\n try:\n  x = p()\n except E:\n  x = 0\n finally:\n  show(p)\n return x", ""),
            ("def f(p):\n x += p", "x:2"),
            ("def f(p):\n if p and (x := p()):\n  return x", ""),
            ("def f(p):\n while True:\n  x = p()\n  if x:\n   break\n return x", ""),
            ("def f(p):\n try:\n  x = p()\n except E:\n  raise\n return x", ""),
            ("def f(p):\n try:\n  x = p()\n finally:\n  show(p)\n return x", ""),
            ("def f(p):\n g = lambda: x\n x = p\n return g", ""),
            ("def f(p):\n import os.path\n def g(): pass\n class K: pass\n return os, g, K", ""),
        ],
    );
}

#[test]
fn dead_stores() {
    check(
        "/flow/dead_stores",
        &["name", "line"],
        &[
            ("def f(p):\n x = 1\n x = p\n return x", "x:2"),
            ("def f(p):\n x = 1\n try:\n  x = p()\n except E:\n  pass\n return x", ""),
            ("def f(p):\n g = lambda: x\n x = p\n return g", ""),
            ("def f(p):\n x = 1\n try:\n  show(p)\n  x = 2\n  x = 1 / p\n except E:\n  pass\n return x", ""),
            ("def f(p):\n global x\n x = p", ""),
            ("def f(p):\n x = p\n return f'{x}'", ""),
            ("def f(p):\n x = p\n return locals()", ""),
            ("fn f(p: u8) -> u8 {\nlet x = 1;\nlet x = p;\nx }", "x:2"),
            ("fn f(p: u8) {\nlet x = p;\nlet w = 3;\nprintln!(\"{x:w$}\"); }", ""),
            ("fn f(p: u8) -> S {\nlet x = p;\nS { x } }", ""),
            ("fn f(p: &mut u8) {\nlet x = p;\n*x = 1; }", ""),
        ],
    );
}

#[test]
fn escapes() {
    check(
        "/flow/escapes",
        &["name", "how"],
        &[
            ("def f(p, q):\n return p", "p:returned"),
            ("def f(p, q):\n yield p", "p:returned"),
            ("def f(p, q):\n q.field = p", "p:stored"),
            ("def f(p, q):\n global g\n g = p", "p:stored"),
            ("def f(p, q):\n show(key=p)", "p:passed"),
            ("def f(p, q):\n def g():\n  return p", "p:captured"),
            ("def f(p, q):\n if p < q:\n  return 1", ""),
            ("fn f(p: T, q: &mut S) { q.field = p; }", "p:stored"),
            ("fn f(p: T, q: T) -> (T, u8) { (p, 1) }", "p:returned"),
        ],
    );
}

#[test]
fn moves_are_certain_or_on_some_paths() {
    check(
        "/flow/use_after_move",
        &["name", "certain"],
        &[
            ("fn f(s: String) { eat(s); eat(s); }", "s:true"),
            ("fn f(s: String, p: bool) { if p { eat(s); } look(&s); }", "s:false"),
            ("fn f(s: Vec<u8>) { for _ in s {} s.len(); }", "s:true"),
            ("fn f(s: String) { eat(s); let _ = s; }", ""),
            ("fn f(s: String) { look(&s).map(|p| { if p { show(p); } s }); }", ""),
            ("struct S(String); impl T for &S { fn f(self) { eat(self); eat(self); } }", ""),
            ("struct S(String); impl T for S { fn f(self) { eat(self); eat(self); } }", "self:true"),
            ("fn f(s: Unknown) { eat(s); eat(s); }", ""),
            ("fn f(s: &mut String) { eat(s); eat(s); }", ""),
            ("fn f(s: Option<String>) { if let Some(ref t) = s { look(t); } eat(s); }", ""),
            ("fn f(s: String, t: String) { if s == t { eat(s); } eat(t); }", ""),
        ],
    );
}

#[test]
fn pattern_bindings_have_distinct_access_paths() {
    for source in [
        "def f(p):\n match p:\n  case [x, Point(left=y)]:\n   return x + y",
        "fn f(p: T) -> u8 { match p { (x, Point { left: y }) => x + y } }",
    ] {
        let graph = graph(source);
        let definitions = &graph["flow"]["definitions"];
        assert_eq!(column(definitions, "name"), ["p", "x", "y"]);
        assert_eq!(
            [&definitions[1]["access_path"], &definitions[2]["access_path"]],
            ["0", "1.Point.left"],
            "{source}"
        );
    }
}
