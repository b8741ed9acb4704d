//! The rules by which a copy passes, each with the reason that it records.

use super::sample::copy;
use super::team::BASELINE;
use crate::project::{Project, column, list};

/// The same logic, and too little to ask for a merge.
const SHORT: &str = "def slugify(title):\n    cleaned = UNSAFE.sub('-', title.strip().lower())\n    return cleaned.strip('-')[:MAX_SLUG]\n";

fn accepted(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.succeeds(&["baseline", "update"]);
    project
}

impl Project {
    /// The reason of each copy in a file, or `fails`.
    pub fn reasons(&self, path: &str) -> Vec<String> {
        let report = self.json(&["diff"]);
        let members = list(&report["groups"]).iter().flat_map(|group| list(&group["members"]));
        let own = members.filter(|member| member["path"] == path);
        own.map(|member| member["excuse"].as_str().unwrap_or("fails").to_owned()).collect()
    }
}

#[test]
fn each_copy_that_passes_says_why() {
    let project = accepted(&[
        ("clonecfg.toml", r#"mirrors = [["sync", "aio"]]"#),
        ("old.py", &(copy("one", 1) + &copy("two", 1))),
    ]);
    let pairs = [
        ("sync/a.py", "aio/a.py", copy("get", 2), "mirror"),
        ("tests/a.py", "tests/b.py", copy("check", 3), "test_code"),
        ("migrations/0001_a.py", "migrations/0002_b.py", copy("forwards", 4), "frozen"),
        ("a.py", "b.py", SHORT.to_owned(), "marginal"),
    ];
    for (one, other, code, reason) in pairs {
        project.write(one, &code);
        project.write(other, &code);
        assert_eq!(project.reasons(other), [reason]);
    }
    assert_eq!(project.reasons("old.py"), ["old", "old"]);
    let brief = project.succeeds(&["diff"]).stdout;
    assert!(brief.contains("1 new but frozen, 1 new but marginal") && !brief.contains("passes:"), "{brief}");
    let full = project.succeeds(&["diff", "--all"]).stdout;
    assert!(full.contains("passes: it is unlikely to be worth merging"), "{full}");
}

#[test]
fn a_pattern_passes_its_further_copies_for_good() {
    let project = Project::new(&[("a.py", &copy("one", 1)), ("b.py", &copy("two", 1))]);
    let id = project.json(&["scan"])["groups"][0]["id"].as_str().unwrap().to_owned();
    project.succeeds(&["baseline", "accept", &id, "--pattern", "--reason", "every job is written so"]);
    project.write("c.py", copy("three", 1).replacen(":\n", ":\n    audit()\n", 1));
    assert_eq!(project.reasons("c.py"), ["pattern"]);

    for path in ["a.py", "b.py", "c.py"] {
        project.write(path, "pass\n");
    }
    for revision in ["prune", "update", "migrate"] {
        project.succeeds(&["baseline", revision]);
    }
    assert!(project.read(BASELINE).contains("every job is written so"));
    project.write("d.py", copy("four", 1) + &copy("five", 1));
    project.write("e.py", copy("six", 2) + &copy("seven", 2));
    assert_eq!([project.reasons("d.py"), project.reasons("e.py")], [["pattern"; 2], ["fails"; 2]]);
}

/// Functions that use one of the expressions each, and so make their words common.
fn users_of(expressions: &[&str]) -> String {
    let user = |(number, expression)| {
        format!("def use{number}(text):\n    log{number}({expression}, x{number}.y{number})\n")
    };
    expressions.iter().cycle().take(40 * expressions.len()).enumerate().map(user).collect()
}

const SLUG_PARTS: [&str; 2] = ["UNSAFE.sub('-', text.strip().lower())", "text.strip('-')[:MAX_SLUG]"];

#[test]
fn a_copy_that_statistics_excused_does_not_fail_a_later_change() {
    let checked =
        SHORT.replace("    return", "    if cleaned in RESERVED:\n        raise Taken(cleaned)\n    return");
    let users = users_of(&[&SLUG_PARTS[..], &["text in RESERVED", "Taken(text)"]].concat());
    let project = Project::committed(&[("a.py", &checked), ("users.py", &users)]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.write("b.py", &checked);
    project.commit();
    assert_eq!(project.run(&["diff"]).code, 0);
    project.write("users.py", "pass\n");
    assert_eq!(project.json(&["scan"])["groups"][0]["marginal"], false);
    assert_eq!(project.reasons("b.py"), ["no_commit_added"]);
}

#[test]
fn a_long_paste_fails_with_all_its_variables_renamed() {
    let project = accepted(&[("a.py", include_str!("../../../docs/examples/shop/billing/invoices.py"))]);
    project.write("b.py", include_str!("../../../docs/examples/shop/billing/quotes.py"));
    assert_eq!(project.reasons("b.py"), ["fails"]);
}

#[test]
fn a_marginal_block_does_not_blame_the_old_copy_around_it() {
    let block =
        ":\n    cleaned = UNSAFE.sub('-', title.strip().lower())\n    store(cleaned.strip('-')[:MAX_SLUG])\n";
    let other = format!("def other(){block}");
    let project =
        Project::committed(&[("a.py", &copy("one", 1)), ("old/b.py", &copy("two", 1)), ("c.py", &other)]);
    project.succeeds(&["baseline", "update", "--exclude=old"]);
    project.commit();
    project.write("a.py", copy("one", 1).replacen(":\n", block, 1));
    project.write("old/b.py", copy("two", 1).replacen(":\n", block, 1));
    project.commit();
    project.succeeds(&["diff"]);
}

#[test]
fn frozen_code_does_not_drift() {
    let project = accepted(&[("a.py", &copy("one", 1)), ("migrations/0001_a.py", &copy("forwards", 1))]);
    project.write("a.py", copy("one", 1).replacen(":\n", ":\n    audit()\n", 1));
    assert_eq!(project.verdict(&["--fail-on", "drifted"]), "0: known");
}

#[test]
fn another_sensitivity_brings_its_defaults_despite_a_baseline() {
    let project = Project::new(&[("a.py", SHORT)]);
    project.succeeds(&["baseline", "update", "--similarity", "0.9"]);
    let settings = project.json(&["scan", "--sensitivity", "high"])["settings"].take();
    assert_eq!(
        [&settings["similarity"], &settings["min_size"]].map(|it| it.as_f64()),
        [Some(0.9), Some(20.0)]
    );
}

#[test]
fn statistics_blame_no_old_copy_and_resolve_none() {
    let users = users_of(&SLUG_PARTS);
    let project = accepted(&[("a.py", SHORT), ("b.py", SHORT), ("users.py", &users)]);
    assert_eq!(project.verdict(&[]), "0:");
    project.write("users.py", "pass\n");
    assert_eq!(project.verdict(&[]), "0: known");

    project.succeeds(&["baseline", "update"]);
    project.write("users.py", &users);
    assert_eq!(project.verdict(&["--fail-on", "new,grown,resolved"]), "0:");
}

#[test]
fn a_copy_that_passed_as_marginal_does_not_fail_a_later_edit() {
    let project = Project::committed(&[("a.py", SHORT)]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.write("b.py", SHORT);
    project.commit();
    assert_eq!(project.reasons("b.py"), ["marginal"]);

    let checked = SHORT.replace(
        "    return",
        "    if cleaned in RESERVED.names():\n        raise Taken(cleaned)\n    return",
    );
    project.write("a.py", &checked);
    project.write("b.py", &checked);
    assert_eq!(project.json(&["scan"])["groups"][0]["marginal"], false);
    assert_eq!(project.reasons("b.py"), ["no_commit_added"]);
}

#[test]
fn one_paste_fails_once_with_its_source_first() {
    let variant = |name: &str, extra: &str| copy(name, 1).replacen(":\n", &format!(":\n    {extra}\n"), 1);
    let project = accepted(&[
        ("a.py", &variant("first", "audit(1)")),
        ("b.py", &variant("source", "lock.acquire(timeout)")),
        ("c.py", &variant("third", "del cache[0]")),
    ]);
    project.write("pasted.py", variant("pasted", "lock.acquire(timeout)"));
    assert_eq!(project.reasons("pasted.py"), ["fails"]);
    assert_eq!(column(&project.json(&["diff"])["groups"][0]["members"], "name")[0], "source");
}

#[test]
fn a_part_of_a_literal_stays_old_when_the_rest_is_edited() {
    let shared = String::from_iter(
        (0..8).map(|row| format!("    'key{row}': order.part{row}.rounded{row}(terms.unit),\n")),
    );
    let function = |name: &str| {
        let own = String::from_iter(
            (0..14).map(|row| format!("    -{name}{row}(): {name}.pick{row}()[{row}:],\n")),
        );
        format!("def {name}(order, terms):\n  return {{\n{shared}{own}  }}\n")
    };
    let project = accepted(&[("a.py", &function("bill")), ("b.py", &function("remind"))]);
    project.write("b.py", function("nudge").replace("def nudge", "def remind"));
    assert_eq!(project.verdict(&["--fail-on", "new,grown,drifted,resolved"]), "0: known");
    project.write("c.py", function("refund"));
    assert_eq!(project.reasons("c.py"), ["fails"]);
}

#[test]
fn the_hash_code_that_an_ide_writes_passes() {
    let class = |name: &str, fields: [&str; 3]| {
        let lines =
            fields.map(|it| format!("result = prime * result + (({it} == null) ? 0 : {it}.hashCode());\n"));
        format!(
            "class {name} {{ public int hashCode() {{ final int prime = 31; int result = 1;\n{} return result; }} }}",
            lines.concat()
        )
    };
    let project = accepted(&[("Boat.java", &class("Boat", ["hull", "mast", "sail"]))]);
    project.write("Hive.java", class("Hive", ["queen", "frames", "roof"]));
    assert_eq!(project.run(&["diff"]).code, 0);
}
