//! Operations whose results are not understood. The same one on the same values gives the same result, until unknown code runs.

use super::machine::Machine;
use super::values::{BOOLEAN, Epoch, Question, Shape, Value};
use crate::prove::formula::Formula;
use crate::prove::types::Type;

impl<'a> Machine<'a> {
    /// The answer to a question about some values, which holds until unknown code runs. It is asked where `when` holds.
    pub fn ask(&mut self, when: Formula, question: Question<'a>, about: &[Value], declared: Type) -> Value {
        self.exclude_from_witness(when);
        self.reads_what_can_change = true;
        self.remembered((question, about.to_vec(), self.state.epoch), declared)
    }

    pub fn remembered(&mut self, question: (Question<'a>, Vec<Value>, Epoch), declared: Type) -> Value {
        if let Some(&known) = self.answers.get(&question) {
            return known;
        }
        let inherited = question.1.iter().find_map(|&value| match *self.values.shape(value) {
            Shape::Unknown(number) => self.values.cause_of(number),
            _ => None,
        });
        let cause = inherited.or(self.values.cause);
        let answer = self.because_of(cause, |this| this.symbol(declared, question.1.first().copied()));
        *self.answers.entry(question).or_insert(answer)
    }

    pub fn ask_whether(&mut self, when: Formula, question: Question<'a>, about: &[Value]) -> Formula {
        let answer = self.ask(when, question, about, BOOLEAN);
        self.truth(answer)
    }
}
