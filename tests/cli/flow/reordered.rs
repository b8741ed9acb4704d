//! Swapped statements make a `reordered` group only if the swap cannot matter.

use super::{assert_none, column};
use crate::project::Project;
use crate::twins::both;

const PYTHON: &str = "def «one¦two»(rows, a, b, box, other):
    SWAP
    for row in rows:
        if row.price > x:
            record(row.price * y, a)
        else:
            discard(row, min(b, 3))
    return summary(rows, x - y), box
";

const RUST: &str = "fn «one¦two»(rows: &[Row], mut a: i64, b: i64, cell: &mut Cell) -> i64 {
    SWAP
    for row in rows {
        if row.price > x {
            record(row.price * y, a);
        } else {
            discard(row, b.min(3));
        }
    }
    summary(rows, x - y, cell)
}
";

/// Each case is the statements that come first, and two that the second copy swaps.
fn check(path: &str, host: &str, is_reordered: bool, cases: &[[&str; 3]]) {
    assert_none(cases.iter().filter_map(|[setup, first, second]| {
        let swap = format!("{setup}\n    «{first}¦{second}»\n    «{second}¦{first}»");
        let report = Project::new(&[(path, &both(&host.replace("SWAP", &swap)))]).json(&["scan"]);
        let kinds = column(&report["groups"], "kind");
        (kinds.contains(&"reordered") != is_reordered)
            .then(|| format!("{kinds:?} for `{first}` and `{second}`"))
    }));
}

#[test]
fn independent_python_statements_may_swap() {
    check(
        "a.py",
        PYTHON,
        true,
        &[["", "x = 0", "y = []"], ["", "x = a", "y = load(b)"], ["", "x = (a, b)", "y = None"]],
    );
}

#[test]
fn independent_rust_statements_may_swap() {
    check(
        "a.rs",
        RUST,
        true,
        &[["", "let x = a + 1;", "let y = b * b;"], ["", "let x = 0;", "let y = load(b);"]],
    );
}

#[test]
fn dependent_python_statements_keep_their_order() {
    check(
        "a.py",
        PYTHON,
        false,
        &[
            ["x = 0", "x = a + 1", "y = x * b"],
            ["y = 0", "x = a", "x = [b]"],
            ["", "x = load(a)", "y = fetch(b, 1)"],
            ["y = 0", "x = box.size", "box.grow(a)"],
            ["y = 0", "x = box.size", "other.size = a"],
            ["y = 0", "x = rows[0]", "del rows[0]"],
            ["y = 0", "x = LIMIT", "configure(a)"],
            ["x = y = 0", "yield a", "box.size = b"],
            ["x = y = 0", "assert a", "box.size = b"],
            ["x = y = 0", "if a: return b", "box.size = b"],
            ["y = 0; peek = lambda: x", "x = a", "peek()"],
            ["y = 0; alias = rows", "x = [*alias]", "rows += [a]"],
        ],
    );
}

#[test]
fn dependent_rust_statements_keep_their_order() {
    check(
        "a.rs",
        RUST,
        false,
        &[
            ["let x = 0;", "let x = a + 1;", "let y = x * b;"],
            ["let y = 0;", "let x = a;", "a += b;"],
            ["", "let x = load(a);", "let y = fetch(b, 1);"],
            ["let y = 0;", "let x = cell.size;", "cell.grow(a);"],
            ["let y = 0;", "let x = a;", "bump(&mut a);"],
            ["let (x, y) = (0, 0);", "rows.first()?;", "cell.size = b;"],
            ["let (x, y) = (0, 0);", "println!(\"{a}\");", "a = b;"],
        ],
    );
}
