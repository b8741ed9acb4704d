//! A source file, before and after it is parsed.

use std::sync::Mutex;

use super::registry::Language;
use crate::error::Warning;
use crate::ir;
use crate::source::Lines;

/// A decoded source file.
#[derive(Clone)]
pub struct Input {
    pub path: String,
    pub language: Language,
    pub text: String,
}

/// An input with its tree.
pub struct Parsed {
    pub input: Input,
    pub file: ir::File,
    pub lines: Lines,
}

impl Input {
    /// Fails, with the reason, if the whole file is refused.
    pub fn parse(self) -> Result<Parsed, Warning> {
        let (file, lines) = self.lower()?;
        Ok(Parsed { input: self, file, lines })
    }

    pub fn lower(&self) -> Result<(ir::File, Lines), Warning> {
        // Huge files take turns, so that memory does not grow with the number of threads.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = (self.text.len() > 1 << 20).then(|| TURN.lock());
        let lines = Lines::new(&self.text);
        match self.language.lower(&self.text) {
            Ok(file) => Ok((file, lines)),
            Err(refusal) => Err(self.warning(&lines, &refusal)),
        }
    }

    fn warning(&self, lines: &Lines, problem: &ir::Problem) -> Warning {
        Warning {
            path: self.path.clone(),
            line: lines.line(problem.offset),
            message: problem.message.clone(),
        }
    }
}

impl Parsed {
    /// The syntax errors, each of which cost the functions that it touches.
    pub fn warnings(&self) -> Vec<Warning> {
        self.file.problems.iter().map(|problem| self.input.warning(&self.lines, problem)).collect()
    }
}
