//! The rules by which a copy passes the gate. They are tried in order, and the first that holds is its reason.
//! A copy for which none holds fails.

use rustc_hash::FxHashSet;

use super::earlier_release::EarlierRelease;
use super::failing::Failing;
use super::mirrors;
use super::ungated::Ungated;
use super::verdict::{Excuse, Ruling, Verdict};
use super::wording::Growth;
use crate::baseline::{Baseline, Judgement, Present, Status};
use crate::detect::{Corpus, Group, Member};
use crate::error::Warning;
use crate::project::Snapshot;
use crate::settings::Settings;

/// The position of a group, and of a member in it.
pub type Position = (usize, usize);

/// Says for each copy of a group whether the rule holds.
type Rule = fn(&Case) -> Vec<bool>;

const RULES: [(Excuse, Rule); 13] = [
    (Excuse::UngatedLanguage, |case| case.each(|copy| case.is_ungated(copy))),
    (Excuse::Old, |case| case.each(|copy| case.was_there(copy))),
    (Excuse::Reworded, |case| case.each(|copy| case.has_old_wording(copy))),
    (Excuse::Accepted, |case| case.each(|copy| case.is_accepted(copy))),
    (Excuse::Pattern, |case| case.all(case.is_pattern())),
    (Excuse::EarlierRelease, |case| case.each(|copy| case.escapes_earlier_release(copy))),
    (Excuse::NoCommitAdded, |case| case.each(|copy| case.is_cleared_by_history(copy))),
    (Excuse::Mirror, |case| case.mirrored()),
    (Excuse::ShownElsewhere, |case| case.each(|copy| case.fails_elsewhere(copy))),
    (Excuse::TestCode, |case| case.each(|copy| case.is_ungated_test(copy))),
    (Excuse::FewCopies, |case| case.all(!case.facts.settings.has_enough_copies(case.group.members.len()))),
    (Excuse::Frozen, |case| case.all(case.group.is_frozen(case.corpus()))),
    (Excuse::Marginal, |case| case.each(|copy| case.member(copy).is_marginal)),
];

/// An earlier state of the code, compared with today's.
pub struct Earlier {
    /// One for each of today's groups.
    pub groups: Vec<Judgement>,
    /// `None` where the old text is not known, or no copy seems added.
    pub growth: Option<Growth>,
}

/// What git's history says of the groups that it was asked about.
#[derive(Default)]
pub struct Blame {
    /// The groups of which every added copy is known.
    pub searched: FxHashSet<usize>,
    /// The copies that a commit added since the baseline.
    pub added: FxHashSet<Position>,
}

/// All that the rules go by.
pub struct Facts<'a> {
    today: &'a Snapshot,
    settings: &'a Settings,
    ungated: Ungated<'a>,
    /// The commits that a change started from, or else the baseline.
    pub earlier: Vec<Earlier>,
    stored: Option<&'a Baseline>,
    /// What the baseline says of each group, where it serves as a list of what is accepted.
    pub listed: Option<Vec<Judgement>>,
    earlier_release: Option<EarlierRelease>,
    pub blame: Blame,
}

/// One group under judgement.
struct Case<'a> {
    facts: &'a Facts<'a>,
    position: usize,
    group: &'a Group,
    /// The reason of each copy, as far as the rules have been tried.
    excuses: Vec<Option<Excuse>>,
    failing: &'a Failing,
}

impl<'a> Facts<'a> {
    /// The facts before any earlier state is compared.
    pub fn new(
        today: &'a Snapshot,
        settings: &'a Settings,
        stored: Option<&'a Baseline>,
        present: &Present,
    ) -> Self {
        Self {
            today,
            settings,
            ungated: Ungated::new(settings, stored),
            earlier: Vec::new(),
            stored,
            listed: None,
            earlier_release: stored.and_then(|stored| EarlierRelease::of(stored, today, present, settings)),
            blame: Blame::default(),
        }
    }

    /// Adds the rulings to a verdict that has all else.
    pub fn conclude(&self, mut verdict: Verdict) -> Verdict {
        verdict.groups = self.rulings();
        let is_spared = |ruling: &Ruling| ruling.excuses.contains(&Some(Excuse::EarlierRelease));
        if !self.today.detection.is_low() && verdict.groups.iter().any(is_spared) {
            verdict.warnings.push(Warning::of_project(
                "the baseline is from an earlier release, so short and edited copies pass; to gate them, run `clonecfg baseline migrate` and commit the result".to_owned(),
            ));
        }
        verdict.with_drifted_groups(self.today, &self.ungated)
    }

    /// One for each of today's groups. Those come best first, so a paste fails in the group of its true source.
    pub fn rulings(&self) -> Vec<Ruling> {
        let mut failing = Failing::default();
        let ruling = |(position, group): (usize, &Group)| {
            let excuses = vec![None; group.members.len()];
            let ruling = Case { facts: self, position, group, excuses, failing: &failing }.ruling();
            for (member, _) in
                group.members.iter().zip(&ruling.excuses).filter(|(_, excuse)| excuse.is_none())
            {
                failing.add(&self.today.corpus, member);
            }
            ruling
        };
        self.today.groups.iter().enumerate().map(ruling).collect()
    }
}

impl Case<'_> {
    fn ruling(mut self) -> Ruling {
        for (excuse, rule) in RULES {
            if !self.excuses.contains(&None) {
                break;
            }
            for (holds, reason) in rule(&self).into_iter().zip(&mut self.excuses) {
                *reason = reason.or(holds.then_some(excuse));
            }
        }
        let is_new = self.each(|copy| Excuse::leaves_new(self.excuses[copy]));
        let mut judgements =
            self.facts.earlier.iter().map(|earlier| &earlier.groups).chain(&self.facts.listed);
        let status = if self.group.members.iter().all(|member| self.is_in_ungated_language(member)) {
            None
        } else if !is_new.contains(&true) {
            Some(Status::Known)
        } else if judgements.any(|groups| groups[self.position].has_grown) {
            Some(Status::Grown)
        } else {
            Some(Status::New)
        };
        Ruling { status, excuses: self.excuses }
    }

    fn each(&self, holds: impl FnMut(usize) -> bool) -> Vec<bool> {
        (0..self.group.members.len()).map(holds).collect()
    }

    fn all(&self, holds: bool) -> Vec<bool> {
        self.each(|_| holds)
    }

    fn corpus(&self) -> &Corpus {
        &self.facts.today.corpus
    }

    fn member(&self, copy: usize) -> &Member {
        &self.group.members[copy]
    }

    fn is_in_ungated_language(&self, member: &Member) -> bool {
        self.facts.ungated.has(self.corpus(), member)
    }

    /// It is in a language that is not gated, or all the other copies are.
    fn is_ungated(&self, copy: usize) -> bool {
        let mut gated = self.group.members.iter().filter(|member| !self.is_in_ungated_language(member));
        self.is_in_ungated_language(self.member(copy)) || gated.nth(1).is_none()
    }

    /// The earlier states that can speak for a copy. None can if history shows that a commit added it.
    fn witnesses(&self, copy: usize) -> impl Iterator<Item = &Earlier> {
        let is_blamed = self.facts.blame.added.contains(&(self.position, copy));
        self.facts.earlier.iter().filter(move |_| !is_blamed)
    }

    fn was_there(&self, copy: usize) -> bool {
        self.witnesses(copy).any(|earlier| !earlier.groups[self.position].members[copy].is_added)
    }

    fn has_old_wording(&self, copy: usize) -> bool {
        let mut growths = self.witnesses(copy).filter_map(|earlier| earlier.growth.as_ref());
        growths.any(|growth| growth.has_old_wording(self.corpus(), self.member(copy)))
    }

    fn is_accepted(&self, copy: usize) -> bool {
        let listed = self.facts.listed.as_ref().map(|groups| &groups[self.position].members[copy]);
        listed.is_some_and(|listed| !listed.is_added && !listed.records.is_empty())
    }

    /// The copies resemble each other, so if one has the pattern, all do.
    fn is_pattern(&self) -> bool {
        let has_pattern =
            |stored: &Baseline| self.group.members.iter().any(|it| stored.has_pattern_of(self.corpus(), it));
        self.facts.stored.is_some_and(has_pattern)
    }

    fn escapes_earlier_release(&self, copy: usize) -> bool {
        let release = self.facts.earlier_release.as_ref();
        release.is_some_and(|release| !release.would_fail(self.corpus(), self.member(copy)))
    }

    fn is_cleared_by_history(&self, copy: usize) -> bool {
        let Blame { searched, added } = &self.facts.blame;
        searched.contains(&self.position) && !added.contains(&(self.position, copy))
    }

    fn mirrored(&self) -> Vec<bool> {
        let paths = self.group.members.iter().map(|member| self.corpus().file(member.function).path.as_str());
        let is_old = self.each(|copy| self.excuses[copy].is_some());
        mirrors::allowed(&self.facts.settings.mirrors, &Vec::from_iter(paths), &is_old)
    }

    /// Most of it lies in a copy that fails in a better group. At `low`, each group fails for itself.
    fn fails_elsewhere(&self, copy: usize) -> bool {
        let member = self.member(copy);
        let mut failing = self.failing.beside(self.corpus(), member).iter();
        !self.facts.today.detection.is_low() && failing.any(|other| other.holds_most_of(member.span))
    }

    /// A test that copies production code is still a test.
    fn is_ungated_test(&self, copy: usize) -> bool {
        !self.facts.settings.gates(self.corpus().in_tests(self.member(copy).function))
    }
}

#[test]
fn the_excuses_are_declared_in_the_order_of_the_rules() {
    assert!(RULES.map(|(excuse, _)| excuse).is_sorted());
}
