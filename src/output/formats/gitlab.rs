//! GitLab's Code Quality report.

use serde_json::json;

use super::diagnostics::{Diagnostic, Level};
use crate::output::formats::to_json;
use crate::output::view::View;
use crate::report::Report;

pub fn render(report: &Report, view: &View) -> String {
    let issue = |diagnostic: Diagnostic| {
        json!({
            "description": diagnostic.plain_sentence(),
            "check_name": diagnostic.rule,
            "fingerprint": diagnostic.identity,
            "severity": match diagnostic.level {
                Level::Error => "major",
                Level::Warning => "minor",
                Level::Note => "info",
            },
            "location": {"path": diagnostic.place.path, "lines": {"begin": diagnostic.place.start_line, "end": diagnostic.place.end_line}},
        })
    };
    to_json(&report.diagnostics(view).into_iter().map(issue).collect::<Vec<_>>())
}
