//! `match` for a terminal: what deserves attention or, with `--all`, every verdict.

use std::fmt::Write;
use std::path::Path;

use super::style::{BAD, BOLD, DIM, NOTE, PATH};
use crate::analysis::matches::{ANY_VALUE, Standing, Verdict, Witness};
use crate::inspect::snake_case;
use crate::output::escape::{clipped, printable, shown_path};
use crate::output::phrases::counted;
use crate::report::{Counts, Match, MatchArm, MatchContract, Matches};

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
            Verdict::Refuted => (BAD, "contract refuted"),
            _ if check.contract.implicit && !shows_all => continue,
            Verdict::Unknown => (NOTE, "contract unknown"),
            Verdict::Proved if shows_all || !check.assumes.is_empty() => (BOLD, "contract proved"),
            Verdict::Proved => continue,
        };
        let function =
            check.function.as_ref().map(|name| format!(" in {}", printable(name))).unwrap_or_default();
        _ = writeln!(
            out,
            "{style}{heading}{style:#} {}{function}{}\n  {}",
            place(&check.path, check.line),
            if check.at_end { ", at its end" } else { "" },
            stated(&check.contract)
        );
        out.extend(check.witness.as_deref().map(|witness| match witness {
            ANY_VALUE => "  fails whatever the arguments are\n".to_owned(),
            _ => format!("  fails for `{}`\n", printable(witness)),
        }));
        out.extend(check.reason.as_ref().map(|reason| format!("  {}\n", printable(reason))));
        out += &assumed(&check.assumes);
    }
    for found in &matches.matches {
        let (function, chain) = (printable(&found.function), place(&found.path, found.line));
        if shows_all {
            every_verdict(&mut out, found, &chain);
            out += &assumed(&found.assumes);
            continue;
        }
        if !found.assumes.is_empty() {
            _ = write!(out, "{NOTE}assumed{NOTE:#} {chain} in {function}\n{}", assumed(&found.assumes));
        }
        if let Some(witness) = found.exhaustive_witness.as_ref().filter(|_| found.misses_case) {
            _ = writeln!(
                out,
                "{BAD}missing case{BAD:#} {chain} in {function}\n  no arm takes `{}`",
                printable(&witness.text)
            );
        }
        for arm in found.arms.iter().filter(|arm| arm.dead) {
            _ = writeln!(
                out,
                "{BAD}unreachable arm{BAD:#} {} in {function}\n  {}\n  {}",
                place(&found.path, arm.line),
                clipped(&printable(&arm.text), 100),
                why_dead(arm)
            );
        }
    }
    let summary = &matches.summary;
    let share = |counts: &Counts| 100 * (counts.proved + counts.refuted) / summary.matches.max(1);
    let problems = match matches.problems() {
        0 => "No problems".to_owned(),
        count => counted(count, "problem"),
    };
    let (files, gap) = (counted(summary.files, "file"), if out.is_empty() { "" } else { "\n" });
    _ = match summary.matches {
        0 => writeln!(out, "{gap}{BOLD}{problems} in {files}{BOLD:#}"),
        chains => writeln!(
            out,
            "{gap}{BOLD}{problems} in {} · {files} · decided: exhaustive {}%, disjoint {}%{BOLD:#}",
            counted(chains, "chain"),
            share(&summary.exhaustive),
            share(&summary.disjoint)
        ),
    };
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

fn why_dead(arm: &MatchArm) -> String {
    arm.covered_by.map_or_else(
        || "the tests before it leave no value for it".to_owned(),
        |line| format!("the arm at line {line} takes every value that it would"),
    )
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
        "  exhaustive  {}{}\n  disjoint    {}",
        verdict(found.exhaustive, &found.exhaustive_witness),
        if found.misses_case { format!(", a {BAD}missing case{BAD:#}") } else { String::new() },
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
        out.extend(arm.dead.then(|| format!("              {BAD}dead{BAD:#}: {}\n", why_dead(arm))));
    }
}
