//! SonarQube's generic issue format, as it is since version 10.3.

use serde_json::{Value, json};

use super::diagnostics::{Diagnostic, Location, SUPPRESSION, rule_of, rules};
use crate::detect::Scope;
use crate::output::formats::to_json;
use crate::output::view::View;
use crate::report::Report;

/// A severity belongs to a rule, and not to an issue. Each rule has it in the terms of both of SonarQube's modes.
fn rule((id, description): (&str, &str)) -> Value {
    let is_copy = [Scope::Function, Scope::Block].map(rule_of).contains(&id);
    let (attribute, quality, kind) = if is_copy || id == SUPPRESSION {
        ("DISTINCT", "MAINTAINABILITY", "CODE_SMELL")
    } else {
        ("LOGICAL", "RELIABILITY", "BUG")
    };
    json!({
        "id": id,
        "name": description,
        "description": format!("{description}."),
        "engineId": "clonecfg",
        "cleanCodeAttribute": attribute,
        "type": kind,
        "severity": "MAJOR",
        "impacts": [{"softwareQuality": quality, "severity": "MEDIUM"}],
    })
}

fn location(place: &Location, message: &str) -> Value {
    json!({
        "message": message,
        "filePath": place.path,
        "textRange": {"startLine": place.start_line, "endLine": place.end_line},
    })
}

fn issue(diagnostic: Diagnostic) -> Value {
    let related = |place: &Location| location(place, &format!("{} {}", diagnostic.relation, place.name));
    json!({
        "ruleId": diagnostic.rule,
        "primaryLocation": location(&diagnostic.place, &diagnostic.plain_sentence()),
        "secondaryLocations": Vec::from_iter(diagnostic.related.iter().map(related)),
    })
}

pub fn render(report: &Report, view: &View) -> String {
    to_json(&json!({
        "rules": Vec::from_iter(rules().into_iter().map(rule)),
        "issues": Vec::from_iter(report.diagnostics(view).into_iter().map(issue)),
    }))
}
