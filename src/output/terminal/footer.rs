//! The end of the report for a terminal: the ways out of a failure, a summary, and the verdict.

use std::fmt::{Result, Write};

use super::style::{BAD, BOLD, DIM, GOOD, NOTE};
use crate::output::escape::printable;
use crate::output::phrases::{counted, number};
use crate::output::view::View;
use crate::report::{Group, Report};

/// `first` is the first group that was shown, and `left_out` how many items did not fit.
pub fn footer(
    out: &mut String,
    report: &Report,
    view: &View,
    first: Option<&Group>,
    left_out: usize,
) -> Result {
    let explain = first.map(|group| view.command(&format!("explain {}", group.id)));
    let (prune, fails) = (view.command("baseline prune"), report.fails(&view.fail_on));
    if report.fails_on_baseline(&view.fail_on) {
        for group in report.prunable.iter().take(view.top.unwrap_or(usize::MAX)) {
            let copies =
                group.members.iter().take(3).map(|member| format!("{} in {}", member.name, member.path));
            let copies = printable(&Vec::from_iter(copies).join(", ")).into_owned();
            let id = printable(&group.id);
            writeln!(out, "{BAD}resolved{BAD:#}: the baseline still accepts {copies} {DIM}[{id}]{DIM:#}")?;
        }
        writeln!(out, "Run `{prune}` and commit the baseline.\n")?;
    }
    if report.fails_on_code(&view.fail_on) {
        writeln!(out, "{BOLD}Ways out{BOLD:#}")?;
        let is_failing = first.is_some_and(|group| report.fails_on_group(group, &view.fail_on));
        match explain.as_ref().filter(|_| is_failing) {
            Some(explain) => writeln!(out, "  merge     see how with `{explain}`")?,
            None if !report.drifted.is_empty() => writeln!(
                out,
                "  merge     make the same edit in the other copies (`clonecfg propagate` writes it), or merge them"
            )?,
            None => writeln!(out, "  merge     `{}` shows how", view.command("explain GROUP_ID"))?,
        }
        writeln!(
            out,
            "  suppress  put the comment `clonecfg: ignore` above the function, or `ignore-start` and `ignore-end` around the block"
        )?;
        if let Some(accept) = report.accept_command(view) {
            writeln!(out, "  accept    run `{accept}` and commit the baseline")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", report.summary_line())?;
    let hidden_drifts = report.drifted.iter().filter(|drift| !report.shows_drift(view, drift)).count();
    let hints = [
        view.against.as_deref().filter(|_| view.changes_only && report.sources.is_unchanged).map(|revision| {
            format!("No gated file has changed since {}, so there was nothing to judge.", printable(revision))
        }),
        report.sources.is_low_by_baseline.then(|| {
            "The baseline has the sensitivity `low`. To find short and edited copies too: clonecfg baseline update --sensitivity normal".to_owned()
        }),
        report.fails_on_threshold().then(|| format!("To get under the threshold, merge the first groups of `{}`, or raise it.", view.command("scan"))),
        (left_out > 0).then(|| format!("{} more not shown: add --all, or --format html --output clones.html to browse them.", number(left_out))),
        (hidden_drifts > 0).then(|| format!("{} not shown, as older, in tests or local to one copy: add --all.", counted(hidden_drifts, "drift"))),
        (!report.prunable.is_empty() && !report.fails_on_baseline(&view.fail_on)).then(|| format!("`{prune}` drops what is resolved.")),
        explain.filter(|_| !report.fails_on_code(&view.fail_on) && !report.fails_on_baseline(&view.fail_on)).map(|explain| format!("What differs, and how to merge the copies: {explain}")),
    ];
    hints.into_iter().flatten().try_for_each(|hint| writeln!(out, "{DIM}{hint}{DIM:#}"))?;
    let style = if fails {
        BAD
    } else if report.sources.unread.is_empty() {
        GOOD
    } else {
        NOTE
    };
    let verdict = match report.result(&view.fail_on) {
        Some(result) => format!("{style}{result}{style:#}"),
        None => format!("Against {}", printable(view.against.as_deref().unwrap_or("the baseline"))),
    };
    report.status_line(&view.fail_on).map_or(Ok(()), |statuses| writeln!(out, "{verdict}: {statuses}"))
}
