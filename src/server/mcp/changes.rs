//! What `check_changes` answers.

use serde_json::{Value, json};

use super::brief::{COLUMNS, IN_LIST, IN_LONG_LIST, drift, group, joined, warnings};
use super::tools::Page;
use crate::error::Error;
use crate::jobs::{Check, Live};
use crate::output::clipped;
use crate::report::{ChangedSetting, FailOn, FormerMember, Report, Resolved, Suppression};

fn suppression(Suppression { path, line, reason, .. }: &Suppression) -> Value {
    json!({"path": path, "line": line, "reason": reason.as_ref().map(|reason| clipped(reason, COLUMNS))})
}

fn setting(changed: &ChangedSetting) -> Value {
    json!({"path": changed.path, "line": changed.line, "change": clipped(&changed.phrase(), COLUMNS)})
}

fn resolved(Resolved { id, scope, members }: &Resolved) -> Value {
    let former = |member: &FormerMember| json!({"path": member.path, "name": clipped(&member.name, COLUMNS)});
    let shown = Vec::from_iter(members.iter().take(IN_LIST).map(former));
    json!({"id": id, "scope": scope, "copies": members.len(), "members": shown})
}

/// What fails the gate comes first.
fn changes(report: &Report, fail_on: &[FailOn]) -> Vec<Value> {
    let groups = report.groups.iter().filter_map(|changed| {
        let fails = report.fails_on_group(changed, fail_on);
        (fails || changed.members.iter().any(|member| member.new)).then(|| (fails, group(changed)))
    });
    let drifts = report.drifted.iter().filter_map(|parted| {
        let fails = report.fails_on_drift(parted, fail_on);
        (fails || !parted.earlier).then(|| (fails, drift(parted)))
    });
    let (failing, passing): (Vec<_>, Vec<_>) = groups.partition(|&(fails, _)| fails);
    let all = failing.into_iter().chain(drifts).chain(passing);
    all.map(|(fails, change)| joined(change, json!({"fails": fails}))).collect()
}

pub fn check_changes(live: &mut Live, page: &Page) -> Result<Value, Error> {
    let Check { report, passed, basis } = live.check()?;
    let changes = changes(&report, &live.fail_on);
    let is_changed = |id: &String| {
        report.groups.iter().any(|group| group.id == *id && group.members.iter().any(|member| member.new))
    };
    let findings = report.findings.iter().filter(|finding| finding.group.as_ref().is_some_and(is_changed));
    let stale = report.fails_on_baseline(&live.fail_on).then_some(
        "the baseline accepts copies that are gone, and `fail-on` has `resolved`; run `clonecfg baseline prune`",
    );
    let too_much = report.threshold_phrase().filter(|_| report.fails_on_threshold());
    Ok(joined(
        page.of("changes", &changes, 10, |_, change| change.clone()),
        json!({
            "passed": passed,
            "also_fails_because": Vec::from_iter(stale.into_iter().chain(too_much.as_deref())),
            "compared_with": basis,
            "resolved": Vec::from_iter(report.resolved.iter().take(IN_LONG_LIST).map(resolved)),
            "total_resolved": report.resolved.len(),
            "new_suppressions": Vec::from_iter(report.new_suppressions().take(IN_LONG_LIST).map(suppression)),
            "changed_settings": Vec::from_iter(report.changed_settings.iter().map(setting)),
            "skipped_files": Vec::from_iter(report.skipped_files.iter().take(IN_LONG_LIST)),
            "total_skipped_files": (!report.skipped_files.is_empty()).then_some(report.skipped_files.len()),
            "newly_accepted": report.acceptance_line(|reason| clipped(reason, COLUMNS)),
            "likely_bugs": Vec::from_iter(findings.take(IN_LIST)),
            "warnings": warnings(&report.warnings),
        }),
    ))
}
