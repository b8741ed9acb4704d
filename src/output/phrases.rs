//! The phrases that several formats share.

use crate::detect::GroupKind;
use crate::report::{Drift, Family, FamilyKind, Group, Member, Report};

/// `1,234`
pub fn number(count: impl TryInto<u64>) -> String {
    let digits = count.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<&str> =
        digits.as_bytes().rchunks(3).rev().filter_map(|group| str::from_utf8(group).ok()).collect();
    groups.join(",")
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

impl Family {
    /// `2 files are largely copies`
    pub(crate) fn headline(&self) -> String {
        format!(
            "{} are largely copies",
            counted(self.members.len(), if self.kind == FamilyKind::File { "file" } else { "type" })
        )
    }
}

impl Member {
    pub(crate) fn line_count(&self) -> u32 {
        self.end_line + 1 - self.start_line
    }
}

impl Drift {
    pub(crate) fn headline(&self) -> String {
        let all = self.edited.len() + self.twins.len();
        format!(
            "an edit reached {} of {} of a {}",
            self.edited.len(),
            counted(all, "copy"),
            self.scope.name()
        )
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
        parts.extend((summary.findings > 0).then(|| counted(summary.findings, "finding")));
        parts.push(format!(
            "{:.1}% of {} duplicated",
            totals.duplicated_percent,
            counted(totals.code_lines, "line")
        ));
        parts.push(counted(totals.files, "file"));
        parts.extend((summary.suppressed > 0).then(|| format!("{} suppressed", number(summary.suppressed))));
        parts.extend(
            Some(summary.skipped.to_string())
                .filter(|skipped| !skipped.is_empty())
                .map(|skipped| format!("skipped {skipped}")),
        );
        parts.join(" · ")
    }

    /// `2 new, 1 grown, 40 known`
    pub(crate) fn status_line(&self) -> Option<String> {
        let statuses = self.summary.statuses.as_ref()?;
        let counts = [
            (statuses.new, "new"),
            (statuses.grown, "grown"),
            (statuses.drifted, "drifted"),
            (statuses.resolved, "resolved"),
            (statuses.known, "known"),
        ];
        let shown = counts.iter().filter(|(count, name)| *count > 0 || *name == "new");
        Some(shown.map(|(count, name)| format!("{} {name}", number(*count))).collect::<Vec<_>>().join(", "))
    }
}
