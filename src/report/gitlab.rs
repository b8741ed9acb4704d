//! GitLab's Code Quality report.

use serde_json::json;

use super::View;
use super::model::Report;
use super::notices::{Level, Notice};

pub fn render(report: &Report, view: &View) -> String {
    let issue = |notice: Notice| {
        json!({
            "description": notice.plain_sentence(),
            "check_name": notice.rule,
            "fingerprint": notice.identity,
            "severity": match notice.level {
                Level::Error => "major",
                Level::Warning => "minor",
                Level::Note => "info",
            },
            "location": {"path": notice.place.path, "lines": {"begin": notice.place.start_line, "end": notice.place.end_line}},
        })
    };
    super::json(&report.notices(view).into_iter().map(issue).collect::<Vec<_>>())
}
