//! Says in a user's words what two copies have where they part: a call against a field, an operator, an extra argument.

use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Span};
use crate::refactor::interface::{Fragment, Lexeme, Role, excerpt};
use crate::source::whole_lines;

/// A copy, and the position of its first lexeme that the other copy does not match.
#[derive(Clone, Copy)]
pub struct Parting<'a> {
    pub copy: &'a Fragment<'a>,
    pub at: usize,
}

/// What a node of this kind is called, with its article.
pub fn noun(kind: Kind) -> &'static str {
    use Kind::*;
    match kind {
        Var(_) | Bind(_) => "the variable",
        Path(_) | Constant(_) | Own(_) => "the name",
        Call | Method(_) => "the call",
        Macro(_) | Tokens => "the macro call",
        Field(_) | Member(_) => "the field",
        Index | Slice => "the subscript",
        Keyword(_) => "the named argument",
        Construct(_) => "the constructor or pattern",
        Not => "the negation",
        Borrow { .. } => "the borrow",
        Cast(_) => "the cast",
        Lambda { .. } | Region { .. } | Function => "the closure",
        Comprehension(_) => "the comprehension",
        Tuple => "the tuple",
        Collect(_) | Repeat | Pair => "the collection",
        Assign | Update(_) | LetElse => "the assignment",
        If | Select => "the conditional",
        While { .. } | For { .. } | Each { .. } => "the loop",
        Arm => "the arm",
        Handler { .. } => "the handler",
        Block { .. } => "the block",
        Type(_) => "the type",
        Assert | Delete | Try | With { .. } | Match { .. } => "the statement",
        kind if kind.is_jump() => "the statement",
        kind if kind.is_literal() => "the literal",
        _ => "the expression",
    }
}

fn quoted(source: &str) -> String {
    format!("`{}`", excerpt(source))
}

impl<'a> Parting<'a> {
    /// Line ends and indentation say nothing by themselves, so this is the next lexeme that is written.
    fn lexeme(&self) -> Option<&'a Lexeme> {
        self.copy
            .lexemes
            .get(self.at..)?
            .iter()
            .find(|lexeme| lexeme.kind != TokenKind::Newline && !lexeme.is_implied())
    }

    fn ends_line(&self) -> bool {
        self.copy.lexemes.get(self.at).is_none_or(|lexeme| lexeme.kind == TokenKind::Newline)
    }

    pub fn span(&self) -> Span {
        let lexemes = &self.copy.lexemes;
        lexemes.get(self.at).or(lexemes.last()).map_or(self.copy.span, |lexeme| lexeme.span)
    }

    /// The nodes that hold the place, from the outermost.
    fn nodes(&self) -> Vec<ExprId> {
        let file = self.copy.file;
        let written =
            self.copy.lexemes.iter().take(self.at + 1).rfind(|lexeme| lexeme.kind != TokenKind::Newline);
        let holds = |node: &ExprId| written.is_some_and(|lexeme| file.span(*node).holds(lexeme.span.start));
        let mut nodes = Vec::from_iter(self.copy.nodes.iter().copied().filter(holds));
        nodes.sort_by_key(|&node| std::cmp::Reverse(file.span(node).range().len()));
        nodes
    }

    fn is_statement(&self, node: ExprId) -> bool {
        matches!(self.copy.parent_kind(node), Some(Kind::Block { .. }))
    }

    /// The statement that starts at the place.
    fn starting_statement(&self) -> Option<ExprId> {
        let start = self.lexeme()?.span.start;
        let starts_line =
            self.at == 0 || !self.ends_line() || self.copy.lexemes[self.at - 1].kind == TokenKind::Newline;
        let mut nodes = self.copy.nodes.iter().copied().filter(|_| starts_line);
        nodes.find(|&node| self.is_statement(node) && self.copy.file.span(node).start == start)
    }

    /// The statement that starts at the place or holds it, and those after it in its block.
    fn statements_from_here(&self) -> &'a [ExprId] {
        let innermost = || self.nodes().into_iter().rfind(|&node| self.is_statement(node));
        let statement = self.starting_statement().or_else(innermost);
        let Some((block, position)) = statement.and_then(|statement| self.copy.position_in_parent(statement))
        else {
            return &[];
        };
        let rest = &self.copy.file.children(block)[position..];
        &rest[..rest.iter().take_while(|&&later| self.copy.holds(later)).count()]
    }

    /// The words of a statement that no renaming changes.
    fn shape(&self, statement: ExprId) -> impl Iterator<Item = &'a str> {
        let lexemes = self.copy.lexemes_in(self.copy.file.span(statement)).iter();
        let is_fixed = |lexeme: &&Lexeme| {
            lexeme.role == Role::Plain
                && !lexeme.is_text()
                && !matches!(lexeme.kind, TokenKind::Number | TokenKind::Newline)
        };
        lexemes.filter(is_fixed).map(|lexeme| lexeme.text.as_str())
    }

    /// A statement or an item of a list that stands at the place, and that the other copy goes on without.
    fn extra(&self, other: &Self) -> Option<String> {
        let copy = self.copy;
        let own = self.statements_from_here();
        let theirs = other.statements_from_here();
        let is_at_end = other.lexeme().is_none_or(|lexeme| lexeme.kind == TokenKind::Close)
            || (other.ends_line() && other.starting_statement().is_none());
        let is_inserted = own.len() > theirs.len()
            && theirs.first().is_some_and(|&next| {
                !self.shape(own[0]).eq(other.shape(next))
                    && own[1..].iter().any(|&later| self.shape(later).eq(other.shape(next)))
            });
        if is_inserted || (is_at_end && self.starting_statement().is_some()) {
            return Some(format!("statement {}", quoted(copy.source(*own.first()?))));
        }
        let lexeme = self.lexeme()?;
        let goes_on = lexeme.text == ","
            || copy.lexemes.get(self.at.wrapping_sub(1)).is_some_and(|last| last.kind == TokenKind::Open);
        if !goes_on || other.ends_line() || other.lexeme()?.kind != TokenKind::Close {
            return None;
        }
        let items =
            copy.nodes.iter().copied().filter(|&node| copy.file.span(node).start >= lexeme.span.start);
        let item = items
            .min_by_key(|&node| (copy.file.span(node).start, std::cmp::Reverse(copy.file.span(node).end)))?;
        let is_argument =
            matches!(copy.parent_kind(item), Some(Kind::Call | Kind::Method(_) | Kind::Macro(_)));
        Some(format!("{} {}", if is_argument { "argument" } else { "item" }, quoted(copy.source(item))))
    }

    /// The operator of a node, if the place is in it.
    fn operator(&self, node: ExprId) -> Option<&'a str> {
        use Kind::{And, Binary, Or, Range, Update};
        let file = self.copy.file;
        let (Binary(_) | And | Or | Update(_) | Range { .. }, &[left, right]) = file.view(node) else {
            return None;
        };
        let between = Span { start: file.span(left).end, end: file.span(right).start };
        between
            .holds(self.span().start)
            .then(|| between.of(self.copy.text).trim_matches([' ', '\n', '\t', '(', ')']))
    }

    fn construct(&self) -> String {
        let copy = self.copy;
        let nodes = self.nodes();
        if let Some(statement) = self.starting_statement() {
            return format!("the statement {}", quoted(copy.source(statement)));
        }
        let (Some(lexeme), Some(&innermost)) = (self.lexeme().filter(|_| !self.ends_line()), nodes.last())
        else {
            return "the end of a statement".to_owned();
        };
        if let Some(operator) = self.operator(innermost) {
            return format!("the operator {}", quoted(operator));
        }
        let starting = nodes.iter().copied().find(|&node| copy.file.span(node).start == lexeme.span.start);
        let node = starting.unwrap_or(innermost);
        let whole = format!("{} {}", noun(copy.file.kind(node)), quoted(copy.source(node)));
        match copy.file.kind(node) {
            _ if starting.is_some() => whole,
            Kind::Block { .. } if lexeme.kind != TokenKind::Close => {
                format!(
                    "{} in {}",
                    quoted(&lexeme.text),
                    quoted(whole_lines(copy.text, lexeme.span).of(copy.text))
                )
            }
            Kind::Method(name) if lexeme.kind != TokenKind::Close => {
                format!("a call of the method `{}`", copy.file.names.text(name))
            }
            Kind::Field(name) => format!("the field `{}`", copy.file.names.text(name)),
            _ if excerpt(copy.source(node)).len()
                > (lexeme.span.end - copy.file.span(node).start) as usize =>
            {
                whole
            }
            _ if lexeme.kind == TokenKind::Close => format!("the end of {whole}"),
            _ => format!("{} in {whole}", quoted(lexeme.span.of(copy.text))),
        }
    }
}

/// Why no parameter can stand for the difference, and what to do.
pub fn refusal(own: Parting, other: Parting) -> String {
    let cure = "leave it to the caller, or make the copies alike first";
    if let Some(extra) = own.extra(&other) {
        return format!("this copy has an extra {extra}; {cure}");
    } else if let Some(extra) = other.extra(&own) {
        return format!("another copy has an extra {extra} here; {cure}");
    }
    if own.ends_line() && other.ends_line() {
        let next = own.lexeme().map_or(own.span(), |next| next.span);
        let line = quoted(whole_lines(own.copy.text, next).of(own.copy.text));
        return format!("the statement {line} is in another block in each copy; make them alike first");
    }
    match [own.construct(), other.construct()] {
        [one, another]
            if one == another && own.lexeme().is_some_and(|lexeme| lexeme.variable().is_some()) =>
        {
            format!("{one} uses a variable that plays another part in each copy; make them alike first")
        }
        [one, another] if one == another => {
            format!("{one} is written in another way in each copy; make them alike first")
        }
        [one, another] => format!(
            "this copy has {one} where another has {another}, and no parameter can cover that; make them alike first"
        ),
    }
}
