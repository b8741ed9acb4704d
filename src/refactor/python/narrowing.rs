//! What a type checker knows at the edges of a copy, and would not carry into a helper or out of it.
//!
//! ```text
//! if self.socket is None:       # before the copy: from here on, `self.socket` is a socket
//!     return
//! self.socket.send(data)        # in a helper, it might be `None` again
//! ```

use super::annotation::{of_local, of_variable};
use super::modules::Modules;
use super::standard::is_builtin;
use crate::ir::{ExprId, Kind, Op, Span};
use crate::refactor::interface::{Design, Ending, Fragment, mentions};

/// Whether a node is a condition, or a part of one that says something of its own type.
fn is_tested(copy: &Fragment, node: ExprId) -> bool {
    let file = copy.file;
    let mut was_member = false;
    let decided = copy.ancestors(node).find_map(|(around, child)| {
        let is_first = file.children(around)[0] == child;
        match file.kind(around) {
            Kind::If => Some(!matches!(file.kind(child), Kind::Block { .. })),
            Kind::While { .. } | Kind::Assert | Kind::Match { .. } => Some(is_first),
            // `shape.kind == "circle"` tells which of several classes `shape` has.
            Kind::Field(_) | Kind::Index if child == node && copy.source(node) != "self" => {
                was_member = true;
                None
            }
            Kind::Binary(Op::Is | Op::Equal | Op::In) => {
                was_member = false;
                None
            }
            Kind::And | Kind::Or | Kind::Not | Kind::Call | Kind::Assign if !was_member => None,
            _ => Some(false),
        }
    });
    decided.unwrap_or(false) && !was_member
}

/// Whether a node is a variable or a member of one whose type is more exact from there on.
fn is_narrowed(modules: &Modules, copy: &Fragment, node: ExprId) -> bool {
    let file = copy.file;
    let is_concrete = |symbol| of_variable(modules, copy, symbol).is_some_and(|known| known.is_concrete());
    match file.kind(node) {
        Kind::Field(_) | Kind::Index => {
            is_tested(copy, node)
                || (copy.led_by(node) == Some(Kind::Assign) && file.kind(node) != Kind::Index)
        }
        Kind::Var(symbol) => {
            is_tested(copy, node)
                && copy.led_by(node) != Some(Kind::Call)
                && !is_class_name(copy, node)
                && !is_concrete(symbol)
        }
        Kind::Bind(symbol) => {
            let declared = file.symbol(symbol);
            let is_first_value = declared.declaration == file.span(node) && declared.declared_type.is_none();
            (is_tested(copy, node) || !is_first_value) && !is_concrete(symbol)
        }
        _ => false,
    }
}

fn is_class_name(copy: &Fragment, node: ExprId) -> bool {
    copy.file.free_name(node).is_some_and(|name| name.starts_with(char::is_uppercase) || is_builtin(name))
}

/// Whether code in one span relies on what a checker has learnt in another.
fn carries_over(modules: &Modules, copy: &Fragment, from: Span, to: Span) -> bool {
    let file = copy.file;
    let nodes =
        |span: Span| file.descendants(copy.function.body).filter(move |&node| span.contains(file.span(node)));
    let is_read = |&node: &ExprId| {
        matches!(file.kind(node), Kind::Var(_) | Kind::Field(_) | Kind::Index)
            && copy.led_by(node) != Some(Kind::Assign)
    };
    let read = Vec::from_iter(nodes(to).filter(is_read).map(|node| copy.source(node)));
    nodes(from).any(|node| read.contains(&copy.source(node)) && is_narrowed(modules, copy, node))
}

/// Whether a merge would part a variable's annotation from an assignment to it.
fn parts_declaration(modules: &Modules, design: &Design, position: usize) -> bool {
    let copy = &design.copies[position];
    let locals = design.variables.iter().filter(|row| !design.inputs.contains(row)).map(|row| row[position]);
    locals.filter(|&symbol| copy.file.symbol(symbol).declared_type.is_some()).any(|symbol| {
        let is_declared_inside =
            of_local(modules, copy, copy.name(symbol)).is_some_and(|(at, _)| copy.span.contains(at));
        !is_declared_inside
            || copy.uses_outside(symbol).any(|used| copy.file.kind(used) == Kind::Bind(symbol))
    })
}

/// Whether a checker may skip the copy, as it does code for another platform, or is told to overlook something in it.
fn is_exempt(modules: &Modules, copy: &Fragment) -> bool {
    let contents = &modules.of(copy).contents;
    let start = contents.top_level_start(copy.span.start);
    let outermost = contents.scopes_at(copy.span.start).last().map(|scope| contents.scopes[scope].span);
    let before = Span { end: copy.span.start, ..copy.function.span }.of(copy.text);
    outermost.is_none_or(|outermost| outermost.start != start)
        || ["platform", "version_info", "TYPE_CHECKING"].iter().any(|word| mentions(before, word))
        || copy.comments().iter().any(|comment| comment.contains("type:"))
}

/// Whether a type checker might find a fault after the merge, although each parameter has the right annotation.
pub fn may_be_lost(modules: &Modules, design: &Design) -> bool {
    design.copies.iter().enumerate().any(|(position, copy)| {
        let body = copy.function.body_span;
        let before = Span { end: copy.span.start, ..body };
        let after = Span { start: copy.span.end, ..body };
        is_exempt(modules, copy)
            || parts_declaration(modules, design, position)
            || carries_over(modules, copy, before, copy.span)
            || (design.ending != Ending::Returns && carries_over(modules, copy, copy.span, after))
    })
}
