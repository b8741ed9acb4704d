//! A module's scopes, imports and top-level names, read from its tokens alone. That is quick enough for all the files of a
//! project, where lowering is not.

use super::lexer;
use super::line::{Import, Nesting, Statement, starts_later_clause, statements};
use crate::frontend::TokenKind;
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

#[derive(Default)]
pub struct Contents<'a> {
    pub text: &'a str,
    pub scopes: Vec<Scope<'a>>,
    pub imports: Vec<Import<'a>>,
    pub bindings: Vec<Binding<'a>>,
    /// Where each top-level statement starts.
    pub starts: Vec<u32>,
}

/// Whether it is `if TYPE_CHECKING:` or `if __name__ == "__main__":`, or the like.
fn is_skipped_on_import(head: &Statement) -> bool {
    let names_main = |index: usize| head.word(index).contains("__main__");
    head.word(0) == "if"
        && head.word(1) != "not"
        && (head.last_word(1).ends_with("TYPE_CHECKING") || (0..head.tokens.len()).any(names_main))
}

impl<'a> Contents<'a> {
    /// `visit` sees each statement, with the scopes so far.
    pub fn read(text: &'a str, mut visit: impl FnMut(&Statement, &[Scope])) -> Self {
        let mut tokens = lexer::tokens(text);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let mut contents = Self { text, ..Self::default() };
        // The heads that are open, each with its column and the nesting of its body.
        let mut open: Vec<(u32, Nesting)> = Vec::new();
        let mut decorators = Vec::new();
        for line in tokens.split(|token| token.kind == TokenKind::Newline).filter(|line| !line.is_empty()) {
            let start = line[0].span.start;
            for (mut statement, heads) in statements(line, text) {
                let column = start - line_start(text, start) + heads;
                let span = statement.span();
                open.retain(|&(outer, _)| outer < column);
                statement.nesting = open.last().map_or(Nesting::TOP_LEVEL, |&(_, nesting)| nesting);
                for scope in open.iter().filter_map(|(_, nesting)| nesting.scope) {
                    let scope = &mut contents.scopes[scope];
                    scope.span.end = span.end;
                    scope.body = scope.body.min(span.start);
                }
                if open.is_empty()
                    && span.start == start
                    && decorators.is_empty()
                    && !starts_later_clause(statement.word(0))
                {
                    contents.starts.push(start);
                }
                let inside = contents.statement(&statement, &mut decorators);
                open.extend((statement.last_word(0) == ":").then_some((column, inside)));
                visit(&statement, &contents.scopes);
            }
        }
        contents
    }

    /// Gives the nesting of the statement's body.
    fn statement(&mut self, statement: &Statement<'a, '_>, decorators: &mut Vec<Span>) -> Nesting {
        let nesting = statement.nesting;
        let keyword = usize::from(statement.word(0) == "async");
        match statement.word(keyword) {
            "@" => decorators.push(statement.span()),
            "def" | "class" => return self.definition(statement, keyword, std::mem::take(decorators)),
            "import" | "from" => {
                for import in statement.imports() {
                    let source = Source::Import(self.imports.len());
                    let offset = import.item.start;
                    self.bindings.push(Binding { name: import.bound, source, offset, nesting });
                    self.imports.push(import);
                }
            }
            _ if nesting.scope.is_none_or(|scope| self.scopes[scope].is_class) => self.assignment(statement),
            _ => {}
        }
        let runs_on_import = nesting.runs_on_import && !is_skipped_on_import(statement);
        Nesting { is_conditional: true, runs_on_import, ..nesting }
    }

    fn definition(&mut self, head: &Statement<'a, '_>, keyword: usize, decorators: Vec<Span>) -> Nesting {
        let scope = self.scopes.len();
        let name = head.word(keyword + 1);
        let is_class = head.word(keyword) == "class";
        let span = head.span();
        let nesting = head.nesting;
        self.bindings.push(Binding { name, source: Source::Scope(scope), offset: span.start, nesting });
        self.scopes.push(Scope {
            name,
            is_class,
            span: decorators.first().unwrap_or(&span).to(span),
            parent: nesting.scope,
            decorators: decorators.iter().map(|decorator| decorator.of(self.text)[1..].trim()).collect(),
            arguments: head.arguments(),
            body: u32::MAX,
        });
        let runs_on_import = nesting.runs_on_import && is_class;
        Nesting { scope: Some(scope), is_conditional: false, runs_on_import }
    }

    fn assignment(&mut self, statement: &Statement<'a, '_>) {
        let mut nesting = statement.nesting;
        nesting.is_conditional |= statement.tokens[0].kind == TokenKind::Keyword;
        let offset = statement.span().start;
        for target in statement.targets() {
            if statement.word(target.wrapping_sub(1)) != "." {
                let name = statement.word(target);
                self.bindings.push(Binding { name, source: Source::Value, offset, nesting });
            }
        }
    }

    pub fn bindings_of(&self, scope: Option<usize>, name: &str) -> Vec<&Binding<'a>> {
        let is_wanted = |binding: &&Binding| binding.nesting.scope == scope && binding.name == name;
        self.bindings.iter().filter(is_wanted).collect()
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
