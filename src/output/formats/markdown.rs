//! Markdown that fits in a pull-request comment. Users' text appears only as code, where no
//! markup, mention or link in it has any effect.

use std::fmt::Write;

use crate::output::escape::{brief, clipped, dedented, printable};
use crate::output::phrases::{NO_REASON, at_most, counted, number};
use crate::output::view::View;
use crate::report::{Drift, Finding, Group, Member, Report, Suppression};

/// GitHub takes 65,536 characters. This leaves room for the end, and for a line of the poster's.
const MAX_BYTES: usize = 60_000;
const MAX_SECTIONS: usize = 30;
const MEMBERS_SHOWN: usize = 8;
const EXEMPTIONS_SHOWN: usize = 15;
const LINES_SHOWN: usize = 12;

/// More backticks than stand together in `text`.
fn fence(text: &str, at_least: usize) -> String {
    "`".repeat(text.split(|letter| letter != '`').map(|run| run.len() + 1).fold(at_least, usize::max))
}

fn code(text: &str) -> String {
    let text = brief(text, 400);
    let (fence, padding) = (fence(&text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn block(language: &str, lines: Vec<String>) -> String {
    let text: String = lines.iter().take(LINES_SHOWN).map(|line| clipped(line, 160) + "\n").collect();
    format!("{0}{language}\n{text}{0}\n", fence(&text, 3))
}

/// Each copy comes with its role.
fn members<'a>(rows: impl Iterator<Item = (&'static str, &'a Member)>) -> String {
    let item = |(role, member): (&str, &Member)| {
        let place = format!("{}:{}-{}", member.path, member.start_line, member.end_line);
        format!("{role}{} {}", code(&place), code(&member.title()))
    };
    let items = at_most(MEMBERS_SHOWN, Vec::from_iter(rows).into_iter().map(item));
    items.iter().map(|item| format!("- {item}\n")).collect()
}

fn group(report: &Report, group: &Group, found: &crate::detect::Group) -> String {
    let status = group.status.map(|status| format!("{}: ", status.name())).unwrap_or_default();
    let (added, old): (Vec<&Member>, Vec<&Member>) = group.members.iter().partition(|member| member.new);
    let roles = if added.is_empty() || old.is_empty() { ["", ""] } else { ["added ", "copy of "] };
    let rows =
        added.iter().map(|member| (roles[0], *member)).chain(old.iter().map(|member| (roles[1], *member)));
    let first = group.members.iter().position(|member| member.new).unwrap_or(0);
    let (member, file) = (&found.members[first], report.sources.corpus.file(found.members[first].function));
    let start = file.lines().line(member.span.start);
    let lines = (start..=*group.members[first].text_lines.end())
        .take(LINES_SHOWN)
        .map(|line| file.lines().text(line, &file.text));
    format!(
        "**{status}{}** · {} removable{} · `clonecfg explain {}`\n\n{}\n<details><summary>Code</summary>\n\n{}\n</details>\n\n",
        group.headline(),
        counted(group.removable_lines, "line"),
        if group.in_tests { " · in tests" } else { "" },
        group.id,
        members(rows),
        block(file.language.name(), dedented(lines))
    )
}

fn drift(drift: &Drift) -> String {
    let edited = drift.edited.iter().map(|edited| ("edited ", &edited.member));
    let rows = edited.chain(drift.twins.iter().map(|twin| ("unchanged ", twin)));
    let mut lines = Vec::new();
    for (sign, side) in
        drift.edited.iter().take(1).flat_map(|edit| [("-", &edit.removed), ("+", &edit.added)])
    {
        let texts = dedented(side.iter().take(LINES_SHOWN / 2).map(|line| line.text.as_str()));
        lines.extend(texts.iter().map(|text| format!("{sign} {text}")));
    }
    let edit = if lines.is_empty() { String::new() } else { block("diff", lines) };
    format!("**drifted: {}**\n\n{}\n{edit}\n", drift.headline(), members(rows))
}

fn finding(finding: &Finding) -> String {
    let place = code(&format!("{}:{}", finding.path, finding.line));
    format!("**{}** {place}\n\n{}\n", finding.rule, block("text", wrapped(&printable(&finding.message))))
}

/// What may have let a copy pass: the change's suppressions, settings, skipped files and accepted groups.
fn new_exemptions(report: &Report) -> String {
    let place = |path: &str, line: &u32| code(&format!("{path}:{line}"));
    let suppressions = report.new_suppressions().map(|Suppression { path, line, reason, .. }| {
        format!("{} {}", place(path, line), reason.as_deref().map_or(NO_REASON.to_owned(), code))
    });
    let settings = report.changed_settings.iter();
    let settings = settings
        .map(|changed| format!("{} {}", place(&changed.path, &changed.line), code(&changed.phrase())));
    let skipped = report.skipped_lines(code).map(|(heading, lines)| titled_list(&heading, &lines));
    let accepted = report.acceptance_line(code).map(|line| format!("{line}\n\n"));
    counted_list("new suppression", suppressions.collect())
        + &counted_list("changed setting", settings.collect())
        + &skipped.unwrap_or_default()
        + &accepted.unwrap_or_default()
}

/// Nothing if there are no items.
fn counted_list(noun: &str, items: Vec<String>) -> String {
    if items.is_empty() {
        return String::new();
    }
    let heading = counted(items.len(), noun);
    titled_list(&heading, &at_most(EXEMPTIONS_SHOWN, items.into_iter()))
}

fn titled_list(heading: &str, items: &[String]) -> String {
    format!("**{heading}**\n\n{}\n", String::from_iter(items.iter().map(|item| format!("- {item}\n"))))
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < 100 => {
                line.extend([if line.is_empty() { "" } else { " " }, word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

pub fn render(report: &Report, view: &View) -> String {
    let verdict =
        report.result(&view.fail_on).map(|result| format!(": {}", result.to_lowercase())).unwrap_or_default();
    let statuses =
        report.status_line(&view.fail_on).map(|statuses| format!("**{statuses}** · ")).unwrap_or_default();
    let mut out = format!("### clonecfg{verdict}\n\n{statuses}{}\n\n", report.summary_line());
    out.push_str(&new_exemptions(report));

    let groups = report.groups_as_found().filter(|(group, _)| report.lists_group(view, group));
    let drifted: Vec<&Drift> =
        report.drifted.iter().filter(|drift| report.shows_drift(view, drift)).collect();
    let (failing, others): (Vec<_>, Vec<_>) =
        groups.partition(|(group, _)| report.fails_on_group(group, &view.fail_on));
    let findings: Vec<&Finding> =
        report.findings.iter().filter(|finding| report.shows_finding(view, finding)).collect();
    let all = failing.len() + drifted.len() + findings.len() + others.len();
    let section = |(shown, found)| group(report, shown, found);
    let sections = failing
        .into_iter()
        .map(section)
        .chain(drifted.into_iter().map(drift))
        .chain(findings.into_iter().map(finding))
        .chain(others.into_iter().map(section));
    let mut shown = 0;
    for section in sections.take(MAX_SECTIONS) {
        if out.len() + section.len() > MAX_BYTES {
            break;
        }
        out.push_str(&section);
        shown += 1;
    }
    if shown < all {
        let more = number(all - shown);
        _ = writeln!(out, "{more} more are not shown; the HTML and JSON reports have them all.\n");
    }
    if report.fails_on_baseline(&view.fail_on) {
        _ = writeln!(out, "To pass: drop what is resolved with {}.\n", code(&view.command("baseline prune")));
    }
    if report.fails_on_threshold() {
        out.push_str(
            "To pass: merge copies until the share is within the threshold, or raise the threshold.\n\n",
        );
    }
    if report.fails_on_code(&view.fail_on) {
        let accept =
            report.accept_command(view).map(|command| format!(", or accept them with {}", code(&command)));
        _ = writeln!(
            out,
            "To pass: merge the copies, or suppress one with the comment `clonecfg: ignore`{}.",
            accept.unwrap_or_default()
        );
    }
    out
}
