//! Runs the cases in `tests/cases`. A case is a line `=== EXPECTATION | title` and then its files,
//! each after a line `--- NAME`.
//!
//! - `same`, `different`: the fingerprints of the two functions named `f`. A level may follow.
//! - `parses`: `f` is found, with no warning.
//! - `flow KEY=a,b`: the names in that list of `cfg --flow` for `f`.
//! - `match KEY=VALUE`: the verdicts on the match that starts last. `unreachable` lists arms from 1,
//!   and `KEY!=VALUE` accepts any other verdict.
//! - `contracts KEY=N`: how many checks have that verdict or, for `assumed`, rest on an unproved contract. `inexhaustive`
//!   counts the chains that are not proved exhaustive from proved contracts, and `dead` the dead arms.

use std::collections::BTreeSet;

use crate::project::{Project, list};

fn fault(expectation: &[&str], files: &[(&str, &str)]) -> Option<String> {
    let project = Project::new(files);
    let (kind, wanted) = expectation.split_first().unwrap();
    let value_of: Box<dyn Fn(&str) -> String> = match *kind {
        "flow" => {
            let flow = project.json(&["cfg", &format!("{}::f", files[0].0), "--flow"])["flow"].take();
            Box::new(move |key| {
                let names: BTreeSet<&str> =
                    list(&flow[key]).iter().map(|item| item["name"].as_str().unwrap()).collect();
                Vec::from_iter(names).join(",")
            })
        }
        "match" => {
            let report = project.json(&["match"]);
            let last =
                list(&report["matches"]).iter().max_by_key(|found| found["line"].as_u64()).unwrap().clone();
            Box::new(move |key| match key {
                "unreachable" => {
                    let dead =
                        list(&last["arms"]).iter().zip(1..).filter(|(arm, _)| arm["reachable"] == "refuted");
                    dead.map(|(_, number)| number.to_string()).collect::<Vec<_>>().join(",")
                }
                _ => last[key].as_str().unwrap().to_owned(),
            })
        }
        "contracts" => {
            let report = project.json(&["match"]);
            let checks = list(&report["contracts"]).to_vec();
            let lacks_witness =
                |check: &serde_json::Value| check["verdict"] == "refuted" && check["witness"].is_null();
            if checks.is_empty() || checks.iter().any(lacks_witness) || !list(&report["warnings"]).is_empty()
            {
                return Some(format!("expected checks, witnesses and no warning: {report}"));
            }
            let is_assumed = |entry: &serde_json::Value| !list(&entry["assumes"]).is_empty();
            Box::new(move |key| {
                let chains = list(&report["matches"]).iter();
                let count = match key {
                    "assumed" => checks.iter().filter(|check| is_assumed(check)).count(),
                    "inexhaustive" => {
                        chains.filter(|chain| chain["exhaustive"] != "proved" || is_assumed(chain)).count()
                    }
                    "dead" => chains
                        .flat_map(|chain| list(&chain["arms"]))
                        .filter(|arm| arm["dead"] == true)
                        .count(),
                    "proved" | "refuted" | "unknown" => {
                        checks.iter().filter(|check| check["verdict"] == key).count()
                    }
                    _ => panic!("unknown key {key}"),
                };
                count.to_string()
            })
        }
        _ => return compare_fingerprints(&project, kind, wanted.first().unwrap_or(&"balanced")),
    };
    wanted.iter().find_map(|want| {
        let (key, value) = want.split_once('=').unwrap();
        let got = value_of(key.trim_end_matches('!'));
        ((got == value) == key.ends_with('!')).then(|| format!("expected {want}, got {got}"))
    })
}

fn compare_fingerprints(project: &Project, kind: &str, level: &str) -> Option<String> {
    let run = project.run(&["fingerprints", "--strictness", level]);
    let rows = run.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let named = rows.filter(|row| row["name"].as_str().unwrap().rsplit(['.', ':']).next() == Some("f"));
    let prints: Vec<_> = named.map(|row| row["fingerprint"].clone()).collect();
    let holds = match (kind, &prints[..]) {
        ("parses", [_, ..]) => true,
        ("same", [left, right]) => left == right,
        ("different", [left, right]) => left != right,
        _ => false,
    };
    (!holds || !run.stderr.is_empty()).then(|| format!("expected {kind}, got {prints:?} {}", run.stderr))
}

/// Fails with each case in which `fault` finds one.
pub fn check_each(cases: &str, fault: impl Fn(&[&str], &[(&str, &str)]) -> Option<String>) {
    let cases = format!("\n{cases}");
    let (mut count, mut faults) = (0, Vec::new());
    for case in cases.split("\n=== ").skip(1) {
        let mut parts = case.split("\n--- ");
        let (expectation, title) = parts.next().unwrap().split_once(" | ").unwrap();
        let files: Vec<_> = parts.map(|part| part.split_once('\n').unwrap()).collect();
        faults.extend(
            fault(&expectation.split(' ').collect::<Vec<_>>(), &files)
                .map(|fault| format!("{title}: {fault}")),
        );
        count += 1;
    }
    assert!(count > 0 && faults.is_empty(), "of {count} cases:\n{}", faults.join("\n"));
}

pub fn check(cases: &str) {
    check_each(cases, fault);
}

#[test]
fn fingerprints() {
    check(include_str!("../cases/fingerprints.txt"));
}

#[test]
fn lowering() {
    check(include_str!("../cases/lowering.txt"));
}

#[test]
fn flow() {
    check(include_str!("../cases/flow.txt"));
}

#[test]
fn languages() {
    check(include_str!("../cases/languages.txt"));
}

#[test]
fn matches() {
    check(include_str!("../cases/match.txt"));
}

#[test]
fn syntax() {
    check(include_str!("../cases/syntax.txt"));
}

#[test]
fn typescript_grammar() {
    check(include_str!("../cases/typescript-grammar.txt"));
}
