//! A baseline knows nothing of the copies in the functions that its release could not read.

use super::upgrade::{BASELINE, format_2};
use crate::project::Project;

/// Large enough for any release to fail a copy of it, in each language with braces.
const BODY: &str = "
    for_each_crate(hold, limit);
    if (weight(hold) > limit && !sealed(hold)) { note(label(hold), limit * 2 + weight(hold)); }
    if (fragile(hold)) { pad(hold, limit - weight(hold), straw(limit)); }
    if (late(hold) || limit < 0) { refuse(hold, reason(limit, hold)); }
    announce(sorted(hold), count(hold) / larger(limit, 1));
";

/// The format 2 project, with a baseline that gates every language.
fn gating_all() -> Project {
    let project = format_2();
    let tags = r#""c":"c-ts0.24-cfg1.0","go":"go-ts0.25-cfg1.0","java":"java-ts0.5-cfg1.0","#;
    let baseline = project.read(BASELINE);
    project.write(BASELINE, baseline.replacen(r#""languages": {"#, &format!(r#""languages": {{{tags}"#), 1));
    project
}

/// `frame` is a file with `@@` in it, and `$$` for the body. Two copies pass with `rare` there, and fail with `plain`.
#[track_caller]
fn assert_excused(extension: &str, frame: &str, rare: &[u8], plain: &str) {
    let frame = frame.replace("$$", BODY);
    let (before, after) = frame.split_once("@@").unwrap();
    for has_history in [false, true] {
        let project = gating_all();
        let write = |name: &str, middle: &[u8]| {
            project.write(
                &format!("{name}.{extension}"),
                [before.as_bytes(), middle, after.as_bytes()].concat(),
            );
        };
        write("a", rare);
        write("b", rare);
        if has_history {
            project.commit();
        }
        project.succeeds(&["diff", "--fail-on", "new,grown,drifted,resolved"]);
        assert_eq!(project.reasons(&format!("b.{extension}")), ["earlier_release"]);
        write("c", plain.as_bytes());
        write("d", plain.as_bytes());
        assert_eq!(project.run(&["diff"]).code, 1);
    }
}

#[test]
fn c() {
    let frame = "void load(int hold, int limit) {\n@@$$}\n";
    assert_excused("c", frame, b"double _Complex z;", "double z;");
    let frame = "@@ {$$}\n";
    assert_excused("c", frame, b"int (*load(int hold, int limit))[2]", "int load(int hold, int limit)");
    assert_excused(
        "h",
        frame,
        b"[[gnu::cold]] int load(int hold, int limit)",
        "int load(int hold, int limit)",
    );
}

#[test]
fn go() {
    assert_excused("go", "package p\nfunc (s *Ship) load@@(hold, limit int) {$$}\n", b"[T any]", "");
    assert_excused(
        "go",
        "package p\nfunc load(hold, limit int) {\n@@$$}\n",
        b"if ; hold > 0 {}",
        "if hold > 0 {}",
    );
}

#[test]
fn java() {
    let frame = "class Ship {\nvoid load(int hold, int limit) {\n@@$$}\n}\n";
    assert_excused("java", frame, b"try (this) {}", "try (crane) {}");
    assert_excused("java", frame, br"int H\u00F6he;", "int height;");
}

#[test]
fn rust() {
    let frame = "fn load@@(hold: u8, limit: u8) {$$}\n";
    assert_excused("rs", frame, b"<T: ~const Add>", "<T: Add>");
    assert_excused("rs", "fn load(hold: u8, limit: u8) {\n@@$$}\n", b"hire::<>();", "hire();");
}

#[test]
fn shift_jis() {
    let frame = "class Ship {\nvoid load(int hold, int limit) {\nshow(\"@@\");$$}\n}\n";
    assert_excused("java", frame, b"\x95\\", "table");
}

#[test]
fn notebooks() {
    let function = "def load(hold, limit):\\n    @@".to_owned()
        + &BODY
            .replace('\n', "\\n")
            .replace(") { ", "): ")
            .replace("; }", "")
            .replace("&& !", "and not ")
            .replace("||", "or");
    let frame = format!(r#"{{"cells": [{{"cell_type": "code", "source": "{function}"}}]}}"#);
    assert_excused("ipynb", &frame, b"hold[0] = !ls", "hold = !ls");
    let frame = format!(r#"{{@@"cell_type": "code", "source": "{}"}}]}}"#, function.replace("@@", "pass"));
    let kernel =
        |name: &str| format!(r#""metadata": {{"language_info": {{"name": "{name}"}}}}, "cells": [{{"#);
    assert_excused("ipynb", &frame, kernel("pyspark").as_bytes(), &kernel("python"));
}
