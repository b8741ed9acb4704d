//! What is said of a call.

use super::vocabulary::Origin;
use crate::ir::Span;

/// How many characters of the source a message quotes.
const QUOTE_CHARACTERS: usize = 100;

pub enum Verdict<'a> {
    Same,
    /// At least one.
    Differs(Vec<Difference<'a>>),
    Unknown(String),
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
        Self { text: quoted(origin.source()), origin }
    }
}

impl<'a> Remark<'a> {
    pub fn difference(message: String, words: [Words<'a>; 2]) -> Self {
        Self::Difference(Difference { message, words: words.map(Some) })
    }

    pub fn message(&self) -> &str {
        match self {
            Self::Difference(Difference { message, .. }) | Self::Doubt(message) => message,
        }
    }
}

impl<'a> Verdict<'a> {
    /// Where much could not be matched, the code was written anew, and what looks like a difference may be none.
    pub fn of(remarks: Vec<Remark<'a>>) -> Self {
        let mut differences = Vec::new();
        let mut doubts = Vec::new();
        for remark in remarks {
            match remark {
                Remark::Difference(difference) => differences.push(difference),
                Remark::Doubt(reason) => doubts.push(reason),
            }
        }
        match doubts.first() {
            None if differences.is_empty() => Self::Same,
            Some(reason) if doubts.len() > differences.len() => Self::Unknown(reason.clone()),
            _ => Self::Differs(differences),
        }
    }
}
