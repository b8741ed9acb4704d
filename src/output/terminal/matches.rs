//! `match` for a terminal: what deserves attention or, with `--all`, every verdict.

use std::fmt::Write;
use std::path::Path;

use super::style::{BAD, BOLD, DIM, NOTE, PATH};
use crate::analysis::matches::{Standing, Verdict, Witness};
use crate::inspect::snake_case;
use crate::output::escape::{clipped, printable, shown_path};
use crate::output::phrases::counted;
use crate::report::{Counts, Match, MatchContract, Matches};

pub fn verdicts_text(matches: &Matches, root: &Path, shows_all: bool) -> String {
    let mut out = String::new();
    let place = |path: &str, line: u32| format!("{PATH}{}:{line}{PATH:#}", shown_path(root, path));
    for partition in &matches.partitions {
        let (place, names) = (
            place(&partition.path, partition.line),
            printable(&partition.predicates.join(", ")).into_owned(),
        );
        _ = match (partition.status, &partition.witness) {
            (Standing::Refuted, Some(witness)) => {
                let fault = if witness.arms.is_empty() { "none holds" } else { "more than one holds" };
                writeln!(
                    out,
                    "{BAD}no partition{BAD:#} {place}: of {names}, {fault} for `{}`",
                    printable(&witness.text)
                )
            }
            (Standing::Assumed, _) => writeln!(
                out,
                "{NOTE}assumed{NOTE:#} {place}: {names} are taken to be a partition; their bodies do not show it"
            ),
            _ if shows_all => writeln!(out, "proved {place}: {names} are a partition"),
            _ => Ok(()),
        };
    }
    let stated = |contract: &MatchContract| {
        format!(
            "{} `{}` ({})",
            snake_case(contract.kind),
            clipped(&printable(&contract.text), 100),
            place(&contract.path, contract.line)
        )
    };
    let assumed = |all: &[MatchContract]| {
        String::from_iter(
            all.iter().map(|contract| format!("  rests on the unproved {}\n", stated(contract))),
        )
    };
    for check in &matches.contracts {
        let (style, heading) = match check.verdict {
            Verdict::Refuted => (BAD, "broken contract"),
            _ if check.contract.implicit && !shows_all => continue,
            Verdict::Unknown => (NOTE, "unproved contract"),
            Verdict::Proved if shows_all || !check.assumes.is_empty() => (BOLD, "proved contract"),
            Verdict::Proved => continue,
        };
        let function =
            check.function.as_ref().map(|name| format!(" in {}", printable(name))).unwrap_or_default();
        _ = writeln!(
            out,
            "{style}{heading}{style:#} {}{function}\n  {}",
            place(&check.path, check.line),
            stated(&check.contract)
        );
        out.extend(check.witness.as_ref().map(|witness| format!("  fails for `{}`\n", printable(witness))));
        out.extend(check.reason.map(|reason| format!("  {reason}\n")));
        out += &assumed(&check.assumes);
    }
    for found in &matches.matches {
        let function = printable(&found.function);
        if shows_all {
            every_verdict(&mut out, found, &place(&found.path, found.line));
        } else if !found.assumes.is_empty() {
            _ = writeln!(out, "{NOTE}assumed{NOTE:#} {} in {function}", place(&found.path, found.line));
        }
        out += &assumed(&found.assumes);
        if let Some(witness) = found.exhaustive_witness.as_ref().filter(|_| found.misses_case) {
            _ = writeln!(
                out,
                "{BAD}missing case{BAD:#} {} in {function}\n  no arm takes `{}`",
                place(&found.path, found.line),
                printable(&witness.text)
            );
        }
        for arm in found.arms.iter().filter(|arm| arm.dead) {
            let reason = arm.covered_by.map_or_else(
                || "the tests before it leave no value for it".to_owned(),
                |line| format!("the arm at line {line} takes every value that it would"),
            );
            _ = writeln!(
                out,
                "{BAD}unreachable arm{BAD:#} {} in {function}\n  {}\n  {reason}",
                place(&found.path, arm.line),
                clipped(&printable(&arm.text), 100)
            );
        }
    }
    let summary = &matches.summary;
    let share = |counts: &Counts| 100 * (counts.proved + counts.refuted) / summary.matches.max(1);
    let problems = match matches.problems() {
        0 => "No problems".to_owned(),
        count => counted(count, "problem"),
    };
    _ = writeln!(
        out,
        "{}{BOLD}{problems} in {} · {} · decided: exhaustive {}%, disjoint {}%{BOLD:#}",
        if out.is_empty() { "" } else { "\n" },
        counted(summary.matches, "chain"),
        counted(summary.files, "file"),
        share(&summary.exhaustive),
        share(&summary.disjoint)
    );
    if !matches.contracts.is_empty() {
        let Counts { proved, refuted, unknown } =
            Counts::of(matches.contracts.iter().map(|check| check.verdict));
        _ = writeln!(
            out,
            "{BOLD}{} of contracts: {proved} proved, {refuted} refuted, {unknown} unknown{BOLD:#}",
            counted(matches.contracts.len(), "check")
        );
    }
    if !shows_all && summary.matches > 0 {
        _ = writeln!(
            out,
            "{DIM}A chain is a match, an if with elifs, or several handlers. --all shows every verdict.{DIM:#}"
        );
    }
    out
}

fn every_verdict(out: &mut String, found: &Match, place: &str) {
    let verdict = |verdict: Verdict, witness: &Option<Witness>| match witness {
        Some(Witness { text, arms, .. }) if let [one, other] = arms[..] => {
            format!("refuted: arms {one} and {other} both take `{}`", printable(text))
        }
        Some(witness) => format!("refuted: no arm takes `{}`", printable(&witness.text)),
        None => snake_case(verdict),
    };
    _ = writeln!(
        out,
        "{BOLD}{}{BOLD:#} {place} in {}",
        snake_case(found.construct),
        printable(&found.function)
    );
    _ = writeln!(
        out,
        "  exhaustive  {}\n  disjoint    {}",
        verdict(found.exhaustive, &found.exhaustive_witness),
        verdict(found.disjoint, &found.disjoint_witness)
    );
    for arm in &found.arms {
        _ = writeln!(
            out,
            "  reachable   {:<8} {DIM}{:>5} │{DIM:#} {}",
            snake_case(arm.reachable),
            arm.line,
            clipped(&printable(&arm.text), 70)
        );
    }
}
