//! `verify` for a terminal.

use std::path::Path;

use super::style::{BAD, BOLD, DIM, GOOD, NOTE, located};
use crate::output::escape::printable;
use crate::output::phrases::counted;
use crate::report::{CallDifference, CallVerdict, CheckedCall, CheckedMerge, Verification};
use crate::verify::CallKind;

/// How many differences of a call, and how many copies that were left, are shown.
const SHOWN: usize = 6;

fn with_rest(lines: Vec<String>, indent: &str) -> String {
    let rest = (lines.len() > SHOWN)
        .then(|| format!("{DIM}and {} more; --format json has them{DIM:#}", lines.len() - SHOWN));
    lines.into_iter().take(SHOWN).chain(rest).map(|line| format!("{indent}{line}\n")).collect()
}

fn call_text(call: &CheckedCall, root: &Path) -> String {
    let (style, verdict) = match call.verdict {
        CallVerdict::Same => (GOOD, "same"),
        CallVerdict::Differs => (BAD, "differs"),
        CallVerdict::Unknown => (NOTE, "unknown"),
    };
    let relation = match call.kind {
        CallKind::Call => "in",
        CallKind::RemovedFunction => "for the removed",
        CallKind::EditedHelper => "for the other callers of",
    };
    let place = located(root, &call.path, call.line);
    let detail = |CallDifference { message, old, new }: &CallDifference| {
        let place = match (new, old) {
            (Some(new), _) => format!("at {}", located(root, &new.path, new.line)),
            (None, Some(old)) => format!("was at {}", located(root, &old.path, old.line)),
            (None, None) => String::new(),
        };
        format!("{}  {place}", printable(message))
    };
    let doubts = call.doubts.iter().map(|doubt| match call.verdict {
        CallVerdict::Differs => format!("{DIM}{}{DIM:#}", printable(doubt)),
        _ => printable(doubt).to_string(),
    });
    let details = call.differences.iter().map(detail).chain(doubts);
    format!(
        "  {style}{verdict:<7}{style:#}  {place}  {DIM}{relation}{DIM:#} {}\n",
        printable(&call.replaces.name)
    ) + &with_rest(details.collect(), "           ")
}

fn merge_text(CheckedMerge { helper, calls, copies_left }: &CheckedMerge, root: &Path) -> String {
    let left = copies_left.iter().map(|copy| {
        format!(
            "{DIM}left   {DIM:#}  {}  {DIM}a copy in{DIM:#} {}",
            located(root, &copy.path, copy.start_line),
            printable(&copy.name)
        )
    });
    format!("{BOLD}{}{BOLD:#}  {}\n", printable(&helper.name), located(root, &helper.path, helper.start_line))
        + &String::from_iter(calls.iter().map(|call| call_text(call, root)))
        + &with_rest(left.collect(), "  ")
        + "\n"
}

/// `against` is the revision as the user wrote it.
pub fn verification_text(verification: &Verification, root: &Path, against: &str) -> String {
    let against = printable(against);
    let Verification { merges, changed_files, .. } = verification;
    if *changed_files == 0 {
        return format!(
            "No scanned file has changed since {against}. To check a merge that is committed, add --against HEAD~1 or the branch that it started from.\n"
        );
    }
    if merges.is_empty() {
        return format!(
            "No merge was found in the {} since {against}: no call took the place of code, and no function gave way to a twin.\n",
            counted(*changed_files, "changed file")
        );
    }
    let [same, differs, unknown] = CallVerdict::ALL.map(|verdict| verification.count(verdict));
    String::from_iter(merges.iter().map(|merge| merge_text(merge, root)))
        + &format!(
            "{} with {}: {same} same, {differs} {}, {unknown} unknown.\n",
            counted(merges.len(), "merge"),
            counted(same + differs + unknown, "call"),
            if differs == 1 { "differs" } else { "differ" }
        )
}
