//! The verdicts on random chains, against running each on every input.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value as Json;

use super::programs::{BOUND, Input, Language, Program, Type, Value};
use crate::project::{Project, list};

const PROGRAMS: u64 = 300;

/// The sets of arms that hold together for some input that agrees with `values`, as a witness gives them.
fn outcomes(program: &Program, values: &Json, language: Language) -> Option<BTreeSet<u32>> {
    let text = |name: &str| values[name].as_str().unwrap_or("_");
    let subjects =
        program.subject.as_ref().map_or(Some(vec![Value::Nothing]), |of| of.read(text("s"), language))?;
    let integers = |name| match Type::Integer.read(text(name), language)?[..] {
        [Value::Integer(only)] => Some(only..=only),
        _ => Some(-BOUND..=BOUND),
    };
    let mut found = BTreeSet::new();
    for flag in Type::Bool.read(text("flag"), language)?.iter().map(|flag| *flag == Value::Bool(true)) {
        for x in integers("x")? {
            for y in integers("y")? {
                found.extend(
                    subjects.iter().filter_map(|subject| program.holding(&Input { subject, x, y, flag })),
                );
            }
        }
    }
    Some(found)
}

/// Each verdict on a chain: its two properties, and then its arms.
fn verdicts(chain: &Json) -> Vec<&str> {
    let arms = list(&chain["arms"]).iter().map(|arm| &arm["reachable"]);
    [&chain["exhaustive"], &chain["disjoint"]]
        .into_iter()
        .chain(arms)
        .map(|verdict| verdict.as_str().unwrap())
        .collect()
}

fn fault(program: &Program, chain: &Json, language: Language) -> Option<String> {
    let all = outcomes(program, &Json::Null, language).unwrap();
    // Any verdict is true of a chain that no input gets to.
    all.first()?;
    let tested = (1 << (program.arm_count() - usize::from(program.has_catch_all))) - 1;
    let mut truths = vec![!all.contains(&0), all.iter().all(|arms| (arms & tested).count_ones() < 2)];
    truths.extend(
        (0..program.arm_count()).map(|arm| all.iter().any(|arms| arms.trailing_zeros() as usize == arm)),
    );
    let verdicts = verdicts(chain);
    let agrees = |(verdict, truth): (&&str, &bool)| *verdict != if *truth { "refuted" } else { "proved" };
    if verdicts.len() != truths.len() || !verdicts.iter().zip(&truths).all(agrees) {
        return Some(format!("{verdicts:?}, but the truth is {truths:?}"));
    }
    for property in ["exhaustive", "disjoint"].into_iter().filter(|&property| chain[property] == "refuted") {
        let witness = &chain[format!("{property}_witness")];
        let named =
            list(&witness["arms"]).iter().fold(0, |bits, arm| bits | 1 << (arm.as_u64().unwrap() - 1));
        let shows = |arms: &u32| {
            if property == "exhaustive" { *arms == 0 } else { (arms & tested & named).count_ones() == 2 }
        };
        if !outcomes(program, &witness["values"], language).is_some_and(|found| found.iter().any(shows)) {
            return Some(format!("{witness} does not refute {property}"));
        }
    }
    let lines: Vec<&Json> = list(&chain["arms"]).iter().map(|arm| &arm["line"]).collect();
    list(&chain["arms"]).iter().enumerate().find_map(|(arm, found)| {
        let cover = lines.iter().position(|&line| *line == found["covered_by"])?;
        all.iter()
            .any(|arms| arms >> arm & 1 > arms >> cover & 1)
            .then(|| format!("arm {cover} does not cover arm {arm}"))
    })
}

/// Checks the verdicts on all programs, and returns them.
fn checked_verdicts(language: Language, options: &[&str]) -> Vec<String> {
    let programs: Vec<_> =
        (0..PROGRAMS).map(|seed| (format!("seed_{seed}"), Program::random(seed, language))).collect();
    let functions: String = programs.iter().map(|(name, program)| program.source(name, language)).collect();
    let source = format!("{}{functions}", Program::preamble(language));
    let report =
        Project::new(&[(language.pick("a.py", "a.rs"), &source)]).json(&[&["match"], options].concat());
    assert!(list(&report["warnings"]).is_empty(), "{}", report["warnings"]);
    let chains: BTreeMap<&str, &Json> =
        list(&report["matches"]).iter().map(|chain| (chain["function"].as_str().unwrap(), chain)).collect();
    assert_eq!(chains.len(), programs.len());
    let faults = programs.iter().filter_map(|(name, program)| {
        Some(format!(
            "{}\n{}",
            fault(program, chains[name.as_str()], language)?,
            program.source(name, language)
        ))
    });
    let faults: Vec<String> = faults.collect();
    assert!(
        faults.is_empty(),
        "{} faults, among them:\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n")
    );
    chains.values().flat_map(|chain| verdicts(chain)).map(str::to_owned).collect()
}

fn agrees_with_brute_force(language: Language) {
    let verdicts = checked_verdicts(language, &[]);
    for wanted in ["proved", "refuted"] {
        let count = verdicts.iter().filter(|verdict| *verdict == wanted).count();
        assert!(count * 5 > verdicts.len(), "only {count} of {} verdicts are {wanted}", verdicts.len());
    }
}

fn only_decides_more(solver: &str) {
    for language in [Language::Python, Language::Rust] {
        let embedded = checked_verdicts(language, &[]);
        for (before, after) in embedded.iter().zip(&checked_verdicts(language, &["--solver", solver])) {
            assert!(before == after || before == "unknown", "{before} became {after} in {language:?}");
        }
    }
}

#[test]
fn python_verdicts_and_witnesses_are_true() {
    agrees_with_brute_force(Language::Python);
}

#[test]
fn rust_verdicts_and_witnesses_are_true() {
    agrees_with_brute_force(Language::Rust);
}

#[test]
#[ignore = "needs z3"]
fn z3_only_decides_what_was_unknown() {
    only_decides_more("z3");
}
