//! Cuts copies to whole statements. A copy that was found by alignment may start inside one, and may have some of its own.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::constructs::noun;
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Function, Kind, Span};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexer, Role, Subject, excerpt};

/// The analyses of a merge take more than linear time, so they leave longer functions alone.
const MAX_FUNCTION_BYTES: usize = 100_000;

/// What becomes of a statement that a copy has only a part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    Inwards,
    Outwards,
}

/// Whether a copy has a statement but for a quarter at most. It may stop short of a keyword, a bracket or a semicolon.
fn nearly_covers(copy: Span, statement: Span) -> bool {
    let length = statement.end - statement.start;
    let shared = statement.end.min(copy.end).saturating_sub(statement.start.max(copy.start));
    length - shared <= length / 4
}

/// Whether a part has over half of the lexemes of a copy.
pub fn is_most_of(part: &Fragment, copy: &Fragment) -> bool {
    part.lexemes.len() > copy.lexemes.len() / 2
}

/// The run of sibling statements that fits a copy best.
pub fn statements(subject: Subject, cut: Cut, lexer: Lexer) -> Result<Fragment, Blocker> {
    let Subject { position, parsed, span } = subject;
    let file = &parsed.file;
    let refusal = |message: &str| subject.blocker(BlockerKind::Context, message);
    let function = file.function_around(span).filter(|function| !function.is_module());
    let function = function.ok_or_else(|| {
        refusal("the copy is top-level code, whose variables others can see; move it into a function first")
    })?;
    if function.span.range().len() > MAX_FUNCTION_BYTES {
        return Err(refusal("the function is too large to analyse; split it first"));
    }
    let blocks =
        file.descendants(function.body).filter(|&node| matches!(file.kind(node), Kind::Block { .. }));
    let runs = blocks.filter_map(|block| {
        let all = file.children(block);
        let is_covered = |&statement: &_| match cut {
            Cut::Inwards => nearly_covers(span, file.span(statement)),
            Cut::Outwards => span.overlaps(file.span(statement)) && !file.span(statement).range().is_empty(),
        };
        let run = &all[all.iter().position(is_covered)?..=all.iter().rposition(is_covered)?];
        let own = file.span(run[0]).to(file.span(run[run.len() - 1]));
        (cut == Cut::Inwards || own.contains(span)).then_some((own.range().len(), block, run))
    });
    let half = span.range().len().div_ceil(2);
    match runs.min_by_key(|&(length, ..)| if cut == Cut::Inwards { usize::MAX - length } else { length }) {
        Some((length, block, run)) if length >= half => {
            Ok(Fragment::empty(position, parsed, function, lexer).with(block, run))
        }
        _ => {
            let cure = "make a helper of the expression or the arms that all copies have whole";
            Err(refusal(&format!(
                "the copy starts or ends inside {}; {cure}",
                cut_construct(subject, function)
            )))
        }
    }
}

/// The largest construct of which a copy has only the start or the end, or else the smallest that holds all of it.
fn cut_construct(Subject { parsed, span, .. }: Subject, function: &Function) -> String {
    let file = &parsed.file;
    let is_construct =
        |&node: &ExprId| file.span(node).overlaps(span) && !matches!(file.kind(node), Kind::Block { .. });
    let nodes = Vec::from_iter(file.descendants(function.body).filter(is_construct));
    let cut = nodes.iter().find(|&&node| !file.span(node).contains(span) && !span.contains(file.span(node)));
    let node = cut.or_else(|| nodes.iter().rfind(|&&node| file.span(node).contains(span)));
    node.map_or("a statement".to_owned(), |&node| {
        format!("{} `{}`", noun(file.kind(node)), excerpt(file.span(node).of(&parsed.input.text)))
    })
}

/// A hash of each statement, without its names and literals.
fn shapes(copy: &Fragment) -> Vec<u64> {
    let shape = |&statement| {
        let mut hasher = FxHasher::default();
        for lexeme in copy.lexemes_in(copy.file.span(statement)) {
            let may_vary = lexeme.role != Role::Plain
                || lexeme.is_text()
                || matches!(lexeme.kind, TokenKind::Number | TokenKind::Newline);
            (!may_vary).then_some(&lexeme.text).hash(&mut hasher);
        }
        hasher.finish()
    };
    copy.statements.iter().map(shape).collect()
}

/// The longest run of like statements that all copies have, if that is most of each.
pub fn common_run<'a>(copies: &[Fragment<'a>]) -> Option<Vec<Fragment<'a>>> {
    let all: Vec<Vec<u64>> = copies.iter().map(shapes).collect();
    let find = |own: &[u64], run: &[u64]| own.windows(run.len()).position(|window| window == run);
    let first = &copies[0];
    let runs = (0..all[0].len()).filter_map(|start| {
        let ends = (start + 1..=all[0].len())
            .take_while(|&end| all.iter().all(|own| find(own, &all[0][start..end]).is_some()));
        Some(start..ends.last()?)
    });
    let run = runs.max_by_key(|run| {
        first.file.span(first.statements[run.end - 1]).end
            - first.file.span(first.statements[run.start]).start
    })?;
    let part = |(copy, own): (&Fragment<'a>, &Vec<u64>)| {
        let start = find(own, &all[0][run.clone()])?;
        Some(copy.part(start..start + run.len())).filter(|part| is_most_of(part, copy))
    };
    copies.iter().zip(&all).map(part).collect()
}

/// The copies without the assignments at their edges that have nothing to do with the rest. `None` if there are none.
pub fn without_bystanders<'a>(copies: &[Fragment<'a>]) -> Option<Vec<Fragment<'a>>> {
    let (first, file) = (&copies[0], copies[0].file);
    let (statements, count) = (first.statements, first.statements.len());
    let is_bystander = |&&statement: &&_| {
        let (Kind::Assign, &[target, _]) = file.view(statement) else { return false };
        let Kind::Bind(symbol) = file.kind(target) else { return false };
        // It reads no other variable, and no other statement reads what it sets.
        let mut uses = first.lexemes.iter().filter_map(|lexeme| Some((lexeme.variable()?, lexeme.span)));
        uses.all(|(used, span)| (used == symbol) == file.span(statement).contains(span))
    };
    // It begins the next step, since it needs nothing that the others set.
    let looks_ahead = |&&statement: &&_| {
        let (Kind::Assign, &[target, value]) = file.view(statement) else { return false };
        let is_set = |symbol| first.assigns(symbol);
        matches!(file.kind(target), Kind::Bind(_)) && !first.variables_in(file.span(value)).any(is_set)
    };
    let start = statements.iter().take_while(is_bystander).count();
    let end = count
        - statements[start..].iter().rev().take_while(|last| is_bystander(last) || looks_ahead(last)).count();
    let can_trim = (1..count).contains(&(end - start))
        && copies.iter().all(|copy| copy.statements.len() == count && !copy.is_whole_function());
    can_trim.then(|| copies.iter().map(|copy| copy.part(start..end)).collect())
}

/// The outermost block inside a copy that holds over a third of it, such as the body of its loop.
pub fn main_block<'a>(copy: &Fragment<'a>) -> Option<Fragment<'a>> {
    let file = copy.file;
    let third = copy.lexemes.len() / 3;
    let is_main = |&node: &_| {
        matches!(file.view(node), (Kind::Block { .. }, [_, ..])) && copy.range(file.span(node)).len() > third
    };
    let block = copy.statements.iter().flat_map(|&statement| file.descendants(statement)).find(is_main)?;
    Some(copy.with(block, file.children(block)))
}
