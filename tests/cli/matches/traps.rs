//! Code on which a careless analysis would prove something false.
//!
//! An assertion named `..._but_unknown` gives the truth, and pins that clonecfg cannot decide it. If
//! clonecfg learns to, move the source to an assertion that demands the true verdict.

use serde_json::Value;

use super::last_chain;
use crate::project::{Project, list};

fn assert_none(name: &str, sources: &[&str], is_wrong: fn(&Value) -> bool) {
    let wrong: Vec<&str> =
        sources.iter().copied().filter(|source| is_wrong(&last_chain(name, source))).collect();
    assert!(wrong.is_empty(), "wrong verdicts on:\n{}", wrong.join("\n---\n"));
}

fn has_unreachable_arm(chain: &Value) -> bool {
    list(&chain["arms"]).iter().any(|arm| arm["reachable"] == "refuted")
}

/// Every arm of the last chain of each source can run, so none may be called unreachable.
fn all_run(name: &str, sources: &[&str]) {
    assert_none(name, sources, has_unreachable_arm);
}

/// The last chain of each source is proved to take every value.
fn exhaustive(name: &str, sources: &[&str]) {
    assert_none(name, sources, |chain| chain["exhaustive"] != "proved");
}

/// The last chain of each source takes every value, but the verdict is `unknown`.
fn exhaustive_but_unknown(name: &str, sources: &[&str]) {
    assert_none(name, sources, |chain| chain["exhaustive"] != "unknown");
}

/// The last chain of each source can miss a value, but the verdict is `unknown`.
fn inexhaustive_but_unknown(name: &str, sources: &[&str]) {
    assert_none(name, sources, |chain| chain["exhaustive"] != "unknown");
}

/// Two arms of the last chain of each source are shown to take one value.
fn overlapping(name: &str, sources: &[&str]) {
    assert_none(name, sources, |chain| chain["disjoint"] != "refuted");
}

/// Two arms of the last chain of each source can take one value, but the verdict is `unknown`.
fn overlapping_but_unknown(name: &str, sources: &[&str]) {
    assert_none(name, sources, |chain| chain["disjoint"] != "unknown");
}

/// A Python function with these parameters and first statements, and then an if chain.
fn python(parameters: &str, before: &str, tests: &[&str]) -> String {
    format!("def f({parameters}):\n    {before}\n    if {}: a()\n", tests.join(": a()\n    elif "))
}

fn rust(parameters: &str, before: &str, tests: &[&str]) -> String {
    format!("fn f({parameters}) {{\n    {before}\n    if {} {{ a() }}\n}}\n", tests.join(" { a() } else if "))
}

#[test]
fn conditional_compilation() {
    let proved = [
        "fn f(n: u8) { match n { #[cfg(unix)] 1 => a(), #[cfg(not(unix))] 1 => b(), _ => c() } }",
        "fn f(n: u8) { #[cfg(unix)] if n == 1 { return; } match n { 1 => a(), _ => b() } }",
        "#[cfg(unix)] fn on(n: u8) -> bool { n == 1 }\n#[cfg(not(unix))] fn on(n: u8) -> bool { n == 2 }\nfn f(n: u8) { match n { k if on(k) => a(), 1 => b(), 2 => c(), _ => d() } }",
    ];
    let unknown = [
        "fn f(n: bool) { match n { #[cfg(unix)] _ => a(), #[cfg(not(unix))] true => b(), #[cfg(not(unix))] false => c() } }",
        "enum E { A, #[cfg(unix)] B }\nfn f(e: E) { match e { E::A => a(), #[cfg(unix)] E::B => b() } }",
        "enum E { A, C, #[cfg(any())] B }\nfn f(e: E) { match e { E::A => a(), E::C => b() } }",
        "#[cfg(unix)] enum E { A, B }\n#[cfg(not(unix))] enum E { A, B, C }\n#[cfg(unix)] fn f(e: E) { match e { E::A => a(), E::B => b() } }",
    ];
    all_run("a.rs", &proved);
    all_run("a.rs", &unknown);
    exhaustive("a.rs", &proved);
    exhaustive_but_unknown("a.rs", &unknown);
    all_run("a.rs", &[&rust("n: u8", "debug_assert!(n > 0);", &["n == 5", "n == 0"])]);
}

#[test]
fn constants_in_patterns() {
    all_run(
        "a.rs",
        &[
            "const LOW: u8 = 1;\nfn f(n: u8) { match n { LOW => a(), 2 => b(), _ => c() } }",
            "use other::{HIGH, LOW};\nfn f(n: u8) { match n { LOW => a(), HIGH => b(), _ => c() } }",
            "const low: u8 = 1;\nfn f(n: u8) { match n { low => a(), 2 => b(), _ => c() } }",
            "use other::low;\nfn f(n: u8) { match n { low => a(), 2 => b(), _ => c() } }",
            "fn f(n: u8) { const __ONE: u8 = 1; match n { __ONE => a(), 2 => b(), _ => c() } }",
            "use other::Light::*;\nfn f(n: other::Light) { match n { Red => a(), Green => b(), _ => c() } }",
            "const N: u8 = 1;\nfn f(n: u8) { const N: u8 = 2; match n { N => a(), 1 => b(), _ => c() } }",
        ],
    );
    overlapping_but_unknown(
        "a.rs",
        &[
            "use other::{HIGH, LOW};\nfn f(n: u8) { match n { LOW => a(), HIGH => b(), _ => c() } }",
            "fn f(n: u8) { match n { u8::MAX => a(), 255 => b(), _ => c() } }",
            "#[derive(PartialEq)] enum E { A, B }\nimpl E { const FIRST: E = E::A; }\nfn f(e: E) { match e { E::FIRST => a(), E::A => b(), _ => c() } }",
        ],
    );
    exhaustive("a.rs", &["fn f(n: u8) { match n { 0 => a(), 1..=u8::MAX => b() } }"]);
    exhaustive_but_unknown(
        "a.rs",
        &[
            "#[derive(PartialEq)] enum E { A, B }\nimpl E { const FIRST: E = E::A; }\nfn f(e: E) { match e { E::FIRST => a(), E::B => b() } }",
        ],
    );
    overlapping_but_unknown(
        "a.py",
        &[
            "import codes\ndef f(n):\n    match n:\n        case codes.OK: a()\n        case codes.FINE: b()\n",
        ],
    );
}

#[test]
fn what_the_compiler_accepts_is_never_said_to_miss_a_value() {
    exhaustive(
        "a.rs",
        &[
            "enum Never {}\nfn f(r: Result<u8, Never>) { match r { Ok(0) => a(), Ok(_) => b() } }",
            "fn f(r: Result<u8, std::convert::Infallible>) { match r { Ok(0) => a(), Ok(_) => b() } }",
            "fn f(c: char) { match c { '\\0'..='\\u{D7FF}' => a(), '\\u{E000}'..='\\u{10FFFF}' => b() } }",
            "fn f(t: (bool, u8, bool)) { match t { (true, ..) => a(), (.., true) => b(), (false, _, false) => c() } }",
        ],
    );
    exhaustive_but_unknown(
        "a.rs",
        &[
            "fn f(pair: [bool; 2]) { match pair { [true, ..] => a(), [false, _] => b() } }",
            "fn f(xs: &[bool]) { match xs { [] | [_, _, ..] => a(), [true] => b(), [.., false] => c() } }",
            "fn f(s: S) { match s.byte() { 0..=127 => a(), 128..=255 => b() } }",
        ],
    );
}

#[test]
fn two_enums_of_one_name() {
    let proved = [
        "mod one { pub enum E { A, B } }\nmod two { pub enum E { A, B, C }\nfn f(e: E) { match e { E::A => a(), E::B => b(), _ => c() } } }",
        "enum E { A, B }\nfn f(e: other::E) { match e { other::E::A => a(), other::E::B => b(), _ => c() } }",
        "enum E { A, B }\nmod inner { use other::E;\nfn f(e: E) { match e { E::A => a(), E::B => b(), _ => c() } } }",
        "enum Option { Some(u8), None, Maybe }\nfn f(e: Option) { match e { Option::Some(_) => a(), Option::None => b(), _ => c() } }",
    ];
    let unknown = [
        "mod one { pub enum E { A, B, C } }\nmod two { pub enum E { A, B }\nfn f(e: E) { match e { E::A => a(), E::B => b() } } }",
    ];
    all_run("a.rs", &proved);
    all_run("a.rs", &unknown);
    exhaustive("a.rs", &proved);
    exhaustive_but_unknown("a.rs", &unknown);
}

#[test]
fn an_imported_enum_is_not_its_namesake_in_the_project() {
    let report = Project::new(&[
        ("src/own.rs", "pub enum Level { Low, High }"),
        ("src/user.rs", "use other::Level;\nfn f(l: Level) { match l { Level::Low => a(), Level::High => b(), _ => c() } }"),
        ("own.py", "from enum import Enum\nclass Mode(Enum):\n    A = 1\n    B = 2\n    C = 3\n"),
        ("user.py", "from other import Mode\ndef f(m: Mode):\n    match m:\n        case Mode.A: a()\n        case Mode.B: b()\n"),
    ])
    .json(&["match"]);
    assert_eq!(list(&report["matches"]).len(), 2);
    for chain in list(&report["matches"]) {
        assert!(!has_unreachable_arm(chain) && chain["misses_case"] == false, "{chain}");
    }
}

#[test]
fn each_branch_of_a_use_has_its_own_source() {
    for import in ["use {crate::own::Other, other::Level};", "use other::Level::{self, Low};"] {
        let user = format!(
            "{import}\nfn f(l: Level) {{ match l {{ Level::Low => a(), Level::High => b(), _ => c() }} }}"
        );
        let report = Project::new(&[("src/own.rs", "pub enum Level { Low, High }"), ("src/user.rs", &user)])
            .json(&["match"]);
        assert!(!has_unreachable_arm(&list(&report["matches"])[0]), "{import}");
    }
}

#[test]
fn python_effects_between_tests() {
    all_run(
        "a.py",
        &[
            &python("s", "pass", &["s.ready", "s.advance()", "s.ready"]),
            &python("xs: list[int]", "pass", &["len(xs) == 1", "xs.pop()", "len(xs) == 1"]),
            &python("xs: list[int]", "pass", &["not xs", "drain(xs)", "not xs"]),
            &python("n: int", "pass", &["n == 1", "(n := read()) == 2", "n == 1"]),
            &python("", "global n", &["n == 1", "bump()", "n == 1"]),
            &python("xs: list[int]", "if xs: return\n    xs.append(1)", &["xs", "g()"]),
            &python("xs: list[int], ys", "if xs: return\n    ys += [1]", &["xs", "g()"]),
            &python("s, t", "if s.n == 1: return\n    t.n = 1", &["s.n == 1", "g()"]),
            &python("d", "if 'k' in d: return\n    d['k'] = 1", &["'k' in d", "g()"]),
            &python("s", "if s.n == 1: return\n    yield", &["s.n == 1", "g()"]),
            &python("n: int", "if n == 1: return\n    for n in g(): pass", &["n == 1", "g()"]),
            &python("n: int", "if n == 1: return\n    from m import n", &["n == 1", "g()"]),
            &python("n: int", "with suppress(Exception):\n        assert n != 1", &["n == 1", "g()"]),
            &python("n: int", "try: assert n != 1\n    except AssertionError: pass", &["n == 1", "g()"]),
            "def f(s):\n    match s.kind:\n        case 1 if s.advance(): a()\n        case 1 if s.kind == 2: b()\n",
        ],
    );
}

#[test]
fn rust_effects_between_tests() {
    all_run(
        "a.rs",
        &[
            &rust("mut n: u8", "", &["n == 1", "bump(&mut n)", "n == 1"]),
            &rust("n: &mut u8", "", &["*n == 1", "bump(n)", "*n == 1"]),
            &rust("n: &mut u8", "if *n == 1 { return; } *n = 1;", &["*n == 1", "g()"]),
            &rust("mut n: u8", "if n == 1 { return; } let r = &mut n; *r = 1;", &["n == 1", "g()"]),
            &rust("v: &mut Vec<u8>", "", &["v.is_empty()", "v.pop() == Some(1)", "v.is_empty()"]),
            &rust("o: &mut Option<u8>", "if o.is_none() { return; } o.take();", &["o.is_none()", "g()"]),
            &rust(
                "o: Option<&mut u8>",
                "let Some(n) = o else { return }; if *n == 1 { return; } *n = 1;",
                &["*n == 1", "g()"],
            ),
            &rust("c: &Cell<u8>", "", &["c.get() == 1", "bump(c)", "c.get() == 1"]),
            &rust("n: u8", "if n == 1 { return; } let n = g();", &["n == 1", "g()"]),
            &rust("mut n: u8", "if n == 1 { return; } set!(n);", &["n == 1", "g()"]),
            &rust("mut n: u8", "", &["n == 1", "{ n += 1; false }", "n == 1"]),
            &rust("n: u16", "", &["n == 1", "n as u8 == 1"]),
            &rust("n: u8", "'skip: { if n == 1 { break 'skip; } g(); }", &["n == 1", "g()"]),
            &rust("p: *const u8", "if unsafe { *p } == 1 { return; } g();", &["unsafe { *p } == 1", "g()"]),
            &rust("a: &u8, b: &u8", "", &["a as *const u8 == b as *const u8", "a == b"]),
        ],
    );
}

#[test]
fn loops_and_closures() {
    all_run(
        "a.py",
        &[
            "def f(n: int):\n    assert n == 0\n    while g():\n        if n == 0: n = 1\n        elif n == 1: b()\n",
            "def f(n: int):\n    while n == 0:\n        n = g()\n        if n == 0: a()\n        elif n == 1: b()\n",
            "def f(n: int):\n    def bump():\n        nonlocal n\n        n += 1\n    if n == 1: a()\n    elif bump(): b()\n    elif n == 1: c()\n",
            "def f(n: int):\n    assert n == 0\n    def later():\n        if n == 0: a()\n        elif n == 1: b()\n    n = 1\n    later()\n",
            "def f(n: int):\n    assert n == 0\n    try:\n        n = 1\n        g()\n        n = 0\n    finally:\n        if n == 0: a()\n        elif n == 1: b()\n",
        ],
    );
    all_run(
        "a.rs",
        &[
            "fn f(mut n: u8) { assert!(n == 0); loop { if n == 0 { n = 1 } else if n == 1 { break } } }",
            "fn f(mut n: u8) { assert!(n == 0); each(|| if n == 0 { n = 1 } else if n == 1 { b() }); }",
            &rust(
                "mut n: u8",
                "let mut bump = || n += 1; bump(); if n == 1 { return; } (|| n += 1)();",
                &["n == 1", "g()"],
            ),
        ],
    );
}

#[test]
fn a_property_may_answer_differently_each_time() {
    all_run(
        "a.py",
        &[
            "class C:\n    @property\n    def next(self): return self.items.pop()\n    def f(self):\n        if self.next == 1: a()\n        elif self.next == 1: b()\n",
        ],
    );
}

#[test]
fn subclasses_and_overrides() {
    overlapping(
        "a.py",
        &[
            &python("v", "pass", &["isinstance(v, int)", "isinstance(v, bool)"]),
            "def f():\n    try: g()\n    except KeyError: a()\n    except LookupError: b()\n",
        ],
    );
    overlapping_but_unknown("a.py", &[&python("v", "pass", &["isinstance(v, str)", "isinstance(v, Named)"])]);
    all_run(
        "a.py",
        &[
            "class A: ...\nclass B(A): ...\ndef f(v: A):\n    match v:\n        case B(): a()\n        case A(): b()\n",
            "class A:\n    def ok(self): return True\n    def f(self, n: int):\n        if self.ok(): a()\n        elif n == 1: b()\n        else: c()\nclass B(A):\n    def ok(self): return False\n",
            "def off(n): return n == 1\noff = wrap(off)\ndef f(n: int):\n    if off(n): a()\n    elif n == 1: b()\n",
            "@wrap\ndef off(n): return n == 1\ndef f(n: int):\n    if off(n): a()\n    elif n == 1: b()\n",
            &python("v: float", "pass", &["isinstance(v, float)", "isinstance(v, int)"]),
        ],
    );
}

#[test]
fn python_enums_that_equal_other_values() {
    let program = |base: &str, second: u8, cases: [&str; 2]| {
        let cases: String = cases.map(|case| format!("        case {case}: a()\n")).concat();
        format!(
            "import enum\nclass E(enum.{base}):\n    A = 1\n    B = {second}\ndef f(v: E):\n    match v:\n{cases}"
        )
    };
    overlapping_but_unknown(
        "a.py",
        &[&program("IntEnum", 2, ["E.A", "1"]), &program("Enum", 1, ["E.A", "E.B"])],
    );
    all_run("a.py", &[&program("IntEnum", 2, ["E.A", "2"])]);
    exhaustive_but_unknown(
        "a.py",
        &[&program("IntEnum", 2, ["E.A", "2"]), &program("Enum", 1, ["E.A", "E.A"])],
    );
    inexhaustive_but_unknown("a.py", &[&program("Flag", 2, ["E.A", "E.B"])]);
}

#[test]
fn members_of_mixed_enums_equal_their_values() {
    for (bases, [a, b], class) in [
        ("str, Enum", ["'a'", "'b'"], "str"),
        ("StrEnum", ["'a'", "'b'"], "str"),
        ("int, Enum", ["1", "2"], "int"),
        ("IntEnum", ["1", "2"], "int"),
    ] {
        let enums = format!(
            "from enum import Enum, IntEnum, StrEnum\nclass E({bases}):\n    A = {a}\n    B = {b}\nclass Twin({bases}):\n    A = {a}\n    B = {b}\nclass Aliased({bases}):\n    A = {a}\n    B = {a}\nclass Base({bases}): pass\nclass Heir(Base):\n    A = {a}\n    B = {b}\n"
        );
        let matching = |declared: &str, case: &str| {
            format!("{enums}def f(v: {declared}):\n    match v:\n        case {case}: a()\n")
        };
        let testing = |parameter: &str, tests: &[&str]| enums.clone() + &python(parameter, "pass", tests);
        exhaustive_but_unknown(
            "a.py",
            &[
                &matching("E", &format!("{a} | {b}")),
                &matching("E", &format!("E.A | {b}")),
                &matching("E", "Twin.A | Twin.B"),
                &matching("E", &format!("{class}()")),
                &matching("Aliased", a),
                &matching("Heir", &format!("{a} | {b}")),
                &matching(&format!("Literal[{a}, {b}]"), "E.A | E.B"),
            ],
        );
        exhaustive("a.py", &[&matching("E", "E.A | E.B"), &testing("v: E", &["v is E.A", "v is E.B"])]);
        all_run("a.py", &[&testing("v", &["v is E.A", "v == E.A"])]);
        assert!(has_unreachable_arm(&last_chain("a.py", &testing("v", &["v == E.A", "v is E.A"]))));
    }
}

#[test]
fn a_search_uses_up_an_iterator() {
    let has = "def has(it): return 1 in it\n".to_owned();
    all_run(
        "a.py",
        &[
            &python("it", "pass", &["1 not in it", "1 not in it"]),
            &python("s", "pass", &["1 not in s.it", "0 < 1 not in s.it"]),
            &python("it: Iterator[int]", "if 1 not in it: return", &["1 not in it", "g()"]),
            &(has.clone() + &python("it", "pass", &["not has(it)", "not has(it)"])),
            &(has + &python("it", "pass", &["has(it) is False", "has(it) is False"])),
        ],
    );
    inexhaustive_but_unknown("a.py", &[&python("it", "pass", &["1 not in it", "1 in it"])]);
    // A container stays as it is, and a search that fails leaves nothing to find.
    exhaustive(
        "a.py",
        &[
            &python("xs: set[int]", "pass", &["1 not in xs", "1 in xs"]),
            &python("it", "pass", &["1 in it", "1 not in it"]),
        ],
    );
    assert!(has_unreachable_arm(&last_chain("a.py", &python("it", "pass", &["1 in it", "1 in it"]))));
}

#[test]
fn true_equals_one_but_is_not_one() {
    overlapping(
        "a.py",
        &[
            "def f(v):\n    match v:\n        case True: a()\n        case 1: b()\n",
            &python("v", "pass", &["v == 'a'", "v == '\\x61'"]),
            &python("v", "pass", &["v == 16", "v == 0x10"]),
        ],
    );
    overlapping_but_unknown(
        "a.py",
        &[
            &python("v", "pass", &["v == 1", "v == 1.0"]),
            &python("v: int", "pass", &["v == 0", "v is False"]),
        ],
    );
    all_run(
        "a.py",
        &[
            "def f(v: int):\n    match v:\n        case True: a()\n        case 1: b()\n",
            &python("v", "pass", &["v is True", "v == True", "v"]),
            &python("v", "pass", &["v == 'a'", "v == b'a'"]),
            &python("v", "pass", &["v == 1", "v in 'abc'"]),
        ],
    );
}

#[test]
fn floats_and_unknown_values_are_not_totally_ordered() {
    let sources = [
        &*python("v: float", "pass", &["v < 0", "v >= 0"]),
        &python("v, w", "pass", &["v < w", "v == w", "v > w"]),
        &python("v: float", "pass", &["v == v", "v < 0"]),
        &python("v", "pass", &["v <= 0", "v >= 1"]),
    ];
    inexhaustive_but_unknown("a.py", &sources);
    all_run(
        "a.py",
        &[
            &python("v: float", "pass", &["v < 0", "v >= 0", "v != v"]),
            &python("v", "pass", &["v <= 0", "v >= 1", "v > 0"]),
            &python("v: int", "v = v / 2", &["v <= 0", "v >= 1", "v > 0"]),
        ],
    );
    inexhaustive_but_unknown(
        "a.rs",
        &[&rust("v: f64", "", &["v < 0.0", "v >= 0.0"]), &rust("v: T, w: T", "", &["v < w", "v >= w"])],
    );
    all_run("a.rs", &[&rust("v: f64", "", &["v == v", "g()"])]);
}

#[test]
fn shadowed_builtins() {
    all_run(
        "a.py",
        &[
            &python("v, isinstance", "pass", &["isinstance(v, int)", "isinstance(v, int)"]),
            &format!("def len(v): return v.pop()\n{}", python("v", "pass", &["len(v) == 1", "len(v) == 1"])),
            &format!("from other import len\n{}", python("v", "pass", &["len(v) == 1", "len(v) < 0"])),
            &format!(
                "from other import int\n{}",
                python("v", "pass", &["isinstance(v, int)", "isinstance(v, bool)"])
            ),
            &format!("class object: ...\n{}", python("v", "pass", &["isinstance(v, object)", "v == 1"])),
            "from other import OSError\ndef f():\n    try: g()\n    except OSError: a()\n    except FileNotFoundError: b()\n",
        ],
    );
}

#[test]
fn both_ends_of_a_short_sequence_are_one_element() {
    let program = |element: &str, one: &str, other: &str| {
        format!(
            "from enum import Enum\nclass E(Enum):\n    A = 1\n    B = 2\ndef f(v: list[{element}]):\n    match v:\n        case [] | [_, _, *_]: a()\n        case [{one}]: b()\n        case [*_, {other}]: c()\n"
        )
    };
    exhaustive_but_unknown("a.py", &[&program("bool", "True", "False"), &program("E", "E.A", "E.B")]);
    exhaustive_but_unknown(
        "a.rs",
        &[
            "fn f(v: &[Option<u8>]) { match v { [] | [_, _, ..] => a(), [None] => b(), [.., Some(_)] => c() } }",
        ],
    );
}

#[test]
fn a_tuple_has_the_length_of_its_type() {
    exhaustive(
        "a.py",
        &[
            "def f(v: tuple[bool, int]):\n    match v:\n        case (True, _): a()\n        case (False, _): b()\n",
        ],
    );
}

#[test]
fn a_rest_in_an_or_pattern_has_no_effect() {
    let source =
        "def f(v: list[int]):\n    match v:\n        case [1] | [_, *_]: a()\n        case [1, 2]: b()\n";
    assert_eq!(last_chain("a.py", source)["arms"][1]["reachable"], "refuted");
    exhaustive(
        "a.py",
        &["def f(v: list[int]):\n    match v:\n        case [1] | [_, *_]: a()\n        case []: b()\n"],
    );
}

#[test]
fn the_witness_for_no_sequence_is_no_tuple() {
    let chain =
        last_chain("a.py", "def f(v):\n    match v:\n        case [1, 2]: a()\n        case [*rest]: b()\n");
    assert_eq!(chain["exhaustive"], "refuted");
    assert!(!chain["exhaustive_witness"]["text"].as_str().unwrap().starts_with(['(', '[']), "{chain}");
}

#[test]
fn a_method_named_like_one_of_option_does_not_make_an_option() {
    let source = "use other::Mode;
fn f(s: &S, strict: bool) {
    let mode = s.mode();
    if mode.is_none() && strict { return; }
    match mode { Mode::None => a(), Mode::Plain => b(), Mode::Path(_) => c() }
}";
    all_run("a.rs", &[source, &source.replace("if mode", "if s.skips() || mode")]);
}
