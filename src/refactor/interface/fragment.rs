//! Whole statements of one function: the part of a copy that a call would replace.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::blocker::{Blocker, BlockerKind};
use super::edit::{Edit, Replacement};
use super::layout::{dedented, later_lines, starts_line};
use super::lexeme::{Lexeme, Lexer};
use super::text::mentions;
use crate::frontend::{Parsed, TokenKind};
use crate::ir::{ExprId, File, Function, Kind, Span, SymbolId};
use crate::source::{indent_at, line_end, line_start};

pub fn is_closure(kind: Kind) -> bool {
    matches!(kind, Kind::Lambda { .. } | Kind::Region { .. })
}

pub fn is_loop(kind: Kind) -> bool {
    matches!(kind, Kind::While { .. } | Kind::For { .. } | Kind::Counting { .. } | Kind::DoWhile { .. })
}

/// A copy as it was found.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// In its group.
    pub position: usize,
    pub parsed: &'a Parsed,
    pub span: Span,
}

impl Subject<'_> {
    pub fn blocker(&self, kind: BlockerKind, message: impl Into<String>) -> Blocker {
        let line = self.parsed.lines.line(self.span.start);
        Blocker { kind, copy: self.position, line, message: message.into() }
    }
}

#[derive(Clone)]
pub struct Fragment<'a> {
    /// Of the copy in its group.
    pub position: usize,
    pub parsed: &'a Parsed,
    pub file: &'a File,
    pub text: &'a str,
    pub function: &'a Function,
    pub block: ExprId,
    pub statements: &'a [ExprId],
    pub span: Span,
    pub lexemes: Vec<Lexeme>,
    /// Its nodes, and those of the functions that it defines.
    pub nodes: Vec<ExprId>,
    parents: Rc<FxHashMap<ExprId, ExprId>>,
    lexer: Lexer,
}

impl<'a> Fragment<'a> {
    /// All of a function, with its signature and without its docstring. Its lexemes end as a statement does.
    pub fn of_function(position: usize, parsed: &'a Parsed, function: &'a Function, lexer: Lexer) -> Self {
        let (span, mut lexemes) = (function.span, lexer(parsed, function, function.span));
        if lexemes.iter().any(|lexeme| lexeme.kind == TokenKind::Newline) {
            let end = line_end(&parsed.input.text, span.end);
            lexemes.push(Lexeme::plain(TokenKind::Newline, Span { start: end, end }, ""));
        }
        lexemes
            .retain(|lexeme| function.documentation.is_none_or(|docstring| !docstring.contains(lexeme.span)));
        Self { span, lexemes, ..Self::empty(position, parsed, function, lexer) }
    }

    /// Another fragment of its function. `statements` are children of `block`, and at least one.
    pub fn with(&self, block: ExprId, statements: &'a [ExprId]) -> Self {
        let file = self.file;
        let span = file.span(statements[0]).to(file.span(statements[statements.len() - 1]));
        let inner = file.functions.iter().filter(|inner| inner.is_closure && span.contains(inner.span));
        let roots = statements.iter().copied().chain(inner.map(|inner| inner.body));
        let nodes: Vec<ExprId> = roots.flat_map(|root| file.descendants(root)).collect();
        let lexemes = (self.lexer)(self.parsed, self.function, span);
        Self { block, statements, span, lexemes, nodes, parents: Rc::clone(&self.parents), ..*self }
    }

    /// Nothing yet of a function.
    pub fn empty(position: usize, parsed: &'a Parsed, function: &'a Function, lexer: Lexer) -> Self {
        let file = &parsed.file;
        let inner =
            file.functions.iter().filter(|inner| inner.is_closure && function.body_span.contains(inner.span));
        let nodes =
            inner.map(|inner| inner.body).chain([function.body]).flat_map(|root| file.descendants(root));
        let parents = nodes.flat_map(|node| file.children(node).iter().map(move |&child| (child, node)));
        Self {
            position,
            parsed,
            file,
            text: &parsed.input.text,
            function,
            block: function.body,
            statements: file.children(function.body),
            span: Span::default(),
            lexemes: Vec::new(),
            nodes: Vec::new(),
            parents: Rc::new(parents.collect()),
            lexer,
        }
    }

    /// Some of its statements.
    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        self.with(self.block, &self.statements[range])
    }

    pub fn path(&self) -> &'a str {
        &self.parsed.input.path
    }

    pub fn code(&self) -> &'a str {
        self.span.of(self.text)
    }

    pub fn mentions(&self, name: &str) -> bool {
        mentions(self.code(), name)
    }

    pub fn function_mentions(&self, name: &str) -> bool {
        mentions(self.function.span.of(self.text), name)
    }

    /// Whether the language's own types have a member of this name.
    pub fn is_everyday(&self, name: &str) -> bool {
        self.file.semantics.library.is_everyday(name)
    }

    pub fn source(&self, node: ExprId) -> &'a str {
        self.file.span(node).of(self.text)
    }

    pub fn name(&self, symbol: SymbolId) -> &'a str {
        self.file.symbol_name(symbol)
    }

    /// The function's name without its qualifiers.
    pub fn function_name(&self) -> &'a str {
        self.file.semantics.names.last_part(&self.function.name)
    }

    /// A blocker that concerns all of it.
    pub fn blocker(&self, kind: BlockerKind, message: impl Into<String>) -> Blocker {
        self.blocker_at(kind, self.span, message)
    }

    pub fn blocker_at(&self, kind: BlockerKind, span: Span, message: impl Into<String>) -> Blocker {
        Subject { position: self.position, parsed: self.parsed, span }.blocker(kind, message)
    }

    pub fn edit(&self, span: Span, text: &str) -> Edit {
        Edit { path: self.path().to_owned(), span, text: text.to_owned() }
    }

    pub fn holds(&self, node: ExprId) -> bool {
        self.span.contains(self.file.span(node))
    }

    pub fn last_statement(&self) -> ExprId {
        self.statements[self.statements.len() - 1]
    }

    /// The variable that its function's first parameter binds.
    pub fn first_parameter(&self) -> Option<SymbolId> {
        let Kind::Bind(symbol) = self.file.kind(*self.function.parameters.first()?) else { return None };
        Some(symbol)
    }

    pub fn parent(&self, node: ExprId) -> Option<ExprId> {
        self.parents.get(&node).copied()
    }

    pub fn parent_kind(&self, node: ExprId) -> Option<Kind> {
        self.parent(node).map(|parent| self.file.kind(parent))
    }

    /// The node around this one, and which of its children this is.
    pub fn position_in_parent(&self, node: ExprId) -> Option<(ExprId, usize)> {
        let parent = self.parent(node)?;
        Some((parent, self.file.children(parent).iter().position(|&child| child == node)?))
    }

    /// The kind of the node around this one, if this is its first child: a callee, a receiver or a target.
    pub fn led_by(&self, node: ExprId) -> Option<Kind> {
        self.parent_kind(node).filter(|_| matches!(self.position_in_parent(node), Some((_, 0))))
    }

    /// Each node around this one, from the nearest, with its child on the way.
    pub fn ancestors(&self, node: ExprId) -> impl Iterator<Item = (ExprId, ExprId)> {
        let step = |child: ExprId| Some((self.parent(child)?, child));
        std::iter::successors(step(node), move |&(parent, _)| step(parent))
    }

    /// The kinds of the nodes around this one, from the nearest.
    pub fn kinds_around(&self, node: ExprId) -> impl Iterator<Item = Kind> {
        self.ancestors(node).map(|(around, _)| self.file.kind(around))
    }

    /// Those of the [`Self::ancestors`] that are in the fragment.
    pub fn inner_ancestors(&self, node: ExprId) -> impl Iterator<Item = (ExprId, ExprId)> {
        self.ancestors(node).take_while(|&(around, _)| around != self.block)
    }

    /// Whether a node lies in another of the fragment that is of some kind.
    pub fn is_under(&self, node: ExprId, is_wanted: impl Fn(Kind) -> bool) -> bool {
        self.ancestors(node).any(|(around, _)| self.holds(around) && is_wanted(self.file.kind(around)))
    }

    /// The nodes around the whole fragment, as [`Self::ancestors`] gives them.
    pub fn surroundings(&self) -> impl Iterator<Item = (ExprId, ExprId)> {
        self.ancestors(self.last_statement())
    }

    /// The outermost loop that may run it again.
    pub fn enclosing_loop(&self) -> Option<Span> {
        self.enclosing_loops().last()
    }

    pub fn enclosing_loops(&self) -> impl Iterator<Item = Span> {
        let loops = self.surroundings().filter(|&(node, _)| is_loop(self.file.kind(node)));
        loops.map(|(node, _)| self.file.span(node))
    }

    pub fn is_in_closure(&self) -> bool {
        self.kinds_around(self.last_statement()).any(is_closure)
    }

    pub fn ends_its_block(&self) -> bool {
        self.statements.last() == self.file.children(self.block).last()
    }

    /// Whether a blank line or a comment follows it, or the end of its block.
    pub fn ends_its_paragraph(&self) -> bool {
        let mut later =
            self.file.children(self.block).iter().skip_while(|&&node| node != self.last_statement());
        later.nth(1).is_none_or(|&next| {
            Span { start: self.span.end, end: self.file.span(next).start }.of(self.text).matches('\n').count()
                > 1
        })
    }

    pub fn is_whole_function(&self) -> bool {
        self.statements == self.file.children(self.function.body)
    }

    /// Whether the function does nothing more once the fragment is done.
    pub fn ends_its_function(&self) -> bool {
        let file = self.file;
        self.surroundings().all(|(node, child)| match file.view(node) {
            (Kind::Block { tail }, [.., last]) => {
                *last == child && (tail || !file.semantics.types_are_enforced || !self.function.returns_value)
            }
            (Kind::If | Kind::Arm | Kind::With { .. }, _) => matches!(file.kind(child), Kind::Block { .. }),
            (Kind::Match { .. }, _) => file.kind(child) == Kind::Arm,
            _ => false,
        })
    }

    /// Whether a variable exists around the fragment too, or before it.
    pub fn is_outer(&self, symbol: SymbolId) -> bool {
        let symbol = self.file.symbol(symbol);
        let is_own = if self.file.semantics.variables_are_block_scoped {
            self.span.contains(symbol.declaration)
        } else {
            // The fragment may be just a nested function or a comprehension.
            self.span == symbol.scope && self.span != self.function.span
        };
        symbol.scope.contains(self.span) && !is_own
    }

    /// The variable that a node gives a new value, or takes its value from.
    pub fn assigned_by(&self, node: ExprId) -> Option<SymbolId> {
        match self.file.view(node) {
            (Kind::Bind(symbol), _) => Some(symbol),
            (Kind::Update(_), &[target, _]) if let Kind::Var(symbol) = self.file.kind(target) => Some(symbol),
            _ => None,
        }
    }

    pub fn assigns(&self, symbol: SymbolId) -> bool {
        self.nodes.iter().any(|&node| self.assigned_by(node) == Some(symbol))
    }

    /// The nodes of the whole function that read or bind a variable.
    pub fn uses(&self, symbol: SymbolId) -> Vec<ExprId> {
        let is_use = |node: &ExprId| matches!(self.file.kind(*node), Kind::Var(own) | Kind::Bind(own) if own == symbol);
        let mut uses: Vec<ExprId> = self.parents.keys().copied().filter(is_use).collect();
        uses.sort_by_key(|&node| (self.file.span(node), node));
        uses
    }

    pub fn uses_inside(&self, symbol: SymbolId) -> impl Iterator<Item = ExprId> {
        self.uses(symbol).into_iter().filter(|&used| self.holds(used))
    }

    pub fn uses_outside(&self, symbol: SymbolId) -> impl Iterator<Item = ExprId> {
        self.uses(symbol).into_iter().filter(|&used| !self.holds(used))
    }

    /// The positions of the lexemes in a span, without implied ones at its edges.
    pub fn range(&self, span: Span) -> std::ops::Range<usize> {
        let start = self.lexemes.partition_point(|lexeme| lexeme.span.end <= span.start);
        start..self.lexemes.partition_point(|lexeme| lexeme.span.start < span.end).max(start)
    }

    pub fn lexemes_in(&self, span: Span) -> &[Lexeme] {
        &self.lexemes[self.range(span)]
    }

    pub fn variables_in(&self, span: Span) -> impl Iterator<Item = SymbolId> {
        self.lexemes_in(span).iter().filter_map(Lexeme::variable)
    }

    /// The field that a variable stands for too, as `x` does in `Point { x }`.
    pub fn implied_field(&self, variable: &Lexeme) -> Option<&str> {
        let before = self.lexemes[..self.range(variable.span).start].iter().rev();
        let mut implied = before.take_while(|lexeme| lexeme.is_implied());
        implied.find(|lexeme| lexeme.kind == TokenKind::Word).map(|field| field.text.as_str())
    }

    /// The text of a lexeme, or nothing beyond the last.
    pub fn word(&self, index: usize) -> &str {
        self.lexemes.get(index).map_or("", |lexeme| &lexeme.text)
    }

    pub fn indent(&self) -> &'a str {
        indent_at(self.text, self.span.start)
    }

    /// One step of indentation, as the copy's function has it.
    pub fn unit(&self) -> &'a str {
        let first =
            self.file.children(self.function.body).first().map_or(self.span, |&first| self.file.span(first));
        let unit =
            indent_at(self.text, first.start).strip_prefix(indent_at(self.text, self.function.keyword));
        let usual = if self.code().contains("\n\t") { "\t" } else { "    " };
        unit.filter(|unit| !unit.is_empty()).unwrap_or(usual)
    }

    /// The copy's function, moved to the left margin.
    pub fn function_text(&self) -> String {
        dedented(self.function.span.of(self.text), indent_at(self.text, self.function.keyword))
    }

    pub fn starts_its_line(&self) -> bool {
        starts_line(self.text, self.span.start)
    }

    /// The span with the comment that ends its last line.
    pub fn extent(&self) -> Span {
        let rest = Span { start: self.span.end, end: line_end(self.text, self.span.end) };
        let is_remark = self.file.prose.iter().any(|comment| {
            comment.end == rest.end
                && rest.contains(*comment)
                && Span { end: comment.start, ..rest }.of(self.text).trim().is_empty()
        });
        if is_remark { self.span.to(rest) } else { self.span }
    }

    /// The lines of comment directly above it, up to its start. A call takes their place, so they must be indented as it is.
    pub fn heading(&self) -> Span {
        let mut start = self.span.start;
        while self.starts_its_line()
            && let Some(above) = line_start(self.text, start).checked_sub(1)
            && let first = line_start(self.text, above) + indent_at(self.text, above).len() as u32
            && self.file.prose.contains(&Span { start: first, end: above })
            && indent_at(self.text, above) == self.indent()
            && !self.text[first as usize..].starts_with(['"', '\''])
            && !self.file.directives.iter().any(|directive| directive.span.start == first)
        {
            start = first;
        }
        Span { start, end: self.span.start }
    }

    pub fn comments(&self) -> Vec<&'a str> {
        let text = self.extent().of(self.text);
        let tokens = self.parsed.input.language.tokens(text).into_iter();
        tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| token.span.of(text)).collect()
    }

    /// The replacements that give each later line another indentation. The lines of a string keep theirs.
    pub fn reindented(&self, indent: &str) -> Vec<Replacement> {
        let is_code = |&start: &u32| {
            let line = &self.text[start as usize..];
            line.starts_with(self.indent())
                && !line.starts_with('\n')
                && !self.lexemes_in(Span { start: start - 1, end: start }).iter().any(Lexeme::is_text)
        };
        let old = |start: u32| Span { start, end: start + self.indent().len() as u32 };
        let starts = later_lines(self.text, self.span).filter(is_code);
        starts.map(|start| (old(start), indent.to_owned())).collect()
    }
}
