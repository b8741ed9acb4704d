//! A function as a list of instructions over registers, with the bodies of its helpers in the place of their calls.

use std::collections::BTreeMap;
use std::ops::Range;

use super::head::Head;
use super::vocabulary::OriginId;
use crate::ir::{Name, Op, index_type};

index_type! {
    /// Holds a variable, or a value on its way to being used.
    Register
}

index_type! {
    /// A position in the code.
    Label
}

/// Holds the exception on its way to a handler.
pub const THROWN: Register = Register::new(0);

/// Where an exception goes that nothing in the code catches.
pub const UNCAUGHT: Label = Label::new(0);

pub enum Step {
    /// Works out a value, which has no effect.
    Make {
        to: Register,
        head: Head,
        parts: Vec<Register>,
    },
    Copy {
        to: Register,
        from: Register,
    },
    /// Has the effect that `what` describes. Control may also go `aside`: to a handler, or into the body of a closure.
    Act {
        to: Register,
        what: Register,
        aside: Label,
    },
    /// `to op= with`, which is an effect if `to` may be a value that others share.
    Update {
        to: Register,
        op: Op,
        with: Register,
    },
    Test {
        value: Register,
        then: Label,
        otherwise: Label,
    },
    Jump(Label),
    /// Ends a path of the comparison. If the function goes on, that is at the next instruction.
    Leave {
        what: Register,
        goes_on: bool,
    },
    /// A helper lets go of something that the code in its place would have held until the function ends.
    Release,
}

pub struct Instruction {
    pub step: Step,
    pub origin: OriginId,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The position of each label.
    pub labels: Vec<usize>,
    /// The instructions of the window.
    pub window: Range<usize>,
    /// The variables of the function itself.
    pub variables: BTreeMap<Register, Variable>,
    pub register_count: usize,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Name,
    pub is_parameter: bool,
    /// A closure that was made before the window, or the caller that lent it, may read it at any time.
    pub is_always_live: bool,
}

impl Step {
    fn written(&self) -> Option<Register> {
        match *self {
            Self::Make { to, .. }
            | Self::Copy { to, .. }
            | Self::Act { to, .. }
            | Self::Update { to, .. } => Some(to),
            _ => None,
        }
    }

    fn read(&self) -> Vec<Register> {
        match *self {
            Self::Make { ref parts, .. } => parts.clone(),
            Self::Update { to, with, .. } => vec![to, with],
            Self::Copy { from: only, .. }
            | Self::Act { what: only, .. }
            | Self::Test { value: only, .. }
            | Self::Leave { what: only, .. } => vec![only],
            Self::Jump(_) | Self::Release => Vec::new(),
        }
    }
}

impl Code {
    pub fn position(&self, label: Label) -> usize {
        self.labels[label.index()]
    }

    fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut all = vec![Vec::new(); self.instructions.len() + 1];
        for (at, instruction) in self.instructions.iter().enumerate() {
            let successors = match instruction.step {
                Step::Act { aside, .. } => vec![at + 1, self.position(aside)],
                Step::Test { then, otherwise, .. } => vec![self.position(then), self.position(otherwise)],
                Step::Jump(to) => vec![self.position(to)],
                Step::Leave { goes_on: false, .. } => Vec::new(),
                _ => vec![at + 1],
            };
            successors.into_iter().for_each(|next| all[next].push(at));
        }
        all
    }

    /// For each instruction, the registers that it or a later one reads before they are written, in their order.
    pub fn live_registers(&self) -> Vec<Vec<Register>> {
        let predecessors = self.predecessors();
        let mut readers = vec![Vec::new(); self.register_count];
        let always = Vec::from_iter(self.variables.iter().filter(|(_, variable)| variable.is_always_live));
        for (at, Instruction { step, .. }) in self.instructions.iter().enumerate() {
            step.read().into_iter().for_each(|register| readers[register.index()].push(at));
            if matches!(step, Step::Leave { .. }) {
                always.iter().for_each(|(register, _)| readers[register.index()].push(at));
            }
        }
        let mut live = vec![Vec::new(); self.instructions.len()];
        for (register, mut waiting) in readers.into_iter().enumerate() {
            let register = Register::new(register);
            while let Some(at) = waiting.pop() {
                if live[at].last() != Some(&register) {
                    live[at].push(register);
                    waiting.extend(
                        predecessors[at].iter().filter(|&&before| !self.writes(before, register, at)),
                    );
                }
            }
        }
        live
    }

    /// Whether an instruction writes a register on its way to the one at `next`.
    fn writes(&self, at: usize, register: Register, next: usize) -> bool {
        match &self.instructions[at].step {
            Step::Act { .. } if next != at + 1 => register == THROWN,
            step => step.written() == Some(register),
        }
    }

    /// For each register, whether some path writes it before it comes to the window.
    pub fn written_before_window(&self) -> Vec<bool> {
        let predecessors = self.predecessors();
        let mut written = vec![false; self.register_count];
        let mut seen = vec![false; self.instructions.len()];
        let mut waiting = predecessors[self.window.start].clone();
        while let Some(at) = waiting.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                self.instructions[at].step.written().inspect(|register| written[register.index()] = true);
                waiting.extend(&predecessors[at]);
            }
        }
        written
    }
}
