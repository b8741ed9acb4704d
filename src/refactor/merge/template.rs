//! Finds where the source of some copies differs. They are walked together as trees over their tokens.
//!
//! ```text
//! total = price(item, 5)        sum = price(row, LIMIT + 1)
//! ```
//!
//! Here `total` and `sum` are one variable, and so are `item` and `row`. The second argument is a gap. A gap is always a
//! whole expression, so `a == b` against `a != b` is one gap, and `break` against `continue` is none.

use std::cmp::Reverse;
use std::ops::Range;

use super::constructs::{self, Parting};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Span, deeper};
use crate::refactor::interface::{Blocker, BlockerKind, CanMerge, Filler, Fragment, Lexeme, Role, Row};

pub struct Gap {
    /// For each copy.
    pub places: Vec<Filler>,
    /// It is a part of a format string.
    pub is_words: bool,
}

#[derive(Default)]
pub struct Template {
    pub variables: Vec<Row>,
    /// In source order.
    pub gaps: Vec<Gap>,
}

struct Node {
    lexemes: Range<usize>,
    /// The expression, if a parameter could stand here.
    value: Option<ExprId>,
    children: Vec<Node>,
}

/// Whether a node is bound, assigned to or matched against.
fn is_target(copy: &Fragment, node: ExprId) -> bool {
    let file = copy.file;
    let decided = copy.ancestors(node).find_map(|(parent, child)| {
        let is_at = |position: usize| file.children(parent).get(position) == Some(&child);
        match file.kind(parent) {
            Kind::Assign | Kind::Update(_) | Kind::Arm | Kind::LetElse => Some(is_at(0)),
            Kind::Lambda { .. } | Kind::Region { .. } => Some(is_at(0)),
            Kind::Each { .. } | Kind::With { .. } | Kind::Handler { .. } | Kind::Matches => Some(is_at(1)),
            Kind::Delete | Kind::Tokens => Some(true),
            Kind::Field(_) | Kind::Index | Kind::Deref | Kind::Block { .. } => Some(false),
            _ => None,
        }
    });
    decided.unwrap_or(false)
}

fn is_value(copy: &Fragment, node: ExprId) -> bool {
    use Kind::*;
    let file = copy.file;
    let parent = copy.parent_kind(node);
    let is_expression = match file.view(node) {
        // A field can be lent to be assigned to.
        (Field(_), _) if file.semantics.has_borrows && parent != Some(Tokens) => {
            return !file.expr(node).has_control;
        }
        (Unary(_) | Not, _) => parent != Some(Chain),
        (Tuple, [first, ..]) => {
            file.span(node).start < file.span(*first).start && copy.source(node).starts_with('(')
        }
        (Var(_) | Path(_) | Own(_) | Constant(_) | Field(_) | Index | Call | Method(_) | Construct(_), _) => {
            true
        }
        (Binary(_) | And | Or | Chain | Borrow { .. } | Deref | Cast(_) | Collect(_), _) => true,
        (kind, _) => kind.is_literal(),
    };
    let is_statement = matches!(parent, Some(Block { tail: false }));
    let is_bound_to_place = |inner| matches!(file.kind(inner), Await | Yield | YieldFrom | Assign | Matches);
    is_expression
        && !is_statement
        && !file.expr(node).has_control
        && !is_target(copy, node)
        && !file.descendants(node).any(is_bound_to_place)
}

fn tree(copy: &Fragment) -> Node {
    let file = copy.file;
    let nodes = copy.nodes.iter().filter_map(|&node| {
        let value = is_value(copy, node).then_some(node);
        let is_statement = matches!(copy.parent_kind(node), Some(Kind::Block { .. }));
        let lexemes = copy.range(file.span(node));
        let is_wanted = (value.is_some() || is_statement) && !lexemes.is_empty();
        is_wanted.then_some(Node { lexemes, value, children: Vec::new() })
    });
    let mut nodes: Vec<Node> = nodes.collect();
    nodes.sort_by_key(|node| (node.lexemes.start, Reverse(node.lexemes.end)));
    nodes.dedup_by_key(|node| node.lexemes.clone());
    let mut open = vec![Node { lexemes: 0..copy.lexemes.len(), value: None, children: Vec::new() }];
    let close_before = |open: &mut Vec<Node>, start: usize| {
        while let [.., _, last] = &open[..]
            && last.lexemes.end <= start
        {
            let closed = open.pop();
            open.last_mut().into_iter().zip(closed).for_each(|(parent, closed)| parent.children.push(closed));
        }
    };
    for node in nodes {
        close_before(&mut open, node.lexemes.start);
        if open.last().is_some_and(|parent| node.lexemes.end <= parent.lexemes.end) {
            open.push(node);
        }
    }
    close_before(&mut open, usize::MAX);
    open.swap_remove(0)
}

/// How many bytes, up to `most` and to the end of a word, some texts have in common from the side where `byte` starts.
fn shared_words(most: usize, texts: &[&str], byte: fn(&[u8], usize) -> u8) -> usize {
    let first = |step: usize| byte(texts[0].as_bytes(), step);
    let same =
        (0..most).take_while(|&step| texts.iter().all(|text| byte(text.as_bytes(), step) == first(step)));
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    same.filter(|&step| !is_in_word(first(step))).last().map_or(0, |step| step + 1)
}

struct Walk<'a> {
    copies: &'a [Fragment<'a>],
    language: &'a dyn CanMerge,
    template: Template,
}

pub fn unify(copies: &[Fragment], language: &dyn CanMerge) -> Result<Template, Blocker> {
    let trees: Vec<Node> = copies.iter().map(tree).collect();
    let mut walk = Walk { copies, language, template: Template::default() };
    walk.node(&Vec::from_iter(&trees))?;
    Ok(walk.template)
}

impl Walk<'_> {
    fn node(&mut self, nodes: &[&Node]) -> Result<(), Blocker> {
        let before = (self.template.variables.len(), self.template.gaps.len());
        let Err(difference) = deeper(|| self.parts(nodes)) else { return Ok(()) };
        let Some(values) = nodes.iter().map(|node| node.value).collect::<Option<Vec<_>>>() else {
            return Err(difference);
        };
        if let Err(pin) = self.language.check_hole(self.copies, &values) {
            return Err(if difference.kind == BlockerKind::Difference { pin } else { difference });
        }
        self.template.variables.truncate(before.0);
        self.template.gaps.truncate(before.1);
        let filler = |(copy, node): (&Fragment, ExprId)| Filler { node, span: copy.file.span(node) };
        let places = self.copies.iter().zip(values).map(filler).collect();
        self.template.gaps.push(Gap { places, is_words: false });
        Ok(())
    }

    /// Compares the nodes' own lexemes and their children, in source order.
    fn parts(&mut self, nodes: &[&Node]) -> Result<(), Blocker> {
        let mut at: Vec<usize> = nodes.iter().map(|node| node.lexemes.start).collect();
        for child in 0.. {
            let children: Vec<Option<&Node>> = nodes.iter().map(|node| node.children.get(child)).collect();
            let end =
                |copy: usize| children[copy].map_or(nodes[copy].lexemes.end, |child| child.lexemes.start);
            let ends = Vec::from_iter((0..nodes.len()).map(end));
            while at.iter().zip(&ends).all(|(at, end)| at < end) {
                self.lexeme(nodes, &at)?;
                at.iter_mut().for_each(|at| *at += 1);
            }
            let state = |copy: usize| (at[copy] == ends[copy], children[copy].is_some());
            if let Some(copy) = (1..nodes.len()).find(|&copy| state(copy) != state(0)) {
                return Err(self.difference(copy, &at));
            }
            let Some(children) = children.into_iter().collect::<Option<Vec<_>>>() else { break };
            self.node(&children)?;
            at = children.iter().map(|child| child.lexemes.end).collect();
        }
        Ok(())
    }

    fn lexeme(&mut self, nodes: &[&Node], at: &[usize]) -> Result<(), Blocker> {
        let lexemes: Vec<&Lexeme> = self.copies.iter().zip(at).map(|(copy, &at)| &copy.lexemes[at]).collect();
        let first = lexemes[0];
        let is_like = |other: &Lexeme| match (first.role, other.role) {
            (Role::Variable(_), Role::Variable(_)) | (Role::Free, Role::Free) => true,
            (Role::Plain, Role::Plain) => first.text == other.text,
            _ => false,
        };
        if let Some(copy) = lexemes.iter().position(|other| !is_like(other)) {
            let gap = self.words(nodes, &lexemes).ok_or_else(|| self.difference(copy, at))?;
            self.template.gaps.push(gap);
            return Ok(());
        }
        if first.role == Role::Plain {
            return Ok(());
        }
        let row: Option<Row> = lexemes.iter().map(|lexeme| lexeme.variable()).collect();
        if let Some(row) = &row {
            let is_outer = |copy: usize| self.copies[copy].is_outer(row[copy]);
            let overlaps = |known: &&Row| known.iter().zip(row).any(|(known, own)| known == own);
            let known = self.template.variables.iter().find(overlaps);
            let is_odd = |&copy: &usize| {
                is_outer(copy) != is_outer(0)
                    || known.is_some_and(|known| (known[copy] == row[copy]) != (known[0] == row[0]))
            };
            if let Some(copy) = (1..row.len()).find(is_odd) {
                return Err(self.difference(copy, at));
            } else if known.is_some() {
                return Ok(());
            }
        }
        if let Some(copy) = self.language.copy_with_other_meaning(self.copies, at) {
            let Lexeme { text: name, span, .. } = lexemes[copy];
            let refusal =
                |kind, what: &str| self.copies[copy].blocker_at(kind, *span, format!("`{name}` {what}"));
            return Err(if row.is_some() {
                refusal(BlockerKind::Type, "has another type in each copy; a merge needs a trait or a macro")
            } else if *name == first.text {
                let what = "means something else in each copy, and cannot be passed as a value";
                refusal(BlockerKind::Context, what)
            } else {
                self.difference(copy, at)
            });
        }
        self.template.variables.extend(row);
        Ok(())
    }

    /// The whole words in which parts of format strings differ, if they hold nothing but plain text.
    fn words(&self, nodes: &[&Node], lexemes: &[&Lexeme]) -> Option<Gap> {
        let texts: Vec<&str> =
            lexemes.iter().zip(self.copies).map(|(lexeme, copy)| lexeme.span.of(copy.text)).collect();
        let shortest = texts.iter().map(|text| text.len()).min()?;
        let start = shared_words(shortest, &texts, |text, step| text[step]);
        let end = shared_words(shortest - start, &texts, |text, step| text[text.len() - 1 - step]);
        let place = |copy: usize| {
            let lexeme = lexemes[copy];
            let node = nodes[copy].value?;
            let span = Span { start: lexeme.span.start + start as u32, end: lexeme.span.end - end as u32 };
            let own = span.of(self.copies[copy].text);
            let before = &texts[copy][..start];
            let after = &texts[copy][texts[copy].len() - end..];
            let is_plain = !own.is_empty() && !own.contains(['\\', '{', '}', '"', '\'', '\n']);
            let is_special = before.ends_with(['\\', '{'])
                || before.matches('{').count() > before.matches('}').count()
                || after.starts_with('}');
            (lexeme.kind == TokenKind::FormatText && is_plain && !is_special).then_some(Filler { node, span })
        };
        Some(Gap { places: (0..lexemes.len()).map(place).collect::<Option<_>>()?, is_words: true })
    }

    fn difference(&self, copy: usize, at: &[usize]) -> Blocker {
        let [own, first] = [copy, 0].map(|copy| Parting { copy: &self.copies[copy], at: at[copy] });
        own.copy.blocker_at(BlockerKind::Difference, own.span(), constructs::refusal(own, first))
    }
}
