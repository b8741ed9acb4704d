//! Builds the [`Report`] from what the stages found.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::families::families;
use super::model::*;
use super::totals;
use crate::analysis::rules::Violation;
use crate::baseline::{Comparison, Status};
use crate::detect::{Corpus, Scope};
use crate::fingerprint::Sensitivity;
use crate::ir::Span;
use crate::project::{FileSet, Snapshot};
use crate::{baseline, detect};

pub fn assemble(files: &FileSet, snapshot: Snapshot, comparison: Option<Comparison>) -> Report {
    let Snapshot { corpus, groups, violations, omitted, detection } = snapshot;
    let mut ranked: Vec<(Group, detect::Group)> =
        groups.into_iter().map(|found| (group(&corpus, &found), found)).collect();
    for ((group, _), judgement) in
        ranked.iter_mut().zip(comparison.iter().flat_map(|comparison| &comparison.groups))
    {
        group.status = Some(judgement.status);
        group
            .members
            .iter_mut()
            .zip(&judgement.members)
            .for_each(|(member, judged)| member.new = judged.is_added);
    }
    let min_copies = files.settings.min_copies.unwrap_or(2);
    ranked.retain(|(group, _)| group.members.len() >= min_copies as usize);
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

    let mut drifted: Vec<_> = comparison
        .iter()
        .flat_map(|comparison| {
            comparison.drifted.iter().map(|found| (drift(&corpus, comparison, found), found))
        })
        .collect();
    drifted.retain(|(drift, _)| drift.edited.len() + drift.twins.len() >= min_copies as usize);
    drifted.sort_by(|(left, _), (right, _)| (left.in_tests, &left.id).cmp(&(right.in_tests, &right.id)));
    let copies = |found: &baseline::Drift| {
        found.twins.iter().chain(found.edits.iter().map(|edit| &edit.member)).cloned().collect()
    };
    let (drifted, parted): (Vec<Drift>, Vec<_>) = drifted
        .into_iter()
        .map(|(drift, found)| (detect::Group::new(drift.scope, copies(found)), drift))
        .map(|(parted, drift)| (drift, parted))
        .unzip();
    let findings = findings(&corpus, violations, &found, &groups);
    let mut resolved: Vec<Resolved> = comparison
        .iter()
        .flat_map(|comparison| comparison.resolved.iter().map(|&index| resolved(comparison, index)))
        .collect();
    resolved.sort_by(|left, right| left.id.cmp(&right.id));
    let count = |status: Status| groups.iter().filter(|group| group.status == Some(status)).count() as u32;
    let statuses = comparison.map(|_| Statuses {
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
        tool: Tool { name: env!("CARGO_PKG_NAME").to_owned(), version: env!("CARGO_PKG_VERSION").to_owned() },
        languages: languages
            .iter()
            .map(|language| (language.name().to_owned(), language.tag().to_owned()))
            .collect(),
        settings: ReportSettings { detection, min_copies, tests: files.settings.tests },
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

fn member(corpus: &Corpus, scope: Scope, member: &detect::Member) -> Member {
    let (file, function) = (corpus.file(member.function), corpus.function(member.function));
    let (start_line, end_line) = match scope {
        Scope::Function => (function.start_line, function.end_line),
        Scope::Block => (file.lines().line(member.span.start), file.lines().last_line(member.span)),
    };
    Member {
        path: file.path.clone(),
        name: function.name.clone(),
        start_line,
        end_line,
        language: file.language.name().to_owned(),
        fingerprint: member.fingerprint.to_string(),
        new: false,
        in_tests: corpus.in_tests(member.function),
    }
}

fn group(corpus: &Corpus, group: &detect::Group) -> Group {
    let members: Vec<Member> = group.members.iter().map(|found| member(corpus, group.scope, found)).collect();
    let lines = |(found, member): (&detect::Member, &Member)| match group.scope {
        Scope::Function => corpus.function(found.function).own_lines,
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
        members,
    }
}

fn drift(corpus: &Corpus, comparison: &Comparison, drift: &baseline::Drift) -> Drift {
    let accepted = &comparison.baseline.groups()[drift.accepted];
    let source = |copy: &detect::Member, spans: &[Span]| {
        let file = corpus.file(copy.function);
        let numbers: BTreeSet<u32> = spans
            .iter()
            .flat_map(|&span| file.lines().line(span.start)..=file.lines().last_line(span))
            .collect();
        numbers
            .into_iter()
            .map(|line| SourceLine { line, text: file.lines().text(line, &file.text).to_owned() })
            .collect()
    };
    let edited = drift.edits.iter().map(|edit| Edited {
        member: member(corpus, accepted.scope, &edit.member),
        added: source(&edit.member, &edit.added),
        removed: source(&drift.twins[0], &edit.removed),
    });
    let edited: Vec<Edited> = edited.collect();
    let twins: Vec<Member> = drift.twins.iter().map(|twin| member(corpus, accepted.scope, twin)).collect();
    let in_tests = edited.iter().map(|edited| &edited.member).chain(&twins).all(|member| member.in_tests);
    Drift { id: accepted.id.clone(), scope: accepted.scope, in_tests, edited, twins }
}

fn resolved(comparison: &Comparison, index: usize) -> Resolved {
    let accepted = &comparison.baseline.groups()[index];
    let members = accepted.members.iter().cloned();
    let members = members.map(|entry| FormerMember {
        path: entry.path,
        name: entry.name,
        language: entry.language,
        fingerprint: entry.fingerprint,
    });
    Resolved { id: accepted.id.clone(), scope: accepted.scope, members: members.collect() }
}
