//! Builds the [`Report`] from what the stages found.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::drift::drift;
use super::families::families;
use super::member::member;
use super::model::*;
use super::totals;
use crate::analysis::rules::Violation;
use crate::baseline::{Accepted, Entry, Status};
use crate::detect;
use crate::detect::{Corpus, Detection, Scope};
use crate::fingerprint::Sensitivity;
use crate::gate::{TracedDrift, Verdict};
use crate::ir::Span;
use crate::project::{FileSet, Snapshot};
use crate::settings::Settings;
use crate::source::within;

impl Tool {
    pub(crate) fn this() -> Self {
        Self { name: env!("CARGO_PKG_NAME").to_owned(), version: env!("CARGO_PKG_VERSION").to_owned() }
    }
}

impl ReportSettings {
    pub(crate) fn new(settings: &Settings, detection: Detection) -> Self {
        Self { detection, min_copies: settings.min_copies.unwrap_or(2), tests: settings.tests }
    }
}

pub fn assemble(files: &FileSet, snapshot: Snapshot, verdict: Option<Verdict>) -> Report {
    let Snapshot { corpus, groups, mut violations, mut omitted, detection } = snapshot;
    let (has_statuses, verdict) = (verdict.is_some(), verdict.unwrap_or_default());
    omitted.warnings.extend(verdict.warnings);
    let is_changed =
        within(files.settings.changed.iter().filter_map(|path| files.root.locate(path)).collect());
    let is_involved = |path: &str| files.settings.changed.is_empty() || is_changed(path);
    violations.retain(|violation| is_involved(&corpus.file(violation.function).path));
    let settings = ReportSettings::new(&files.settings, detection);
    let is_reported = |copies: &[&Member]| {
        copies.len() >= settings.min_copies as usize && copies.iter().any(|copy| is_involved(&copy.path))
    };

    let mut ranked: Vec<(Group, detect::Group)> = groups
        .into_iter()
        .map(|found| (group(&corpus, &found, detection.is_marginal(&found)), found))
        .collect();
    for (position, ((group, _), judgement)) in ranked.iter_mut().zip(&verdict.groups).enumerate() {
        group.status = Some(judgement.status).filter(|_| !verdict.unjudged.contains(&position));
        group
            .members
            .iter_mut()
            .zip(&judgement.members)
            .for_each(|(member, judged)| member.new = judged.is_added);
    }
    ranked.retain(|(group, _)| is_reported(&Vec::from_iter(&group.members)));
    ranked.sort_by(|(left, _), (right, _)| {
        let key = |group: &Group| {
            (
                group.in_tests,
                group.size < detection.clear_size(),
                Reverse((group.removable_lines, group.size)),
            )
        };
        key(left).cmp(&key(right)).then_with(|| left.id.cmp(&right.id))
    });
    let (groups, found): (Vec<Group>, Vec<detect::Group>) = ranked.into_iter().unzip();

    let with_copies = |parted: &TracedDrift| {
        (
            drift(&corpus, parted),
            (
                detect::Group::new(parted.drift.scope, parted.drift.copies().cloned().collect()),
                parted.originals(&corpus),
            ),
        )
    };
    let mut drifted: Vec<_> = verdict.drifted.iter().map(with_copies).collect();
    drifted.retain(|(drift, _)| is_reported(&Vec::from_iter(drift.copies())));
    drifted.sort_by_key(|(drift, _)| (drift.in_tests, drift.relevance, drift.earlier, drift.id.clone()));
    let (drifted, (parted, originals)): (Vec<Drift>, (Vec<_>, Vec<_>)) = drifted.into_iter().unzip();
    let findings = findings(&corpus, violations, &found, &groups);
    let [resolved, prunable] = [verdict.resolved, verdict.prunable].map(|mut gone| {
        gone.retain(|accepted| accepted.members.iter().any(|entry| is_involved(&entry.path)));
        gone.sort();
        Vec::from_iter(gone.into_iter().map(resolved))
    });
    let count = |status: Status| groups.iter().filter(|group| group.status == Some(status)).count() as u32;
    let statuses = has_statuses.then(|| Statuses {
        known: count(Status::Known),
        new: count(Status::New),
        grown: count(Status::Grown),
        drifted: drifted.len() as u32,
        resolved: resolved.len() as u32,
    });

    let totals = totals::count(&corpus, &found, &groups);
    let languages = corpus.files.iter().map(|file| file.language).collect::<BTreeSet<_>>();
    Report {
        schema_version: 1,
        tool: Tool::this(),
        languages: languages
            .iter()
            .map(|language| (language.name().to_owned(), language.tag().to_owned()))
            .collect(),
        settings,
        summary: Summary {
            totals: totals.all,
            test_groups: groups.iter().filter(|group| group.in_tests).count() as u32,
            findings: findings.len() as u32,
            suppressed: corpus.files.iter().map(|file| file.summary.suppressed).sum(),
            skipped: omitted.skipped,
            statuses,
        },
        families: families(&corpus, &found, &groups),
        groups,
        drifted,
        resolved,
        prunable,
        findings,
        by_language: totals.languages,
        folders: totals.folders,
        files: totals.files,
        warnings: omitted.warnings,
        sources: Arc::new(Sources {
            root: files.root.folder.clone(),
            corpus,
            groups: found,
            drifted: parted,
            originals,
            is_root_real: files.root.is_marked() || files.root.is_whole(),
            unread: omitted.unread,
            is_low_by_baseline: detection.sensitivity == Sensitivity::Low
                && files.settings.sensitivity.is_none(),
        }),
    }
}

fn findings(
    corpus: &Corpus,
    mut findings: Vec<Violation>,
    found: &[detect::Group],
    groups: &[Group],
) -> Vec<Finding> {
    findings.sort_by(|left, right| {
        (corpus.in_tests(left.function), left.function.file, left.offset, left).cmp(&(
            corpus.in_tests(right.function),
            right.function.file,
            right.offset,
            right,
        ))
    });
    findings.dedup_by_key(|finding| (finding.function.file, finding.offset, finding.rule));
    let mut members: rustc_hash::FxHashMap<_, Vec<(Span, &Group)>> = Default::default();
    for (found, group) in found.iter().zip(groups).filter(|_| !findings.is_empty()) {
        found
            .members
            .iter()
            .for_each(|member| members.entry(member.function).or_default().push((member.span, group)));
    }
    let describe = |finding: Violation| {
        let (file, function) = (corpus.file(finding.function), corpus.function(finding.function));
        let nearest = members.get(&finding.function).into_iter().flatten().min_by_key(|(span, _)| {
            span.start.saturating_sub(finding.offset) + finding.offset.saturating_sub(span.end)
        });
        Finding {
            rule: finding.rule.name().to_owned(),
            path: file.path.clone(),
            line: file.lines().line(finding.offset),
            message: finding.message,
            name: function.name.clone(),
            group: nearest.map(|(_, group)| group.id.clone()),
        }
    };
    findings.into_iter().map(describe).collect()
}

fn group(corpus: &Corpus, group: &detect::Group, marginal: bool) -> Group {
    let members: Vec<Member> = group.members.iter().map(|found| member(corpus, group.scope, found)).collect();
    let lines = |(found, member): (&detect::Member, &Member)| match group.scope {
        Scope::Function => corpus.function(found.function).own_lines,
        // Between two cells lie their outputs.
        Scope::Block if member.cell.is_some() => {
            corpus.file(found.function).summary.code_lines.count(member.start_line..=member.end_line)
        }
        Scope::Block => member.end_line + 1 - member.start_line,
    };
    // Merging keeps one copy, and removes what the others share with it. A copy that a larger group
    // shows is counted there, and is the one kept here.
    let kept = lines((&group.members[0], &members[0]));
    let has_shown = group.members.iter().any(|member| member.is_shown);
    let others = group
        .members
        .iter()
        .zip(&members)
        .filter(|(member, _)| !member.is_shown)
        .skip(usize::from(!has_shown));
    let removable: f64 = others.map(|other| f64::from(lines(other).min(kept)) * other.0.similarity).sum();
    let similarity = group.members.iter().map(|member| member.similarity).fold(1.0, f64::min);
    Group {
        id: group.id(corpus),
        scope: group.scope,
        kind: group.kind,
        similarity: (similarity * 1000.0 + 1e-6).floor() / 1000.0,
        status: None,
        in_tests: members.iter().all(|member| member.in_tests),
        removable_lines: removable.round() as u32,
        size: group.size,
        marginal,
        members,
    }
}

fn resolved(Accepted { id, scope, members, .. }: Accepted) -> Resolved {
    let former =
        |Entry { path, name, language, fingerprint, .. }| FormerMember { path, name, language, fingerprint };
    Resolved { id, scope, members: members.into_iter().map(former).collect() }
}
