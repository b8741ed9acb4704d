//! The command: finding a group by its id, and what is printed.

use crate::project::{Project, column, list};
use crate::twins::both;

const TOTALS: &str = "def «one¦two»(«rows¦items», rate):
    total = 0
    count = 0
    for row in «rows¦items»:
        if row.«price¦cost» > «10¦20»:
            total += row.amount * rate
            count += 1
        else:
            total -= min(row.amount, 3)
    mean = total / max(count, 1)
    return mean, count
";

fn project(template: &str) -> (Project, String) {
    let project = Project::new(&[("a.py", &both(template))]);
    let id = project.json(&["scan"])["groups"][0]["id"].as_str().unwrap().to_owned();
    (project, id)
}

#[test]
fn the_scan_names_a_command_that_shows_copies_variations_and_signature() {
    let (project, id) = project(TOTALS);
    assert!(project.run(&["scan"]).stdout.contains(&format!("clonecfg explain {id}")));
    let run = project.run(&["explain", &id]);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    let has_line =
        |parts: &[&str]| run.stdout.lines().any(|line| parts.iter().all(|part| line.contains(part)));
    assert!(has_line(&["row.price > 10", "≠", "row.cost > 20"]), "{}", run.stdout);
    assert!(has_line(&["count = 0", "│"]) && !has_line(&["count = 0", "≠"]), "{}", run.stdout);
    assert!(has_line(&["literal", "10", "20"]) && has_line(&["field", "price", "cost"]), "{}", run.stdout);
    let explanation = project.json(&["explain", &id]);
    assert!(has_line(&[explanation["extraction"]["signature"].as_str().unwrap()]), "{}", run.stdout);
    assert!(!run.stdout.contains('\x1b'));
}

#[test]
fn variations_list_only_what_differs() {
    let (project, id) = project(TOTALS);
    let explanation = project.json(&["explain", &id]);
    let mut rows: Vec<String> = list(&explanation["variations"])
        .iter()
        .map(|row| format!("{} {}", row["kind"], row["values"]))
        .collect();
    rows.sort();
    assert_eq!(
        rows,
        [r#""field" ["price","cost"]"#, r#""literal" ["10","20"]"#, r#""variable" ["rows","items"]"#]
    );
}

#[test]
fn a_statement_in_one_copy_is_a_variation_and_a_blocker() {
    let (project, id) = project(&TOTALS.replace("    mean =", "«¦    audit(count)\n»    mean ="));
    let explanation = project.json(&["explain", &id]);
    assert!(column(&explanation["variations"], "kind").contains(&"statement"), "{explanation}");
    assert_eq!(column(&explanation["extraction"]["blockers"], "kind"), ["difference"]);
}

#[test]
fn a_unique_prefix_will_do_and_an_unknown_one_is_an_error() {
    let (project, id) = project(TOTALS);
    assert_eq!(project.json(&["explain", &id[..2]]), project.json(&["explain", &id]));
    for unknown in ["zz", "é", &format!("{id}0")] {
        let run = project.run(&["explain", unknown]);
        assert_eq!((run.code, run.stdout.as_str()), (2, ""));
        assert!(run.stderr.contains(unknown) && run.stderr.contains("clonecfg scan"), "{run:?}");
    }
}

#[test]
fn an_ambiguous_prefix_lists_its_groups() {
    let project = Project::new(&[]);
    // Of seventeen ids, two start with the same digit.
    for index in 0..17 {
        let calls = format!("def «one¦two»(a, b):\n    return p{index}(q{index}(a) + b, r{index}(b) * a)\n");
        project.write(&format!("m{index}.py"), both(&calls));
    }
    let flags = ["--min-size", "5", "--similarity", "1"];
    let report = project.json(&[&["scan"], &flags[..]].concat());
    let mut ids = column(&report["groups"], "id");
    ids.sort();
    let pair = ids.windows(2).find(|pair| pair[0][..1] == pair[1][..1]).unwrap();
    let run = project.run(&[&["explain", &pair[0][..1]], &flags[..]].concat());
    assert_eq!((run.code, run.stdout.as_str()), (2, ""));
    assert!(pair.iter().all(|id| run.stderr.contains(id)), "{run:?}");
}
