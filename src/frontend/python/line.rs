//! The statements of a logical line, as tokens, and what each assigns to or imports.

use std::ops::Range;

use crate::frontend::token::{Token, TokenKind, between, span_of};
use crate::ir::Span;

/// What a statement stands in.
#[derive(Clone, Copy)]
pub struct Nesting {
    pub scope: Option<usize>,
    /// It is under an `if`, a `try` or the like, within its scope.
    pub is_conditional: bool,
    /// Importing the module may run it.
    pub runs_on_import: bool,
}

impl Nesting {
    pub(super) const TOP_LEVEL: Self = Self { scope: None, is_conditional: false, runs_on_import: true };
}

/// A simple statement, or the head of a compound one.
pub struct Statement<'a, 't> {
    pub tokens: &'t [Token],
    text: &'a str,
    pub nesting: Nesting,
}

/// One name that a statement imports, or `*`.
pub struct Import<'a> {
    pub statement: Span,
    /// As written, with any leading dots.
    pub module: &'a str,
    /// What is taken from the module.
    pub member: Option<&'a str>,
    /// What follows `as`.
    pub alias: Option<Span>,
    pub bound: &'a str,
    /// `member as bound`, or the like.
    pub item: Span,
    pub nesting: Nesting,
}

/// Whether a keyword starts a clause of a compound statement.
pub fn starts_clause(word: &str) -> bool {
    matches!(word, "class" | "def" | "for" | "if" | "try" | "while" | "with") || starts_later_clause(word)
}

/// The same, for the clauses after the first.
pub fn starts_later_clause(word: &str) -> bool {
    matches!(word, "elif" | "else" | "except" | "finally")
}

/// Each statement of a logical line, with how many heads stand before it on that line.
pub fn statements<'a, 't>(
    tokens: &'t [Token],
    text: &'a str,
) -> impl Iterator<Item = (Statement<'a, 't>, u32)> {
    let line = Statement::new(tokens, text);
    let is_compound = line.word(0) == "async" || starts_clause(line.word(0));
    let colon =
        line.outermost().find(|&index| is_compound && line.word(index) == ":" && line.word(index + 1) != "=");
    let (head, rest) = tokens.split_at(colon.map_or(0, |colon| colon + 1));
    let simple = rest.split(|token| token.kind == TokenKind::Punctuation && token.span.of(text) == ";");
    let parts = [(head, 0)].into_iter().chain(simple.map(move |part| (part, u32::from(colon.is_some()))));
    parts.filter(|(part, _)| !part.is_empty()).map(|(part, heads)| (Statement::new(part, text), heads))
}

impl<'a, 't> Statement<'a, 't> {
    pub(super) fn new(tokens: &'t [Token], text: &'a str) -> Self {
        Self { tokens, text, nesting: Nesting::TOP_LEVEL }
    }

    pub fn span(&self) -> Span {
        span_of(self.tokens)
    }

    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.span.of(self.text))
    }

    /// The word so many before the last.
    pub(super) fn last_word(&self, back: usize) -> &'a str {
        self.word(self.tokens.len().wrapping_sub(back + 1))
    }

    /// The positions of the tokens outside brackets, and of the brackets that open there.
    pub fn outermost(&self) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        (0..self.tokens.len()).filter(move |&index| {
            let was_outside = depth == 0;
            match self.tokens[index].kind {
                TokenKind::Open | TokenKind::FormatStart => depth += 1,
                TokenKind::Close | TokenKind::FormatEnd => depth = depth.saturating_sub(1),
                _ => {}
            }
            was_outside
        })
    }

    /// The positions of the names and the attributes that it assigns to or deletes.
    pub fn targets(&self) -> Vec<usize> {
        let assigns = |&index: &usize| {
            let before = self.word(index.wrapping_sub(1));
            let is_shift = matches!(before, "<" | ">") && self.word(index.wrapping_sub(2)) == before;
            self.word(index) == "="
                && self.word(index + 1) != "="
                && (is_shift || !matches!(before, "=" | "!" | "<" | ">"))
        };
        let end = match self.word(0) {
            "del" => self.tokens.len(),
            "for" => self.outermost().find(|&index| self.word(index) == "in").unwrap_or(0),
            _ => {
                let last = self
                    .outermost()
                    .take_while(|&index| self.word(index) != "lambda")
                    .filter(assigns)
                    .last()
                    .unwrap_or(0);
                self.outermost().find(|&index| self.word(index) == ":").unwrap_or(last).min(last)
            }
        };
        let is_target = |&index: &usize| {
            let is_renamed = self.word(index.wrapping_sub(1)) == "as"
                || (self.word(index + 1) == ":" && self.word(index + 2) == "=");
            self.tokens[index].kind == TokenKind::Word
                && (index < end || is_renamed)
                && !matches!(self.word(index + 1), "." | "[" | "(")
        };
        (0..self.tokens.len()).filter(is_target).collect()
    }

    /// The parts between its commas outside brackets.
    fn items(&self, range: Range<usize>) -> Vec<&'t [Token]> {
        let inner = Statement::new(self.tokens.get(range).unwrap_or_default(), self.text);
        let commas = inner.outermost().filter(|&index| inner.word(index) == ",");
        let items = between(0..inner.tokens.len(), commas).filter(|item| !item.is_empty());
        items.map(|item| &inner.tokens[item]).collect()
    }

    /// What its first round brackets hold, split at the commas.
    pub(super) fn arguments(&self) -> Vec<&'a str> {
        let mut outermost = self.outermost();
        let Some(open) = outermost.find(|&index| self.word(index) == "(") else { return Vec::new() };
        let close = outermost.next().unwrap_or(self.tokens.len()) - 1;
        self.items(open + 1..close).into_iter().map(|item| span_of(item).of(self.text)).collect()
    }

    /// Of a statement that starts with `import` or `from`.
    pub(super) fn imports(&self) -> Vec<Import<'a>> {
        let text = self.text;
        let keyword = (0..self.tokens.len()).find(|&index| self.word(index) == "import").unwrap_or(0);
        let from = (keyword > 0).then(|| span_of(&self.tokens[1..keyword]).of(text));
        let import = |item: &[Token]| {
            let (name, alias) = match item {
                [name @ .., word, alias] if word.span.of(text) == "as" => (name, Some(alias.span)),
                _ => (item, None),
            };
            let name = span_of(name).of(text);
            Import {
                statement: self.span(),
                module: from.unwrap_or(name),
                member: from.map(|_| name),
                alias,
                bound: alias.unwrap_or(item[0].span).of(text),
                item: span_of(item),
                nesting: self.nesting,
            }
        };
        let brackets = usize::from(self.word(keyword + 1) == "(");
        self.items(keyword + 1 + brackets..self.tokens.len() - brackets).into_iter().map(import).collect()
    }
}
