//! Annotations for GitHub Actions, as workflow commands.

use std::fmt::Write;

use super::View;
use super::model::Report;
use super::notices::Level;
use super::terminal::printable;

/// A job shows no more annotations than this, and a step only ten of each level.
const MAX_ANNOTATIONS: usize = 50;

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn render(report: &Report, view: &View) -> String {
    let (notices, mut out) = (report.notices(view), String::new());
    for notice in notices.iter().take(MAX_ANNOTATIONS) {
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
    if notices.len() > MAX_ANNOTATIONS {
        _ = writeln!(
            out,
            "{} more annotations are left out, since GitHub would not show them.",
            notices.len() - MAX_ANNOTATIONS
        );
    }
    out.extend(report.status_line().map(|statuses| statuses + "\n"));
    out + &report.summary_line() + "\n"
}
