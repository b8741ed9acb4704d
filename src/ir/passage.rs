//! Code that has no tree, and is compared by its tokens: what lies outside functions, long strings, and the files of
//! a format that has no grammar.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::span::Span;

/// A longer clause is cut into several.
pub const MAX_TERMS: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PassageKind {
    /// Types, fields, constants and macros, in a language that is parsed.
    Declarations,
    /// The long strings of such a language.
    Strings,
    /// All of a file in such a language, in brief: each term stands for several tokens.
    Brief,
    Code,
    Style,
    Markup,
    /// Data and prose.
    Data,
}

impl PassageKind {
    /// What stands where a function has its name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Declarations => "<declarations>",
            Self::Strings => "<string>",
            Self::Brief => "<file>",
            Self::Code => "<code>",
            Self::Style => "<styles>",
            Self::Markup => "<markup>",
            Self::Data => "<text>",
        }
    }
}

/// All of one kind that a file has.
#[derive(Clone, Debug)]
pub struct Passage {
    pub kind: PassageKind,
    /// The name of the language whose passages it is compared with.
    pub compared_with: &'static str,
    /// It is the test code of a file that has production code too.
    pub in_tests: bool,
    /// In source order, each before those nested in it.
    pub clauses: Vec<Clause>,
    pub terms: Vec<Term>,
}

/// A statement, a field, a row, a tag, or the head of a block.
#[derive(Clone, Debug)]
pub struct Clause {
    /// With all that is nested in it.
    pub span: Span,
    /// Where its own terms end in the source.
    pub head_end: u32,
    pub depth: u16,
    /// It has none if it stands for code that is no part of the passage, such as a function.
    pub terms: Range<u32>,
}

/// A token, unless it only parts or groups others.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub kind: TermKind,
    /// A hash, to which the quotes of a string make no difference.
    pub spelling: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermKind {
    Name,
    /// A keyword or an operator.
    Syntax,
    Text,
    Number,
}

impl Clause {
    /// Without the clauses nested in it.
    pub fn head(&self) -> Span {
        Span { end: self.head_end, ..self.span }
    }
}

impl Passage {
    pub fn new(kind: PassageKind, compared_with: &'static str) -> Self {
        Self { kind, compared_with, in_tests: false, clauses: Vec::new(), terms: Vec::new() }
    }

    pub fn terms_of(&self, clause: &Clause) -> &[Term] {
        &self.terms[clause.terms.start as usize..clause.terms.end as usize]
    }
}
