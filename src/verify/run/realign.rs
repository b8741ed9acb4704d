//! Finds where the two sides go on alike after a difference. Nothing here bears on whether they are the same.

use std::collections::VecDeque;

use super::machine::{Machine, State, Stop, StopKind};
use super::mismatch::Finding;
use super::values::Values;
use crate::verify::head::Head;
use crate::verify::vocabulary::Side;

/// How many stops of each side are looked at.
const LOOKAHEAD: usize = 24;

/// What it costs to pass over a stop, and to take two that differ for each other.
const SKIP_COST: usize = 2;
const CHANGE_COST: usize = 3;

pub enum Realigned {
    /// This side's test is no difference: the other makes it later, or is at the same stop whichever way it goes.
    Fork(Side),
    /// At two stops that stand for each other.
    At {
        state: Box<State>,
        stops: [Stop; 2],
        findings: Vec<Finding>,
    },
    Lost,
}

/// A stop that one side comes to if it passes over some others.
#[derive(Clone)]
struct Ahead {
    state: State,
    stop: Stop,
    skipped: Vec<Stop>,
}

fn is_test(stop: Stop) -> bool {
    matches!(stop.kind, StopKind::Test { .. })
}

/// The nearest first.
fn ahead(machine: &mut Machine, state: &State, side: Side) -> Option<Vec<Ahead>> {
    let mut found = Vec::<Ahead>::new();
    let mut waiting = VecDeque::from([(state.clone(), Vec::new())]);
    while let Some((mut state, skipped)) = waiting.pop_front().filter(|_| found.len() < LOOKAHEAD) {
        let stop = machine.advance(&mut state, side)?;
        if skipped.iter().any(|passed: &Stop| passed.origin == stop.origin) {
            continue;
        }
        let passed = [&skipped[..], &[stop]].concat();
        match stop.kind {
            StopKind::Leave => {}
            StopKind::Act => {
                let mut next = state.clone();
                machine.pass(&mut next, side, Head::Unmatched);
                waiting.push_back((next, passed));
            }
            StopKind::Test { .. } => {
                for holds in [true, false] {
                    let mut next = state.clone();
                    machine.branch(&mut next, side, stop, holds);
                    waiting.push_back((next, passed.clone()));
                }
            }
        }
        found.push(Ahead { state, stop, skipped });
    }
    Some(found)
}

/// Whether two stops of one kind may be one statement with some of its words changed.
fn are_akin(values: &Values, stops: [Stop; 2], findings: &[Finding]) -> bool {
    let [old, new] = stops.map(|stop| stop.value);
    let differences = findings.iter().filter(|finding| !finding.is_harmless()).count();
    let name = |call| match values.head(values.parts(call)[0]) {
        Head::Free(name) | Head::Field(name) | Head::Other(name) => Some(values.vocabulary.last_part(name)),
        _ => None,
    };
    let have_equal_parts = |skip: usize| {
        let [old, new] = [old, new].map(|value| &values.parts(value)[skip..]);
        old.len() == new.len() && old.iter().zip(new).all(|(&old, &new)| values.are_equal(old, new))
    };
    match (stops[0].kind, values.head(old), values.head(new)) {
        (StopKind::Act, Head::Call, Head::Call) => {
            name(old) == name(new) || (differences == 1 && have_equal_parts(1))
        }
        (StopKind::Leave, one, other) => one == other,
        (StopKind::Act, one, other) => {
            one == other
                || (std::mem::discriminant(&one) == std::mem::discriminant(&other) && have_equal_parts(0))
        }
        (StopKind::Test { .. }, ..) => differences <= 2,
    }
}

/// The cost of taking two stops for each other, with what differs between them.
fn pairing(machine: &mut Machine, state: &State, stops: [Stop; 2]) -> Option<(usize, Vec<Finding>)> {
    let findings = machine.mismatches(state, stops)?;
    match findings.iter().filter(|finding| !finding.is_harmless()).count() {
        0 => Some((0, findings)),
        count => are_akin(&machine.values, stops, &findings)
            .then_some((CHANGE_COST + count.min(SKIP_COST) - 1, findings)),
    }
}

/// The cost of the next pair of stops, or that of passing over both.
fn next_cost(machine: &mut Machine, mut state: State) -> Option<usize> {
    let stops = [machine.advance(&mut state, Side::Old)?, machine.advance(&mut state, Side::New)?];
    Some(pairing(machine, &state, stops).map_or(2 * SKIP_COST + 1, |(cost, _)| cost))
}

/// Whether the two sides go on more alike if their tests have opposite outcomes.
pub fn crosses(machine: &mut Machine, state: &State, stops: [Stop; 2]) -> Option<bool> {
    let mut cost = |outcomes: [[bool; 2]; 2]| {
        let costs = outcomes.map(|outcomes| {
            let state = machine.past_tests(state, stops, outcomes);
            next_cost(machine, state)
        });
        costs.into_iter().sum::<Option<usize>>()
    };
    Some(cost([[true, false], [false, true]])? < cost([[true, true], [false, false]])?)
}

/// `None` once the budget is spent.
pub fn realign(machine: &mut Machine, state: &State, stops: [Stop; 2]) -> Option<Realigned> {
    for side in Side::BOTH.into_iter().filter(|&side| is_test(stops[side])) {
        let costs = [true, false].map(|holds| {
            let mut next = state.clone();
            machine.assume(&mut next, side, stops[side].value, holds);
            next_cost(machine, next)
        });
        if costs == [Some(0); 2] {
            return Some(Realigned::Fork(side));
        }
    }
    let olds = ahead(machine, state, Side::Old)?;
    let news = ahead(machine, state, Side::New)?;
    for (side, others) in [(Side::Old, &news), (Side::New, &olds)] {
        let is_twin = |other: &Ahead| {
            is_test(other.stop) && machine.values.are_equal(other.stop.value, stops[side].value)
        };
        let tests_meanwhile = is_test(stops[side.other()])
            && [&news, &olds][side.other()]
                .iter()
                .all(|own| !machine.values.are_equal(own.stop.value, stops[side.other()].value));
        if is_test(stops[side]) && others.iter().any(is_twin) && !tests_meanwhile {
            return Some(Realigned::Fork(side));
        }
    }
    let mut best: Option<(usize, Realigned)> = None;
    for old in &olds {
        for new in &news {
            let skips = SKIP_COST * (old.skipped.len() + new.skipped.len());
            if best.as_ref().is_some_and(|(least, _)| skips >= *least) {
                continue;
            }
            let threads = [old.state.threads[Side::Old].clone(), new.state.threads[Side::New].clone()];
            let state = State { threads, facts: state.facts.clone() };
            let stops = [old.stop, new.stop];
            let Some((cost, changed)) = pairing(machine, &state, stops) else { continue };
            if best.as_ref().is_none_or(|(least, _)| skips + cost < *least) {
                let only = |side, ahead: &Ahead| {
                    Vec::from_iter(ahead.skipped.iter().map(move |&stop| Finding::Only(side, stop)))
                };
                let findings = [only(Side::Old, old), only(Side::New, new), changed].concat();
                best = Some((skips + cost, Realigned::At { state: Box::new(state), stops, findings }));
            }
        }
    }
    Some(best.map_or(Realigned::Lost, |(_, realigned)| realigned))
}
