//! A function together with its file, the calls in it, and its parts.

use rustc_hash::FxHashSet;

use super::vocabulary::Origin;
use crate::frontend::Parsed;
use crate::ir::{ExprId, File, Function, Kind, Span};

#[derive(Clone, Copy)]
pub struct Routine<'a> {
    pub parsed: &'a Parsed,
    pub function: &'a Function,
}

impl PartialEq for Routine<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.function, other.function)
    }
}

/// A call of something that has a name.
#[derive(Clone, Copy)]
pub struct NamedCall<'a> {
    pub node: ExprId,
    /// As it is written, so perhaps a path.
    pub name: &'a str,
    pub receiver: Option<ExprId>,
    pub arguments: &'a [ExprId],
    /// It is an element of markup, whose attributes and children make up one argument.
    pub is_element: bool,
}

impl<'a> NamedCall<'a> {
    pub fn at(parsed: &'a Parsed, node: ExprId) -> Option<Self> {
        let file = &parsed.file;
        if let (Kind::Construct(name), arguments) = file.view(node) {
            let name = file.names.text(name);
            let is_element = file
                .span(node)
                .of(&parsed.input.text)
                .trim_start_matches(|letter: char| letter == '(' || letter.is_whitespace())
                .starts_with('<');
            return is_element.then_some(Self { node, name, receiver: None, arguments, is_element });
        }
        let (kind, &[first, ref arguments @ ..]) = file.view(node) else { return None };
        let (name, receiver) = match (kind, file.view(first)) {
            (Kind::Method(name), _) => (file.names.text(name), Some(first)),
            (Kind::Call, (Kind::Var(symbol), _)) => (file.symbol_name(symbol), None),
            (Kind::Call, (Kind::Path(name) | Kind::Own(name), receiver)) => {
                (file.names.text(name), receiver.first().copied())
            }
            _ => return None,
        };
        Some(Self { node, name, receiver, arguments, is_element: false })
    }
}

impl<'a> Routine<'a> {
    pub fn all_in(parsed: &'a Parsed) -> impl Iterator<Item = Self> {
        parsed.file.functions.iter().map(move |function| Self { parsed, function })
    }

    pub fn file(self) -> &'a File {
        &self.parsed.file
    }

    pub fn path(self) -> &'a str {
        &self.parsed.input.path
    }

    /// Its name without those of the types and functions around it.
    pub fn short_name(self) -> &'a str {
        self.file().semantics.names.last_part(&self.function.name)
    }

    /// Whether it has no name of its own.
    pub fn is_callback(self) -> bool {
        self.function.name.ends_with('>')
    }

    pub fn source(self, span: Span) -> &'a str {
        span.of(&self.parsed.input.text)
    }

    /// The spellings of the tokens in a part of its file, without comments.
    pub fn words(self, span: Span) -> Vec<&'a str> {
        let input = &self.parsed.input;
        let words =
            input.language.code_tokens(&input.text, span).into_iter().map(|token| self.source(token.span));
        words.filter(|word| !word.trim().is_empty()).collect()
    }

    /// The function that a [`Kind::Function`] in its body stands for.
    pub fn nested(self, node: ExprId) -> Option<Self> {
        let span = self.file().span(node);
        Self::all_in(self.parsed).find(|inner| inner.function.is_closure && inner.function.span == span)
    }

    /// The nodes of its body, with those of the functions in it.
    pub fn nodes(self) -> Vec<ExprId> {
        let inner = Self::all_in(self.parsed).filter(|inner| {
            *inner == self
                || (inner.function.is_closure
                    && !self.function.is_module()
                    && self.function.span.contains(inner.function.span))
        });
        inner.flat_map(|inner| self.file().descendants(inner.function.body)).collect()
    }

    /// The calls whose value something uses.
    pub fn calls_for_values(self) -> Vec<NamedCall<'a>> {
        let statements_of = |node| match self.file().view(node) {
            (Kind::Block { tail: true }, [statements @ .., _])
            | (Kind::Block { tail: false }, statements) => statements,
            _ => &[],
        };
        let statements = FxHashSet::from_iter(self.nodes().into_iter().flat_map(statements_of));
        self.calls().into_iter().filter(|call| !statements.contains(&call.node)).collect()
    }

    /// Those in its body and in the functions in it.
    pub fn calls(self) -> Vec<NamedCall<'a>> {
        self.nodes().into_iter().filter_map(|node| NamedCall::at(self.parsed, node)).collect()
    }
}

/// Some statements of one block. At least one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Window {
    pub block: ExprId,
    pub start: usize,
    pub end: usize,
}

impl Window {
    pub fn statements(self, file: &File) -> &[ExprId] {
        &file.children(self.block)[self.start..self.end]
    }

    pub fn span(self, file: &File) -> Span {
        let statements = self.statements(file);
        file.span(statements[0]).to(file.span(statements[statements.len() - 1]))
    }
}

/// Some statements of a function, or all of them.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub routine: Routine<'a>,
    pub window: Option<Window>,
}

impl<'a> Passage<'a> {
    pub fn span(self) -> Span {
        let file = self.routine.file();
        self.window.map_or(self.routine.function.body_span, |window| window.span(file))
    }

    pub fn nodes(self) -> Vec<ExprId> {
        let span = self.span();
        let is_inside = |node: &ExprId| span.contains(self.routine.file().span(*node));
        self.routine.nodes().into_iter().filter(is_inside).collect()
    }

    pub fn origin(self, span: Span) -> Origin<'a> {
        Origin { parsed: self.routine.parsed, span, call: None }
    }
}
