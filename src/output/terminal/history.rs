//! `history` for a terminal: a chart, a table, and the commits that moved the figure most.

use std::fmt::{Result, Write};
use std::path::Path;

use super::style::{BAD, BOLD, DIM, GOOD, PATH};
use crate::output::escape::{brief, shown_path};
use crate::output::phrases::{number, signed};
use crate::report::{History, Point, spread};

const CHART_ROWS: u64 = 6;
const CHART_COLUMNS: usize = 100;
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// Without `--all`, how many points the table has.
const TABLE_ROWS: usize = 10;

pub fn history_text(history: &History, root: &Path, width: usize, shows_all: bool) -> String {
    let mut out = format!("{BOLD}{}{BOLD:#}\n\n", history.headline());
    // Writing to a string cannot fail.
    _ = chart(&mut out, &history.points, width);
    _ = table(&mut out, &history.points, width, if shows_all { usize::MAX } else { TABLE_ROWS });
    for (title, style, points) in
        [("Added the most", BAD, &history.added), ("Removed the most", GOOD, &history.removed)]
    {
        out.extend(points.first().map(|_| format!("\n{BOLD}{title}{BOLD:#}\n")));
        for point in points {
            let change = signed(point.change.unwrap_or(0));
            _ = writeln!(out, "{style}{change:>8}{style:#}  {}  {}", label(point), subject(point, width, 34));
            if let Some(path) = &point.path {
                _ = writeln!(out, "{:10}{DIM}most in{DIM:#} {PATH}{}{PATH:#}", "", shown_path(root, path));
            }
        }
    }
    out.extend(history.caveat().map(|caveat| format!("\n{DIM}{caveat}{DIM:#}\n")));
    out
}

fn label(point: &Point) -> String {
    format!("{DIM}{}{DIM:#}  {}", point.short_id(), point.day())
}

/// As much of it as fits behind the `used` columns.
fn subject(point: &Point, width: usize, used: usize) -> String {
    brief(&point.commit.subject, width.min(120).saturating_sub(used).max(12))
}

fn chart(out: &mut String, points: &[Point], width: usize) -> Result {
    let values = Vec::from_iter(points.iter().map(|point| point.totals.duplicated_lines));
    let (least, most) =
        (values.iter().copied().min().unwrap_or(0), values.iter().copied().max().unwrap_or(0));
    if least == most {
        return Ok(());
    }
    let margin = number(most).len();
    let columns = (values.len() * 6).clamp(22, width.saturating_sub(margin + 3).clamp(22, CHART_COLUMNS));
    let at = |column: usize| values[(2 * column + 1) * values.len() / (2 * columns)];
    // The ends are the first and the last point, even where there are more points than columns.
    let bars = [values[0]].into_iter().chain((1..columns - 1).map(at)).chain([values[values.len() - 1]]);
    let heights =
        Vec::from_iter(bars.map(|value| 1 + (value - least) * (CHART_ROWS * 8 - 1) / (most - least)));
    for row in (0..CHART_ROWS).rev() {
        let mark = [(CHART_ROWS - 1, most), (0, least)].into_iter().find(|&(marked, _)| marked == row);
        let cells = String::from_iter(
            heights.iter().map(|height| EIGHTHS[height.saturating_sub(8 * row).min(8) as usize]),
        );
        let (mark, axis) = mark.map_or((String::new(), '│'), |(_, value)| (number(value), '┤'));
        writeln!(out, "{DIM}{mark:>margin$} {axis}{DIM:#}{PATH}{}{PATH:#}", cells.trim_end())?;
    }
    let (first, last, rest) = (points[0].day(), points[points.len() - 1].day(), columns - 10);
    writeln!(out, "{DIM}{:margin$}  {first}{last:>rest$}{DIM:#}\n", "")
}

fn table(out: &mut String, points: &[Point], width: usize, rows: usize) -> Result {
    writeln!(out, "{DIM}commit      date        duplicated   share  groups  subject{DIM:#}")?;
    for point in spread(points.len(), rows).into_iter().map(|position| &points[position]) {
        let lines = number(point.totals.duplicated_lines);
        let share = point.totals.duplicated_percent;
        let groups = number(point.totals.groups);
        let subject = subject(point, width, 52);
        let row = format!("{}  {lines:>10}  {share:>5.1}%  {groups:>6}  {subject}", label(point));
        writeln!(out, "{}", row.trim_end())?;
    }
    if points.len() > rows {
        let all = number(points.len());
        writeln!(out, "{DIM}These are {rows} of the {all} points; --all shows each.{DIM:#}")?;
    }
    Ok(())
}
