//! How the copies end, and so what a call does with the helper's result.
//!
//! ```text
//! if not parts:             result = helper(record)
//!     return None           if result is None:
//! first, rest = parts           return None
//!                           first, rest = result
//! ```

use super::assignment::{Marked, Walk};
use crate::ir::{ExprId, Kind, deeper};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, Exit, Fragment, Refactoring, Role};

/// The nodes of a copy that are not in a closure of its own.
fn own_nodes<'a>(copy: &'a Fragment) -> impl Iterator<Item = ExprId> + 'a {
    let all = copy.statements.iter().flat_map(|&statement| copy.file.descendants(statement));
    all.filter(|&node| {
        !inner_ancestors(copy, node)
            .any(|(around, _)| matches!(copy.file.kind(around), Kind::Region { .. } | Kind::Lambda { .. }))
    })
}

fn inner_ancestors<'a>(copy: &'a Fragment, node: ExprId) -> impl Iterator<Item = (ExprId, ExprId)> + 'a {
    copy.ancestors(node).take_while(|&(around, _)| around != copy.block)
}

fn exits(copy: &Fragment, language: &dyn Refactoring) -> Vec<Exit> {
    let file = copy.file;
    let leaves = |&node: &ExprId| match file.kind(node) {
        Kind::Return | Kind::Propagate => true,
        Kind::Break { label: wanted } | Kind::Continue { label: wanted } => {
            !inner_ancestors(copy, node).any(|(around, child)| match file.kind(around) {
                Kind::While { label } | Kind::For { label } => {
                    file.children(around)[1] == child && (wanted.is_none() || label == wanted)
                }
                kind => wanted.is_some_and(|wanted| kind == Kind::Labelled(wanted)),
            })
        }
        _ => language.is_failure(copy, node),
    };
    own_nodes(copy)
        .filter(leaves)
        .map(|node| Exit { node, is_failure: language.is_failure(copy, node) })
        .collect()
}

/// Fills in a design's exits and its ending.
pub fn find(design: &mut Design, language: &dyn Refactoring) -> Result<(), Blocker> {
    let (copies, first) = (design.copies, &design.copies[0]);
    let file = first.file;
    design.exits = copies.iter().map(|copy| exits(copy, language)).collect();
    for kind in own_nodes(first).map(|node| file.kind(node)) {
        design.awaits |=
            matches!(kind, Kind::Await | Kind::Each { is_async: true } | Kind::With { is_async: true });
        design.yields |= matches!(kind, Kind::Yield | Kind::YieldFrom);
    }
    let refusal = |copy: &Fragment, node: ExprId, message: &str| {
        let kind = match copy.file.kind(node) {
            Kind::Return => BlockerKind::Return,
            Kind::Break { .. } => BlockerKind::Break,
            Kind::Continue { .. } => BlockerKind::Continue,
            _ => BlockerKind::Propagate,
        };
        Err(copy.blocker(kind, copy.file.span(node), message))
    };
    let is_loop_jump =
        |exit: &Exit| matches!(file.kind(exit.node), Kind::Break { .. } | Kind::Continue { .. });
    for (copy, exits) in copies.iter().zip(&design.exits) {
        let ways = |exits: &[Exit]| Vec::from_iter(exits.iter().map(|exit| exit.is_failure));
        if let Some(exit) =
            exits.first().filter(|_| copy.is_in_closure() && !design.exits[0].iter().all(is_loop_jump))
        {
            return refusal(
                copy,
                exit.node,
                "this leaves a closure, whose type of result is not known; make the closure a function first",
            );
        } else if ways(exits) != ways(&design.exits[0]) {
            return Err(copy.blocker(
                BlockerKind::Propagate,
                copy.span,
                "the copies' functions report errors in different ways; give them one kind of result",
            ));
        }
    }

    let goes_on = Walk::new(first).run(first.statements, Marked::new()).is_some();
    let returns = !design.exits[0].is_empty() || copies.iter().any(gives_value);
    let ends_functions =
        copies.iter().all(|copy| copy.ends_its_function() || !(goes_on || copy.is_in_closure()));
    let jumps: Vec<ExprId> =
        design.exits[0].iter().filter(|exit| !exit.is_failure).map(|exit| exit.node).collect();
    let spelling = |node: ExprId| {
        first.lexemes_in(file.span(node)).iter().map(|lexeme| &lexeme.text).filter(|text| *text != ";")
    };
    // The caller runs the jump again, so its value must not depend on the helper.
    let is_constant = |&jump: &ExprId| {
        let has_hole = design
            .holes
            .iter()
            .flat_map(|hole| &hole.places)
            .any(|place| file.span(jump).contains(place[0].1));
        let is_literal =
            |&value: &ExprId| language.timing(first, value) == crate::refactor::interface::Timing::Steady;
        let has_variable =
            first.lexemes_in(file.span(jump)).iter().any(|lexeme| matches!(lexeme.role, Role::Variable(_)));
        !has_hole
            && !has_variable
            && file.children(jump).iter().all(is_literal)
            && spelling(jump).eq(spelling(jumps[0]))
    };
    design.ending = if ends_functions && (returns || !goes_on) && !design.exits[0].iter().any(is_loop_jump) {
        Ending::Returns
    } else if copies.iter().any(gives_value) {
        if let Some(&jump) = jumps.first() {
            return refusal(
                first,
                jump,
                "the copy has a value, and also leaves early; make a helper of the part after this",
            );
        } else if let Some(copy) = copies.iter().find(|copy| !gives_value(copy)) {
            return Err(copy.blocker(
                BlockerKind::Context,
                copy.span,
                "another copy is the value of its block, and this one is not",
            ));
        }
        Ending::Value
    } else if jumps.is_empty() {
        Ending::Next
    } else if !goes_on {
        return refusal(
            first,
            jumps[jumps.len() - 1],
            "the copy always ends by jumping; make a helper of the statements before this",
        );
    } else if jumps.iter().all(is_constant) {
        Ending::Jumps
    } else if let Some(&jump) = jumps.iter().find(|&&jump| file.kind(jump) != Kind::Return) {
        return refusal(first, jump, "the copy is left in several ways; make a helper of the whole loop");
    } else {
        Ending::MayReturn
    };
    Ok(())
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
    is_used.unwrap_or(copy.function.returns_value)
        && has_value(copy, copy.statements[copy.statements.len() - 1])
}

/// False for a loop, or an `if` without `else`, that merely comes last.
fn has_value(copy: &Fragment, node: ExprId) -> bool {
    use Kind::*;
    deeper(|| match copy.file.view(node) {
        (While { .. }, [condition, ..]) => {
            copy.file.kind(*condition) == Bool(true) && copy.ends_its_function()
        }
        (
            For { .. }
            | Assign
            | Update(_)
            | Block { tail: false }
            | Return
            | Break { .. }
            | Continue { .. }
            | Raise
            | Assert,
            _,
        ) => false,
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
