//! What the editor shows of a report.
//!
//! A new copy is shown wherever it is. All else is shown only in open files, so that a project's old duplication does not
//! fill the list of problems.

use std::collections::BTreeMap;

use gen_lsp_types::{self as lsp, DiagnosticSeverity as Severity};
use serde_json::json;

use super::view::ProjectView;
use crate::detect::Scope;
use crate::output::formats::{DRIFT, rule_of};
use crate::report::{Drift, Group, Member, Relevance};

/// How many diagnostics a file gets at most, and how many links one has.
const MOST_IN_FILE: usize = 100;
const MOST_LINKS: usize = 10;

/// A diagnostic before it has the client's positions.
struct Remark<'a> {
    path: &'a str,
    lines: (u32, u32),
    severity: Severity,
    rule: &'a str,
    group: Option<&'a str>,
    message: String,
    /// Each with what it is.
    links: Vec<(&'a Member, &'static str)>,
}

fn places(members: &[&Member]) -> String {
    let named = members
        .iter()
        .take(2)
        .map(|member| format!("`{}` ({}:{})", member.title(), member.path, member.start_line));
    let more = (members.len() > 2).then(|| format!("{} more", members.len() - 2));
    Vec::from_iter(named.chain(more)).join(", ")
}

fn of_group<'a>(view: &ProjectView, group: &'a Group) -> Vec<Remark<'a>> {
    let fails = view.report.fails_on_group(group, view.fail_on);
    let shown =
        group.members.iter().filter(|member| view.open.contains_key(&member.path) || (member.new && fails));
    let remark = |member: &'a Member| {
        let mut twins = Vec::from_iter(group.members.iter().filter(|other| !std::ptr::eq(*other, member)));
        twins.sort_by_key(|twin| twin.new);
        let subject = if group.scope == Scope::Function {
            format!("`{}`", member.name)
        } else {
            "This code".to_owned()
        };
        let (verb, severity, last_line) = match (member.new, fails) {
            (true, true) => ("is a new copy of", Severity::Warning, member.end_line),
            (true, false) => ("is a new copy of", Severity::Information, member.start_line),
            (false, _) => ("is also at", Severity::Hint, member.start_line),
        };
        Remark {
            path: &member.path,
            lines: (member.start_line, last_line),
            severity,
            rule: rule_of(group.scope),
            group: Some(&group.id),
            message: format!("{subject} {verb} {}: {}", places(&twins), group.headline()),
            links: twins.into_iter().map(|twin| (twin, "another copy")).collect(),
        }
    };
    shown.map(remark).collect()
}

fn of_drift<'a>(view: &ProjectView, drift: &'a Drift) -> Vec<Remark<'a>> {
    let (twins, edited) =
        (Vec::from_iter(&drift.twins), Vec::from_iter(drift.edited.iter().map(|edited| &edited.member)));
    let remark = |member: &'a Member,
                  lines,
                  severity,
                  message,
                  (others, label): (&[&'a Member], &'static str)| {
        let links = others.iter().map(|&other| (other, label)).collect();
        Remark { path: &member.path, lines, severity, rule: DRIFT, group: Some(&drift.id), message, links }
    };
    let on_edits = drift.edited.iter().map(|edit| {
        let added = edit.added.first().zip(edit.added.last()).map(|(first, last)| (first.line, last.line));
        let lines = added.unwrap_or((edit.member.start_line, edit.member.start_line));
        let message = format!("This edit is missing from {}: {}", places(&twins), drift.headline());
        let fails = view.report.fails_on_drift(drift, view.fail_on);
        let severity = if fails { Severity::Warning } else { Severity::Information };
        remark(&edit.member, lines, severity, message, (&twins, "lacks the edit"))
    });
    let on_twins = twins.iter().map(|&twin| {
        let severity =
            if drift.relevance == Relevance::Local { Severity::Hint } else { Severity::Information };
        let message = format!("`{}` lacks an edit that its copy {} has", twin.name, places(&edited));
        remark(twin, (twin.start_line, twin.start_line), severity, message, (&edited, "has the edit"))
    });
    on_edits.chain(on_twins).filter(|remark| view.open.contains_key(remark.path)).collect()
}

/// By URI.
pub fn diagnostics(view: &ProjectView) -> BTreeMap<String, Vec<lsp::Diagnostic>> {
    let report = &view.report;
    let findings = report.findings.iter().filter(|finding| view.open.contains_key(&finding.path));
    let findings = findings.map(|finding| Remark {
        path: &finding.path,
        lines: (finding.line, finding.line),
        severity: Severity::Warning,
        rule: &finding.rule,
        group: finding.group.as_deref(),
        message: finding.message.clone(),
        links: Vec::new(),
    });
    let groups = report.groups.iter().flat_map(|group| of_group(view, group));
    let drifts = report.drifted.iter().flat_map(|drift| of_drift(view, drift));
    let mut remarks = Vec::from_iter(drifts.chain(groups).chain(findings));
    remarks.sort_by_key(|remark| (remark.path, remark.severity == Severity::Hint, remark.lines));

    let diagnostic = |remark: &Remark| {
        let links =
            remark.links.iter().take(MOST_LINKS).map(|(twin, label)| lsp::DiagnosticRelatedInformation {
                location: view.location(&twin.path, twin.start_line, twin.end_line),
                message: format!("{label}: {}", twin.title()),
            });
        lsp::Diagnostic {
            range: view.range(remark.path, remark.lines.0, remark.lines.1),
            severity: Some(remark.severity),
            code: Some(lsp::Code::String(remark.rule.to_owned())),
            source: Some(env!("CARGO_PKG_NAME").to_owned()),
            message: lsp::Message::String(remark.message.clone()),
            related_information: Some(links.collect()),
            data: remark.group.map(|group| json!({"group": group})),
            ..Default::default()
        }
    };
    let files = remarks.chunk_by(|one, other| one.path == other.path);
    files
        .map(|file| (view.uri(file[0].path).0, file.iter().take(MOST_IN_FILE).map(diagnostic).collect()))
        .collect()
}
