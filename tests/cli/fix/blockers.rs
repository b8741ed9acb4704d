//! What stands in the way of an extraction, and how Rust's inputs are passed.

use serde_json::Value;

use super::{SMALL, group};
use crate::project::{Project, column};
use crate::twins::{both, fenced};

fn extraction(path: &str, template: &str) -> Value {
    let project = Project::new(&[(path, &both(&fenced(path, template)))]);
    project.json(&[&["explain", &group(&project, "block").unwrap()], &SMALL[..]].concat())["extraction"]
        .take()
}

/// A block in a loop, with `statement` on line 7.
fn python(statement: &str) -> Value {
    let template = format!(
        "def «one¦two»(self, xs, n):
    global level
    for x in xs:
        --
        step = x * n + len(xs)
        if step > n - x:
            {statement}
        note(step, x + n)
        --
    return «n¦[n, found]», found
"
    );
    extraction("a.py", &template)
}

/// A block in a loop, with `statement` on line 7.
fn rust(statement: &str) -> Value {
    let template = format!(
        "fn «one¦two»(xs: &[i64], n: i64) -> Option<i64> {{
    'rows: for x in xs {{
        let name: String = label(x);
        --
        let step = x * n + size(xs);
        if step > n - x {{
            {statement}
        }}
        note(step, x + n);
        --
        «note(name)¦keep(&name, 1)»;
    }}
    None
}}
"
    );
    extraction("a.rs", &template)
}

#[test]
fn a_way_out_that_no_call_can_repeat_is_a_blocker_on_its_line() {
    for (extraction, kind) in [
        (python("if x: break\n            continue"), "break"),
        (rust("if *x > 1 { continue 'rows; } break;"), "continue"),
    ] {
        assert_eq!(column(&extraction["blockers"], "kind"), [kind], "{extraction}");
        assert_eq!(extraction["blockers"][0]["line"], 7, "{extraction}");
    }
}

#[test]
fn one_kind_of_jump_is_no_blocker() {
    for extraction in [
        python("return step"),
        python("break"),
        python("yield from xs"),
        rust("return Some(7);"),
        rust("loop { continue 'rows; }"),
        rust("xs.first()?;"),
        python("while more(): break"),
        python("raise ValueError(step)"),
        python("note(lambda: (yield))"),
        rust("loop { break; }"),
        rust("'inner: { break 'inner; }"),
        rust("apply(|| { return check(step)?; });"),
    ] {
        assert!(column(&extraction["blockers"], "kind").is_empty(), "{extraction}");
    }
}

#[test]
fn variables_and_context_can_block() {
    for (extraction, kind) in [
        (python("found = step"), "variable"),
        (python("level = step"), "variable"),
        (python("super().add(step)"), "context"),
        (python("note(locals())"), "context"),
        (rust("drop(name); return None;"), "partial_move"),
    ] {
        assert_eq!(column(&extraction["blockers"], "kind"), [kind], "{extraction}");
    }
}

#[test]
fn a_difference_that_is_no_value_blocks() {
    for extraction in
        [python("self.«width¦height» += step"), rust("match step { «1¦2» => note(x), _ => {} }")]
    {
        assert_eq!(column(&extraction["blockers"], "kind"), ["difference"], "{extraction}");
    }
}

#[test]
fn rust_inputs_go_by_value_or_by_reference_as_they_are_used() {
    let extraction = extraction(
        "a.rs",
        "fn «one¦two»(read: String, mut changed: Vec<usize>, eaten: String, n: usize, idle: u8) -> usize {
    --
    let size: usize = read.len() + n * 2;
    changed.push(size - n);
    let kept: usize = consume(eaten, size + 1);
    --
    finish(read, changed, kept, idle)
}
",
    );
    let inputs = &extraction["inputs"];
    let mut passes = Vec::from_iter(column(inputs, "name").into_iter().zip(column(inputs, "pass")));
    passes.sort();
    assert_eq!(passes, [("changed", "&mut"), ("eaten", "value"), ("n", "value"), ("read", "&")]);
    assert_eq!(column(&extraction["outputs"], "name"), ["kept"]);
}
