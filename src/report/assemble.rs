//! Builds the [`Report`] from what the stages found.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::drift::drift;
use super::families::families;
use super::member::{member, to_three_decimals};
use super::model::*;
use super::{removable, totals};
use crate::analysis::rules::Violation;
use crate::baseline::{Accepted, Entry, Status};
use crate::detect::{self, Corpus, Detection};
use crate::gate::{CommentPlace, Excuse, Ruling, TracedDrift, Ungated, Verdict};
use crate::ir::Span;
use crate::project::{FileSet, Snapshot};
use crate::settings::Settings;

impl Tool {
    pub(crate) fn this() -> Self {
        Self { name: env!("CARGO_PKG_NAME").to_owned(), version: env!("CARGO_PKG_VERSION").to_owned() }
    }
}

impl ReportSettings {
    pub(crate) fn new(settings: &Settings, detection: Detection) -> Self {
        Self {
            detection,
            min_copies: settings.min_copies.unwrap_or(2),
            min_confidence: settings.min_confidence.unwrap_or(detection.usual_confidence()),
            tests: settings.tests,
            threshold: settings.threshold,
        }
    }
}

/// `uncounted` is what the share of duplicated production code leaves out.
pub fn assemble(
    files: &FileSet,
    snapshot: Snapshot,
    verdict: Option<Verdict>,
    uncounted: Option<&Ungated>,
) -> Report {
    let Snapshot { corpus, groups, mut violations, mut omitted, detection, .. } = snapshot;
    let (has_statuses, verdict) = (verdict.is_some(), verdict.unwrap_or_default());
    omitted.warnings.extend(verdict.warnings);
    let is_involved = files.involvement();
    violations.retain(|violation| is_involved(&corpus.file(violation.function).path));
    let settings = ReportSettings::new(&files.settings, detection);
    let is_reported = |copies: &[&Member]| {
        copies.len() >= settings.min_copies as usize && copies.iter().any(|copy| is_involved(&copy.path))
    };

    let mut ranked: Vec<(Group, detect::Group)> =
        groups.into_par_iter().map(|found| (group(&corpus, &found, detection), found)).collect();
    for ((group, found), ruling) in ranked.iter_mut().zip(verdict.groups) {
        apply_ruling(group, ruling);
        if !detection.is_low() {
            put_source_first(&corpus, group, found);
        }
    }
    let counted = ranked.iter().filter(|(group, _)| files.settings.has_enough_copies(group.members.len()));
    let production = totals::production(&corpus, counted, uncounted);
    ranked.retain(|(group, _)| is_reported(&Vec::from_iter(&group.members)));
    ranked.sort_by_cached_key(|(group, found)| {
        let value = if detection.is_low() { 0.0 } else { value(group, found) };
        let length = (group.removable_lines, group.size);
        (group.frozen, group.in_tests, Reverse((value.to_bits(), length)), group.id.clone())
    });
    let (groups, found): (Vec<Group>, Vec<detect::Group>) = ranked.into_iter().unzip();

    let with_copies = |parted: &TracedDrift| {
        let found = detect::Group::new(parted.drift.scope, parted.drift.copies().cloned().collect());
        (drift(&corpus, parted, detection.is_low()), (found, parted.originals(&corpus)))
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

    let mut suppressions = suppressions(&corpus, &verdict.new_suppressions);
    suppressions.retain(|suppression| is_involved(&suppression.path));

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
            production,
            test_groups: groups.iter().filter(|group| group.in_tests).count() as u32,
            findings: findings.len() as u32,
            suppressed: corpus.ignore_comments().count() as u32,
            skipped: omitted.skipped,
            unread_kinds: omitted.unread_kinds,
            statuses,
        },
        families: families(&corpus, &found, &groups),
        groups,
        drifted,
        resolved,
        prunable,
        findings,
        suppressions,
        changed_settings: Vec::new(),
        skipped_files: Vec::new(),
        newly_accepted: Vec::new(),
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
            doubt: verdict.doubt,
            is_narrowed: !files.settings.changed.is_empty(),
            is_unchanged: verdict.is_unchanged,
            is_low_by_baseline: detection.is_low() && files.settings.sensitivity.is_none(),
        }),
    }
}

fn findings(
    corpus: &Corpus,
    mut findings: Vec<Violation>,
    found: &[detect::Group],
    groups: &[Group],
) -> Vec<Finding> {
    let place =
        |finding: &Violation| (corpus.in_tests(finding.function), finding.function.file, finding.offset);
    findings.sort_by(|left, right| (place(left), left).cmp(&(place(right), right)));
    findings.dedup_by_key(|finding| (finding.function.file, finding.offset, finding.rule));
    let mut members: rustc_hash::FxHashMap<_, Vec<(Span, &Group)>> = Default::default();
    for (found, group) in found.iter().zip(groups).filter(|_| !findings.is_empty()) {
        for member in &found.members {
            members.entry(member.function).or_default().push((member.span, group));
        }
    }
    let describe = |finding: Violation| {
        let (file, function) = (corpus.file(finding.function), corpus.function(finding.function));
        let nearest = members.get(&finding.function).into_iter().flatten().min_by_key(|(span, _)| {
            span.start.saturating_sub(finding.offset) + finding.offset.saturating_sub(span.end)
        });
        Finding {
            rule: finding.rule.name().to_owned(),
            path: file.path.clone(),
            line: file.lines().in_file(file.lines().line(finding.offset)),
            message: finding.message,
            name: function.name.clone(),
            group: nearest.map(|(_, group)| group.id.clone()),
        }
    };
    findings.into_iter().map(describe).collect()
}

fn suppressions(corpus: &Corpus, new: &BTreeSet<CommentPlace>) -> Vec<Suppression> {
    let listed = corpus.ignore_comments().map(|(path, comment)| Suppression {
        path: path.to_owned(),
        line: comment.line,
        reason: comment.reason.clone(),
        new: new.contains(&(path.to_owned(), comment.line)),
    });
    listed.collect()
}

fn apply_ruling(group: &mut Group, Ruling { status, excuses }: Ruling) {
    group.status = status;
    for (member, excuse) in group.members.iter_mut().zip(excuses) {
        member.new = Excuse::leaves_new(excuse);
        member.excuse = excuse;
    }
    let mut added = group.members.iter().filter(|member| member.new).map(|member| member.excuse);
    if added.clone().any(|excuse| excuse == Some(Excuse::Marginal)) {
        group.marginal = added.all(|excuse| excuse.is_some());
    }
}

/// Moves the old copy that has most of the wording of the first new one to the front.
fn put_source_first(corpus: &Corpus, group: &mut Group, found: &mut detect::Group) {
    let Some(added) = group.members.iter().position(|member| member.new) else { return };
    let wording = |position: usize| {
        let words = found.members[position].words(corpus).array_windows();
        BTreeSet::from_iter(words.map(|[one, other]| (one.spelling(), other.spelling())))
    };
    let pasted = wording(added);
    let old = (0..group.members.len()).filter(|&position| !group.members[position].new);
    if let Some(source) = old.min_by_key(|&position| pasted.symmetric_difference(&wording(position)).count())
    {
        group.members[..=source].rotate_right(1);
        found.members[..=source].rotate_right(1);
    }
}

/// What acting on a group is worth: how likely a maintainer would, times what it would gain.
fn value(group: &Group, found: &detect::Group) -> f64 {
    let in_production = group.members.iter().filter(|member| group.in_tests || !member.in_tests).count();
    let share = (in_production - 1) as f64 / (group.members.len() - 1) as f64;
    found.worth * (1.0 + share * f64::from(group.removable_lines)).sqrt()
}

fn group(corpus: &Corpus, group: &detect::Group, detection: Detection) -> Group {
    let members: Vec<Member> = group.members.iter().map(|found| member(corpus, group.scope, found)).collect();
    let removable = if detection.is_low() { removable::similar_lines } else { removable::shared_lines };
    let frozen = group.is_frozen(corpus);
    let similarity = group.members.iter().map(|member| member.similarity).fold(1.0, f64::min);
    Group {
        id: group.id(corpus),
        scope: group.scope,
        matched_by: group.matched_by(corpus),
        kind: group.kind,
        similarity: to_three_decimals(similarity),
        confidence: to_three_decimals(group.confidence),
        worth: to_three_decimals(group.worth),
        status: None,
        in_tests: members.iter().all(|member| member.in_tests),
        frozen,
        removable_lines: removable(corpus, group, &members),
        size: group.size,
        marginal: frozen || group.members.iter().all(|member| member.is_marginal),
        members,
    }
}

fn resolved(Accepted { id, scope, members, .. }: Accepted) -> Resolved {
    let former =
        |Entry { path, name, language, fingerprint, .. }| FormerMember { path, name, language, fingerprint };
    Resolved { id, scope, members: members.into_iter().map(former).collect() }
}
