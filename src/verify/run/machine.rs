//! Runs one side up to its next stop.

use std::collections::{BTreeMap, BTreeSet};

use super::values::{ValueId, Values};
use crate::ir::{Name, Op};
use crate::verify::code::{Code, Label, Register, Step, THROWN};
use crate::verify::head::Head;
use crate::verify::vocabulary::{OriginId, Side};

/// How many instructions one comparison may run, and how many values it may make.
const BUDGET: usize = 1_000_000;

#[derive(Clone)]
pub struct Thread {
    pub at: usize,
    pub registers: BTreeMap<Register, ValueId>,
    /// It has come to a label since it was last joined, so other paths may meet it.
    pub has_jumped: bool,
    /// What a helper has let go of since the last effect.
    pub released: Option<OriginId>,
}

/// The outcome of a test on this path.
#[derive(Clone, Copy)]
pub struct Fact {
    pub value: ValueId,
    pub holds: bool,
    /// The test, while only one side has made it.
    pub unshared: Option<(Side, usize)>,
}

#[derive(Clone)]
pub struct State {
    pub threads: [Thread; 2],
    pub facts: Vec<Fact>,
}

#[derive(Clone, Copy)]
pub struct Stop {
    pub kind: StopKind,
    /// The effect, what is tested, or the way out.
    pub value: ValueId,
    pub origin: OriginId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopKind {
    Act,
    /// With `is_negated`, the code asks whether the value is false.
    Test {
        is_negated: bool,
    },
    Leave,
}

pub struct Machine<'a, 'b> {
    pub values: Values<'a>,
    pub codes: [&'b Code; 2],
    live: [Vec<Vec<Register>>; 2],
    /// The fields and the free names that any code at hand assigns.
    pub assigned: BTreeSet<Name>,
    steps: usize,
}

impl State {
    pub fn fact(&self, values: &Values, value: ValueId) -> Option<bool> {
        self.facts.iter().find(|fact| values.are_equal(fact.value, value)).map(|fact| fact.holds)
    }
}

impl<'a, 'b> Machine<'a, 'b> {
    pub fn new(values: Values<'a>, codes: [&'b Code; 2], assigned: BTreeSet<Name>) -> Self {
        Self { values, codes, live: codes.map(Code::live_registers), assigned, steps: 0 }
    }

    /// At the start of both windows, with a whole budget.
    pub fn start(&mut self) -> State {
        self.steps = 0;
        let threads = Side::BOTH.map(|side| {
            let code = self.codes[side];
            let is_written = code.written_before_window();
            let first_value = |&register: &Register| {
                let variable = code.variables.get(&register);
                let variable =
                    variable.filter(|variable| variable.is_parameter || is_written[register.index()]);
                (
                    register,
                    self.values.add(
                        variable.map_or(Head::Unset, |variable| Head::Input(variable.name)),
                        Vec::new(),
                        None,
                    ),
                )
            };
            let registers = self.live[side][code.window.start].iter().map(first_value).collect();
            Thread { at: code.window.start, registers, has_jumped: false, released: None }
        });
        State { threads, facts: Vec::new() }
    }

    fn read(&mut self, thread: &Thread, register: Register, origin: OriginId) -> ValueId {
        let value = thread.registers.get(&register).copied();
        let value = value.unwrap_or_else(|| self.values.add(Head::Unset, Vec::new(), None));
        if self.values.origin(value).is_some() { value } else { self.values.with_origin(value, Some(origin)) }
    }

    fn jump(&self, thread: &mut Thread, side: Side, to: Label) {
        thread.at = self.codes[side].position(to);
        thread.has_jumped = true;
    }

    fn forget_dead(&self, thread: &mut Thread, side: Side) {
        let live = &self.live[side][thread.at];
        thread.registers.retain(|register, _| live.binary_search(register).is_ok());
    }

    /// `None` once the budget is spent.
    pub fn advance(&mut self, state: &mut State, side: Side) -> Option<Stop> {
        let State { threads, facts } = state;
        let thread = &mut threads[side];
        let stop = loop {
            self.steps += 1;
            if self.steps > BUDGET || self.values.count() > BUDGET {
                return None;
            }
            let instruction = &self.codes[side].instructions[thread.at];
            let origin = instruction.origin;
            let stop = |kind, value| Stop { kind, value, origin };
            let (to, value) = match instruction.step {
                Step::Make { to, head, ref parts } => {
                    let parts = Vec::from_iter(parts.iter().map(|&part| self.read(thread, part, origin)));
                    let head = if let Head::Object(_) = head {
                        self.new_object(thread, side, to, parts[0])
                    } else {
                        head
                    };
                    (to, self.values.make(head, parts, Some(origin)))
                }
                Step::Copy { to, from } => (to, self.read(thread, from, origin)),
                Step::Update { to, op, with } => {
                    let parts = Vec::from([to, with].map(|part| self.read(thread, part, origin)));
                    if !parts.iter().any(|&part| self.is_immutable(part)) {
                        break stop(StopKind::Act, self.values.add(Head::Update(op), parts, Some(origin)));
                    }
                    (to, self.values.make(Head::Binary(op), parts, Some(origin)))
                }
                Step::Act { to, what, .. } => match self.read(thread, what, origin) {
                    effect if self.values.is_skipped_call(effect) => (to, self.values.nothing),
                    effect => break stop(StopKind::Act, effect),
                },
                Step::Leave { what, .. } => break stop(StopKind::Leave, self.read(thread, what, origin)),
                Step::Test { value, then, otherwise } => {
                    let value = self.read(thread, value, origin);
                    let (value, is_negated) = self.without_negation(value);
                    let Some(holds) = self.values.truth(value).or_else(|| self.recall(facts, side, value))
                    else {
                        break stop(StopKind::Test { is_negated }, value);
                    };
                    self.jump(thread, side, if holds != is_negated { then } else { otherwise });
                    continue;
                }
                Step::Jump(to) => {
                    self.jump(thread, side, to);
                    continue;
                }
                Step::Release => {
                    thread.released = Some(origin);
                    thread.at += 1;
                    continue;
                }
            };
            thread.registers.insert(to, value);
            thread.at += 1;
        };
        self.forget_dead(thread, side);
        Some(stop)
    }

    fn without_negation(&self, mut value: ValueId) -> (ValueId, bool) {
        let mut is_negated = false;
        while let (Head::Not, &[operand]) = self.values.view(value) {
            value = operand;
            is_negated = !is_negated;
        }
        (value, is_negated)
    }

    fn recall(&self, facts: &mut [Fact], side: Side, value: ValueId) -> Option<bool> {
        let fact = facts.iter_mut().find(|fact| self.values.are_equal(fact.value, value))?;
        fact.unshared.take_if(|(tester, _)| *tester != side);
        Some(fact.holds)
    }

    /// Whether a value is plainly a number or a string, or was when a loop began.
    fn is_immutable(&self, mut value: ValueId) -> bool {
        loop {
            match self.values.view(value) {
                (Head::Either(_) | Head::Earlier(_), parts) => value = parts[0],
                (Head::Binary(op), &[left, _]) if op != Op::Divide => value = left,
                (head, _) => return head.is_literal() || matches!(head, Head::Unary(_) | Head::Binary(_)),
            }
        }
    }

    /// The head for an object that differs from every other that the side still holds.
    fn new_object(&self, thread: &Thread, side: Side, to: Register, contents: ValueId) -> Head {
        let later = &self.live[side][thread.at + 1];
        let kept = thread
            .registers
            .iter()
            .filter(|(register, _)| **register != to && later.binary_search(register).is_ok());
        let mut taken = BTreeSet::new();
        self.values.visit(kept.map(|(_, &value)| value), |value| {
            if let (Head::Object(number), &[other]) = self.values.view(value)
                && self.values.are_equal(other, contents)
            {
                taken.insert(number);
            }
            !matches!(self.values.head(value), Head::Earlier(_))
        });
        Head::Object((0..).find(|number| !taken.contains(number)).unwrap_or_default())
    }

    /// Goes past an effect, which gave this result.
    pub fn pass(&mut self, state: &mut State, side: Side, result: Head) {
        let thread = &mut state.threads[side];
        let instruction = &self.codes[side].instructions[thread.at];
        if let Step::Act { to, .. } | Step::Update { to, .. } = instruction.step {
            thread.registers.insert(to, self.values.add(result, Vec::new(), Some(instruction.origin)));
        }
        thread.at += 1;
    }

    /// Where control may go from the effect at which a side stands, other than on.
    pub fn aside(&self, state: &State, side: Side) -> Option<Label> {
        if let Step::Act { aside, .. } = self.codes[side].instructions[state.threads[side].at].step {
            Some(aside)
        } else {
            None
        }
    }

    pub fn turn_aside(&mut self, state: &mut State, side: Side, to: Label, thrown: Head) {
        let thread = &mut state.threads[side];
        let origin = self.codes[side].instructions[thread.at].origin;
        thread.registers.insert(THROWN, self.values.add(thrown, Vec::new(), Some(origin)));
        self.jump(thread, side, to);
    }

    /// Notes the outcome of the test at which a side stands.
    pub fn assume(&mut self, state: &mut State, side: Side, value: ValueId, holds: bool) {
        state.facts.push(Fact { value, holds, unshared: Some((side, state.threads[side].at)) });
        // What is below zero is not zero.
        if let (Head::Binary(Op::Less), &[low, high], true) =
            (self.values.head(value), self.values.parts(value), holds)
            && self.values.truth(high) == Some(false)
        {
            state.facts.push(Fact { value: low, holds: true, unshared: None });
        }
    }

    /// Takes one side past its test, without noting the outcome.
    pub fn branch(&self, state: &mut State, side: Side, stop: Stop, holds: bool) {
        let thread = &mut state.threads[side];
        if let Step::Test { then, otherwise, .. } = self.codes[side].instructions[thread.at].step {
            let is_taken = holds != (stop.kind == StopKind::Test { is_negated: true });
            self.jump(thread, side, if is_taken { then } else { otherwise });
        }
    }

    /// The state after both sides' tests have had these outcomes.
    pub fn past_tests(&mut self, state: &State, stops: [Stop; 2], outcomes: [bool; 2]) -> State {
        let mut next = state.clone();
        for side in Side::BOTH {
            if next.fact(&self.values, stops[side].value).is_none() {
                self.assume(&mut next, side, stops[side].value, outcomes[side]);
            }
            self.branch(&mut next, side, stops[side], outcomes[side]);
        }
        next.facts[state.facts.len()..].iter_mut().for_each(|fact| fact.unshared = None);
        next
    }

    /// Notes what is known of the result of an effect.
    pub fn note_result(&mut self, state: &mut State, effect: ValueId, result: Head) {
        if self.values.is_never_null(effect) {
            let parts = Vec::from([result, Head::Null].map(|head| self.values.add(head, Vec::new(), None)));
            let is_null = self.values.add(Head::Binary(Op::Equal), parts, None);
            state.facts.push(Fact { value: is_null, holds: false, unshared: None });
        }
    }

    /// The variables of the function that are read after a side has left its window.
    pub fn outputs(&self, state: &State, side: Side) -> BTreeMap<Name, ValueId> {
        let variables = &self.codes[side].variables;
        let registers = state.threads[side].registers.iter();
        registers.filter_map(|(register, &value)| Some((variables.get(register)?.name, value))).collect()
    }
}
