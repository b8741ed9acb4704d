//! `fix`: plans a merge for each group. All are planned at once, and then taken in order where they do not collide.

use rayon::prelude::*;

use super::choose_groups::{by_id, unknown_id};
use crate::baseline::Status;
use crate::detect::{self, Member};
use crate::error::{Error, ErrorKind};
use crate::gate::are_mirrored;
use crate::refactor::merge::Merge;
use crate::refactor::{Blocker, BlockerKind, Claims};
use crate::report::{self, Change, Changes, Group, Merging, Refusal, Report};
use crate::settings::{Settings, Tests};

pub type Chosen<'a> = (&'a Group, &'a detect::Group);

/// The groups with these ids or, with none, all that are gated.
pub fn groups_to_fix<'a>(
    report: &'a Report,
    settings: &Settings,
    ids: &[String],
) -> Result<Vec<Chosen<'a>>, Error> {
    let all = Vec::from_iter(
        report.groups.iter().zip(&report.sources.groups).map(|pair| (pair.0.id.clone(), pair)),
    );
    let wanted = ids
        .iter()
        .map(|id| Ok(&by_id(&all, id)?.ok_or_else(|| unknown_id(id))?.0))
        .collect::<Result<Vec<_>, Error>>()?;
    let is_wanted = |(id, (group, _)): &&(String, Chosen)| {
        if ids.is_empty() { !group.in_tests || settings.tests == Tests::Gate } else { wanted.contains(&id) }
    };
    Ok(all.iter().filter(is_wanted).map(|(_, pair)| *pair).collect())
}

pub struct Fix<'a> {
    pub merging: &'a Merging<'a>,
    pub settings: &'a Settings,
    pub name: Option<&'a str>,
    /// Merge whatever is safe, even if the code is no better for it.
    pub is_insistent: bool,
    /// The user named the groups, so test code and mirrors are no reason to leave a copy out.
    pub are_named: bool,
}

impl Fix<'_> {
    fn plan(&self, (group, found): Chosen, taken: &Claims) -> Result<Merge, Blocker> {
        let mut members: Vec<(usize, &Member)> = found.members.iter().enumerate().collect();
        let objection =
            |message: &str| Err(self.merging.blocker((0, &found.members[0]), BlockerKind::Worth, message));
        // What cannot be edited at all must not be refused for a reason that a flag overrides.
        if self.merging.language(self.merging.sources.corpus.file(members[0].1.function).language).is_none() {
            self.merging.editor(members[0])?;
        }
        if !self.are_named {
            members.retain(|&(position, _)| group.in_tests || !group.members[position].in_tests);
            if members.len() < 2 {
                return objection("the other copies are test code");
            } else if are_mirrored(
                &self.settings.mirrors,
                group.members.iter().map(|member| member.path.as_str()),
            ) {
                return objection("the copies are in trees that mirror each other");
            } else if group.status == Some(Status::Drifted) {
                return objection("the copies have drifted apart, so `clonecfg propagate` should come first");
            }
        }
        // If a copy can serve as the helper, one that was there before should.
        members.sort_by_key(|&(position, _)| group.members[position].new);
        self.merging.plan(found.kind, &members, self.name, self.is_insistent, taken)
    }

    pub fn changes(&self, groups: &[Chosen]) -> Result<Changes, Error> {
        let (sources, none) = (self.merging.sources, Claims::default());
        let plans: Vec<_> =
            groups.par_iter().with_max_len(1).map(|&chosen| self.plan(chosen, &none)).collect();
        if self.name.is_some() && plans.iter().flatten().count() > 1 {
            return Err(ErrorKind::Settings.because(
                "--name names one helper, and several groups can be merged; choose one with --group",
            ));
        }
        let (mut changes, mut taken) = (Changes::default(), Claims::default());
        for (&(group, found), plan) in groups.iter().zip(plans) {
            let plan = plan.and_then(|merge| {
                if taken.may_conflict_with(&merge.written.claims) {
                    self.plan((group, found), &taken)
                } else {
                    Ok(merge)
                }
            });
            let plan = plan.and_then(|merge| match changes.collides_with(&merge.written.edits) {
                Some(other) => {
                    let message = format!(
                        "the merge of {} changes the same lines; run `fix` again after it",
                        other.group
                    );
                    Err(self.merging.blocker(
                        (merge.copies[0], &found.members[merge.copies[0]]),
                        BlockerKind::Context,
                        &message,
                    ))
                }
                None => Ok(merge),
            });
            let Merge { copies, written, lines_saved, .. } = match plan {
                Ok(merge) => merge,
                Err(blocker) => {
                    changes.refused.push(Refusal::new(sources, &group.id, &found.members, &[blocker]));
                    continue;
                }
            };
            taken.names.extend(written.claims.names);
            taken.imports.extend(written.claims.imports);
            let share = if copies.len() < found.members.len() {
                format!("{} of {}", copies.len(), found.members.len())
            } else {
                copies.len().to_string()
            };
            let is_old_helper = |member: &report::Member| !member.new && member.name.ends_with(&written.name);
            let home = match written.is_reuse {
                true if group.members.iter().any(is_old_helper) => "the existing",
                true => "the new copy",
                false => "a new",
            };
            let first = &group.members[copies[0]];
            let lines =
                format!("{} line{}", lines_saved.abs(), if lines_saved.abs() == 1 { "" } else { "s" });
            let effect = if lines_saved < 0 { "adds" } else { "saves" };
            let summary =
                format!("merges {share} copies into {home} `{}`, and {effect} {lines}", written.name);
            changes.changes.push(Change::new(
                self.merging.workspace,
                &group.id,
                summary,
                (&first.path, first.start_line),
                copies.len(),
                written.edits,
            ));
        }
        Ok(changes)
    }
}
