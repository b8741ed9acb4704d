//! The report for a terminal: the most valuable groups, a summary, and where to find the rest.

use std::fmt::{Result, Write};

use rustc_hash::FxHashMap;

use super::style::{BAD, BOLD, DIM, GOOD, NOTE, PATH};
use crate::baseline::Status;
use crate::detect;
use crate::detect::Scope;
use crate::output::escape::{clipped, dedented, printable, shown_path};
use crate::output::phrases::{counted, number};
use crate::output::view::View;
use crate::report::{Drift, Family, Group, Member, Report, SourceLine};
use crate::source::quoted;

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

/// What fails the gate comes first, then production code, then the clear copies, and then what removes most.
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
    items.sort_by_key(|Item { groups, .. }| {
        let removable: u32 = groups.iter().map(|(group, _)| group.removable_lines).sum();
        let is_marginal =
            groups.iter().map(|(group, _)| group.size).sum::<u32>() < report.settings.detection.clear_size();
        (
            passes(&groups[0]),
            groups.iter().all(|(group, _)| group.in_tests),
            is_marginal,
            std::cmp::Reverse(removable),
        )
    });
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
        let groups = report.groups.iter().zip(&report.sources.groups).filter(|(group, _)| view.shows(group));
        // A drifted group is shown below, with its edit.
        let groups: Vec<_> = groups
            .filter(|(group, _)| !(view.changes_only && group.status == Some(Status::Drifted)))
            .collect();

        let items = self.limit(items(report, view, &groups));
        for item in &items {
            match item.family {
                Some(family) => self.family(family, &item.groups)?,
                None => self.group(item.groups[0].0, item.groups[0].1)?,
            }
        }
        for drift in self.limit(report.drifted.iter().collect()) {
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
        self.footer(items.first().map(|item| item.groups[0].0))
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
        }
        self.more(groups.len().saturating_sub(limit), "    ")?;
        writeln!(self.out)
    }

    fn more(&mut self, count: usize, indent: &str) -> Result {
        if count == 0 { Ok(()) } else { writeln!(self.out, "{indent}{DIM}and {} more{DIM:#}", number(count)) }
    }

    fn group(&mut self, group: &Group, found: &detect::Group) -> Result {
        let tests = self.status(group.status, group.in_tests)?;
        let removable = counted(group.removable_lines, "line");
        writeln!(
            self.out,
            "{BOLD}{}{BOLD:#} · {removable} removable{tests} {DIM}[{}]{DIM:#}",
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
            let (name, lines) = (clipped(&printable(&member.name), 80), counted(member.line_count(), "line"));
            writeln!(
                self.out,
                "  {role}{PATH}{place}{PATH:#}{:padding$}  {inside}{name} {DIM}({lines}){DIM:#}",
                ""
            )?;
        }
        self.more(rows.len() - shown.len(), "  ")
    }

    /// The first lines of a copy's statements.
    fn excerpt(&mut self, member: &detect::Member) -> Result {
        let corpus = &self.report.sources.corpus;
        let (file, lines) = (corpus.file(member.function), corpus.file(member.function).lines());
        let first = lines.line(member.units(corpus).first().map_or(member.span, |unit| unit.span).start);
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
        let tests = if drift.in_tests { " · in tests" } else { "" };
        writeln!(
            self.out,
            "{NOTE}drifted{NOTE:#}: {BOLD}{}{BOLD:#}{tests} {DIM}[{}]{DIM:#}",
            drift.headline(),
            drift.id
        )?;
        let edited = drift.edited.iter().map(|edited| ("edited    ", &edited.member));
        self.members(
            &edited.chain(drift.twins.iter().map(|twin| ("unchanged ", twin))).collect::<Vec<_>>(),
            drift.scope,
        )?;
        for edited in drift.edited.iter().take(1) {
            self.edit('-', anstyle::AnsiColor::Red.on_default(), &edited.removed)?;
            self.edit('+', anstyle::AnsiColor::Green.on_default(), &edited.added)?;
            if !edited.removed.is_empty() {
                writeln!(self.out, "        {DIM}- is from the first unchanged copy{DIM:#}")?;
            } else if edited.added.is_empty() {
                writeln!(
                    self.out,
                    "  {DIM}the edit is to its control flow, the order of its statements, or which variable is used{DIM:#}"
                )?;
            }
        }
        writeln!(self.out)
    }

    fn edit(&mut self, sign: char, style: anstyle::Style, lines: &[SourceLine]) -> Result {
        let shown = &lines[..lines.len().min(EDIT_LINES)];
        for (line, text) in shown.iter().zip(dedented(shown.iter().map(|line| line.text.as_str()))) {
            writeln!(
                self.out,
                "  {DIM}{:>5}{DIM:#} {style}{sign} {}{style:#}",
                line.line,
                clipped(&text, EXCERPT_WIDTH)
            )?;
        }
        if shown.len() < lines.len() {
            writeln!(
                self.out,
                "        {DIM}{sign} and {}{DIM:#}",
                counted(lines.len() - shown.len(), "more line")
            )?;
        }
        Ok(())
    }

    fn footer(&mut self, first: Option<&Group>) -> Result {
        let (report, view) = (self.report, self.view);
        let arguments: String =
            view.arguments.iter().map(|word| format!(" {}", printable(&quoted(word)))).collect();
        let explain = first.map(|group| format!("clonecfg explain {}{arguments}", group.id));
        let fails = report.fails(&view.fail_on);
        if fails {
            writeln!(self.out, "{BOLD}Ways out{BOLD:#}")?;
            match explain
                .as_ref()
                .filter(|_| first.is_some_and(|group| report.fails_on_group(group, &view.fail_on)))
            {
                Some(explain) => writeln!(self.out, "  merge     see how with `{explain}`")?,
                None => {
                    writeln!(self.out, "  merge     make the same edit in the other copies, or merge them")?
                }
            }
            writeln!(
                self.out,
                "  suppress  put the comment `clonecfg: ignore` above the function, or `ignore-start` and `ignore-end` around the block"
            )?;
            if report.summary.statuses.is_some() && !view.against {
                writeln!(
                    self.out,
                    "  accept    run `clonecfg baseline update{arguments}` and commit the baseline"
                )?;
            }
            writeln!(self.out)?;
        }
        if report.sources.is_low_by_baseline {
            writeln!(
                self.out,
                "{DIM}The baseline has the sensitivity `low`. To find short and edited copies too: clonecfg baseline update --sensitivity normal{DIM:#}"
            )?;
        }
        let verdict = match (view.fail_on.is_empty(), fails) {
            (true, _) => "Against the baseline".to_owned(),
            (false, true) => format!("{BAD}Failed{BAD:#}"),
            (false, false) if report.sources.unread.is_empty() => format!("{GOOD}Passed{GOOD:#}"),
            (false, false) => format!("{NOTE}Incomplete{NOTE:#}"),
        };
        match report.status_line() {
            Some(statuses) => writeln!(self.out, "{verdict}: {statuses}")?,
            None if !view.fail_on.is_empty() => writeln!(self.out, "{verdict}")?,
            None => {}
        }
        writeln!(self.out, "{BOLD}{}{BOLD:#}", report.summary_line())?;
        if self.left_out > 0 {
            let more = number(self.left_out);
            writeln!(
                self.out,
                "{DIM}{more} more not shown: add --all, or --format html --output clones.html to browse them.{DIM:#}"
            )?;
        }
        if !report.resolved.is_empty() && !view.against {
            writeln!(self.out, "{DIM}`clonecfg baseline prune{arguments}` drops what is resolved.{DIM:#}")?;
        }
        if let Some(explain) = explain.filter(|_| !fails) {
            writeln!(self.out, "{DIM}What differs, and how to merge the copies: {explain}{DIM:#}")?;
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
