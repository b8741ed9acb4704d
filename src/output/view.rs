//! Which part of a report is shown.

use crate::report::{FailOn, Finding, Group, Report};

/// Which part of a report is shown, and what counts as a failure.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// Leave out the groups that are known.
    pub changes_only: bool,
    pub fail_on: Vec<FailOn>,
    /// The baseline is a git revision, so there is no file to update.
    pub against: bool,
    /// How many groups the terminal shows. `None` shows all, with all their members.
    pub top: Option<usize>,
    /// The words that repeat this scan in another command: paths and flags.
    pub arguments: Vec<String>,
}

impl View {
    pub(crate) fn shows(&self, group: &Group) -> bool {
        !self.changes_only
            || group.status != Some(crate::baseline::Status::Known)
            || self.fail_on.contains(&FailOn::Any)
    }
}

impl Report {
    pub(crate) fn shows_finding(&self, view: &View, finding: &Finding) -> bool {
        !view.changes_only
            || self.groups.iter().any(|group| finding.group.as_ref() == Some(&group.id) && view.shows(group))
    }
}
