//! Chooses the repeats worth a report: those that say what no function group or longer run does.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Repeat;
use super::idioms::drop_idioms;
use crate::detect::ranges::overlap;
use crate::detect::{Corpus, Detection, FunctionId, Group, Member, Scope};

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
    /// Adds a group if it is worth a report, and says whether it is.
    fn admit(&mut self, corpus: &Corpus, group: &mut Group, detection: &Detection) -> bool {
        if !drop_idioms(corpus, group, detection)
            || group.members.iter().any(|member| self.straddles(corpus, member))
        {
            return false;
        }
        let places = group.members.iter().map(|member| (member.function, member.units.clone()));
        let fresh = self.fresh(corpus, places);
        if !fresh.contains(&true) {
            return false;
        }
        group.members.iter_mut().zip(fresh).for_each(|(member, is_fresh)| member.is_shown = !is_fresh);
        for member in &group.members {
            let (function, units) = corpus.in_outermost(member.function, &member.units);
            self.covers.entry(function).or_default().push(Cover { units, group: self.groups });
        }
        self.groups += 1;
        true
    }

    /// Whether a place starts in one member of a group and ends in the next. That is the same
    /// repetition, cut at another point.
    fn straddles(&self, corpus: &Corpus, member: &Member) -> bool {
        let (function, units) = corpus.in_outermost(member.function, &member.units);
        let covers = self.covers.get(&function).into_iter().flatten();
        let cut_by = |edge: usize| {
            covers.clone().filter(move |cover| cover.units.start < edge && edge < cover.units.end)
        };
        cut_by(units.start)
            .any(|first| cut_by(units.end).any(|last| first.group == last.group && first.units != last.units))
    }

    /// For each place, whether no reported member holds most of it. Two places in one member are a
    /// repetition within it, which its group does not show, so only the first of them is held.
    fn fresh(&self, corpus: &Corpus, places: impl Iterator<Item = (FunctionId, Range<usize>)>) -> Vec<bool> {
        let mut used = FxHashSet::default();
        let is_fresh = |(function, units): (FunctionId, Range<usize>)| {
            let (function, units) = corpus.in_outermost(function, &units);
            let holds_half = |cover: &Cover| 2 * overlap(&cover.units, &units) >= units.len();
            let covers = self.covers.get(&function).into_iter().flatten().enumerate();
            covers.filter(|&(position, cover)| holds_half(cover) && used.insert((function, position))).count()
                == 0
        };
        places.map(is_fresh).collect()
    }
}

/// The function groups, less those of nested functions that the groups around them show, and then
/// the block groups.
pub fn select(
    corpus: &Corpus,
    mut groups: Vec<Group>,
    mut repeats: Vec<Repeat>,
    detection: &Detection,
) -> Vec<Group> {
    let mut reported = Reported::default();
    groups.sort_by_key(|group| Reverse(group.members[0].units.len()));
    groups.retain_mut(|group| reported.admit(corpus, group, detection));
    repeats.retain(|repeat| {
        let places = repeat.starts.iter().map(|&start| (start.function, repeat.units(corpus, start)));
        reported.fresh(corpus, places).contains(&true)
    });
    repeats.sort_by_cached_key(|repeat| {
        let length = repeat.units(corpus, repeat.starts[0]).len();
        (Reverse((length, repeat.starts.len())), repeat.fingerprint(corpus))
    });
    let mut ids = FxHashSet::default();
    for repeat in repeats {
        let mut group = Group::new(Scope::Block, repeat.members(corpus));
        if !ids.contains(&group.id(corpus)) && reported.admit(corpus, &mut group, detection) {
            ids.insert(group.id(corpus));
            groups.push(group);
        }
    }
    groups
}
