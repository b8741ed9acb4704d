//! Copies that are short or edited, and the settings that decide whether they are reported.

use std::collections::BTreeSet;

use serde_json::Value;

use super::report::{assert_refused, groups, number, scan, text};
use super::samples::{LANGUAGES, Language::Python, copies, steps};
use crate::project::{Project, list};

const TICKETS: &str = r#"def book(self, passenger, sailing):
    self.audit.begin(passenger)
    cabins = [cabin for cabin in sailing.cabins if cabin.berths >= passenger.party_size]
    if not cabins:
        raise SoldOut(sailing.departure, "no cabin is large enough")
    cheapest = min(cabins, key=self.tariff.price_for)
    self.ledger.reserve(cheapest.number, passenger.surname)
    return cheapest
"#;

const MOORING: &str = r#"fn moor(harbour: &mut Harbour, vessel: &Vessel) -> Result<Berth> {
    let berth = harbour
        .berths
        .iter()
        .filter(|berth| berth.depth_at_low_tide > vessel.draught && !berth.is_reserved())
        .min_by_key(|berth| berth.distance_to(harbour.customs_office))
        .ok_or(Refusal::NoBerthDeepEnough)?;
    Ok(berth.clone())
}
"#;

/// A project with `source` and a copy of it that has these replacements.
fn edited(source: &str, edits: &[(&str, &str)]) -> Project {
    let copy = edits.iter().fold(source.to_owned(), |copy, (old, new)| {
        assert!(copy.contains(old), "no {old}");
        copy.replace(old, new)
    });
    LANGUAGES[usize::from(source.starts_with("fn "))].project(&[source, &copy])
}

#[track_caller]
fn assert_only_aligned(project: &Project) {
    let found = groups(&scan(project, &[]));
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(groups(&scan(project, &["--sensitivity", "low"])), [""; 0]);
}

#[test]
fn a_copy_may_have_another_callee_and_sub_expression() {
    assert_only_aligned(&edited(
        TICKETS,
        &[("min(", "max("), ("sailing.cabins", "sailing.ship.cabins"), ("reserve(", "hold(")],
    ));
}

#[test]
fn a_copy_may_have_statements_of_its_own() {
    let edits = [
        ("    cheapest =", "    self.waiting.drop(passenger)\n    cheapest ="),
        ("self.audit.begin(passenger)", "check(sailing.manifest[0])"),
        ("return cheapest", "yield sailing"),
    ];
    assert_only_aligned(&edited(TICKETS, &edits));
}

#[test]
fn a_twin_may_await() {
    let edits = [("def ", "async def "), ("    self.", "    await self."), ("= min(", "= await min(")];
    assert_eq!(groups(&scan(&edited(TICKETS, &edits), &[])).len(), 1);
}

#[test]
fn one_long_chain_is_a_copy() {
    assert_only_aligned(&edited(MOORING, &[("Ok(berth.clone())", "harbour.claim(berth)")]));
}

#[test]
fn equal_arms_are_copies() {
    let arm = "{\n let fee = tariff.pilotage_for(vessel.gross_tonnage, harbour.season());\n if fee > vessel.prepaid_balance {\n invoices.push(Invoice::overdue(vessel.owner, fee));\n }\n }\n";
    let source = format!(
        "fn charge(call: Call) {{\n match call {{\n Call::Arrival(vessel) => {arm} Call::Drill => rest(),\n Call::Shift {{ vessel, .. }} => {arm} }}\n}}\n"
    );
    assert_only_aligned(&Project::new(&[("a.rs", &source)]));
}

#[test]
fn code_in_a_macro_that_is_not_rust_is_searched() {
    let body = MOORING.split_once('{').unwrap().1;
    let source = format!("fn wait() {{\n race! {{ tide <- gauge.rising() => {{{body} }}\n}}\n");
    assert_only_aligned(&edited(&source, &[("gauge.rising()", "clock")]));
}

#[test]
fn guarded_imports_are_imports() {
    let guard = |name| {
        format!(
            "try:\n    from fast_{name} import loads, dumps\nexcept ImportError:\n    from {name} import loads, dumps\n    HAS_FAST_{name} = False\n"
        )
    };
    let source = ["json", "yaml", "toml", "xml"].map(guard).concat();
    assert_eq!(groups(&scan(&Python.project(&[&source, &source]), &["--sensitivity", "high"])), [""; 0]);
}

#[test]
fn code_that_shares_single_lines_parts_no_copies() {
    let project = edited(TICKETS, &[("min(", "max(")]);
    let alone = scan(&project, &[])["groups"].take();
    assert_eq!(list(&alone).len(), 1);
    // Each shares one line with the copies, which makes that line's words common.
    let lines: Vec<&str> = TICKETS
        .lines()
        .filter(|line| line.starts_with("    ") && !line.starts_with("     ") && !line.ends_with(':'))
        .collect();
    let others = (0..60).map(|number| {
        format!(
            "def other{number}(self, passenger, sailing, cabins, cheapest):\n{}\n",
            lines[number % lines.len()]
        )
    });
    project.write("c.py", others.collect::<String>());
    let among_others = scan(&project, &[])["groups"][0].take();
    assert_eq!(among_others["members"], alone[0]["members"]);
    assert!(among_others["confidence"].as_f64() < alone[0]["confidence"].as_f64());
}

#[test]
fn the_cache_of_an_earlier_scan_changes_no_group() {
    let project = edited(TICKETS, &[("min(", "max(")]);
    for (old, new) in
        [("max(", "first("), ("def ", "\n\ndef "), ("cabins", "rooms"), ("self.ledger", "pass # ")]
    {
        project.write("b.py", project.read("b.py").replace(old, new));
        assert_eq!(scan(&project, &[])["groups"], scan(&project, &["--no-cache"])["groups"]);
    }
}

/// The pairs of functions that share a group.
fn pairs(report: &Value) -> BTreeSet<(String, String)> {
    let of_group = |group: &Value| {
        let names: Vec<String> =
            list(&group["members"]).iter().map(|member| text(&member["name"]).to_owned()).collect();
        names
            .iter()
            .flat_map(|one| names.iter().map(|other| (one.clone(), other.clone())))
            .collect::<Vec<_>>()
    };
    list(&report["groups"]).iter().flat_map(of_group).collect()
}

/// Two dozen edited copies of two functions.
fn variants(seed: u64) -> Project {
    let mut random = fastrand::Rng::with_seed(seed);
    let variant = |number: usize| {
        let mut body = steps(number % 2, 12);
        for _ in 0..random.usize(..5) {
            let at = random.usize(..body.len());
            body[at] = if random.bool() {
                body[at].replace("step", "stage")
            } else {
                steps(2 + number, 1).remove(0)
            };
        }
        Python.function(&format!("f{number}"), &body)
    };
    Python.project(&[(0..24).map(variant).collect::<String>()])
}

#[test]
fn a_new_baseline_passes_and_has_nothing_to_prune() {
    for seed in 0..6 {
        let project = variants(seed);
        assert_eq!(project.run(&["baseline", "update"]).code, 0);
        assert_eq!(project.run(&["diff", "--fail-on", "new,grown,drifted"]).code, 0, "{seed}");
        assert!(project.run(&["baseline", "prune"]).stdout.contains("up to date"), "{seed}");
    }
}

#[test]
fn a_lower_confidence_loses_no_pair() {
    for seed in 0..4 {
        let project = variants(seed);
        let found =
            ["0.99", "0.75", "0.01"].map(|least| pairs(&scan(&project, &["--min-confidence", least])));
        assert!(
            !found[1].is_empty() && found[0].is_subset(&found[1]) && found[1].is_subset(&found[2]),
            "{seed}"
        );
    }
}

#[test]
fn the_least_size_and_similarity_apply() {
    let project = edited(TICKETS, &[("min(", "max("), ("sailing.cabins", "sailing.ship.cabins")]);
    let size = number(&scan(&project, &[])["groups"][0]["size"]);
    assert_eq!(groups(&scan(&project, &["--min-size", &size.to_string()])).len(), 1);
    assert_eq!(groups(&scan(&project, &["--min-size", &(2 * size).to_string()])), [""; 0]);
    assert!(groups(&scan(&project, &["--similarity", "1"])).iter().all(|group| !group.contains("near")));
}

#[test]
fn min_copies_hides_and_passes_smaller_groups() {
    let project = copies(&["a.py"]);
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    let outcome = || {
        (
            groups(&scan(&project, &["--min-copies", "3"])).len(),
            project.run(&["diff", "--min-copies", "3"]).code,
        )
    };
    project.write("b.py", project.read("a.py"));
    assert_eq!(outcome(), (0, 0));
    project.write("c.py", project.read("a.py"));
    assert_eq!(outcome(), (1, 1));
    assert_refused(&project, &["scan", "--min-copies", "1"], &["2"]);
}

#[test]
fn a_baseline_without_a_sensitivity_gates_as_low_and_says_how_to_move_up() {
    let project = Python.project(&[TICKETS]);
    assert_eq!(project.run(&["baseline", "update", "--sensitivity", "low"]).code, 0);
    project.write(
        "clonecfg-baseline.json",
        project.read("clonecfg-baseline.json").replace("sensitivity", "unknown"),
    );
    let copy = TICKETS.replace("min(", "max(").replace("reserve(", "hold(");
    project.write("b.py", &copy);
    let run = project.run(&["diff"]);
    assert!(run.code == 0 && run.stdout.contains("clonecfg baseline update --sensitivity normal"), "{run:?}");

    assert_eq!(project.run(&["baseline", "update", "--sensitivity", "normal"]).code, 0);
    let run = project.run(&["diff"]);
    assert!(run.code == 0 && !run.stdout.contains("--sensitivity"), "{run:?}");
    project.write("c.py", copy.replace("hold(", "block("));
    assert_eq!(project.run(&["diff"]).code, 1);
}

#[test]
fn renaming_a_method_in_short_copies_adds_none() {
    let project = edited(MOORING, &[("fn moor", "fn shift")]);
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    for file in ["a.rs", "b.rs"] {
        project.write(file, project.read(file).replace("distance_to", "metres_from"));
    }
    let run = project.run(&["diff"]);
    assert!(run.code == 0 && run.stdout.contains("1 known"), "{run:?}");
}

#[test]
fn a_changed_argument_is_a_difference_of_words() {
    let project = edited(TICKETS, &[("passenger.surname", "initials(passenger)")]);
    let shown = explained(&project);
    let varies = shown.split_once("What varies").unwrap().1.split_once("How to merge").unwrap().0;
    assert!(varies.contains(".surname  initials(") && !varies.contains("statement"), "{shown}");
}

#[test]
fn the_duplicated_share_ignores_comments_and_docstrings() {
    let share = |edits: &[(&str, &str)]| {
        let project = edited(TICKETS, edits);
        project.write("c.py", Python.sample("other", 1));
        scan(&project, &[])["summary"]["duplicated_percent"].take()
    };
    let plain = share(&[]);
    assert!(plain.as_f64().unwrap() > 0.0);
    assert_eq!(share(&[("def ", "# One.\n# Two.\n\ndef ")]), plain);
    assert_eq!(
        share(&[("    self.audit", "    '''One.\n\n    Two.'''\n    # Three.\n    self.audit")]),
        plain
    );
}

#[test]
fn a_copy_does_not_end_on_an_else() {
    let ending = |last: &str| {
        TICKETS.replace(
            "return cheapest",
            &format!(
                "if cheapest.is_shared:\n        warn(passenger)\n    else:\n{}",
                format!("        {last}\n").repeat(3)
            ),
        )
    };
    let project = Python.project(&[
        ending("yield from self.stewards[0].rounds(1, 2, 3)"),
        ending("del lights, bells, flags, ropes, oars"),
    ]);
    assert_eq!(scan(&project, &[])["groups"][0]["members"][0]["end_line"], 9);
}

fn explained(project: &Project) -> String {
    project.run(&["explain", text(&scan(project, &[])["groups"][0]["id"])]).stdout
}

#[test]
fn a_call_that_gained_an_argument_is_paired_by_its_names() {
    let shown = explained(&edited(TICKETS, &[("passenger.surname", "passenger.surname, paid")]));
    let varies = shown.split_once("What varies").unwrap().1.split_once("How to merge").unwrap().0;
    assert!(varies.contains("paid") && !varies.contains("statement"), "{shown}");
}

#[test]
fn long_values_are_cut_so_that_their_difference_shows() {
    let start = "no cabin on any deck of this ferry, on this sailing or on the next one, is";
    let shown = explained(&edited(&TICKETS.replace("no cabin is", start), &[("large enough", "still free")]));
    let row = shown.lines().find(|line| line.starts_with("  literal")).unwrap();
    assert!(row.contains("large enough") && row.contains("still free"), "{shown}");
}

#[test]
fn a_variable_that_one_block_lacks_is_in_the_way() {
    let block = TICKETS.split_once('\n').unwrap().1.replace("    cheapest =", "EXTRA    cheapest =");
    let one = format!(
        "def book(self, passenger, sailing, clerk):\n{}{}",
        Python.function("before", &steps(1, 12)).split_once('\n').unwrap().1.replace("return", "total ="),
        block.replace("EXTRA", "    clerk.nod()\n")
    );
    let other = format!("def rebook(self, passenger, sailing):\n{}", block.replace("EXTRA", ""));
    let shown = explained(&Python.project(&[&one, &other]));
    assert!(
        shown.contains("How to merge them (in part)") && shown.contains("extra statement `clerk.nod()`"),
        "{shown}"
    );
}

#[test]
fn a_match_with_the_same_cases_and_the_same_values_is_a_copy() {
    let arms: String = (0..16).map(|number| format!("Flag::Signal{number} => \"s{number}\",\n")).collect();
    assert_only_aligned(&edited(
        &format!("fn f(flag: Flag) -> &'static str {{ match flag {{ {arms} }} }}"),
        &[("fn f", "fn g")],
    ));
}
