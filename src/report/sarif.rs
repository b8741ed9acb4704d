//! SARIF 2.1.0, within what GitHub code scanning takes.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::View;
use super::model::Report;
use super::notices::{Level, Notice, Place, rules};
use crate::baseline::Status;

/// GitHub shows this many results of a run, and rejects a file over 10 MB once it is compressed.
const MAX_RESULTS: usize = 5000;
const MAX_BYTES: usize = 9_000_000;

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// In a message, brackets make links and braces make placeholders.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")
}

fn location(place: &Place) -> Value {
    json!({
        "artifactLocation": {"uri": utf8_percent_encode(&place.path, RESERVED).to_string(), "uriBaseId": "%SRCROOT%"},
        "region": {"startLine": place.start_line, "endLine": place.end_line},
    })
}

fn result(notice: &Notice, has_baseline: bool) -> Value {
    let related = notice.related.iter().zip(1..).map(|(place, id): (_, u32)| json!({"id": id, "physicalLocation": location(place), "message": {"text": escape(&place.name)}}));
    let mut result = json!({
        "ruleId": notice.rule,
        "ruleIndex": rules().iter().position(|(rule, _)| *rule == notice.rule),
        "level": match notice.level {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        },
        "message": {"text": notice.sentence(escape, |index, place| format!("[{place}]({})", index + 1))},
        "locations": [{"physicalLocation": location(&notice.place)}],
        "relatedLocations": related.collect::<Vec<_>>(),
        // GitHub follows an alert by the first of these and by no other.
        "partialFingerprints": {"primaryLocationLineHash": format!("{}:1", &notice.identity[..16]), "clonecfg/v1": notice.identity},
    });
    // If one result has a state, all must.
    if has_baseline {
        result["baselineState"] = json!(match notice.status {
            Some(Status::New | Status::Grown) => "new",
            Some(Status::Drifted) => "updated",
            _ => "unchanged",
        });
    }
    result
}

pub fn render(report: &Report, view: &View) -> String {
    let (notices, mut bytes) = (report.notices(view), 0);
    let results = notices
        .iter()
        .take(MAX_RESULTS)
        .map(|notice| result(notice, report.summary.statuses.is_some()))
        .take_while(|result| {
            bytes += result.to_string().len();
            bytes < MAX_BYTES
        });
    let results: Vec<Value> = results.collect();
    let cut = (results.len() < notices.len()).then(|| format!("{} less serious results are left out to stay within GitHub's limits; the JSON report has them all", notices.len() - results.len()));
    let warnings = report
        .warnings
        .iter()
        .take(1000)
        .map(|warning| format!("{}:{}: {}", warning.path, warning.line, warning.message));
    let notifications: Vec<Value> = cut
        .into_iter()
        .chain(warnings)
        .map(|text| json!({"level": "warning", "message": {"text": escape(&text)}}))
        .collect();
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
