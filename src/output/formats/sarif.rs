//! SARIF 2.1.0, within what GitHub code scanning takes.

use serde_json::{Value, json};

use super::diagnostics::{Diagnostic, Level, Location, rules};
use crate::baseline::Status;
use crate::output::escape::percent_encoded;
use crate::output::view::View;
use crate::report::Report;

/// GitHub shows this many results of a run, and rejects a file over 10 MB once it is compressed.
const MAX_RESULTS: usize = 5000;
const MAX_BYTES: usize = 9_000_000;

/// In a message, brackets make links and braces make placeholders.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")
}

fn location(place: &Location) -> Value {
    json!({
        "artifactLocation": {"uri": percent_encoded(&place.path), "uriBaseId": "%SRCROOT%"},
        "region": {"startLine": place.start_line, "endLine": place.end_line},
    })
}

fn result(diagnostic: &Diagnostic, has_baseline: bool) -> Value {
    let related = diagnostic.related.iter().zip(1..).map(|(place, id): (_, u32)| json!({"id": id, "physicalLocation": location(place), "message": {"text": escape(&place.name)}}));
    let mut result = json!({
        "ruleId": diagnostic.rule,
        "ruleIndex": rules().iter().position(|(rule, _)| *rule == diagnostic.rule),
        "level": match diagnostic.level {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        },
        "message": {"text": diagnostic.sentence(escape, |index, place| format!("[{place}]({})", index + 1))},
        "locations": [{"physicalLocation": location(&diagnostic.place)}],
        "relatedLocations": related.collect::<Vec<_>>(),
        // GitHub's upload adds `primaryLocationLineHash`, and warns about each result that has another value for it.
        "partialFingerprints": {"clonecfg/v1": diagnostic.identity},
    });
    // If one result has a state, all must.
    if has_baseline {
        result["baselineState"] = json!(match diagnostic.status {
            Some(Status::New | Status::Grown) => "new",
            Some(Status::Drifted) => "updated",
            _ => "unchanged",
        });
    }
    result
}

pub fn render(report: &Report, view: &View) -> String {
    let (diagnostics, mut bytes) = (report.diagnostics(view), 0);
    let results = diagnostics
        .iter()
        .take(MAX_RESULTS)
        .map(|diagnostic| result(diagnostic, report.summary.statuses.is_some()))
        .take_while(|result| {
            bytes += result.to_string().len();
            bytes < MAX_BYTES
        });
    let results: Vec<Value> = results.collect();
    let cut = (results.len() < diagnostics.len()).then(|| format!("{} less serious results are left out to stay within GitHub's limits; the JSON report has them all", diagnostics.len() - results.len()));
    let warnings = report.warnings.iter().take(1000);
    let warnings = warnings.map(|warning| warning.with_place());
    let notification = |text: String| json!({"level": "warning", "message": {"text": escape(&text)}});
    let notifications = Vec::from_iter(cut.into_iter().chain(warnings).map(notification));
    let rules = rules().into_iter().map(|(id, description)| {
        json!({
            "id": id,
            "shortDescription": {"text": description},
            "fullDescription": {"text": format!("{description}.")},
            "help": {"text": "`clonecfg explain GROUP_ID` shows what differs between the copies and how to merge them. The comment `clonecfg: ignore` above a function suppresses it."},
            "properties": {"tags": ["maintainability"], "precision": "high"},
        })
    });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": report.tool.name, "version": report.tool.version, "semanticVersion": report.tool.version, "rules": rules.collect::<Vec<_>>()}},
            "invocations": [{"executionSuccessful": report.sources.unread.is_empty(), "toolExecutionNotifications": notifications}],
            "results": results,
        }],
    });
    format!("{log}\n")
}
