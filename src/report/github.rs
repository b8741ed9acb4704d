//! Annotations for GitHub Actions, as workflow commands.

use std::fmt::Write;

use super::View;
use super::model::Report;
use super::notices::Level;
use super::terminal::printable;

/// GitHub shows no more annotations of one level for a step.
const MAX_OF_A_LEVEL: usize = 10;

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn render(report: &Report, view: &View) -> String {
    let (notices, mut out) = (report.notices(view), String::new());
    let shown: Vec<_> = notices
        .chunk_by(|left, right| left.level == right.level)
        .flat_map(|level| level.iter().take(MAX_OF_A_LEVEL))
        .collect();
    for notice in &shown {
        let command = match notice.level {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "notice",
        };
        let (place, status) =
            (&notice.place, notice.status.map(|status| format!(" ({})", status.name())).unwrap_or_default());
        let (file, title) = (property(&place.path), property(&format!("clonecfg {}{status}", notice.rule)));
        _ = writeln!(
            out,
            "::{command} file={file},line={},endLine={},title={title}::{}",
            place.start_line,
            place.end_line,
            data(&notice.plain_sentence())
        );
    }
    if notices.len() > shown.len() {
        _ = writeln!(
            out,
            "{} more annotations are left out, since GitHub would not show them.",
            notices.len() - shown.len()
        );
    }
    out.extend(report.status_line().map(|statuses| statuses + "\n"));
    out + &report.summary_line() + "\n"
}
