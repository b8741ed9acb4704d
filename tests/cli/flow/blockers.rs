//! What stands in the way of an extraction, and how Rust's inputs are passed.

use serde_json::Value;

use super::column;
use super::twins::{both, explained, fenced};

fn extraction(path: &str, template: &str) -> Value {
    explained(path, &both(&fenced(path, template)), "block").unwrap()["extraction"].take()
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
    }}
    None
}}
"
    );
    extraction("a.rs", &template)
}

#[test]
fn each_way_out_of_a_block_is_a_blocker_on_its_line() {
    for (extraction, kind) in [
        (python("return step"), "return"),
        (python("break"), "break"),
        (python("continue"), "continue"),
        (python("yield step"), "yield"),
        (python("yield from xs"), "yield"),
        (rust("return Some(step);"), "return"),
        (rust("break;"), "break"),
        (rust("continue;"), "continue"),
        (rust("loop { continue 'rows; }"), "continue"),
        (rust("check(step)?;"), "propagate"),
    ] {
        assert_eq!(column(&extraction["blockers"], "kind"), [kind], "{extraction}");
        assert_eq!(extraction["blockers"][0]["line"], 7, "{extraction}");
    }
}

#[test]
fn a_jump_that_stays_inside_is_no_blocker() {
    for extraction in [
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
        (python("«one¦two»(self, xs[1:], step)"), "context"),
        (rust("drop(name);"), "partial_move"),
    ] {
        assert_eq!(column(&extraction["blockers"], "kind"), [kind], "{extraction}");
    }
}

#[test]
fn a_difference_that_is_no_value_blocks() {
    for extraction in [
        python("self.«width¦height» += step"),
        python("note(f'«left¦right» {step}')"),
        rust("match step { «1¦2» => note(x), _ => {} }"),
    ] {
        assert_eq!(column(&extraction["blockers"], "kind"), ["difference"], "{extraction}");
    }
}

#[test]
fn rust_inputs_go_by_value_or_by_reference_as_they_are_used() {
    let extraction = extraction(
        "a.rs",
        "fn «one¦two»(read: String, mut changed: Vec<usize>, eaten: String, n: usize, idle: u8) -> usize {
    --
    let size = read.len() + n * 2;
    changed.push(size - n);
    let kept = consume(eaten, size + 1);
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
