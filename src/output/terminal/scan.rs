//! The report for a terminal: the most valuable groups, a summary, and where to find the rest.

use std::fmt::{Result, Write};

use anstyle::AnsiColor;
use rustc_hash::FxHashMap;

use super::footer::footer;
use super::style::{BAD, BOLD, DIM, NOTE, PATH};
use crate::baseline::Status;
use crate::detect;
use crate::detect::Scope;
use crate::output::escape::{clipped, dedented, printable, shown_path};
use crate::output::phrases::{counted, number};
use crate::output::view::View;
use crate::report::{Drift, Edited, Family, Group, Member, Relevance, Report};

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
fn items<'a>(report: &'a Report, view: &View, groups: &[(&'a Group, &'a detect::Group)]) -> Vec<Item<'a>> {
    let family_of: FxHashMap<&str, &Family> = report
        .families
        .iter()
        .flat_map(|family| family.groups.iter().map(move |id| (id.as_str(), family)))
        .collect();
    let (mut items, mut positions) = (Vec::new(), FxHashMap::default());
    for &(group, found) in groups {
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
    /// How many groups, drifts and findings did not fit.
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
        let groups = report.groups.iter().zip(&report.sources.groups);
        let groups: Vec<_> = groups.filter(|(group, _)| report.lists_group(view, group)).collect();

        let items = self.limit(items(report, view, &groups));
        for item in &items {
            match item.family {
                Some(family) => self.family(family, &item.groups)?,
                None => self.group(item.groups[0].0, item.groups[0].1)?,
            }
        }
        for drift in
            self.limit(report.drifted.iter().filter(|drift| report.shows_drift(view, drift)).collect())
        {
            self.drift(drift)?;
        }
        for finding in
            self.limit(report.findings.iter().filter(|finding| report.shows_finding(view, finding)).collect())
        {
            let place = self.place(&finding.path, finding.line);
            writeln!(
                self.out,
                "{NOTE}{}{NOTE:#} {PATH}{place}{PATH:#}\n  {}\n",
                finding.rule,
                printable(&finding.message)
            )?;
        }
        footer(&mut self.out, report, view, items.first().map(|item| item.groups[0].0), self.left_out)
    }

    fn place(&self, path: &str, line: u32) -> String {
        format!("{}:{line}", shown_path(&self.report.sources.root, path))
    }

    /// Writes a status, and returns the note for test code.
    fn status(
        &mut self,
        status: Option<Status>,
        in_tests: bool,
    ) -> std::result::Result<&'static str, std::fmt::Error> {
        match status {
            Some(status @ (Status::New | Status::Grown)) => {
                write!(self.out, "{BAD}{}{BAD:#}: ", status.name())?
            }
            Some(Status::Drifted) => write!(self.out, "{NOTE}drifted{NOTE:#}: ")?,
            Some(status) => write!(self.out, "{DIM}{}{DIM:#}: ", status.name())?,
            None => {}
        }
        Ok(match (in_tests, self.view.fail_on.is_empty() || self.report.gates(true)) {
            (false, _) => "",
            (true, true) => " · in tests",
            (true, false) => " · in tests, not gated",
        })
    }

    fn family(&mut self, family: &Family, groups: &[(&Group, &detect::Group)]) -> Result {
        let tests = self.status(
            groups.iter().filter_map(|(group, _)| group.status).min(),
            groups.iter().all(|(group, _)| group.in_tests),
        )?;
        let removable = counted(groups.iter().map(|(group, _)| group.removable_lines).sum::<u32>(), "line");
        writeln!(
            self.out,
            "{BOLD}{}{BOLD:#} · {} · {removable} removable{tests}",
            family.headline(),
            counted(groups.len(), "group")
        )?;
        let limit = if self.view.top.is_some() { MEMBERS_SHOWN } else { usize::MAX };
        let mut members: Vec<_> = family.members.iter().collect();
        members.sort_by_key(|member| !member.new);
        let is_mixed = members[0].new && !members[members.len() - 1].new;
        for member in members.iter().take(limit) {
            let name = member
                .name
                .as_ref()
                .map(|name| format!("  {}", clipped(&printable(name), 80)))
                .unwrap_or_default();
            writeln!(
                self.out,
                "  {}{PATH}{}{PATH:#}{name}",
                role(is_mixed, member.new),
                self.place(&member.path, member.start_line)
            )?;
        }
        self.more(members.len().saturating_sub(limit), "  ")?;
        for (group, _) in groups.iter().take(limit) {
            let member = group.members.iter().find(|member| member.new).unwrap_or(&group.members[0]);
            let inside = if group.scope == Scope::Block { "in " } else { "" };
            write!(self.out, "    {DIM}[{}]{DIM:#} ", group.id)?;
            let tests = self.status(group.status, group.in_tests && !family.in_tests)?;
            writeln!(
                self.out,
                "{inside}{} {DIM}· {}{tests}{DIM:#}",
                clipped(&printable(&member.name), 60),
                group.headline()
            )?;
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
        let tests = self.status(group.status, group.in_tests || !self.report.gates_group(group))?;
        let removable = counted(group.removable_lines, "line");
        let marginal = match (group.frozen, group.marginal && group.members.iter().any(|member| member.new)) {
            (true, _) => " · frozen",
            (false, true) => " · marginal",
            (false, false) => "",
        };
        writeln!(
            self.out,
            "{BOLD}{}{BOLD:#} · {removable} removable{marginal}{tests} {DIM}[{}]{DIM:#}",
            group.headline(),
            group.id
        )?;

        let mut order: Vec<usize> = (0..group.members.len()).collect();
        let is_mixed =
            group.members.iter().any(|member| member.new) && group.members.iter().any(|member| !member.new);
        order.sort_by_key(|&index| !group.members[index].new);

        let rows: Vec<_> = order
            .iter()
            .map(|&index| (role(is_mixed, group.members[index].new), &group.members[index]))
            .collect();
        self.members(&rows, group.scope)?;
        self.excerpt(&found.members[order[0]])?;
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
            let (inside, padding) =
                (if scope == Scope::Block { "in " } else { "" }, width - place.chars().count());
            let (name, lines) =
                (clipped(&printable(&member.title()), 80), counted(member.line_count(), "line"));
            let excuse = member.excuse.filter(|_| self.view.top.is_none());
            let excuse = excuse.map(|excuse| format!(" · passes: {}", excuse.phrase())).unwrap_or_default();
            writeln!(
                self.out,
                "  {role}{PATH}{place}{PATH:#}{:padding$}  {inside}{name} {DIM}({lines}){excuse}{DIM:#}",
                ""
            )?;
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
        for (number, text) in
            numbers.iter().zip(dedented(numbers.iter().map(|&line| lines.text(line, &file.text))))
        {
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
        writeln!(
            self.out,
            "{NOTE}drifted{NOTE:#}: {BOLD}{}{BOLD:#}{notes} {DIM}[{}]{DIM:#}",
            drift.headline(),
            drift.id
        )?;
        let edited = drift.edited.iter().map(|edited| ("edited    ", &edited.member));
        self.members(
            &edited.chain(drift.twins.iter().map(|twin| ("unchanged ", twin))).collect::<Vec<_>>(),
            drift.scope,
        )?;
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
                writeln!(
                    self.out,
                    "  {DIM}{:>5}{DIM:#} {style}{sign} {}{style:#}",
                    line.line,
                    clipped(&text, EXCERPT_WIDTH)
                )?;
            }
            if lines.len() > EDIT_LINES {
                writeln!(
                    self.out,
                    "        {DIM}{sign} and {}{DIM:#}",
                    counted(lines.len() - EDIT_LINES, "more line")
                )?;
            }
        }
        if edited.removed.is_empty() && edited.added.is_empty() {
            writeln!(
                self.out,
                "        {DIM}its lines are the same, but some are nested differently{DIM:#}"
            )?;
        } else if edited.removed_from_twin && !edited.removed.is_empty() {
            writeln!(
                self.out,
                "        {DIM}git does not have the old text, so - is from the first unchanged copy{DIM:#}"
            )?;
        }
        Ok(())
    }
}

/// Copies have roles only where some were added and some were not.
fn role(is_mixed: bool, is_new: bool) -> &'static str {
    match (is_mixed, is_new) {
        (false, _) => "",
        (true, true) => "added   ",
        (true, false) => "copy of ",
    }
}
