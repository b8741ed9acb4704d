//! Follows every path of the two sides in step.

use std::collections::{BTreeMap, BTreeSet};

use super::join::join;
use super::machine::{Machine, State, Stop, StopKind};
use super::mismatch::Finding;
use super::realign::{Realigned, crosses, realign};
use crate::verify::code::UNCAUGHT;
use crate::verify::head::{Head, Way};
use crate::verify::vocabulary::Side;

/// With more findings than this, the two are not worth lining up.
const MAX_FINDINGS: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// Ends at the first difference. A test that only one side makes is followed both ways.
    Prove,
    /// Goes on after each difference, as well as it can.
    List,
}

pub struct Walked {
    pub findings: Vec<Finding>,
    /// False if the budget ran out.
    pub is_complete: bool,
}

impl Walked {
    /// The stops that only this side has.
    pub fn lone_stops(&self, side: Side) -> Vec<Stop> {
        let stop = |finding: &Finding| match *finding {
            Finding::Only(own, stop) if own == side => Some(stop),
            _ => None,
        };
        self.findings.iter().filter_map(stop).collect()
    }
}

/// Where paths meet. Those that differ in a test which only one side has made stay apart, since the other may yet make it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    /// Earlier code comes first, so that most paths have arrived when the walk goes on.
    progress: usize,
    positions: [usize; 2],
    unshared: BTreeSet<((Side, usize), bool)>,
}

struct Walk<'m, 'a, 'b> {
    machine: &'m mut Machine<'a, 'b>,
    goal: Goal,
    states: BTreeMap<Meeting, State>,
    waiting: BTreeSet<Meeting>,
    /// The paths that are on their way to a meeting.
    running: Vec<State>,
    findings: Vec<Finding>,
}

pub fn walk(machine: &mut Machine, goal: Goal) -> Walked {
    let running = vec![machine.start()];
    let mut walk = Walk {
        machine,
        goal,
        states: BTreeMap::new(),
        waiting: BTreeSet::new(),
        running,
        findings: Vec::new(),
    };
    let is_complete = walk.run().is_some();
    Walked { findings: walk.findings, is_complete }
}

impl Walk<'_, '_, '_> {
    fn is_over(&self) -> bool {
        match self.goal {
            Goal::Prove => self.findings.iter().any(|finding| !finding.is_harmless()),
            Goal::List => false,
        }
    }

    fn stops(&mut self, state: &mut State) -> Option<[Stop; 2]> {
        Some([self.machine.advance(state, Side::Old)?, self.machine.advance(state, Side::New)?])
    }

    fn run(&mut self) -> Option<()> {
        while !self.is_over() {
            if let Some(mut state) = self.running.pop() {
                let stops = self.stops(&mut state)?;
                let has_jumped = state
                    .threads
                    .iter_mut()
                    .fold(false, |any, thread| std::mem::take(&mut thread.has_jumped) | any);
                if has_jumped && stops.iter().any(|stop| stop.kind != StopKind::Leave) {
                    self.meet(state);
                } else {
                    self.step(state, stops)?;
                }
            } else if let Some(meeting) = self.waiting.pop_first() {
                let mut state = self.states[&meeting].clone();
                let stops = self.stops(&mut state)?;
                self.step(state, stops)?;
            } else {
                break;
            }
            (self.findings.iter().filter(|finding| !finding.is_harmless()).count() <= MAX_FINDINGS)
                .then_some(())?;
        }
        Some(())
    }

    fn meet(&mut self, state: State) {
        let positions = state.threads.each_ref().map(|thread| thread.at);
        let unshared = state.facts.iter().filter_map(|fact| Some((fact.unshared?, fact.holds))).collect();
        let meeting = Meeting { progress: positions.iter().sum(), positions, unshared };
        let joined = match self.states.get(&meeting) {
            Some(known) => join(&mut self.machine.values, known, &state),
            None => Some(state),
        };
        if let Some(joined) = joined {
            self.states.insert(meeting.clone(), joined);
            self.waiting.insert(meeting);
        }
    }

    fn step(&mut self, state: State, stops: [Stop; 2]) -> Option<()> {
        let findings = self.machine.mismatches(&state, stops);
        if let Some(findings) = findings.filter(|findings| findings.iter().all(Finding::is_harmless)) {
            self.findings.extend(findings);
            return self.pass(state, stops);
        }
        let tester = Side::BOTH.into_iter().find(|&side| matches!(stops[side].kind, StopKind::Test { .. }));
        let realigned = match (self.goal, tester) {
            (Goal::Prove, Some(side)) => Realigned::Fork(side),
            (Goal::Prove, None) => Realigned::Lost,
            (Goal::List, _) => realign(self.machine, &state, stops)?,
        };
        match realigned {
            Realigned::Fork(side) => {
                for holds in [false, true] {
                    let mut state = state.clone();
                    self.machine.assume(&mut state, side, stops[side].value, holds);
                    self.running.push(state);
                }
            }
            Realigned::At { state, stops, findings } => {
                self.findings.extend(findings);
                return self.pass(*state, stops);
            }
            Realigned::Lost => self.findings.push(Finding::Lost(stops)),
        }
        Some(())
    }

    /// Takes both sides past two stops that stand for each other.
    fn pass(&mut self, mut state: State, stops: [Stop; 2]) -> Option<()> {
        match stops[Side::Old].kind {
            StopKind::Leave
                if matches!(
                    self.machine.values.head(stops[Side::New].value),
                    Head::Leave(Way::Return | Way::Raise)
                ) => {}
            StopKind::Leave => self.note_release(&mut state),
            StopKind::Test { .. } => {
                let is_crossed = self.goal == Goal::List && crosses(self.machine, &state, stops)?;
                self.note_crossing(stops, is_crossed);
                self.findings.extend(self.machine.unguarded_read(&state, stops[Side::Old]));
                for holds in [false, true] {
                    self.running.push(self.machine.past_tests(&state, stops, [holds, holds != is_crossed]));
                }
            }
            StopKind::Act => {
                self.note_release(&mut state);
                self.machine.age(&mut state, stops[Side::Old].value);
                let asides = Side::BOTH.map(|side| self.machine.aside(&state, side).unwrap_or(UNCAUGHT));
                if asides != [UNCAUGHT; 2] {
                    let mut aside = state.clone();
                    let thrown = Head::Result(self.machine.values.serial());
                    Side::BOTH
                        .into_iter()
                        .for_each(|side| self.machine.turn_aside(&mut aside, side, asides[side], thrown));
                    self.running.push(aside);
                }
                let result = Head::Result(self.machine.values.serial());
                Side::BOTH.into_iter().for_each(|side| self.machine.pass(&mut state, side, result));
                self.machine.note_result(&mut state, stops[Side::Old].value, result);
                self.running.push(state);
            }
        }
        Some(())
    }

    /// The function goes on, so it matters if just one side has let go of something.
    fn note_release(&mut self, state: &mut State) {
        if let [None, Some(origin)] | [Some(origin), None] =
            state.threads.each_mut().map(|thread| thread.released.take())
        {
            self.findings.push(Finding::Released(origin));
        }
    }

    fn note_crossing(&mut self, stops: [Stop; 2], is_crossed: bool) {
        if !is_crossed {
            return;
        }
        let values = &self.machine.values;
        if values.are_equal(stops[0].value, stops[1].value) {
            self.findings.push(Finding::Negated(stops));
        } else {
            // The two tests differ, and have just been listed. That they lead opposite ways says more.
            let is_theirs = |finding: &mut Finding| matches!(finding, Finding::Values { pair, .. } if *pair == stops.map(|stop| stop.value));
            self.findings.pop_if(is_theirs);
            self.findings.push(Finding::Opposite(stops));
        }
    }
}
