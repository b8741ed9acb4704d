//! Valid code that the grammars lack is read, and has the graph of its plain form.

use crate::project::{Project, assert_none};

/// Each pair has a rare form and a plain one or, if there is none, another layout. Each is put in the `frame` at its `@@`. Both must give one function `f`, the same fingerprint and no warning.
#[track_caller]
fn assert_read_as(extension: &str, frame: &str, pairs: &[(&str, &str)]) {
    let project = Project::new(&[]);
    for (number, (rare, plain)) in pairs.iter().enumerate() {
        project.write(&format!("rare{number}.{extension}"), frame.replace("@@", rare));
        project.write(&format!("plain{number}.{extension}"), frame.replace("@@", plain));
    }
    assert_eq!(project.succeeds(&["fingerprints"]).stderr, "");
    let rows = project.fingerprints(&[]);
    let fingerprint = |path: String| {
        let is_f = |name: &str| name.rsplit(['.', ':']).next() == Some("f");
        let row = rows.iter().find(|row| row["path"] == path && is_f(row["name"].as_str().unwrap()));
        row.map(|row| &row["fingerprint"])
    };
    assert_none(pairs.iter().enumerate().filter_map(|(number, (rare, _))| {
        let prints = ["rare", "plain"].map(|form| fingerprint(format!("{form}{number}.{extension}")));
        (prints[0].is_none() || prints[0] != prints[1]).then(|| format!("{rare}: {prints:?}"))
    }));
}

const C: &str = "int f(int n) {\n@@\nreturn done(n);\n}\n";

#[test]
fn c_declarations() {
    assert_read_as(
        "c",
        C,
        &[
            ("_Atomic(long) hits = n; use(hits);", "long hits = n; use(hits);"),
            ("static _Thread_local int depth = 1; use(depth++);", "static int depth = 1; use(depth++);"),
            ("long double _Complex z = n, *p = &z; use(p);", "long z = n, *p = &z; use(p);"),
            ("float complex z = n; use(z);", "float z = n; use(z);"),
            ("for (auto i = 0; i < n; i++) use(i);", "for (int i = 0; i < n; i++) use(i);"),
            ("struct { int : 4; int on : 1; } flags = {n}; use(flags);", "struct s flags = {n}; use(flags);"),
            ("enum side : signed char { LEFT } way = LEFT; use(way);", "int way = LEFT; use(way);"),
            ("typedef _Complex float pair; _Complex int rotate(pair), k = n; use(k);", "int k = n; use(k);"),
            ("register long r asm(\"rdi\") = n; auto s = r; use(s);", "long r = n; long s = r; use(s);"),
            ("vector unsigned int lanes = load(n); use(lanes);", "int lanes = load(n); use(lanes);"),
            ("auto \\U000003b4x = n; use(\\U000003b4x);", "int dx = n; use(dx);"),
            ("union {\n#if WIDE\nlong id;\n#else\nint id;\n#endif\n} u; use(u.id);", "union u u; use(u.id);"),
        ],
    );
}

#[test]
fn c_statements() {
    assert_read_as(
        "c",
        C,
        &[
            (
                "switch (n) { case 1: __attribute__((fallthrough)); case 2: b(); }",
                "switch (n) { case 1: case 2: b(); }",
            ),
            (
                "switch (n) case 1: case 2: if (a()) b(); else c();",
                "switch (n) { case 1: case 2: if (a()) b(); else c(); }",
            ),
            (
                "Py_BEGIN_ALLOW_THREADS\nn += wait();\nQUIET_ON\nT *p = a(n);\nuse(p);",
                "Py_BEGIN_ALLOW_THREADS; n += wait(); QUIET_ON; T *p = a(n); use(p);",
            ),
            ("list_for_each(item, all)\n++n;", "list_for_each(item, all) { ++n; }"),
            ("if (n) {\nwait();\nPy_END_ALLOW_THREADS\n}", "if (n) { wait(); Py_END_ALLOW_THREADS; }"),
            (
                "struct row r = { NAME(1) \" first\", n }; use(r);",
                "struct row s = {NAME(1)\n\" first\", n}; use(s);",
            ),
            (
                "int (^twice)(int) = ^(int a) { return 2 * a; }; use(twice);",
                "auto two = ^(int a){return 2*a;}; use(two);",
            ),
        ],
    );
}

#[test]
fn a_cast_in_c_keeps_its_type() {
    let source = |cast: &str| C.replace("@@", &format!("n = ({cast}) n;"));
    let project = Project::new(&[("a.c", &source("_Complex float")), ("b.c", &source("_Complex double"))]);
    let rows = project.fingerprints(&["--strictness", "strict"]);
    assert_ne!(rows[0]["fingerprint"], rows[1]["fingerprint"]);
}

#[test]
fn c_headers() {
    let plain = "int f(int n)";
    assert_read_as(
        "h",
        "@@ { return done(n); }\n",
        &[
            ("int f(int n) [[reproducible]]", plain),
            ("int f [[gnu::cold]] (int n)", plain),
            ("int (*f(int n))[4]", plain),
            ("enum size : typeof(1) { SMALL, LARGE };\nint f(int n)", plain),
            ("typedef NS_ENUM(int, Size) { Small = 1, Large = 2 };\nint f(int n)", plain),
        ],
    );
}

#[test]
fn go() {
    assert_read_as(
        "go",
        "package p\n\nfunc @@ { return done(n) }\n",
        &[("(s *Set[K]) f[V any, W ~[]V](n V) W", "(s *Set[K]) f(n V) W")],
    );
    assert_read_as(
        "go",
        "package p\n\nfunc f(n int) {\n@@\n}\n",
        &[
            ("if ; n > 0 { a() }", "if n > 0 { a() }"),
            ("switch ; n { case 1: a() }", "switch n { case 1: a() }"),
            ("a();; b()", "a(); b()"),
            ("var (x = n; y = x); a(y)", "var x = n; var y = x; a(y)"),
            ("a(rows[n,])", "a(rows[n])"),
            ("goto end\nother: end:", "goto end\nother:\nend: {}"),
            ("a(interface{ Close() }.Close)", "a(interface {\nClose()\n}.Close)"),
        ],
    );
}

#[test]
fn java() {
    assert_read_as(
        "java",
        "class A {\nvoid f(int n) {\n@@\n}\n}\n",
        &[
            ("try (this) { a(n); }", "try (lock) { a(n); }"),
            ("try (A.this; pool) { a(n); }", "try (A . this; pool;) { a(n); }"),
            ("int l\\u00E4nge = n; a(l\\u00E4nge);", "int length = n; a(length);"),
            (
                "int \\ud801\\udc00 = n, \u{20ac} = 2; a(\\ud801\\udc00, \u{20ac});",
                "int x = n, y = 2; a(x, y);",
            ),
            ("\\u0069f (n > 0) a(n) \\u003b", "if (n > 0) a(n);"),
        ],
    );
}

#[test]
fn rust() {
    assert_read_as(
        "rs",
        "fn f(n: u8) {\n@@\n}\n",
        &[
            ("a::<>(n);", "a(n);"),
            ("let p = loop { break [n, 2] }; a(p);", "let p = loop { break ([n, 2]) }; a(p);"),
            ("match n { &&A::B => {} &&A::C => {} }", "match n { &&A::B => {}, &&A::C => {} }"),
            ("a(1._half());", "a((1)._half());"),
            ("'outer: while break 'outer {}", "'outer: while (break 'outer) {}"),
            ("let bool = a(n); match bool { _ => b() }", "let flag = a(n); match flag { _ => b() }"),
            ("let p: &pin mut T = a(n); b(p);", "let p = a(n); b(p);"),
        ],
    );
    let plain = "impl T { fn f<A>(n: A)";
    assert_read_as(
        "rs",
        "@@ { done(n) } }\n",
        &[
            ("impl<B: [const] Add> const Neg for T { fn f<A: ~const Neg>(n: A)", plain),
            ("#[extension]\npub(crate) impl Ext for T { fn f<A: async Fn()>(n: A)", plain),
            ("impl T { fn f<A>(n: A) where A::next(..): Send", plain),
            ("const trait Old { fn resize(&self, usize); fn f<A>(n: A)", plain),
        ],
    );
}

/// Each has a character whose second byte is that of `\`, and the first a name with that of `[`.
#[test]
fn double_byte_encodings() {
    let source = |name: &[u8], text: &[u8]| {
        let parts: [&[u8]; 7] =
            [b"class A {\nvoid f(int ", name, b") {\nshow(\"", text, b"\", ", name, b");\n}\n}\n"];
        parts.concat()
    };
    let project = Project::new(&[]);
    project.write("Japanese.java", source(b"\x83f\x81[\x83^", b"\x95\\"));
    project.write("Simplified.java", source(b"n", b"\xd6\xd0\xd5\\"));
    project.write("Traditional.java", source(b"n", b"\xa6\xa8\xa5\\"));
    project.write("Western.java", source(b"n", b"caf\xe9\\n"));
    project.write("Plain.java", source(b"n", b"text"));
    assert_eq!(project.succeeds(&["fingerprints"]).stderr, "");
    let rows = project.fingerprints(&[]);
    assert_eq!(rows.len(), 5);
    assert!(rows.iter().all(|row| row["fingerprint"] == rows[0]["fingerprint"]), "{rows:?}");
}

#[test]
fn a_double_byte_character_changes_no_other_line() {
    let shared: &[u8] = b"void f() {\nshow(\"\x95\\\x8e\xa6\");\n}\n";
    let project = Project::new(&[]);
    project.write("a.c", shared);
    project.write("b.c", [shared, b"void g() {\nshow(\"\x95\\\");\n}\n"].concat());
    let rows = project.fingerprints(&["--strictness", "strict"]);
    assert_eq!((rows.len(), &rows[0]["fingerprint"]), (3, &rows[1]["fingerprint"]));
}
