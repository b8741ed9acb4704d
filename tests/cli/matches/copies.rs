//! What `scan` says of the arms of copies.

use serde_json::Value;

use crate::project::{Project, list};

/// Each has a shape of its own, so that another order of them is another fingerprint.
const BODIES: [&str; 3] = [
    "out.push(scale(n, 2) + offset(n))",
    "log(out.len(), n - 1, [n, n])",
    "out.extend(expand(n).first().rest())",
];

/// A function whose arms, from line 4, are the tests with these positions, each with its own body.
fn function(extension: &str, tests: [&str; 3], order: [usize; 3]) -> String {
    if extension == "py" {
        let arms = order.map(|arm| format!("        case k if {}: {}\n", tests[arm], BODIES[arm])).concat();
        format!(
            "def f(n: int, out):\n    begin(out, n)\n    match n:\n{arms}        case _: skip(n)\n    return finish(out, n)\n"
        )
    } else {
        let arms = order.map(|arm| format!("        k if {} => {},\n", tests[arm], BODIES[arm])).concat();
        format!(
            "fn f(n: i64, out: &mut Out) -> u8 {{\n    begin(out, n);\n    match n {{\n{arms}        _ => skip(n),\n    }}\n    finish(out, n)\n}}\n"
        )
    }
}

/// For each language, the report on one file for each order.
fn scans(tests: [&str; 3], orders: &[[usize; 3]]) -> [Value; 2] {
    ["py", "rs"].map(|extension| {
        let project = Project::new(&[]);
        for (&order, name) in orders.iter().zip('a'..) {
            project.write(&format!("{name}.{extension}"), function(extension, tests, order));
        }
        project.json(&["scan"])
    })
}

fn texts<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    list(items).iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn disjoint_arms_in_another_order_are_a_reordered_group() {
    for report in scans(["k < 0", "k == 5", "k > 10"], &[[0, 1, 2], [2, 0, 1]]) {
        assert_eq!(texts(&report["groups"], "kind"), ["reordered"], "{report}");
        assert!(list(&report["findings"]).is_empty(), "{report}");
    }
}

#[test]
fn overlapping_arms_in_another_order_are_a_finding_with_a_value() {
    for report in scans(["k <= 7", "k >= 7", "k == 99"], &[[2, 0, 1], [2, 1, 0]]) {
        assert!(!texts(&report["groups"], "kind").contains(&"reordered"), "{report}");
        assert_eq!(texts(&report["findings"], "rule"), ["arm-order"], "{report}");
        assert!(texts(&report["findings"], "message")[0].ends_with("`7`"), "{report}");
    }
}

#[test]
fn arms_with_effects_in_their_tests_keep_their_order() {
    for report in scans(["poll(out) == k", "k == 5", "k > 10"], &[[0, 1, 2], [2, 1, 0]]) {
        assert!(!texts(&report["groups"], "kind").contains(&"reordered"), "{report}");
        assert!(list(&report["findings"]).is_empty(), "{report}");
    }
}

#[test]
fn an_unreachable_arm_is_a_finding_only_in_a_group() {
    let tests = ["k > 0", "k == -5", "k > 10"];
    for report in scans(tests, &[[0, 1, 2]; 2]) {
        assert_eq!(texts(&report["findings"], "rule"), ["unreachable-arm"; 2], "{report}");
        assert!(list(&report["findings"]).iter().all(|finding| finding["line"] == 6), "{report}");
    }
    for report in scans(tests, &[[0, 1, 2]]) {
        assert!(list(&report["findings"]).is_empty(), "{report}");
    }
}
