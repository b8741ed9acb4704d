//! A function as a flat list of steps, which is what aligned copies are searched in. A step is a simple
//! statement, the head of a compound one (a condition, a loop's header, an arm's pattern), or a piece of a large expression.
//!
//! ```text
//! for row in rows:              depth 0    for rows row
//!     if row.size > limit:      depth 1    if row size > limit
//!         await out.add(row)    depth 2    out add row
//! ```
//!
//! `await`, borrows and dereferences have no word, so they never tell two copies apart.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::units::mix;
use super::word::Word;
use crate::ir::Span;

/// A longer statement is cut into several steps, which bounds the work of comparing two.
pub const MAX_WORDS: usize = 96;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum StepKind {
    #[default]
    Plain,
    /// It opens a branch or a loop.
    Head,
    /// An `else`, with or without a condition, which cannot stand on its own.
    Else,
    /// The pattern of an arm or a handler, which cannot either.
    Arm,
    Return,
    /// `break` or `continue`
    Jump,
    Raise,
    /// An assertion, or a part of an idiom of the language.
    Routine,
    /// It only assigns or returns texts, as a row of a table does.
    Data,
    /// A field of a large literal, a child of an element, or a link in a chain of closures.
    Piece,
    /// No copy runs across it: suppressed code, a class, a function of the top level, or a guarded import.
    Barrier,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub kind: StepKind,
    pub depth: u16,
    /// With all the steps nested in it.
    pub span: Span,
    /// Where its own words end in the source.
    pub head_end: u32,
    pub(super) words_end: u32,
    /// Equal for steps that repeat one pattern: the same operators and callees around any other words.
    #[serde(with = "postcard::fixint::le")]
    pub outline: u32,
    /// A bit for each word that is not everyday. Steps with no bit in common share no such word.
    #[serde(with = "postcard::fixint::le")]
    pub filter: u32,
    /// A bit for the [`Word::key`] of each word.
    #[serde(with = "postcard::fixint::le")]
    pub keys: u64,
}

/// Whether about half of the [`Step::keys`] that either has are in both.
fn are_alike(one: u64, other: u64) -> bool {
    2 * (one & other).count_ones() >= (one | other).count_ones()
}

impl Step {
    /// Without the steps nested in it.
    pub fn head(&self) -> Span {
        Span { end: self.head_end, ..self.span }
    }

    /// Whether about half of the words that either has are in both.
    pub fn is_like(&self, other: &Self) -> bool {
        are_alike(self.keys, other.keys)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Steps {
    /// In source order, each before those nested in it.
    pub list: Vec<Step>,
    pub words: Vec<Word>,
    /// A hash of the function's own name, without that of its type.
    pub name: u32,
    /// A hash of everything but the positions in the source.
    #[serde(with = "postcard::fixint::le")]
    pub digest: u64,
}

impl Steps {
    /// The positions in `words` of the words of some steps.
    #[inline]
    pub fn word_range(&self, steps: Range<usize>) -> Range<usize> {
        let end_of = |count: usize| count.checked_sub(1).map_or(0, |last| self.list[last].words_end as usize);
        end_of(steps.start)..end_of(steps.end)
    }

    #[inline]
    pub fn words_of(&self, step: usize) -> &[Word] {
        &self.words[self.word_range(step..step + 1)]
    }

    pub(super) fn hash(&self) -> u64 {
        let steps = self
            .list
            .iter()
            .map(|step| u64::from(step.words_end) << 32 | u64::from(step.depth) << 8 | step.kind as u64);
        steps.chain(self.words.iter().map(|word| word.bits().into())).fold(self.name.into(), mix)
    }

    /// As [`Step::is_like`], for all the steps of each together.
    pub fn is_like(&self, other: &Self) -> bool {
        let keys = |steps: &Self| steps.list.iter().fold(0, |keys, step| keys | step.keys);
        are_alike(keys(self), keys(other))
    }

    pub fn is_in_passage(&self) -> bool {
        self.words.first().is_some_and(|word| word.is_in_passage())
    }

    pub fn stretch(&self, steps: Range<usize>) -> Stretch<'_> {
        Stretch { all: self, start: steps.start, end: steps.end }
    }

    /// Some of the steps, on their own.
    pub fn part(&self, steps: Range<usize>) -> Self {
        let words = self.word_range(steps.clone());
        let list = self.list[steps]
            .iter()
            .map(|&step| Step { words_end: step.words_end - words.start as u32, ..step });
        let part = Self { list: list.collect(), words: self.words[words].to_vec(), ..*self };
        Self { digest: part.hash(), ..part }
    }

    /// The steps that start in some source.
    pub fn within(&self, span: Span) -> Range<usize> {
        let [start, end] =
            [span.start, span.end].map(|offset| self.list.partition_point(|step| step.span.start < offset));
        start..end.max(start)
    }

    /// The source of some steps. Of a step whose nested ones are not all among them, only the head counts.
    pub fn span(&self, steps: Range<usize>) -> Span {
        let mut open_depth = self.list.get(steps.end).map_or(0, |next| next.depth);
        let mut span = self.list[steps.start].span;
        span.end = 0;
        for step in self.list[steps].iter().rev() {
            span.end = span.end.max(if step.depth < open_depth { step.head_end } else { step.span.end });
            (span.start, open_depth) = (span.start.min(step.span.start), open_depth.min(step.depth));
        }
        span
    }
}

/// Some steps in a row.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    all: &'a Steps,
    start: usize,
    end: usize,
}

impl<'a> Stretch<'a> {
    pub fn steps(self) -> &'a [Step] {
        &self.all.list[self.start..self.end]
    }

    pub fn words(self) -> &'a [Word] {
        &self.all.words[self.all.word_range(self.start..self.end)]
    }

    pub fn is_in_passage(self) -> bool {
        self.all.is_in_passage()
    }

    pub fn span(self) -> Span {
        self.all.span(self.start..self.end)
    }

    pub fn steps_with_words(self) -> impl Iterator<Item = (&'a Step, &'a [Word])> {
        (self.start..self.end).map(move |step| (&self.all.list[step], self.all.words_of(step)))
    }

    /// Whether the next step is still inside one of its own, so that control leaves it in the middle.
    pub fn ends_inside(self) -> bool {
        let next = self.all.list.get(self.end);
        next.is_some_and(|next| self.steps().iter().any(|step| step.depth < next.depth))
    }

    /// Whether it starts or ends among the pieces of an expression.
    pub fn is_partial(self) -> bool {
        let is_piece = |step: usize| self.all.list.get(step).is_some_and(|step| step.kind == StepKind::Piece);
        is_piece(self.start) || (is_piece(self.end) && self.ends_inside())
    }

    /// Whether the steps of both go into and out of branches in the same way.
    pub fn has_nesting_of(self, other: Self) -> bool {
        let nesting = |stretch: Self| {
            stretch.steps().array_windows().map(|[one, next]| i32::from(next.depth) - i32::from(one.depth))
        };
        nesting(self).eq(nesting(other))
    }
}
