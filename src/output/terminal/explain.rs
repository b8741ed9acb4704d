//! `explain` for a terminal.

use std::collections::BTreeSet;
use std::fmt::{Result, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::style::{BOLD, DIM, GOOD, NOTE, located};
use crate::analysis::differences::VariationKind;
use crate::detect::GroupKind;
use crate::inspect::snake_case;
use crate::output::escape::{from_the_difference, printable};
use crate::output::phrases::counted;
use crate::output::plan_lines::plan_lines;
use crate::refactor::Plan;
use crate::report::{Explanation, Report};
use crate::source::indent_at;

const CHANGED: Style = AnsiColor::Yellow.on_default().bold().underline();
const RENAMED: Style = AnsiColor::Blue.on_default();

/// Without `--all`: how many copies, rows of the table and lines of a copy are shown.
const COPIES: usize = 4;
const VARIATIONS: usize = 20;
const LINES: usize = 120;

pub struct Explaining<'a> {
    pub report: &'a Report,
    pub explanation: &'a Explanation<'a>,
    pub width: usize,
    pub shows_all: bool,
}

impl Explaining<'_> {
    pub fn text(&self) -> String {
        let mut out = String::new();
        // Writing to a string cannot fail.
        _ = self.copies(&mut out).and_then(|()| self.table(&mut out)).and_then(|()| self.advice(&mut out));
        out
    }

    fn limit(&self, usual: usize) -> usize {
        if self.shows_all { usize::MAX } else { usual }
    }

    fn place(&self, copy: usize, line: u32) -> String {
        located(&self.report.sources.root, &self.explanation.members[copy].path, line)
    }

    fn more(&self, out: &mut String, all: usize, usual: usize, noun: &str) -> Result {
        match all.saturating_sub(self.limit(usual)) {
            0 => Ok(()),
            left => writeln!(out, "  {DIM}and {}; --all shows them{DIM:#}", counted(left, noun)),
        }
    }

    fn copies(&self, out: &mut String) -> Result {
        let explanation = self.explanation;
        let copies = counted(explanation.members.len(), "copy");
        let headline = format!("{copies} of a {}, {}", explanation.scope.name(), explanation.kind.name());
        writeln!(out, "{BOLD}{headline}{BOLD:#} {DIM}[{}]{DIM:#}", explanation.id)?;
        for (copy, member) in explanation.members.iter().enumerate().take(self.limit(COPIES)) {
            let place = self.place(copy, member.start_line);
            writeln!(out, "  {}  {place}  {}", copy + 1, printable(&member.name))?;
        }
        self.more(out, explanation.members.len(), COPIES, "more copy")?;

        let column = (self.width.max(60) - 3) / 2 - 6;
        let pairs = if explanation.kind == GroupKind::Identical { 1 } else { self.limit(COPIES) - 1 };
        for (rows, copy) in explanation.rows.iter().zip(1..).take(pairs) {
            let width = column + 15;
            writeln!(out, "\n{BOLD}{:<width$}copy {}{BOLD:#}", "      copy 1", copy + 1)?;
            for &(left, right) in rows.iter().take(self.limit(LINES)) {
                let ((left, left_differs), (right, right_differs)) =
                    (self.cell(0, left, column), self.cell(copy, right, column));
                let gutter = if left_differs || right_differs {
                    format!("{NOTE}≠{NOTE:#}")
                } else {
                    format!("{DIM}│{DIM:#}")
                };
                for row in 0..left.len().max(right.len()) {
                    let blank = " ".repeat(column + 6);
                    let [left, right] = [&left, &right].map(|side| side.get(row).unwrap_or(&blank));
                    writeln!(out, "{}", format!("{left} {gutter} {right}").trim_end())?;
                }
            }
            self.more(out, rows.len(), LINES, "more line")?;
        }
        Ok(())
    }

    /// A line with its number and its highlights, wrapped and padded to a column; and whether it
    /// differs by more than the names of variables.
    fn cell(&self, copy: usize, line: Option<u32>, width: usize) -> (Vec<String>, bool) {
        let Some(line) = line else { return (Vec::new(), false) };
        let file = self.report.sources.corpus.file(self.explanation.found[copy].function);
        let (lines, member) = (file.lines(), &self.explanation.members[copy]);
        let indents = member.text_lines.clone().take(LINES).filter_map(|line| {
            let text = lines.text(line, &file.text);
            Some(&text[..text.find(|letter: char| !letter.is_whitespace())?])
        });
        // A line of a string may start further left than all the code.
        let indent = indents
            .enumerate()
            .filter(|(row, indent)| *row == 0 || !indent.is_empty())
            .map(|(_, indent)| indent)
            .min_by_key(|indent| indent.len())
            .unwrap_or_default();
        let whole = lines.text(line, &file.text).trim_end();
        let text = whole.strip_prefix(indent).unwrap_or(whole);
        let start = lines.start(line) + (whole.len() - text.len()) as u32;
        let highlights: Vec<_> = self.explanation.highlights[copy]
            .iter()
            .filter(|highlight| {
                highlight.span.end > start && highlight.span.start < start + text.len() as u32
            })
            .collect();

        let mut rows = Vec::new();
        let mut row = format!("{DIM}{:>5}{DIM:#} ", lines.in_file(line));
        let mut used = 0;
        let mut current = Style::new();
        for (offset, letter) in text.char_indices().take(4 * width) {
            let shown = if letter == '\t' {
                "    ".to_owned()
            } else if letter == '[' && text[..offset].ends_with("##") {
                printable("##[")[2..].to_owned()
            } else {
                printable(letter.encode_utf8(&mut [0; 4])).into_owned()
            };
            let columns = shown.chars().map(|letter| letter.width().unwrap_or(0)).sum::<usize>();
            let is_indent = offset < text.len() - text.trim_start().len();
            let highlight = highlights
                .iter()
                .filter(|highlight| !is_indent && highlight.span.holds(start + offset as u32))
                .min_by_key(|highlight| highlight.is_rename);
            let style = highlight
                .map_or(Style::new(), |highlight| if highlight.is_rename { RENAMED } else { CHANGED });
            if used + columns > width {
                rows.push(format!("{row}{current:#}{:1$}", "", width - used));
                row = " ".repeat(6);
                (used, current) = (0, Style::new());
            }
            let change = if style == current { String::new() } else { format!("{current:#}{style}") };
            row.extend([change, shown]);
            (used, current) = (used + columns, style);
        }
        rows.push(format!("{row}{current:#}{:1$}", "", width.saturating_sub(used)));
        (rows, highlights.iter().any(|highlight| !highlight.is_rename))
    }

    fn table(&self, out: &mut String) -> Result {
        let mut variations: Vec<_> = self.explanation.variations.iter().collect();
        variations.sort_by_key(|variation| variation.kind == VariationKind::Variable);
        let mut seen = BTreeSet::new();
        variations.retain(|variation| seen.insert(&variation.values));
        if variations.is_empty() {
            let is_near = matches!(self.explanation.kind, GroupKind::Near | GroupKind::Reordered);
            let but = if is_near && self.explanation.advice.is_none() {
                " but the order of statements, or the control flow between them"
            } else {
                ""
            };
            return writeln!(out, "\n{BOLD}Nothing varies{but}.{BOLD:#}");
        }
        let copies = self.explanation.members.len().min(self.limit(COPIES));
        let most = (self.width.saturating_sub(14) / copies).max(14) - 2;
        let mut rows = vec![(String::new(), Vec::from_iter((1..=copies).map(|copy| format!("copy {copy}"))))];
        for variation in variations.iter().take(self.limit(VARIATIONS)) {
            rows.push((snake_case(variation.kind), from_the_difference(&variation.values[..copies], most)));
        }
        let widths: Vec<usize> = (0..copies)
            .map(|copy| rows.iter().map(|(_, cells)| cells[copy].width()).max().unwrap_or(0))
            .collect();
        writeln!(out, "\n{BOLD}What varies{BOLD:#}")?;
        for (kind, cells) in &rows {
            let pad = |(cell, width): (&String, &usize)| format!("{cell}{:1$}", "", width + 2 - cell.width());
            let padded = String::from_iter(cells.iter().zip(&widths).map(pad));
            writeln!(out, "  {DIM}{kind:<12}{DIM:#}{}", padded.trim_end())?;
        }
        self.more(out, variations.len(), VARIATIONS, "more row")
    }

    fn code(&self, out: &mut String, indent: &str, code: &str) -> Result {
        for line in code.lines().take(self.limit(LINES)) {
            writeln!(out, "{}", format!("{indent}{}", printable(&line.replace('\t', "    "))).trim_end())?;
        }
        self.more(out, code.lines().count(), LINES, "more line")
    }

    fn advice(&self, out: &mut String) -> Result {
        let (explanation, extraction) = (self.explanation, &self.explanation.extraction);
        if !extraction.helper.is_empty() {
            let verdict = if extraction.blockers.is_empty() {
                format!("{GOOD}(nothing is in the way){GOOD:#}")
            } else {
                format!("{NOTE}(in part){NOTE:#}")
            };
            writeln!(out, "\n{BOLD}How to merge them{BOLD:#} {verdict}")?;
            self.code(out, "  ", &extraction.helper)?;
            writeln!(out)?;
        }
        for (copy, (call, lines)) in
            extraction.calls.iter().zip(&extraction.lines).enumerate().take(self.limit(COPIES))
        {
            match lines {
                Some([first, _]) if call.is_empty() => {
                    writeln!(out, "  {} is the helper already", self.place(copy, *first))?
                }
                Some([first, last]) => {
                    writeln!(out, "  {}-{last} becomes", self.place(copy, *first))?;
                    let file = self.report.sources.corpus.file(explanation.found[copy].function);
                    let indent = indent_at(&file.text, file.lines().start(*first));
                    self.code(out, "    ", &call.replace(&format!("\n{indent}"), "\n"))?;
                }
                None => {}
            }
        }
        if !extraction.helper.is_empty() {
            writeln!(out)?;
            if let Some(objection) = &extraction.objection {
                write!(out, "But {objection}. ")?;
            }
            let id = explanation.id;
            writeln!(out, "For the patch, run `clonecfg fix --group {id}` with the same paths and flags.")?;
        }
        for blocker in explanation.obstacles() {
            writeln!(out, "\n{NOTE}In the way{NOTE:#}")?;
            writeln!(out, "  {}  {}", self.place(blocker.copy, blocker.line), printable(&blocker.message))?;
        }
        if let Some(advice) = explanation.advice {
            writeln!(out, "\n{BOLD}To merge them{BOLD:#}, {advice}.")?;
        }
        explanation.plan.iter().try_for_each(|plan| by_hand(out, plan))
    }
}

fn by_hand(out: &mut String, plan: &Plan) -> Result {
    writeln!(out, "\n{BOLD}How to merge them by hand{BOLD:#}")?;
    for (label, text) in plan_lines(plan) {
        writeln!(out, "  {DIM}{label:<9}{DIM:#}{}", printable(&text))?;
    }
    writeln!(out, "\nThen run `clonecfg verify`, which checks that each call does what its copy did.")
}
