//! Chooses the repeats worth a report: those that say what no function group or longer run does.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Repeat;
use super::{Corpus, FunctionId, Group, GroupKind, Scope};

/// A member of a group that is already reported.
struct Cover {
    units: Range<usize>,
    group: usize,
}

#[derive(Default)]
struct Reported {
    covers: FxHashMap<FunctionId, Vec<Cover>>,
    groups: usize,
}

impl Reported {
    fn add(&mut self, group: &Group) {
        for member in &group.members {
            self.covers
                .entry(member.function)
                .or_default()
                .push(Cover { units: member.units.clone(), group: self.groups });
        }
        self.groups += 1;
    }

    /// Whether one group has, for each place of the repeat, a member that holds most of it.
    /// Two places in one member are a repetition within it, which that group does not show.
    fn says(&self, corpus: &Corpus, repeat: &Repeat) -> bool {
        let mut groups: Option<Vec<usize>> = None;
        let mut used = FxHashSet::default();
        for &start in &repeat.starts {
            let units = repeat.units(corpus, start);
            let holds = |cover: &Cover| {
                2 * cover.units.end.min(units.end).saturating_sub(cover.units.start.max(units.start))
                    >= units.len()
            };
            let covers = self.covers.get(&start.function).into_iter().flatten().enumerate();
            let fitting = covers.filter(|(_, cover)| {
                holds(cover) && groups.as_ref().is_none_or(|groups| groups.contains(&cover.group))
            });
            let fitting: Vec<usize> = fitting
                .filter(|&(position, _)| used.insert((start.function, position)))
                .map(|(_, cover)| cover.group)
                .collect();
            if fitting.is_empty() {
                return false;
            }
            groups = Some(fitting);
        }
        true
    }
}

pub fn select(corpus: &Corpus, functions: &[Group], mut repeats: Vec<Repeat>) -> Vec<Group> {
    let mut reported = Reported::default();
    functions.iter().for_each(|group| reported.add(group));
    repeats.retain(|repeat| !reported.says(corpus, repeat));
    repeats.sort_by_cached_key(|repeat| {
        (
            Reverse((repeat.units(corpus, repeat.starts[0]).len(), repeat.starts.len())),
            repeat.fingerprint(corpus),
        )
    });
    let (mut groups, mut ids) = (Vec::new(), FxHashSet::default());
    for repeat in repeats {
        if !reported.says(corpus, &repeat) {
            let group =
                Group { scope: Scope::Block, kind: GroupKind::Structural, members: repeat.members(corpus) };
            if ids.insert(group.id(corpus)) {
                reported.add(&group);
                groups.push(group);
            }
        }
    }
    groups
}
