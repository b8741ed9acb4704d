//! Annotations for GitHub Actions, as workflow commands.

use std::fmt::Write;

use super::diagnostics::{Level, Location};
use crate::output::escape::printable;
use crate::output::view::View;
use crate::report::Report;

/// GitHub shows no more annotations of one level for a step.
const MAX_OF_A_LEVEL: usize = 10;

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn render(report: &Report, view: &View) -> String {
    let (diagnostics, mut out) = (report.diagnostics(view), String::new());
    let shown: Vec<_> = diagnostics
        .chunk_by(|left, right| left.level == right.level)
        .flat_map(|level| level.iter().take(MAX_OF_A_LEVEL))
        .collect();
    for diagnostic in &shown {
        let command = match diagnostic.level {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "notice",
        };
        let Location { path, start_line, end_line, .. } = &diagnostic.place;
        let status = diagnostic.status.map(|status| format!(" ({})", status.name())).unwrap_or_default();
        let title = property(&format!("clonecfg {}{status}", diagnostic.rule));
        let place = format!("file={},line={start_line},endLine={end_line}", property(path));
        _ = writeln!(out, "::{command} {place},title={title}::{}", data(&diagnostic.plain_sentence()));
    }
    if let more @ 1.. = diagnostics.len() - shown.len() {
        _ = writeln!(out, "{more} more annotations are left out, since GitHub would not show them.");
    }
    _ = writeln!(out, "{}", report.summary_line());
    let result = report.result(&view.fail_on).map(|result| format!("{result}: ")).unwrap_or_default();
    out.extend(report.status_line(&view.fail_on).map(|statuses| format!("{result}{statuses}\n")));
    out
}
