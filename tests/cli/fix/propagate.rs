//! An edit to one copy, carried to its twin.

use crate::project::{Project, list};
use crate::twins::copy;

const PYTHON: &str = "def «invoice¦quote»_total(«order¦offer», rate):
    «total¦amount» = 0
    for line in «order¦offer».lines:
        price = line.price * line.quantity
        if line.quantity > «10¦20»:
            price -= price * line.discount
        «total¦amount» += price
    «total¦amount» = round(«total¦amount» * rate, 2)
    audit(«order¦offer».number, «total¦amount»)
    return «total¦amount»
";

const RUST: &str = "fn «pick¦drain»(«bins¦shelf»: &mut [Bin], wanted: u32) -> Vec<(u32, u32)> {
    let mut «missing¦left» = wanted;
    let mut route = Vec::new();
    for bin in «bins¦shelf».iter_mut() {
        let taken = bin.count.min(«missing¦left»);
        bin.count -= taken;
        «missing¦left» -= taken;
        route.push((bin.id, taken));
        if «missing¦left» == 0 {
            break;
        }
    }
    route
}
";

/// Commits two copies, and then edits the first. Gives the template with the edit too.
fn edited(extension: &str, template: &str, old: &str, new: &str) -> (Project, String) {
    assert!(template.contains(old), "{old}");
    let [first, second] = ["a", "b"].map(|stem| format!("{stem}.{extension}"));
    let project = Project::committed(&[(&first, &copy(template, 0)), (&second, &copy(template, 1))]);
    let after = template.replacen(old, new, 1);
    project.write(&first, copy(&after, 0));
    (project, after)
}

#[test]
fn the_twin_gets_the_edit_in_its_own_names() {
    for (extension, template, old, new) in [
        ("py", PYTHON, " > ", " >= "),
        ("py", PYTHON, "rate, 2)", "rate + «order¦offer».fee, 2)"),
        (
            "py",
            PYTHON,
            "    audit(",
            "    # Refunds are booked elsewhere.\n    if «total¦amount» < 0:\n        return 0\n    audit(",
        ),
        (
            "py",
            PYTHON,
            "        «total¦amount» += price\n",
            "        if not line.is_free:\n            «total¦amount» += price\n",
        ),
        ("py", PYTHON, "    audit(«order¦offer».number, «total¦amount»)\n", ""),
        (
            "rs",
            RUST,
            "        let taken",
            "        if bin.reserved > «missing¦left» {\n            continue;\n        }\n        let taken",
        ),
        ("rs", RUST, "«missing¦left» -= taken", "«missing¦left» = «missing¦left».saturating_sub(taken)"),
        ("rs", RUST, "(bin.id, taken)", "(bin.id, Step { «missing¦missing: left», taken })"),
    ] {
        let (project, after) = edited(extension, template, old, new);
        let run = project.succeeds(&["propagate", "--write"]);
        assert_eq!(project.read(&format!("b.{extension}")), copy(&after, 1), "{run:?}");
        assert!(list(&project.json(&["diff", "--against", "HEAD"])["drifted"]).is_empty());
    }
}

#[test]
fn a_twin_that_differs_at_that_place_is_refused() {
    let (project, _) = edited("py", PYTHON, "«10¦20»", "line.bulk");
    let result = project.json(&["propagate"]);
    let reason = result["refused"][0]["reasons"][0].as_str().unwrap();
    assert!(
        list(&result["changes"]).is_empty() && reason.starts_with("b.py:5: the twin differs"),
        "{result}"
    );
}

#[test]
fn a_committed_edit_is_found_against_an_earlier_commit() {
    let (project, after) = edited("py", PYTHON, " > ", " >= ");
    project.commit();
    assert!(project.succeeds(&["propagate"]).stderr.contains("--against"));
    project.succeeds(&["propagate", "--against", "HEAD^", "--output", "edit.patch"]);
    project.git(&["apply", "edit.patch"]);
    assert_eq!(project.read("b.py"), copy(&after, 1));
}

#[test]
fn an_import_comes_with_the_edit() {
    let (project, after) = edited("py", PYTHON, "rate, 2)", "math.fabs(rate), 2)");
    project.write("a.py", format!("import math\n\n\n{}", copy(&after, 0)));
    project.succeeds(&["propagate", "--write"]);
    assert_eq!(project.read("b.py"), format!("import math\n\n\n{}", copy(&after, 1)));
}

#[test]
fn a_name_that_means_something_else_in_the_twin_is_refused() {
    for (extension, template, old, new, heads) in [
        ("py", PYTHON, "rate, 2)", "rate + amount, 2)", ["amount = 1\n", ""]),
        ("py", PYTHON, "rate, 2)", "rate, DIGITS)", ["DIGITS = 2\n", "DIGITS = '0123'\n"]),
        (
            "rs",
            RUST,
            "bin.count -= taken;",
            "bin.count -= taken;\n        bin.log.flush();",
            ["use std::io::Write;\n", ""],
        ),
    ] {
        let [first, second] = ["a", "b"].map(|stem| format!("{stem}.{extension}"));
        let texts = [0, 1].map(|side| heads[side].to_owned() + &copy(template, side));
        let project = Project::committed(&[(&first, &texts[0]), (&second, &texts[1])]);
        project.write(&first, texts[0].replacen(old, new, 1));
        let result = project.json(&["propagate"]);
        assert!(result["refused"][0]["reasons"].to_string().contains("another meaning"), "{new}: {result}");
    }
}

#[test]
fn with_nothing_to_compare_with_it_says_what_to_do() {
    Project::new(&[("a.py", &copy(PYTHON, 0))]).refuses(&["propagate"], &["git checkout", "baseline update"]);
}
