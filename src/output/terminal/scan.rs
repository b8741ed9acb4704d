//! The report for a terminal: the most valuable groups, a summary, and where to find the rest.

use std::fmt::{Result, Write};

use anstyle::AnsiColor;
use rustc_hash::FxHashMap;

use super::footer::footer;
use super::style::{BAD, BOLD, DIM, NOTE, located};
use crate::baseline::Status;
use crate::detect::{self, Scope};
use crate::output::escape::{brief, clipped, dedented, printable, shown_path};
use crate::output::phrases::{NO_REASON, counted, inside, number};
use crate::output::view::View;
use crate::report::{Drift, Edited, Family, Finding, Group, Member, Relevance, Report};

const MEMBERS_SHOWN: usize = 5;
const EXCERPT_LINES: usize = 3;
const EDIT_LINES: usize = 8;
const EXCERPT_WIDTH: usize = 90;

pub fn scan_text(report: &Report, view: &View) -> String {
    let mut page = Page { report, view, out: String::new(), left_out: 0 };
    // Writing to a string cannot fail.
    _ = page.write();
    page.out
}

/// One group, or the shown groups of a family.
struct Item<'a> {
    family: Option<&'a Family>,
    groups: Vec<(&'a Group, &'a detect::Group)>,
}

/// What fails the gate comes first. Otherwise the order is that of the report, and a family stands at its first group.
fn items<'a>(report: &'a Report, view: &View) -> Vec<Item<'a>> {
    let family_of: FxHashMap<&str, &Family> = report
        .families
        .iter()
        .flat_map(|family| family.groups.iter().map(move |id| (id.as_str(), family)))
        .collect();
    let (mut items, mut positions) = (Vec::new(), FxHashMap::default());
    for (group, found) in report.groups_as_found().filter(|(group, _)| report.lists_group(view, group)) {
        let family = family_of.get(group.id.as_str()).copied();
        let position = *positions.entry(family.map_or(&group.id, |family| &family.id)).or_insert(items.len());
        if position == items.len() {
            items.push(Item { family, groups: Vec::new() });
        }
        items[position].groups.push((group, found));
    }
    let passes = |(group, _): &(&Group, _)| !report.fails_on_group(group, &view.fail_on);
    for item in &mut items {
        item.groups.sort_by_key(passes);
        item.family = item.family.filter(|_| item.groups.len() > 1);
    }
    items.sort_by_key(|item| passes(&item.groups[0]));
    items
}

struct Page<'a> {
    report: &'a Report,
    view: &'a View,
    out: String,
    /// How many groups, drifts, findings and suppressions did not fit.
    left_out: usize,
}

impl Page<'_> {
    /// The first of `items`, as many as the view shows.
    fn limit<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        let shown = self.view.top.unwrap_or(usize::MAX).min(items.len());
        self.left_out += items.len() - shown;
        items.truncate(shown);
        items
    }

    fn write(&mut self) -> Result {
        let (report, view) = (self.report, self.view);
        let items = self.limit(items(report, view));
        for item in &items {
            match item.family {
                Some(family) => self.family(family, &item.groups)?,
                None => self.group(item.groups[0].0, item.groups[0].1)?,
            }
        }
        let drifts = report.drifted.iter().filter(|drift| report.shows_drift(view, drift));
        for drift in self.limit(drifts.collect()) {
            self.drift(drift)?;
        }
        let findings = report.findings.iter().filter(|finding| report.shows_finding(view, finding));
        for Finding { rule, path, line, message, .. } in self.limit(findings.collect()) {
            let place = self.place(path, *line);
            writeln!(self.out, "{NOTE}{rule}{NOTE:#} {place}\n  {}\n", printable(message))?;
        }
        for suppression in self.limit(report.new_suppressions().collect()) {
            let place = self.place(&suppression.path, suppression.line);
            let reason =
                suppression.reason.as_ref().map_or(NO_REASON.to_owned(), |reason| brief(reason, 200));
            writeln!(self.out, "{NOTE}new suppression{NOTE:#} {place}\n  {reason}\n")?;
        }
        for changed in &report.changed_settings {
            let place = self.place(&changed.path, changed.line);
            writeln!(
                self.out,
                "{NOTE}changed setting{NOTE:#} {place}\n  {}\n",
                printable(&changed.phrase())
            )?;
        }
        if let Some((heading, lines)) = report.skipped_lines(|path| shown_path(&report.sources.root, path)) {
            writeln!(self.out, "{NOTE}{heading}{NOTE:#}\n  {}\n", lines.join("\n  "))?;
        }
        if let Some(line) = report.acceptance_line(|reason| brief(reason, 200)) {
            writeln!(self.out, "{NOTE}{line}{NOTE:#}\n")?;
        }
        footer(&mut self.out, report, view, items.first().map(|item| item.groups[0].0), self.left_out)
    }

    fn place(&self, path: &str, line: u32) -> String {
        located(&self.report.sources.root, path, line)
    }

    fn tests_note(&self, in_tests: bool) -> &'static str {
        match (in_tests, self.view.fail_on.is_empty() || self.report.gates(true)) {
            (false, _) => "",
            (true, true) => " · in tests",
            (true, false) => " · in tests, not gated",
        }
    }

    fn family(&mut self, family: &Family, groups: &[(&Group, &detect::Group)]) -> Result {
        let status = label(groups.iter().filter_map(|(group, _)| group.status).min());
        let tests = self.tests_note(groups.iter().all(|(group, _)| group.in_tests));
        let removable = counted(groups.iter().map(|(group, _)| group.removable_lines).sum::<u32>(), "line");
        let headline = family.headline();
        let count = counted(groups.len(), "group");
        writeln!(self.out, "{status}{BOLD}{headline}{BOLD:#} · {count} · {removable} removable{tests}")?;
        let limit = if self.view.top.is_some() { MEMBERS_SHOWN } else { usize::MAX };
        let mut members: Vec<_> = family.members.iter().collect();
        members.sort_by_key(|member| !member.new);
        let is_mixed = members[0].new && !members[members.len() - 1].new;
        for member in members.iter().take(limit) {
            let place = self.place(&member.path, member.start_line);
            let name = member.name.as_ref().map(|name| format!("  {}", brief(name, 80))).unwrap_or_default();
            writeln!(self.out, "  {}{place}{name}", role(is_mixed, member.new))?;
        }
        self.more(members.len().saturating_sub(limit), "  ")?;
        for (group, _) in groups.iter().take(limit) {
            let member = group.members.iter().find(|member| member.new).unwrap_or(&group.members[0]);
            let name = brief(&member.name, 60);
            let tests = self.tests_note(group.in_tests && !family.in_tests);
            write!(self.out, "    {DIM}[{}]{DIM:#} {}", group.id, label(group.status))?;
            writeln!(self.out, "{}{name} {DIM}· {}{tests}{DIM:#}", inside(group.scope), group.headline())?;
            let excuses = group.members.iter().filter_map(|member| member.excuse).max();
            let passes =
                self.view.top.is_none() && group.members.iter().all(|member| member.excuse.is_some());
            if let Some(excuse) = excuses.filter(|_| passes) {
                writeln!(self.out, "      {DIM}passes: {}{DIM:#}", excuse.phrase())?;
            }
        }
        self.more(groups.len().saturating_sub(limit), "    ")?;
        writeln!(self.out)
    }

    fn more(&mut self, count: usize, indent: &str) -> Result {
        if count == 0 { Ok(()) } else { writeln!(self.out, "{indent}{DIM}and {} more{DIM:#}", number(count)) }
    }

    fn group(&mut self, group: &Group, found: &detect::Group) -> Result {
        let tests = self.tests_note(group.in_tests || !self.report.gates_group(group));
        let removable = counted(group.removable_lines, "line");
        let marginal = match (group.frozen, group.marginal && group.members.iter().any(|member| member.new)) {
            (true, _) => " · frozen",
            (false, true) => " · marginal",
            (false, false) => "",
        };
        write!(self.out, "{}{BOLD}{}{BOLD:#}", label(group.status), group.headline())?;
        writeln!(self.out, " · {removable} removable{marginal}{tests} {DIM}[{}]{DIM:#}", group.id)?;

        let mut copies = Vec::from_iter(group.members.iter().zip(&found.members));
        copies.sort_by_key(|(member, _)| !member.new);
        let is_mixed = copies[0].0.new && copies.iter().any(|(member, _)| !member.new);
        let rows = Vec::from_iter(copies.iter().map(|&(member, _)| (role(is_mixed, member.new), member)));
        self.members(&rows, group.scope)?;
        self.excerpt(copies[0].1)?;
        writeln!(self.out)
    }

    fn members(&mut self, rows: &[(&str, &Member)], scope: Scope) -> Result {
        // Each role keeps some rows, so that many added copies do not hide their original.
        let limit = if self.view.top.is_some() { MEMBERS_SHOWN } else { usize::MAX };
        let shown: Vec<_> =
            rows.chunk_by(|left, right| left.0 == right.0).flat_map(|same| same.iter().take(limit)).collect();
        let places: Vec<String> =
            shown.iter().map(|(_, member)| self.place(&member.path, member.start_line)).collect();
        let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
        for ((role, member), place) in shown.iter().zip(&places) {
            let name = format!("{}{}", inside(scope), brief(&member.title(), 80));
            let lines = counted(member.line_count(), "line");
            let excuse = member.excuse.filter(|_| self.view.top.is_none());
            let excuse = excuse.map(|excuse| format!(" · passes: {}", excuse.phrase())).unwrap_or_default();
            writeln!(self.out, "  {role}{place:width$}  {name} {DIM}({lines}){excuse}{DIM:#}")?;
        }
        self.more(rows.len() - shown.len(), "  ")
    }

    /// The first lines of a copy's statements.
    fn excerpt(&mut self, member: &detect::Member) -> Result {
        let corpus = &self.report.sources.corpus;
        let (file, lines) = (corpus.file(member.function), corpus.file(member.function).lines());
        let first_unit = member.units(corpus).first().filter(|_| !member.is_partial);
        let first = lines.line(first_unit.map_or(member.span, |unit| unit.span).start);
        let numbers = (first..=lines.last_line(member.span))
            .filter(|&line| !lines.text(line, &file.text).trim().is_empty());
        let numbers: Vec<u32> = numbers.take(EXCERPT_LINES).collect();
        let texts = dedented(numbers.iter().map(|&line| lines.text(line, &file.text)));
        for (number, text) in numbers.iter().map(|&line| lines.in_file(line)).zip(texts) {
            writeln!(self.out, "  {DIM}{number:>5} │{DIM:#} {}", clipped(&text, EXCERPT_WIDTH))?;
        }
        Ok(())
    }

    fn drift(&mut self, drift: &Drift) -> Result {
        let notes = [
            (drift.relevance == Relevance::Fix, " · looks like a fix"),
            (drift.earlier, " · from an earlier change"),
            (drift.in_tests, " · in tests"),
        ];
        let notes: String = notes.iter().filter(|(holds, _)| *holds).map(|(_, note)| *note).collect();
        let status = label(Some(Status::Drifted));
        writeln!(self.out, "{status}{BOLD}{}{BOLD:#}{notes} {DIM}[{}]{DIM:#}", drift.headline(), drift.id)?;
        let edited = drift.edited.iter().map(|edited| ("edited    ", &edited.member));
        let twins = drift.twins.iter().map(|twin| ("unchanged ", twin));
        self.members(&Vec::from_iter(edited.chain(twins)), drift.scope)?;
        drift.edited.iter().take(1).try_for_each(|edited| self.edit(edited))?;
        let accept = self.view.accept_command(&[&drift.id], true);
        writeln!(self.out, "  {DIM}To clear it, edit the other copies too, or run `{accept}`{DIM:#}\n")
    }

    fn edit(&mut self, edited: &Edited) -> Result {
        let sides = [('-', AnsiColor::Red, &edited.removed), ('+', AnsiColor::Green, &edited.added)];
        let shown = sides.iter().flat_map(|(.., lines)| lines.iter().take(EDIT_LINES));
        let mut texts = dedented(shown.map(|line| line.text.as_str())).into_iter();
        for (sign, colour, lines) in sides {
            let style = colour.on_default();
            for (line, text) in lines.iter().take(EDIT_LINES).zip(texts.by_ref()) {
                let text = clipped(&text, EXCERPT_WIDTH);
                writeln!(self.out, "  {DIM}{:>5}{DIM:#} {style}{sign} {text}{style:#}", line.line)?;
            }
            if lines.len() > EDIT_LINES {
                self.edit_note(&format!("{sign} and {}", counted(lines.len() - EDIT_LINES, "more line")))?;
            }
        }
        if edited.removed.is_empty() && edited.added.is_empty() {
            self.edit_note("its lines are the same, but some are nested differently")?;
        } else if edited.removed_from_twin && !edited.removed.is_empty() {
            self.edit_note("git does not have the old text, so - is from the first unchanged copy")?;
        }
        Ok(())
    }

    fn edit_note(&mut self, note: &str) -> Result {
        writeln!(self.out, "        {DIM}{note}{DIM:#}")
    }
}

/// What stands before a headline.
fn label(status: Option<Status>) -> String {
    let Some(status) = status else { return String::new() };
    let style = match status {
        Status::New | Status::Grown => BAD,
        Status::Drifted => NOTE,
        _ => DIM,
    };
    format!("{style}{}{style:#}: ", status.name())
}

/// Copies have roles only where some were added and some were not.
fn role(is_mixed: bool, is_new: bool) -> &'static str {
    match (is_mixed, is_new) {
        (false, _) => "",
        (true, true) => "added   ",
        (true, false) => "copy of ",
    }
}
