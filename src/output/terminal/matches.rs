//! `match` for a terminal: what deserves attention or, with `--all`, every verdict.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::style::{BAD, BOLD, DIM, NOTE, located};
use crate::inspect::snake_case;
use crate::output::escape::{brief, printable};
use crate::output::phrases::{at_most, counted};
use crate::prove::{ANY_VALUE, Standing, Verdict, Witness};
use crate::report::{Counts, Match, MatchArm, MatchCheck, MatchContract, Matches};

/// How many further places an entry names.
const MAX_PLACES: usize = 3;

pub fn verdicts_text(matches: &Matches, root: &Path, shows_all: bool) -> String {
    let mut out = String::new();
    for partition in &matches.partitions {
        let place = located(root, &partition.path, partition.line);
        let names = printable(&partition.predicates.join(", ")).into_owned();
        _ = match (partition.status, &partition.witness) {
            (Standing::Refuted, Some(witness)) => {
                let fault = if witness.arms.is_empty() { "none holds" } else { "more than one holds" };
                let value = printable(&witness.text);
                writeln!(out, "{BAD}no partition{BAD:#} {place}: of {names}, {fault} for `{value}`")
            }
            (Standing::Assumed, _) => writeln!(
                out,
                "{NOTE}assumed{NOTE:#} {place}: {names} are taken to be a partition; their bodies do not show it"
            ),
            _ if shows_all => writeln!(out, "proved {place}: {names} are a partition"),
            _ => Ok(()),
        };
    }
    write_checks(&mut out, &matches.contracts, root, shows_all);
    for found in &matches.matches {
        let function = printable(&found.function);
        let chain = located(root, &found.path, found.line);
        let assumed = rests_on(root, &found.assumes);
        if shows_all {
            every_verdict(&mut out, found, &chain, root);
            out += &assumed;
            continue;
        }
        if !found.assumes.is_empty() {
            _ = write!(out, "{NOTE}assumed{NOTE:#} {chain} in {function}\n{assumed}");
        }
        if let Some(witness) = found.exhaustive_witness.as_ref().filter(|_| found.misses_case) {
            let value = printable(&witness.text);
            _ = writeln!(out, "{BAD}missing case{BAD:#} {chain} in {function}\n  no arm takes `{value}`");
        }
        for arm in found.arms.iter().filter(|arm| arm.dead) {
            let place = located(root, &found.path, arm.line);
            _ = writeln!(out, "{BAD}unreachable arm{BAD:#} {place} in {function}");
            _ = writeln!(out, "  {}\n  {}", brief(&arm.text, 100), why_dead(root, arm));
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
        let Counts { proved, refuted, unknown } = summary.contracts;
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

fn stated(root: &Path, contract: &MatchContract) -> String {
    let place = located(root, &contract.path, contract.line);
    format!("{} `{}` ({place})", snake_case(contract.kind), brief(&contract.text, 100))
}

fn rests_on(root: &Path, contracts: &[MatchContract]) -> String {
    contracts.iter().map(|contract| format!("  rests on the unproved {}\n", stated(root, contract))).collect()
}

/// Without `shows_all`, checks that say the same of one contract share an entry, unless they are refuted.
fn write_checks(out: &mut String, checks: &[MatchCheck], root: &Path, shows_all: bool) {
    let (mut entries, mut positions) = (Vec::<(String, Vec<&MatchCheck>)>::new(), BTreeMap::new());
    for check in checks {
        let is_shared = !shows_all && check.verdict != Verdict::Refuted;
        if is_shared
            && (check.contract.implicit || (check.verdict == Verdict::Proved && check.assumes.is_empty()))
        {
            continue;
        }
        let mut details = format!("  {}\n", stated(root, &check.contract));
        details.extend(check.witness.as_deref().map(|witness| match witness {
            ANY_VALUE => "  fails whatever the arguments are\n".to_owned(),
            _ => format!("  fails for `{}`\n", printable(witness)),
        }));
        details.extend(check.reason.as_ref().map(|reason| format!("  {}\n", printable(reason))));
        details += &rests_on(root, &check.assumes);
        match is_shared.then(|| *positions.entry(details.clone()).or_insert(entries.len())) {
            Some(earlier) if earlier < entries.len() => entries[earlier].1.push(check),
            _ => entries.push((details, vec![check])),
        }
    }
    for (details, mut checks) in entries {
        checks.dedup_by_key(|check| (&check.path, check.line));
        let (first, others) = (checks[0], &checks[1..]);
        let style = match first.verdict {
            Verdict::Refuted => BAD,
            Verdict::Unknown => NOTE,
            Verdict::Proved => BOLD,
        };
        let function =
            first.function.as_ref().map(|name| format!(" in {}", printable(name))).unwrap_or_default();
        let place = located(root, &first.path, first.line);
        let end = if first.at_end { ", at its end" } else { "" };
        let verdict = snake_case(first.verdict);
        _ = write!(out, "{style}contract {verdict}{style:#} {place}{function}{end}\n{details}");
        let places = at_most(MAX_PLACES, others.iter().map(|check| located(root, &check.path, check.line)));
        out.extend((!places.is_empty()).then(|| format!("  also at {}\n", places.join(", "))));
    }
}

fn why_dead(root: &Path, arm: &MatchArm) -> String {
    let contracts = Vec::from_iter(arm.ruled_out_by.iter().map(|contract| stated(root, contract)));
    match arm.covered_by {
        Some(line) => format!("the arm at line {line} takes every value that it would"),
        None if contracts.is_empty() => "the tests before it leave no value for it".to_owned(),
        None => format!("no value is left for it, given {}", contracts.join(" and ")),
    }
}

fn every_verdict(out: &mut String, found: &Match, place: &str, root: &Path) {
    let verdict = |verdict: Verdict, witness: &Option<Witness>| match witness {
        Some(Witness { text, arms, .. }) if let [one, other] = arms[..] => {
            format!("refuted: arms {one} and {other} both take `{}`", printable(text))
        }
        Some(witness) => format!("refuted: no arm takes `{}`", printable(&witness.text)),
        None => snake_case(verdict),
    };
    let construct = snake_case(found.construct);
    let missing = if found.misses_case { format!(", a {BAD}missing case{BAD:#}") } else { String::new() };
    _ = writeln!(out, "{BOLD}{construct}{BOLD:#} {place} in {}", printable(&found.function));
    _ = writeln!(out, "  exhaustive  {}{missing}", verdict(found.exhaustive, &found.exhaustive_witness));
    _ = writeln!(out, "  disjoint    {}", verdict(found.disjoint, &found.disjoint_witness));
    for arm in &found.arms {
        let reachable = snake_case(arm.reachable);
        let text = brief(&arm.text, 70);
        _ = writeln!(out, "  reachable   {reachable:<8} {DIM}{:>5} │{DIM:#} {text}", arm.line);
        out.extend(arm.dead.then(|| format!("              {BAD}dead{BAD:#}: {}\n", why_dead(root, arm))));
    }
}
