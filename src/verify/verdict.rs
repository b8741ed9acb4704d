//! What is said of a call.

use super::vocabulary::{Origin, Side};
use crate::ir::Span;

/// How many characters of the source a message quotes.
const QUOTE_CHARACTERS: usize = 100;

/// How many doubts one difference outweighs.
const DOUBTS_PER_DIFFERENCE: usize = 3;

/// With neither differences nor doubts, the call is the same.
#[derive(Default)]
pub struct Verdict<'a> {
    pub differences: Vec<Difference<'a>>,
    /// What could not be matched, and may or may not matter.
    pub doubts: Vec<String>,
}

#[derive(Clone)]
pub struct Difference<'a> {
    pub message: String,
    /// The words that differ, before and after the change. One may be missing.
    pub words: [Option<Words<'a>>; 2],
}

#[derive(Clone)]
pub struct Words<'a> {
    /// On one line.
    pub text: String,
    pub origin: Origin<'a>,
}

#[derive(Clone)]
pub enum Remark<'a> {
    Difference(Difference<'a>),
    /// Something that could not be matched, and may or may not matter.
    Doubt(String),
}

/// A remark with the call that it is about, if that is known.
pub type Blamed<'a> = (Option<Span>, Remark<'a>);

/// Some source on one line.
pub fn quoted(source: &str) -> String {
    let line = Vec::from_iter(source.split_whitespace()).join(" ");
    let line = line.trim_end_matches(';');
    match line.char_indices().nth(QUOTE_CHARACTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}

impl<'a> Words<'a> {
    pub fn at(origin: Origin<'a>) -> Self {
        Self {
            text: Some(quoted(origin.source()))
                .filter(|text| !text.is_empty())
                .unwrap_or("nothing".to_owned()),
            origin,
        }
    }
}

impl<'a> Remark<'a> {
    pub fn difference(message: String, words: [Words<'a>; 2]) -> Self {
        Self::Difference(Difference { message, words: words.map(Some) })
    }

    /// About words that only one side has.
    pub fn sure_if(is_sure: bool, message: String, side: Side, words: Words<'a>) -> Self {
        if !is_sure {
            return Self::Doubt(format!("{message}, which may or may not matter"));
        }
        let mut both = [None, None];
        both[side] = Some(words);
        Self::Difference(Difference { message, words: both })
    }

    pub fn message(&self) -> &str {
        match self {
            Self::Difference(Difference { message, .. }) | Self::Doubt(message) => message,
        }
    }
}

impl<'a> Verdict<'a> {
    pub fn unknown(reason: String) -> Self {
        Self { differences: Vec::new(), doubts: vec![reason] }
    }

    /// Where much could not be matched, the code was written anew, and what looks like a difference is only one more doubt.
    pub fn of(remarks: Vec<Remark<'a>>) -> Self {
        let mut verdict = Self::default();
        for remark in remarks {
            match remark {
                Remark::Difference(difference) => verdict.differences.push(difference),
                Remark::Doubt(reason) => verdict.doubts.push(reason),
            }
        }
        if verdict.doubts.len() > DOUBTS_PER_DIFFERENCE * verdict.differences.len() {
            verdict.doubts.extend(verdict.differences.drain(..).map(|difference| difference.message));
        }
        verdict
    }
}
