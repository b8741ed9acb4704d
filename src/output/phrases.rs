//! The phrases that several formats share.

use std::collections::{BTreeMap, BTreeSet};

use crate::baseline::Status;
use crate::detect::{GroupKind, Scope};
use crate::gate::Excuse;
use crate::project::SkipReason;
use crate::report::{
    ChangedSetting, Drift, FailOn, Family, FamilyKind, Group, History, Member, Point, Report, Suggestion,
};

/// Stands in for the reason of a suppression that has none.
pub const NO_REASON: &str = "no reason is given";

/// How many items a brief list names.
const FEW: usize = 5;

/// `1,234`
pub fn number(count: impl TryInto<u64>) -> String {
    let digits = count.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<&str> =
        digits.as_bytes().rchunks(3).rev().filter_map(|group| str::from_utf8(group).ok()).collect();
    groups.join(",")
}

/// `+1,234`
pub fn signed(change: i64) -> String {
    format!("{}{}", if change < 0 { '-' } else { '+' }, number(change.unsigned_abs()))
}

/// `1 group`, `1,234 groups`
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match (number(count), noun.strip_suffix('y')) {
        (one, _) if one == "1" => format!("1 {noun}"),
        (many, Some(stem)) => format!("{many} {stem}ies"),
        (many, None) if noun.ends_with("ch") => format!("{many} {noun}es"),
        (many, None) => format!("{many} {noun}s"),
    }
}

/// The first items, and then `and 3 more` if there are others.
pub fn at_most(limit: usize, items: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let more = items.len().saturating_sub(limit);
    items.take(limit).chain((more > 0).then(|| format!("and {more} more"))).collect()
}

/// What stands before the name of a copy's function.
pub fn inside(scope: Scope) -> &'static str {
    if scope == Scope::Block { "in " } else { "" }
}

impl Group {
    /// `3 copies of a function, 87% alike`
    pub(crate) fn headline(&self) -> String {
        let likeness = match self.kind {
            GroupKind::Near => format!("near ({:.0}% alike)", (self.similarity * 100.0).floor().min(99.0)),
            kind => kind.name().to_owned(),
        };
        format!("{} of a {}, {likeness}", counted(self.members.len(), "copy"), self.scope.name())
    }

    /// The copies that a change added, or else all but the first, and then the others.
    pub(crate) fn blame(&self) -> (Vec<&Member>, Vec<&Member>) {
        let (added, old): (Vec<&Member>, Vec<&Member>) = self.members.iter().partition(|member| member.new);
        if added.is_empty() { (old[1..].to_vec(), old[..1].to_vec()) } else { (added, old) }
    }
}

impl Excuse {
    /// It follows `passes: `.
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::UngatedLanguage => "its language is not gated",
            Self::Old => "it was there before",
            Self::Reworded => "most of its words were there before",
            Self::Accepted => "the baseline accepts it",
            Self::Pattern => "it has an accepted pattern",
            Self::EarlierRelease => "the baseline is from an earlier release",
            Self::NoCommitAdded => "no commit since the baseline added it",
            Self::Mirror => "it is in a mirror",
            Self::ShownElsewhere => "it fails in another group",
            Self::TestCode => "it is test code",
            Self::FewCopies => "its group has too few copies",
            Self::Frozen => "its group has frozen code",
            Self::Marginal => "it is unlikely to be worth merging",
        }
    }
}

impl SkipReason {
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Generated => "generated or minified",
            Self::Ignored => "named in an ignore file",
            Self::Excluded => "excluded",
            Self::NotIncluded => "outside `include` or `language`",
            Self::Vendored => "vendored",
            Self::Folder => "in a hidden or build folder",
            Self::Test => "a test, and tests are skipped",
        }
    }
}

impl Family {
    /// `2 files are largely copies`
    pub(crate) fn headline(&self) -> String {
        let noun = if self.kind == FamilyKind::File { "file" } else { "type" };
        format!("{} are largely copies", counted(self.members.len(), noun))
    }
}

impl Member {
    /// Its function, and in a notebook its cell.
    pub(crate) fn title(&self) -> String {
        self.cell.map_or_else(|| self.name.clone(), |cell| format!("{}, cell {cell}", self.name))
    }

    pub(crate) fn line_count(&self) -> u32 {
        self.text_lines.end() + 1 - self.text_lines.start()
    }
}

impl Drift {
    pub(crate) fn headline(&self) -> String {
        let all = counted(self.edited.len() + self.twins.len(), "copy");
        format!("an edit reached {} of {all} of a {}", self.edited.len(), self.scope.name())
    }
}

impl Point {
    pub(crate) fn short_id(&self) -> &str {
        self.commit.id.get(..10).unwrap_or_default()
    }

    pub(crate) fn day(&self) -> &str {
        self.commit.date.split('T').next().unwrap_or_default()
    }
}

impl History {
    /// `Duplicated lines at 100 of 2,345 commits, from 2019-03-01 to 2025-01-31`
    pub(crate) fn headline(&self) -> String {
        let (points, commits) = (&self.points, counted(self.commits, "commit"));
        let share =
            if points.len() < self.commits { format!("{} of ", number(points.len())) } else { String::new() };
        match (points[0].day(), points[points.len() - 1].day()) {
            (first, last) if first == last => format!("Duplicated lines at {share}{commits}, on {last}"),
            (first, last) => format!("Duplicated lines at {share}{commits}, from {first} to {last}"),
        }
    }

    /// What a reader must know of the named commits, if not all commits were measured.
    pub(crate) fn caveat(&self) -> Option<String> {
        (self.points.len() < self.commits && self.added.len() + self.removed.len() > 0).then(|| {
            format!(
                "These commits lie where the chart is steepest. To compare all commits, add --points {}.",
                self.commits
            )
        })
    }
}

impl Suggestion {
    /// `looks like generated code, and holds 40% of the duplication (1,200 lines)`
    pub(crate) fn evidence(&self) -> String {
        let looks =
            self.looks_like.map_or("is mostly copies".to_owned(), |what| format!("looks like {what}"));
        let lines = counted(self.duplicated_lines, "line");
        format!("{looks}, and holds {:.0}% of the duplication ({lines})", 100.0 * self.share)
    }
}

impl ChangedSetting {
    /// `min-size: added 80; removed 50`
    pub(crate) fn phrase(&self) -> String {
        let lists = [("added", &self.added), ("removed", &self.removed)].into_iter();
        let told = lists.filter(|(_, items)| !items.is_empty());
        let told = Vec::from_iter(told.map(|(verb, items)| format!("{verb} {}", items.join(", "))));
        format!("{}: {}", self.key, told.join("; "))
    }
}

impl Report {
    /// `12 groups (3 in tests) · 4.1% of 20,000 lines duplicated · 80 files`
    pub(crate) fn summary_line(&self) -> String {
        let (summary, totals) = (&self.summary, &self.summary.totals);
        let mut parts = vec![match (totals.groups, summary.test_groups) {
            (0, _) => "No clones".to_owned(),
            (all, 0) => counted(all, "group"),
            (all, in_tests) => format!("{} ({} in tests)", counted(all, "group"), number(in_tests)),
        }];
        if self.sources.is_narrowed {
            parts[0] += " in the changed files";
        }
        parts.extend((summary.findings > 0).then(|| counted(summary.findings, "finding")));
        let lines = counted(totals.code_lines, "line");
        // The share of just some groups would be taken for the project's.
        let share = format!("{:.1}% of {lines} duplicated", totals.duplicated_percent);
        parts.push(if self.sources.is_narrowed { format!("{lines} searched") } else { share });
        parts.push(counted(totals.files, "file"));
        parts.extend((summary.suppressed > 0).then(|| format!("{} suppressed", number(summary.suppressed))));
        let skipped = summary.skipped.to_string();
        parts.extend((!skipped.is_empty()).then(|| format!("skipped {skipped}")));
        let kinds =
            summary.unread_kinds.iter().map(|kind| format!("{} .{}", number(kind.files), kind.extension));
        parts.extend((kinds.len() > 0).then(|| format!("not read: {}", at_most(FEW, kinds).join(", "))));
        parts.join(" · ")
    }

    /// A heading, and a line for each of the first skipped files. `shown` writes a path for the format.
    pub(crate) fn skipped_lines(&self, shown: impl Fn(&str) -> String) -> Option<(String, Vec<String>)> {
        let files = self.skipped_files.iter();
        let lines = files.map(|file| format!("{}: {}", shown(&file.path), file.reason.phrase()));
        let heading = format!("{} not read", counted(lines.len(), "changed file"));
        (lines.len() > 0).then(|| (heading, at_most(FEW, lines)))
    }

    /// `The change accepts 2 groups in the baseline: kept apart`. `shown` writes a reason for the format.
    pub(crate) fn acceptance_line(&self, shown: impl Fn(&str) -> String) -> Option<String> {
        let reasons = BTreeSet::from_iter(self.newly_accepted.iter().map(|group| group.reason.as_deref()));
        let reasons = reasons.into_iter().map(|reason| reason.map_or(NO_REASON.to_owned(), &shown));
        let groups = counted(self.newly_accepted.len(), "group");
        (reasons.len() > 0).then(|| {
            format!("The change accepts {groups} in the baseline: {}", at_most(FEW, reasons).join("; "))
        })
    }

    /// `None` where there is no gate.
    pub(crate) fn result(&self, fail_on: &[FailOn]) -> Option<&'static str> {
        let passed = if self.sources.unread.is_empty() { "Passed" } else { "Incomplete" };
        let has_gate = !fail_on.is_empty() || self.settings.threshold.is_some();
        has_gate.then(|| if self.fails(fail_on) { "Failed" } else { passed })
    }

    /// What decided the gate, as in `1 grown`, and the rest, as in `2 new in tests, 40 known`.
    fn decision(&self, fail_on: &[FailOn]) -> [String; 2] {
        let mut counts = BTreeMap::new();
        let mut count = |fails: bool, status: Option<Status>, note: &'static str| {
            *counts.entry((!fails, status, note)).or_insert(0u32) += 1
        };
        for group in &self.groups {
            let fails = self.fails_on_group(group, fail_on);
            if fails || group.status.is_some_and(|status| status != Status::Drifted) {
                let note = match group.status {
                    Some(Status::Known) => "",
                    _ if !self.gates_group(group) => " in tests",
                    _ if group.frozen && !fails => " but frozen",
                    _ if group.marginal && !fails => " but marginal",
                    _ => "",
                };
                count(fails, group.status, note);
            }
        }
        let is_counted = |drift: &&Drift| {
            !fail_on.contains(&FailOn::Any) || !self.groups.iter().any(|group| group.id == drift.id)
        };
        for drift in self.drifted.iter().filter(is_counted) {
            let note = if self.gates(drift.in_tests) { "" } else { " in tests" };
            count(self.fails_on_drift(drift, fail_on), Some(Status::Drifted), note);
        }
        let mut parts = [Vec::new(), Vec::new()];
        for ((passes, status, note), count) in counts {
            let what = status.map_or_else(
                || counted(count, "group"),
                |status| format!("{} {}", number(count), status.name()),
            );
            parts[usize::from(passes)].push(format!("{what}{note}"));
        }
        if self.fails_on_baseline(fail_on) {
            parts[0].push(format!("{} resolved", number(self.prunable.len())));
        } else if !self.resolved.is_empty() {
            parts[1].push(format!("{} resolved", number(self.resolved.len())));
        }
        if let suppressions @ 1.. = self.new_suppressions().count() {
            parts[1].push(counted(suppressions, "new suppression"));
        }
        if let settings @ 1.. = self.changed_settings.len() {
            parts[1].push(counted(settings, "changed setting"));
        }
        parts.map(|parts| parts.join(", "))
    }

    /// `6.2% of production code is duplicated (31 of 500 lines), over the threshold of 5%`
    pub(crate) fn threshold_phrase(&self) -> Option<String> {
        let threshold = self.settings.threshold?;
        let production = &self.summary.production;
        Some(format!(
            "{:.1}% of production code is duplicated ({} of {}), {} the threshold of {threshold}%",
            production.duplicated_percent,
            number(production.duplicated_lines),
            counted(production.code_lines, "line"),
            if self.fails_on_threshold() { "over" } else { "within" }
        ))
    }

    /// `1 grown. Besides: 40 known.`, or `nothing new or grown.` Without a gate, just the statuses. `None` if there is neither.
    pub(crate) fn status_line(&self, fail_on: &[FailOn]) -> Option<String> {
        let [decisive, rest] = self.decision(fail_on);
        if fail_on.is_empty() && self.settings.threshold.is_none() {
            return Some(rest).filter(|rest| !rest.is_empty());
        }
        let conditions = fail_on.iter().map(|condition| format!("{condition:?}").to_lowercase());
        let decisive = match decisive.is_empty() {
            true if fail_on.contains(&FailOn::Any) => "no clones".to_owned(),
            true => format!("nothing {}", Vec::from_iter(conditions).join(" or ")),
            false => decisive,
        };
        let decisive = match self.threshold_phrase() {
            None => decisive,
            Some(share) if fail_on.is_empty() => share,
            Some(share) => format!("{decisive}; {share}"),
        };
        Some(if rest.is_empty() { format!("{decisive}.") } else { format!("{decisive}. Besides: {rest}.") })
    }
}
