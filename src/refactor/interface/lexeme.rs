//! A token with what it stands for. Two pieces of code do the same if their lexemes agree.

use crate::frontend::{Parsed, TokenKind};
use crate::ir::{Function, Span, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It means what it spells: a keyword, an operator, a literal or a field.
    Plain,
    Variable(SymbolId),
    /// A name that the code around the function gives a meaning.
    Free,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: TokenKind,
    /// Empty for what the source only implies, such as the end of a line.
    pub span: Span,
    /// Its spelling, without what makes no difference, such as the kind of quotes.
    pub text: String,
    pub role: Role,
}

/// Gives the lexemes of a span of a function.
pub type Lexer = fn(&Parsed, &Function, Span) -> Vec<Lexeme>;

impl Lexeme {
    pub fn plain(kind: TokenKind, span: Span, text: impl Into<String>) -> Self {
        Self { kind, span, text: text.into(), role: Role::Plain }
    }

    pub fn variable(&self) -> Option<SymbolId> {
        if let Role::Variable(symbol) = self.role { Some(symbol) } else { None }
    }

    pub fn is_free(&self) -> bool {
        self.role == Role::Free
    }

    /// The source does not spell it out.
    pub fn is_implied(&self) -> bool {
        self.span.range().is_empty()
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, TokenKind::Text | TokenKind::FormatText)
    }
}

/// Drops the comma before each closing bracket, but for one that makes a tuple of one.
pub fn without_trailing_commas(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let (mut kept, mut can_drop): (Vec<Lexeme>, Vec<u32>) = Default::default();
    for lexeme in lexemes {
        let is_comma = |lexeme: &Lexeme| lexeme.kind == TokenKind::Punctuation && lexeme.text == ",";
        match lexeme.kind {
            TokenKind::Open => {
                let follows_value =
                    kept.last().is_some_and(|last| matches!(last.kind, TokenKind::Word | TokenKind::Close));
                let may_be_tuple = lexeme.text == if follows_value { "[" } else { "(" };
                can_drop.push(u32::from(!may_be_tuple));
            }
            TokenKind::Close if can_drop.pop().is_some_and(|commas| commas > 1) => {
                kept.pop_if(|last| is_comma(last));
            }
            _ if is_comma(&lexeme) => can_drop.last_mut().into_iter().for_each(|commas| *commas += 1),
            _ => {}
        }
        kept.push(lexeme);
    }
    kept
}
