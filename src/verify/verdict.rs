//! What is said of a call.

use super::vocabulary::Origin;
use crate::ir::Span;

/// How many characters of the source a message quotes.
const QUOTE_CHARACTERS: usize = 100;

/// With neither differences nor doubts, the call is the same.
#[derive(Default)]
pub struct Verdict<'a> {
    pub differences: Vec<Remark<'a>>,
    /// What could not be matched, and may or may not matter.
    pub doubts: Vec<String>,
}

#[derive(Clone)]
pub struct Remark<'a> {
    pub message: String,
    /// The words that differ, before and after the change, as far as it is about any.
    pub words: [Option<Words<'a>>; 2],
    pub certainty: Certainty,
}

/// How surely a remark is about a difference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The two may be one thing written in two ways.
    Possible,
    /// It is one, if the two sides were lined up rightly.
    Likely,
    Sure,
}

#[derive(Clone)]
pub struct Words<'a> {
    /// On one line.
    pub text: String,
    pub origin: Origin<'a>,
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
        Self { message, words: words.map(Some), certainty: Certainty::Sure }
    }

    pub fn doubt(message: String) -> Self {
        Self { message, words: [None, None], certainty: Certainty::Possible }
    }

    pub fn is_doubt(&self) -> bool {
        self.certainty == Certainty::Possible
    }
}

impl<'a> Verdict<'a> {
    pub fn of(remarks: Vec<Remark<'a>>) -> Self {
        let (doubts, differences): (Vec<Remark>, Vec<Remark>) =
            remarks.into_iter().partition(Remark::is_doubt);
        let reason = |Remark { message, words, .. }| match words {
            [None, None] => message,
            _ => format!("{message}, which may or may not matter"),
        };
        Self { differences, doubts: doubts.into_iter().map(reason).collect() }
    }
}
