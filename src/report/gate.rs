//! Whether a report fails the gate.

use super::model::{Drift, Group, Production, Report};
use crate::baseline::Status;
use crate::error::{Error, ErrorKind};
use crate::source::from_here;

/// What makes the gate fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FailOn {
    /// A new group.
    New,
    /// One more copy of an accepted group.
    Grown,
    /// An edit to one copy and not to its twins.
    Drifted,
    /// Any group at all.
    Any,
    /// An entry of the baseline that `baseline prune` would drop.
    Resolved,
}

impl FailOn {
    /// What fails `diff`, unless the user says otherwise.
    pub(crate) const USUAL: [Self; 2] = [Self::New, Self::Grown];
}

impl Production {
    /// It goes by the lines, and not by the rounded percentage.
    pub(crate) fn exceeds(&self, threshold: f64) -> bool {
        self.duplicated_lines > 0 && (100 * self.duplicated_lines) as f64 / self.code_lines as f64 > threshold
    }
}

impl Report {
    /// Whether the gate fails on these conditions, or on the threshold of the settings.
    pub fn fails(&self, conditions: &[FailOn]) -> bool {
        self.fails_on_code(conditions) || self.fails_on_baseline(conditions) || self.fails_on_threshold()
    }

    pub(crate) fn fails_on_threshold(&self) -> bool {
        self.settings.threshold.is_some_and(|threshold| self.summary.production.exceeds(threshold))
    }

    /// The gate's one decision, for the command line and for the servers. An error means that it cannot answer.
    pub(crate) fn passes(&self, conditions: &[FailOn]) -> Result<bool, Error> {
        self.check_blame(conditions)?;
        let Some(first) = self.sources.unread.first() else { return Ok(!self.fails(conditions)) };
        let count = self.sources.unread.len();
        Err(ErrorKind::Input.because(format!(
            "the gate cannot answer, because {count} {} could not be read, first {}; mend that, or leave it out with --exclude",
            if count == 1 { "path" } else { "paths" },
            from_here(&self.sources.root.join(first)).display(),
        )))
    }

    /// An error if the change would fail for what may lie before its true base.
    pub(crate) fn check_blame(&self, conditions: &[FailOn]) -> Result<(), Error> {
        let of_change =
            Vec::from_iter(conditions.iter().copied().filter(|&condition| condition != FailOn::Any));
        match self.sources.doubt.as_ref().filter(|_| self.fails_on_code(&of_change)) {
            Some(doubt) => Err(ErrorKind::Program
                .because(format!("the gate cannot tell what this change added, because {doubt}"))),
            None => Ok(()),
        }
    }

    pub(crate) fn fails_on_code(&self, conditions: &[FailOn]) -> bool {
        self.groups.iter().any(|group| self.fails_on_group(group, conditions))
            || self.drifted.iter().any(|drift| self.fails_on_drift(drift, conditions))
    }

    pub(crate) fn fails_on_baseline(&self, conditions: &[FailOn]) -> bool {
        conditions.contains(&FailOn::Resolved) && !self.prunable.is_empty()
    }

    /// Whether a group is, or was made, in code that is gated. A test that copies production code is still a test.
    pub(crate) fn gates_group(&self, group: &Group) -> bool {
        let mut added = group.members.iter().filter(|member| member.new).peekable();
        self.gates(if added.peek().is_some() { added.all(|member| member.in_tests) } else { group.in_tests })
    }

    pub(crate) fn gates(&self, in_tests: bool) -> bool {
        !in_tests || self.settings.tests == crate::settings::Tests::Gate
    }

    pub(crate) fn fails_on_group(&self, group: &Group, conditions: &[FailOn]) -> bool {
        let is_met = match group.status {
            Some(Status::New) => conditions.contains(&FailOn::New),
            Some(Status::Grown) => conditions.contains(&FailOn::Grown),
            _ => false,
        };
        (is_met && group.members.iter().any(|member| member.new && member.excuse.is_none()))
            || (self.gates(group.in_tests) && conditions.contains(&FailOn::Any))
    }

    pub(crate) fn fails_on_drift(&self, drift: &Drift, conditions: &[FailOn]) -> bool {
        self.gates(drift.in_tests)
            && (conditions.contains(&FailOn::Drifted) || conditions.contains(&FailOn::Any))
    }
}
