//! `fix`: plans a merge for each group. All are planned at once, and then taken in order where they do not collide.

use rayon::prelude::*;

use super::choose_groups::{unknown_id, whole_ids};
use crate::baseline::Status;
use crate::detect::{self, MatchedBy, Member};
use crate::error::{Error, ErrorKind};
use crate::gate::are_mirrored;
use crate::refactor::{Blocker, BlockerKind, Choices, Claims, Merge};
use crate::report::{self, Change, Changes, Group, Merging, Refusal, Report};
use crate::settings::Settings;

pub type Chosen<'a> = (&'a Group, &'a detect::Group);

/// The groups with these ids or, with none, all that are gated.
pub fn groups_to_fix<'a>(
    report: &'a Report,
    settings: &Settings,
    ids: &[String],
) -> Result<Vec<Chosen<'a>>, Error> {
    let wanted = whole_ids(report.groups.iter().map(|group| &group.id), ids, unknown_id)?;
    let is_wanted = |(group, _): &Chosen| {
        if ids.is_empty() { settings.gates(group.in_tests) } else { wanted.contains(&group.id) }
    };
    Ok(report.groups_as_found().filter(is_wanted).collect())
}

pub struct Fix<'a> {
    pub merging: &'a Merging<'a>,
    pub settings: &'a Settings,
    pub choices: &'a Choices,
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
        let language = self.merging.sources.corpus.file(members[0].1.function).language;
        if self.merging.language(language).is_none() || group.matched_by == MatchedBy::Tokens {
            self.merging.editor(members[0])?;
        }
        if !self.are_named {
            members.retain(|&(position, _)| group.in_tests || !group.members[position].in_tests);
            let paths = group.members.iter().map(|member| member.path.as_str());
            if members.len() < 2 {
                return objection("the other copies are test code");
            } else if are_mirrored(&self.settings.mirrors, paths) {
                return objection("the copies are in trees that mirror each other");
            } else if group.status == Some(Status::Drifted) {
                return objection("the copies have drifted apart, so `clonecfg propagate` should come first");
            }
        }
        // If a copy can serve as the helper, one that was there before should.
        members.sort_by_key(|&(position, _)| group.members[position].new);
        self.merging.plan(found.kind, &members, self.choices, self.is_insistent, taken)
    }

    /// A merge that was planned by itself, as it can follow the earlier ones.
    fn after(
        &self,
        earlier: &Changes,
        taken: &Claims,
        chosen: Chosen,
        merge: Merge,
    ) -> Result<Merge, Blocker> {
        let merge =
            if taken.may_conflict_with(&merge.written.claims) { self.plan(chosen, taken)? } else { merge };
        let Some(Change { group, .. }) = earlier.collides_with(&merge.written.edits) else {
            return Ok(merge);
        };
        let message = format!("the merge of {group} changes the same lines; run `fix` again after it");
        let first = merge.copies[0];
        Err(self.merging.blocker((first, &chosen.1.members[first]), BlockerKind::Context, &message))
    }

    /// Fails if it is the chosen place or parameters that stand in the way of a merge.
    fn check_choices(&self, groups: &[Chosen], plans: &[Result<Merge, Blocker>]) -> Result<(), Error> {
        let unguided = Fix { choices: &Choices::default(), ..*self };
        match (groups, plans) {
            _ if self.choices.into.is_none() && self.choices.parameters.is_none() => Ok(()),
            (&[group], [Err(blocker)]) if unguided.plan(group, &Claims::default()).is_ok() => {
                Err(ErrorKind::Settings.because(&blocker.message))
            }
            ([_], _) => Ok(()),
            _ => Err(ErrorKind::Settings
                .because("--into and --parameters are for one group; choose it with --group")),
        }
    }

    pub fn changes(&self, groups: &[Chosen]) -> Result<Changes, Error> {
        let Merging { sources, workspace, .. } = self.merging;
        let plans: Vec<_> =
            groups.par_iter().with_max_len(1).map(|&chosen| self.plan(chosen, &Claims::default())).collect();
        self.check_choices(groups, &plans)?;
        if self.choices.name.is_some() && plans.iter().flatten().count() > 1 {
            return Err(ErrorKind::Settings.because(
                "--name names one helper, and several groups can be merged; choose one with --group",
            ));
        }
        let mut changes = Changes::default();
        let mut taken = Claims::default();
        for (&chosen @ (group, found), plan) in groups.iter().zip(plans) {
            match plan.and_then(|merge| self.after(&changes, &taken, chosen, merge)) {
                Ok(merge) => {
                    let summary = summary(group, &merge);
                    let copies = Vec::from_iter(merge.copies.iter().map(|&copy| &group.members[copy]));
                    taken.names.extend(merge.written.claims.names);
                    taken.imports.extend(merge.written.claims.imports);
                    let change = Change::new(workspace, &group.id, summary, &copies, merge.written.edits);
                    changes.changes.push(change);
                }
                Err(blocker) => {
                    changes.refused.push(Refusal::new(sources, &group.id, &found.members, &[blocker]))
                }
            }
        }
        Ok(changes)
    }
}

fn summary(group: &Group, Merge { copies, written, lines_saved, .. }: &Merge) -> String {
    let all = group.members.len();
    let share = if copies.len() < all { format!("{} of {all}", copies.len()) } else { all.to_string() };
    let is_old_helper = |member: &report::Member| !member.new && member.name.ends_with(&written.name);
    let home = match written.is_reuse {
        true if group.members.iter().any(is_old_helper) => "the existing",
        true => "the new copy",
        false => "a new",
    };
    let lines = format!("{} line{}", lines_saved.abs(), if lines_saved.abs() == 1 { "" } else { "s" });
    let effect = if *lines_saved < 0 { "adds" } else { "saves" };
    format!("merges {share} copies into {home} `{}`, and {effect} {lines}", written.name)
}
