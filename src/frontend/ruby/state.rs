//! What the lexer knows beside its place in the text: what may come next, and what is open.

use std::collections::VecDeque;

use super::words::is_variable;
use crate::frontend::driver::Lexer;
use crate::frontend::token::TokenKind;

#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub ending: Ending<'a>,
    pub has_fields: bool,
}

#[derive(Clone, Copy)]
pub enum Ending<'a> {
    /// Brackets nest, and `depth` counts those inside.
    Delimiter {
        opening: u8,
        depth: u32,
        has_flags: bool,
    },
    Line {
        word: &'a str,
        may_be_indented: bool,
    },
}

/// What may come next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Expected {
    #[default]
    Value,
    /// After `return` or the like, where `if` is a modifier.
    ValueOrModifier,
    /// After a name that may be a call without parentheses.
    ArgumentOrOperator,
    Operator,
    /// After a dot.
    Member,
    /// After `def`, `alias` or `undef`.
    MethodName,
}

pub enum Opened<'a> {
    /// With the character that closes it.
    Bracket(u8),
    /// The `#{` of a string.
    Field,
    /// What an `end` closes.
    Body,
    /// The first line of a loop, whose `do` opens nothing more.
    LoopHead,
    /// The first line of a method, with the position of the last token of its name and its parameters so far.
    MethodHead(usize),
    /// With the heredocs that waited when it started.
    Literal(Literal<'a>, VecDeque<Literal<'a>>),
}

#[derive(Default)]
pub struct State<'a> {
    pub expected: Expected,
    /// Each with the position of its token.
    pub open: Vec<(usize, Opened<'a>)>,
    /// Those whose text starts after this line.
    pub heredocs: VecDeque<Literal<'a>>,
    /// For each `?` that awaits its `:`, how much was open.
    pub conditionals: Vec<usize>,
    pub is_in_undef: bool,
    /// A backslash has ended the line, which goes on after its heredocs.
    pub is_line_continued: bool,
    /// A string in plain quotes does not reach beyond its method.
    pub is_cautious: bool,
    pub unclosed_literals: usize,
    pub stray_closers: usize,
}

impl<'a> State<'a> {
    pub fn take(&mut self, lexer: &mut Lexer, kind: TokenKind, end: usize, next: Expected) {
        let is_first_of_two = self.expected == Expected::MethodName && lexer.previous(0).1 == "alias";
        lexer.push(kind, end);
        self.expected = if is_first_of_two { Expected::MethodName } else { next };
    }

    pub fn enter(&mut self, lexer: &mut Lexer, opened: Opened<'a>, end: usize, next: Expected) {
        self.open.push((lexer.tokens.len(), opened));
        self.take(lexer, TokenKind::Open, end, next);
    }

    pub fn awaits_colon(&self) -> bool {
        self.conditionals.last() == Some(&self.open.len())
    }

    /// Whether the character at the cursor, which may be an operator of `length` bytes, starts a value instead.
    pub fn starts_value(&self, lexer: &Lexer, length: usize) -> bool {
        match self.expected {
            Expected::Value | Expected::ValueOrModifier => true,
            Expected::ArgumentOrOperator => {
                lexer.byte(lexer.at - 1).is_ascii_whitespace()
                    && !matches!(lexer.byte(lexer.at + length), b' ' | b'\t' | b'\n' | b'=')
                    && !is_variable(lexer.text, &lexer.tokens)
            }
            Expected::Operator | Expected::Member | Expected::MethodName => false,
        }
    }
}
