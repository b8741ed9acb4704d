//! A module's scopes, imports and top-level names, read from its tokens alone.

use super::standard::{QUIET_CALLS, is_among};
use crate::frontend::python::lexer;
use crate::frontend::{Token, TokenKind};
use crate::ir::Span;
use crate::source::line_start;

/// A class or a function.
pub struct Scope<'a> {
    pub name: &'a str,
    pub is_class: bool,
    /// From its first decorator.
    pub span: Span,
    pub parent: Option<usize>,
    pub decorators: Vec<&'a str>,
    /// What its brackets hold, split at the commas: a class's bases, or a function's parameters.
    pub arguments: Vec<&'a str>,
    /// Where the first statement of its body starts.
    pub body: u32,
}

pub struct Import<'a> {
    pub statement: Span,
    /// As written, with any leading dots.
    pub module: &'a str,
    /// What is taken from the module.
    pub member: Option<&'a str>,
    pub bound: &'a str,
    /// `member as bound`, or the like.
    pub item: Span,
    /// The modules of the project that it loads, from the top package down. Reading leaves this empty.
    pub loads: Vec<usize>,
    pub nesting: Nesting,
}

/// What a statement stands in.
#[derive(Clone, Copy, Default)]
pub struct Nesting {
    pub scope: Option<usize>,
    /// It is under an `if`, a `try` or the like, within its scope.
    pub is_conditional: bool,
    /// Importing the module may run it.
    pub runs_on_import: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Scope(usize),
    Import(usize),
    Value,
}

/// A name that a module or a class binds, or that a function imports.
pub struct Binding<'a> {
    pub name: &'a str,
    pub source: Source,
    pub offset: u32,
    pub nesting: Nesting,
}

/// A simple statement, or the head of a compound one.
pub struct Statement<'a> {
    pub tokens: &'a [Token],
    pub text: &'a str,
    pub nesting: Nesting,
}

#[derive(Default)]
pub struct Contents<'a> {
    pub text: &'a str,
    pub scopes: Vec<Scope<'a>>,
    pub imports: Vec<Import<'a>>,
    pub bindings: Vec<Binding<'a>>,
    /// Where each top-level statement starts.
    pub starts: Vec<u32>,
    /// Where top-level code does more than to define things.
    pub effects: Vec<u32>,
}

impl<'a> Statement<'a> {
    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.span.of(self.text))
    }

    /// The positions of the tokens outside brackets, and of the brackets that open there.
    fn outermost(&self) -> impl Iterator<Item = usize> {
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
    fn items(&self, range: std::ops::Range<usize>) -> Vec<&'a [Token]> {
        let inner = Statement { tokens: self.tokens.get(range).unwrap_or_default(), ..*self };
        let commas = inner.outermost().filter(|&index| inner.word(index) == ",").chain([inner.tokens.len()]);
        let mut start = 0;
        commas
            .map(|comma| &inner.tokens[std::mem::replace(&mut start, comma + 1)..comma])
            .filter(|item| !item.is_empty())
            .collect()
    }

    fn has_effect(&self) -> bool {
        let is_loud_call = |index: usize| {
            self.word(index + 1) == "("
                && self.tokens[index].kind == TokenKind::Word
                && !is_among(QUIET_CALLS, self.word(index))
        };
        let is_store = || {
            self.word(1) == "["
                || self.targets().iter().any(|&target| self.word(target.wrapping_sub(1)) == ".")
        };
        match self.word(0) {
            "@" => !is_among(
                QUIET_CALLS,
                self.word(self.outermost().take_while(|&index| self.word(index) != "(").last().unwrap_or(0)),
            ),
            "def" | "class" | "async" => (3..self.tokens.len()).any(is_loud_call),
            "raise" | "assert" => true,
            _ => (0..self.tokens.len()).any(is_loud_call) || is_store(),
        }
    }
}

fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
}

/// Each statement of a logical line, with how many heads stand before it on that line.
fn split<'a>(tokens: &'a [Token], text: &'a str) -> Vec<(&'a [Token], u32)> {
    let line = Statement { tokens, text, nesting: Nesting::default() };
    let is_compound =
        is_among("async class def elif else except finally for if try while with", line.word(0));
    let colon =
        line.outermost().find(|&index| is_compound && line.word(index) == ":" && line.word(index + 1) != "=");
    let (head, rest) = tokens.split_at(colon.map_or(0, |colon| colon + 1));
    let simple = rest.split(|token| token.kind == TokenKind::Punctuation && token.span.of(text) == ";");
    [(head, 0)]
        .into_iter()
        .chain(simple.map(|part| (part, u32::from(colon.is_some()))))
        .filter(|(part, _)| !part.is_empty())
        .collect()
}

impl<'a> Contents<'a> {
    /// `visit` sees each statement, with the scopes so far.
    pub fn read(text: &'a str, mut visit: impl FnMut(&Statement, &[Scope])) -> Self {
        let mut tokens = lexer::tokens(text);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let mut contents = Self { text, ..Self::default() };
        // The heads that are open, each with its column and the nesting of its body.
        let (mut open, mut decorators): (Vec<(u32, Nesting)>, Vec<Span>) = Default::default();
        for line in tokens.split(|token| token.kind == TokenKind::Newline).filter(|line| !line.is_empty()) {
            let start = line[0].span.start;
            for (tokens, heads) in split(line, text) {
                let (column, span) = (start - line_start(text, start) + heads, span_of(tokens));
                open.retain(|&(outer, _)| outer < column);
                let nesting = open
                    .last()
                    .map_or(Nesting { runs_on_import: true, ..Nesting::default() }, |&(_, nesting)| nesting);
                let statement = Statement { tokens, text, nesting };
                for scope in open.iter().filter_map(|(_, nesting)| nesting.scope) {
                    let scope = &mut contents.scopes[scope];
                    (scope.span.end, scope.body) = (span.end, scope.body.min(span.start));
                }
                if open.is_empty()
                    && span.start == start
                    && decorators.is_empty()
                    && !is_among("elif else except finally", statement.word(0))
                {
                    contents.starts.push(start);
                }
                contents.effects.extend((nesting.runs_on_import && statement.has_effect()).then_some(start));
                let inside = contents.statement(&statement, &mut decorators);
                open.extend((statement.word(tokens.len() - 1) == ":").then_some((column, inside)));
                visit(&statement, &contents.scopes);
            }
        }
        contents
    }

    /// Gives the nesting of the statement's body.
    fn statement(&mut self, statement: &Statement<'_>, decorators: &mut Vec<Span>) -> Nesting {
        let (nesting, span, text) = (statement.nesting, span_of(statement.tokens), self.text);
        let keyword = usize::from(statement.word(0) == "async");
        let of = |index: usize| statement.tokens.get(index).map_or("", |token| token.span.of(text));
        match statement.word(keyword) {
            "@" => decorators.push(span),
            word @ ("def" | "class") => {
                let open = statement.outermost().find(|&index| statement.word(index) == "(");
                let arguments = open.map(|open| {
                    let after =
                        statement.outermost().find(|&index| index > open).unwrap_or(statement.tokens.len());
                    statement.items(open + 1..after - 1)
                });
                let (scope, is_class) = (self.scopes.len(), word == "class");
                self.bindings.push(Binding {
                    name: of(keyword + 1),
                    source: Source::Scope(scope),
                    offset: span.start,
                    nesting,
                });
                self.scopes.push(Scope {
                    name: of(keyword + 1),
                    is_class,
                    span: decorators.first().unwrap_or(&span).to(span),
                    parent: nesting.scope,
                    decorators: decorators
                        .drain(..)
                        .map(|decorator| decorator.of(text)[1..].trim())
                        .collect(),
                    arguments: arguments.into_iter().flatten().map(|item| span_of(item).of(text)).collect(),
                    body: u32::MAX,
                });
                return Nesting {
                    scope: Some(scope),
                    is_conditional: false,
                    runs_on_import: nesting.runs_on_import && is_class,
                };
            }
            "import" | "from" => self.import(statement),
            _ if nesting.scope.is_none_or(|scope| self.scopes[scope].is_class) => {
                let nesting = Nesting {
                    is_conditional: nesting.is_conditional || statement.tokens[0].kind == TokenKind::Keyword,
                    ..nesting
                };
                let names = statement
                    .targets()
                    .into_iter()
                    .filter(|&target| statement.word(target.wrapping_sub(1)) != ".");
                self.bindings.extend(names.map(|target| Binding {
                    name: of(target),
                    source: Source::Value,
                    offset: span.start,
                    nesting,
                }));
            }
            _ => {}
        }
        let head = span.of(text);
        let is_skipped = statement.word(0) == "if"
            && statement.word(1) != "not"
            && (head.ends_with("TYPE_CHECKING:") || head.contains("__main__"));
        Nesting { is_conditional: true, runs_on_import: nesting.runs_on_import && !is_skipped, ..nesting }
    }

    fn import(&mut self, statement: &Statement<'_>) {
        let (tokens, text, nesting) = (statement.tokens, self.text, statement.nesting);
        let keyword = (0..tokens.len()).find(|&index| statement.word(index) == "import").unwrap_or(0);
        let brackets = usize::from(statement.word(keyword + 1) == "(");
        for item in statement.items(keyword + 1 + brackets..tokens.len() - brackets) {
            let (name, alias) = match item {
                [name @ .., word, alias] if word.span.of(text) == "as" => {
                    (span_of(name).of(text), Some(alias.span.of(text)))
                }
                _ => (span_of(item).of(text), None),
            };
            let (module, member) =
                if keyword == 0 { (name, None) } else { (span_of(&tokens[1..keyword]).of(text), Some(name)) };
            let bound = alias.unwrap_or(item[0].span.of(text));
            self.bindings.push(Binding {
                name: bound,
                source: Source::Import(self.imports.len()),
                offset: item[0].span.start,
                nesting,
            });
            self.imports.push(Import {
                statement: span_of(tokens),
                module,
                member,
                bound,
                item: span_of(item),
                loads: Vec::new(),
                nesting,
            });
        }
    }

    pub fn bindings_of(&self, scope: Option<usize>, name: &str) -> Vec<&Binding<'a>> {
        self.bindings
            .iter()
            .filter(|binding| binding.nesting.scope == scope && binding.name == name)
            .collect()
    }

    pub fn binds(&self, name: &str) -> bool {
        !self.bindings_of(None, name).is_empty()
    }

    /// The first line of each top-level assignment to a name.
    pub fn assignments(&self, name: &str) -> Vec<&str> {
        let values =
            self.bindings_of(None, name).into_iter().filter(|binding| binding.source == Source::Value);
        values.filter_map(|binding| self.text[binding.offset as usize..].lines().next()).collect()
    }

    /// The scopes around an offset, from the innermost.
    pub fn scopes_at(&self, offset: u32) -> impl Iterator<Item = usize> {
        let innermost = self.scopes.iter().rposition(|scope| scope.span.holds(offset));
        std::iter::successors(innermost, |&scope| self.scopes[scope].parent)
    }

    pub fn top_level_start(&self, offset: u32) -> u32 {
        self.starts.iter().rev().find(|&&start| start <= offset).copied().unwrap_or(0)
    }
}
