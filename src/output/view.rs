//! Which part of a report is shown.

use super::escape::printable;
use crate::baseline::Status;
use crate::gate::Excuse;
use crate::report::{Drift, FailOn, Finding, Group, Member, Relevance, Report, Suppression};
use crate::source::quoted;

/// Which part of a report is shown, and what counts as a failure.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// Leave out the groups that are known.
    pub changes_only: bool,
    pub fail_on: Vec<FailOn>,
    /// The git revision that the scan was compared with, if it was one.
    pub against: Option<String>,
    pub staged: bool,
    /// How many groups the terminal shows. `None` shows all, with all their members.
    pub top: Option<usize>,
    /// The paths and the flags that repeat this scan in another command.
    pub paths: Vec<String>,
    pub flags: Vec<String>,
}

fn shell_words(words: impl Iterator<Item = impl AsRef<str>>) -> String {
    words.map(|word| format!(" {}", printable(&quoted(word.as_ref())))).collect()
}

impl View {
    /// A command of ours with the arguments of this scan.
    pub(crate) fn command(&self, words: &str) -> String {
        format!("clonecfg {words}{}", shell_words(self.paths.iter().chain(&self.flags)))
    }

    /// The command that accepts some groups. A drift is found again only against the same revision.
    pub(crate) fn accept_command(&self, ids: &[&str], has_drift: bool) -> String {
        let paths = self.paths.iter().map(|path| format!("--path={path}"));
        let mut arguments = Vec::from_iter(paths.chain(self.flags.iter().cloned()));
        let against = self.against.iter().filter(|revision| has_drift && *revision != "HEAD");
        arguments.extend(against.map(|revision| format!("--against={revision}")));
        arguments.extend(self.staged.then(|| "--staged".to_owned()));
        format!("clonecfg baseline accept {}{} --reason WHY", ids.join(" "), shell_words(arguments.iter()))
    }

    pub(crate) fn shows(&self, group: &Group) -> bool {
        !self.changes_only || group.status != Some(Status::Known) || self.fail_on.contains(&FailOn::Any)
    }
}

impl Report {
    /// Whether the formats for people show a drift, rather than just count it.
    pub(crate) fn shows_drift(&self, view: &View, drift: &Drift) -> bool {
        view.top.is_none()
            || self.fails_on_drift(drift, &view.fail_on)
            || (drift.relevance != Relevance::Local && !drift.earlier && self.gates(drift.in_tests))
    }

    /// Whether they list a group. A drifted one is shown with its edit, and a gate passes over test code and marginal groups.
    pub(crate) fn lists_group(&self, view: &View, group: &Group) -> bool {
        let is_apart = group.status == Some(Status::Drifted)
            || (view.top.is_some() && (group.marginal || !self.gates_group(group)));
        // Why an old copy passes needs no telling.
        let has_reason = |member: &Member| member.excuse.is_some_and(|excuse| excuse != Excuse::Old);
        if view.top.is_none() && group.status == Some(Status::Known) && group.members.iter().any(has_reason) {
            return true;
        }
        view.shows(group) && (!(view.changes_only && is_apart) || self.fails_on_group(group, &view.fail_on))
    }

    /// The command that accepts what fails the gate, if that is a change.
    pub(crate) fn accept_command(&self, view: &View) -> Option<String> {
        const MOST_IDS: usize = 10;
        let groups = self.groups.iter().filter(|group| {
            self.fails_on_group(group, &view.fail_on) && group.members.iter().any(|member| member.new)
        });
        let drifts = self.drifted.iter().filter(|drift| self.fails_on_drift(drift, &view.fail_on));
        let drifts = Vec::from_iter(drifts.map(|drift| drift.id.as_str()));
        let ids: Vec<&str> = groups.map(|group| group.id.as_str()).chain(drifts.iter().copied()).collect();
        ids.first()?;
        Some(view.accept_command(if ids.len() > MOST_IDS { &["ID..."] } else { &ids }, !drifts.is_empty()))
    }

    /// They pass the gate, so a reviewer is shown them.
    pub(crate) fn new_suppressions(&self) -> impl Iterator<Item = &Suppression> {
        self.suppressions.iter().filter(|suppression| suppression.new)
    }

    pub(crate) fn shows_finding(&self, view: &View, finding: &Finding) -> bool {
        !view.changes_only
            || self.groups.iter().any(|group| finding.group.as_ref() == Some(&group.id) && view.shows(group))
    }
}
