//! `clonecfg: partition` comments.

use crate::project::Project;

fn python(low: &str, high: &str) -> Project {
    let source = format!(
        "# clonecfg: partition is_low, is_high
def is_low(n: int): return {low}
def is_high(n: int): return {high}
def f(n: int):
    match n:
        case k if is_low(k): a()
        case k if is_high(k): b()
"
    );
    Project::new(&[("a.py", &source)])
}

#[test]
fn a_proved_partition_is_used_and_not_mentioned() {
    let project = python("n < 5", "n >= 5");
    let report = project.json(&["match"]);
    assert_eq!(report["partitions"][0]["status"], "proved");
    assert_eq!([&report["matches"][0]["exhaustive"], &report["matches"][0]["disjoint"]], ["proved"; 2]);
    assert!(!project.run(&["match"]).stdout.contains("partition"));
}

#[test]
fn a_refuted_partition_is_shown_with_its_witness_and_not_used() {
    for (low, high, property, fault) in [
        ("n < 5", "n > 5", "exhaustive", "none holds"),
        ("n <= 5", "n >= 5", "disjoint", "more than one holds"),
    ] {
        let project = python(low, high);
        let (report, text) = (project.json(&["match"]), project.run(&["match"]).stdout);
        assert_eq!(report["partitions"][0]["status"], "refuted");
        assert_eq!(report["matches"][0][property], "refuted");
        assert!(text.contains(&format!("{fault} for `5`")), "{text}");
    }
}

#[test]
fn an_assumed_partition_is_used_and_said_to_be_assumed() {
    let project = python("look(n)", "peek(n)");
    let report = project.json(&["match"]);
    assert_eq!(report["partitions"][0]["status"], "assumed");
    assert_eq!([&report["matches"][0]["exhaustive"], &report["matches"][0]["disjoint"]], ["proved"; 2]);
    assert!(project.run(&["match"]).stdout.contains("assumed a.py:1"));
}

#[test]
fn rust_methods_are_checked_against_the_variants() {
    for (variants, status) in [("Leaf, Branch(u8)", "proved"), ("Leaf, Branch(u8), Stump", "refuted")] {
        let source = format!(
            "enum Tree {{ {variants} }}
// clonecfg: partition is_leaf, is_branch
impl Tree {{
    fn is_leaf(&self) -> bool {{ matches!(self, Tree::Leaf) }}
    fn is_branch(&self) -> bool {{ matches!(self, Self::Branch(_)) }}
}}
fn f(tree: &Tree) {{ if tree.is_leaf() {{ a() }} else if tree.is_branch() {{ b() }} }}"
        );
        let report = Project::new(&[("a.rs", &source)]).json(&["match"]);
        assert_eq!(
            [&report["partitions"][0]["status"], &report["matches"][0]["exhaustive"]],
            [status; 2],
            "{report}"
        );
    }
}

#[test]
fn a_partition_says_nothing_of_two_values_or_of_a_changed_one() {
    for second in ["is_high(other)", "grow(node) or is_high(node)"] {
        let source = format!(
            "from m import is_low, is_high\n# clonecfg: partition is_low, is_high\ndef f(node, other):\n    if is_low(node): a()\n    elif {second}: b()\n"
        );
        assert_ne!(super::last_chain("a.py", &source)["exhaustive"], "proved", "{second}");
    }
}
