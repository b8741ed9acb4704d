//! How the copies end, and so what a call does with the helper's result.
//!
//! ```text
//! if not parts:             result = helper(record)
//!     return None           if result is None:
//! first, rest = parts           return None
//!                           first, rest = result
//! ```

use super::assignment::{Marked, Walk, is_target_of_jump};
use crate::ir::{ExprId, Kind, deeper};
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Design, Ending, Exit, Fragment, Timing, is_closure,
};

/// The nodes of a copy that are not in a closure of its own.
fn own_nodes<'a>(copy: &'a Fragment) -> impl Iterator<Item = ExprId> + 'a {
    let all = copy.statements.iter().flat_map(|&statement| copy.file.descendants(statement));
    all.filter(|&node| !copy.inner_ancestors(node).any(|(around, _)| is_closure(copy.file.kind(around))))
}

fn exits(copy: &Fragment, language: &dyn CanMerge) -> Vec<Exit> {
    let file = copy.file;
    let leaves = |&node: &ExprId| match file.kind(node) {
        Kind::Return | Kind::Propagate => true,
        Kind::Break { label } | Kind::Continue { label } => {
            !copy.inner_ancestors(node).any(|(around, child)| {
                let is_in_body = matches!(file.kind(around), Kind::Labelled(_))
                    || file.children(around).get(1) == Some(&child);
                is_in_body && is_target_of_jump(file.kind(around), label)
            })
        }
        _ => language.is_failure(copy, node),
    };
    let exit = |node| Exit { node, is_failure: language.is_failure(copy, node) };
    own_nodes(copy).filter(leaves).map(exit).collect()
}

/// Fills in a design's exits and its ending.
pub fn find(design: &mut Design, language: &dyn CanMerge) -> Result<(), Blocker> {
    let first = &design.copies[0];
    design.exits = design.copies.iter().map(|copy| exits(copy, language)).collect();
    for kind in own_nodes(first).map(|node| first.file.kind(node)) {
        design.awaits |=
            matches!(kind, Kind::Await | Kind::Each { is_async: true } | Kind::With { is_async: true });
        design.yields |= matches!(kind, Kind::Yield | Kind::YieldFrom);
    }
    let ways = |exits: &[Exit]| Vec::from_iter(exits.iter().map(|exit| exit.is_failure));
    let leaves_function = !design.exits[0].iter().all(|exit| is_loop_jump(first, exit));
    for (copy, exits) in design.copies.iter().zip(&design.exits) {
        if let Some(exit) = exits.first().filter(|_| copy.is_in_closure() && leaves_function) {
            let message =
                "this leaves a closure, whose type of result is not known; make the closure a function first";
            return Err(blocker(copy, exit.node, message));
        } else if ways(exits) != ways(&design.exits[0]) {
            let message =
                "the copies' functions report errors in different ways; give them one kind of result";
            return Err(copy.blocker(BlockerKind::Propagate, message));
        }
    }
    design.ending = ending(design, language)?;
    Ok(())
}

fn blocker(copy: &Fragment, exit: ExprId, message: &str) -> Blocker {
    let kind = match copy.file.kind(exit) {
        Kind::Return => BlockerKind::Return,
        Kind::Break { .. } => BlockerKind::Break,
        Kind::Continue { .. } => BlockerKind::Continue,
        _ => BlockerKind::Propagate,
    };
    copy.blocker_at(kind, copy.file.span(exit), message)
}

fn is_loop_jump(copy: &Fragment, exit: &Exit) -> bool {
    matches!(copy.file.kind(exit.node), Kind::Break { .. } | Kind::Continue { .. })
}

fn ending(design: &Design, language: &dyn CanMerge) -> Result<Ending, Blocker> {
    let copies = design.copies;
    let first = &copies[0];
    let file = first.file;
    let exits = &design.exits[0];
    let goes_on = Walk::new(first).run(first.statements, Marked::new()).is_some();
    let has_value = copies.iter().any(gives_value);
    let ends_functions =
        copies.iter().all(|copy| copy.ends_its_function() || !(goes_on || copy.is_in_closure()));
    if ends_functions
        && (!exits.is_empty() || has_value || !goes_on)
        && !exits.iter().any(|exit| is_loop_jump(first, exit))
    {
        return Ok(Ending::Returns);
    }
    let jumps = Vec::from_iter(exits.iter().filter(|exit| !exit.is_failure).map(|exit| exit.node));
    let spelling = |node: ExprId| {
        first.lexemes_in(file.span(node)).iter().map(|lexeme| &lexeme.text).filter(|text| *text != ";")
    };
    // The caller runs the jump again, so its value must not depend on the helper.
    let is_constant = |&jump: &ExprId| {
        !design.hole_spans(0).any(|hole| file.span(jump).contains(hole))
            && first.variables_in(file.span(jump)).next().is_none()
            && file.children(jump).iter().all(|&value| language.timing(first, value) == Timing::Steady)
            && spelling(jump).eq(spelling(jumps[0]))
    };
    let refusal = |jump: ExprId, message: &str| Err(blocker(first, jump, message));
    match jumps[..] {
        [] if has_value => match copies.iter().find(|copy| !gives_value(copy)) {
            Some(copy) => Err(copy.blocker(
                BlockerKind::Context,
                "another copy is the value of its block, and this one is not",
            )),
            None => Ok(Ending::Value),
        },
        [] => Ok(Ending::Next),
        [jump, ..] if has_value => {
            refusal(jump, "the copy has a value, and also leaves early; make a helper of the part after this")
        }
        [.., jump] if !goes_on => {
            refusal(jump, "the copy always ends by jumping; make a helper of the statements before this")
        }
        _ if jumps.iter().all(is_constant) => Ok(Ending::Jumps),
        _ => match jumps.iter().find(|&&jump| file.kind(jump) != Kind::Return) {
            Some(&jump) => refusal(jump, "the copy is left in several ways; make a helper of the whole loop"),
            None => Ok(Ending::MayReturn),
        },
    }
}

/// Whether the copy's last expression is a value that something takes.
fn gives_value(copy: &Fragment) -> bool {
    let file = copy.file;
    let is_used = copy.surroundings().find_map(|(around, child)| match file.view(around) {
        (Kind::Block { tail }, [.., last]) => (!tail || *last != child).then_some(false),
        (Kind::While { .. } | Kind::For { .. }, _) => Some(false),
        (Kind::If, parts) => (parts.len() % 2 == 0).then_some(false),
        (Kind::Match { .. } | Kind::Arm | Kind::Labelled(_), _) => None,
        _ => Some(true),
    });
    is_used.unwrap_or(copy.function.returns_value) && has_value(copy, copy.last_statement())
}

/// False for a loop, or an `if` without `else`, that merely comes last.
fn has_value(copy: &Fragment, node: ExprId) -> bool {
    use Kind::*;
    deeper(|| match copy.file.view(node) {
        (While { .. }, [condition, ..]) => {
            copy.file.kind(*condition) == Bool(true) && copy.ends_its_function()
        }
        (kind, _) if kind.is_jump() => false,
        (For { .. } | Assign | Update(_) | Block { tail: false } | Assert, _) => false,
        (Tuple | Block { .. }, []) => false,
        (If, parts) => {
            parts.len() % 2 == 1
                && parts.iter().skip(1).step_by(2).chain(parts.last()).any(|&branch| has_value(copy, branch))
        }
        (Match { .. }, [_, arms @ ..]) => arms.iter().any(|&arm| has_value(copy, arm)),
        (Block { .. } | Arm, [.., last]) => has_value(copy, *last),
        _ => true,
    })
}
