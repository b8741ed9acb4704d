//! An accepted block is told from code beside it that has the same statements and is no copy.

use crate::project::Project;

const RUN: &str = "
        total = merge(left, right[key]) - 2
        left.store('key', total.size(), right)
        for item in items(left, total):
            right.push(item, key)
        key = -ratio(total) / (left + right)
        notify(wrap(left, True), key < total)
        right.close(left ^ total, digest(key))
";

#[test]
fn an_unchanged_block_has_not_drifted_because_a_lookalike_stands_above_it() {
    // The same statements, with one of them taken into the loop.
    let lookalike = RUN.replace("        key = -", "            key = -");
    let source = format!(
        "def job(left, right, key):\n    if first(key):{lookalike}    elif left.second:{RUN}    \
         while third(left, right):{RUN}"
    );
    let project = Project::new(&[("job.py", &source)]);
    project.succeeds(&["baseline", "update", "--min-size", "40"]);
    assert_eq!(project.verdict(&["--fail-on", "drifted"]), "0: known");
}
