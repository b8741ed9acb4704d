//! Follows a borrow through a copy, to see whether anything may still hold it afterwards.
//!
//! ```text
//! let word = line.trim();       // `word` holds the borrow of `line`,
//! count += word.len();          // a number does not,
//! self.words.push(word);        // and here it is stored
//! ```

use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::{Usage, only_reads};
use crate::ir::{ExprId, Kind, SymbolId, deeper};
use crate::refactor::interface::{Design, Ending, is_closure};

/// Where a borrow may end up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Escape {
    Nowhere,
    Result,
    /// In a variable from before the copy, or in a place that needs a named lifetime.
    Stored,
}

struct Search<'a> {
    design: &'a Design<'a>,
    site: &'a Site<'a>,
    seen: Vec<SymbolId>,
}

/// Of the borrows that some uses of one value make of it, or take from it.
pub fn of_uses(design: &Design, site: &Site, uses: &[ExprId]) -> Escape {
    let variable =
        |&used: &ExprId| if let Kind::Var(symbol) = site.copy.file.kind(used) { Some(symbol) } else { None };
    Search { design, site, seen: uses.iter().filter_map(variable).collect() }.uses(uses)
}

/// Of what an expression borrows, whatever its type is said to be.
pub fn of_value(design: &Design, site: &Site, node: ExprId) -> Escape {
    Search { design, site, seen: Vec::new() }.onwards(node)
}

fn furthest(escapes: impl Iterator<Item = Escape>) -> Escape {
    escapes.max().unwrap_or(Escape::Nowhere)
}

impl Search<'_> {
    fn uses(&mut self, uses: &[ExprId]) -> Escape {
        let copy = self.site.copy;
        furthest(uses.iter().map(|&used| {
            // A closure borrows whatever it uses from outside.
            let captures = |&(around, _): &(ExprId, ExprId)| {
                let is_own = |symbol| copy.file.span(around).contains(copy.file.symbol(symbol).declaration);
                is_closure(copy.file.kind(around))
                    && !matches!(copy.file.kind(used), Kind::Var(symbol) if is_own(symbol))
            };
            let closure = copy.inner_ancestors(used).filter(captures).last();
            closure.map_or(Escape::Nowhere, |(closure, _)| self.onwards(closure)).max(self.place(used))
        }))
    }

    /// Whether a value of this type may hold a borrow whose lifetime has no name.
    fn may_hold(&self, ty: &Ty) -> bool {
        !ty.is_known() || self.site.crates.lifetimes(ty).left_out > 0 || ty.any(&Ty::is_opaque)
    }

    /// A place may be borrowed whatever its type is.
    fn place(&mut self, node: ExprId) -> Escape {
        use Kind::*;
        match self.site.copy.led_by(node) {
            Some(Field(_) | Index | Deref | Method(_) | Own(_) | Borrow { .. } | Match { .. } | Matches) => {
                self.onwards(node)
            }
            _ => self.value(node),
        }
    }

    fn value(&mut self, node: ExprId) -> Escape {
        if self.may_hold(&self.site.value(node)) { self.onwards(node) } else { Escape::Nowhere }
    }

    /// From a node that holds the borrow.
    fn onwards(&mut self, node: ExprId) -> Escape {
        use Kind::*;
        let Site { copy, crates, .. } = *self.site;
        let file = copy.file;
        let Some((parent, position)) = copy.position_in_parent(node) else { return Escape::Result };
        if crates.lifetimes(&self.site.expected(node)).named > 0 {
            return Escape::Stored;
        } else if parent == copy.block {
            let is_result = node == copy.last_statement()
                && matches!(self.design.ending, Ending::Returns | Ending::Value);
            return if is_result { Escape::Result } else { Escape::Nowhere };
        }
        deeper(|| match file.view(parent) {
            (Field(_) | Index | Deref, _) if position == 0 => self.place(parent),
            (Index | Binary(_) | Unary(_) | Not | And | Or | Assert | Update(_) | While { .. }, _) => {
                Escape::Nowhere
            }
            (Macro(name), _) if only_reads(file.names.text(name)) => Escape::Nowhere,
            (Borrow { .. } | Own(_), _) => self.onwards(parent),
            (Call | Method(_), _) => self.operand(parent, position).max(self.value(parent)),
            (Return, _) if !copy.is_under(parent, is_closure) => Escape::Result,
            (Return | Break { .. }, _) => Escape::Stored,
            (Propagate, _) => self.failure().max(self.value(parent)),
            (Assign | LetElse, &[target, ..]) if position == 1 => self.target(target),
            (Matches | Each { .. }, &[_, pattern]) if position == 0 => self.target(pattern),
            (Match { .. }, [_, arms @ ..]) if position == 0 => {
                furthest(arms.iter().map(|&arm| self.target(file.children(arm)[0])))
            }
            (Block { tail: true } | Arm, [.., last]) if *last == node => self.value(parent),
            (If, _) if matches!(file.kind(node), Block { .. }) => self.value(parent),
            (Assign | LetElse | Block { .. } | Arm | If | For { .. }, _) => Escape::Nowhere,
            _ => self.value(parent),
        })
    }

    /// Whether an error that is handed on may hold it.
    fn failure(&self) -> Escape {
        let error = self.site.crates.expanded(&self.site.result()).arguments.into_iter().nth(1);
        let holds = error.is_some_and(|error| self.site.crates.lifetimes(&error).all > 0);
        if holds { Escape::Result } else { Escape::Nowhere }
    }

    /// A call may put one operand into another.
    fn operand(&mut self, call: ExprId, position: usize) -> Escape {
        let site = self.site;
        let is_declared = site.signature(call, false).is_some();
        let can_keep = |&(own, &other): &(usize, &ExprId)| {
            let ty = site.value(other);
            let inner = ty.without_references();
            // The signature of a project's own method says what it keeps.
            let is_settled =
                (is_declared && matches!(inner.head, Head::Item(_))) || inner.foreign() == Some("Formatter");
            let is_changed = ty.is_mutable_reference() || site.usage(other) > Usage::Read || !ty.is_known();
            own != position
                && is_changed
                && !is_settled
                && (!inner.is_known() || site.crates.lifetimes(inner).all > 0)
        };
        let keepers = Vec::from_iter(site.copy.file.children(call).iter().enumerate().filter(can_keep));
        furthest(keepers.into_iter().map(|(_, &keeper)| self.leading_variable(keeper)))
    }

    /// Into a pattern, or into a place that is assigned to.
    fn target(&mut self, target: ExprId) -> Escape {
        let file = self.site.copy.file;
        if matches!(file.kind(target), Kind::Field(_) | Kind::Index | Kind::Deref) {
            return self.leading_variable(target);
        }
        furthest(file.descendants(target).map(|node| match file.kind(node) {
            Kind::Bind(symbol) => self.variable(symbol, &self.site.variable(symbol)),
            _ => Escape::Nowhere,
        }))
    }

    /// Into the variable that an expression starts with, or into what that points to.
    fn leading_variable(&mut self, node: ExprId) -> Escape {
        let file = self.site.copy.file;
        let leading = std::iter::successors(Some(node), |&node| file.children(node).first().copied()).last();
        match leading.map(|leading| file.kind(leading)) {
            Some(Kind::Var(symbol)) => self.variable(symbol, self.site.variable(symbol).without_references()),
            _ => Escape::Nowhere,
        }
    }

    /// Into a variable, as a part of this type.
    fn variable(&mut self, symbol: SymbolId, ty: &Ty) -> Escape {
        let Site { copy, crates, index: model, .. } = *self.site;
        if self.seen.contains(&symbol) || !(self.may_hold(ty) || crates.lifetimes(ty).all > 0) {
            return Escape::Nowhere;
        } else if copy.is_outer(symbol) {
            return Escape::Stored;
        }
        self.seen.push(symbol);
        let is_output = self.design.outputs.iter().any(|row| row[model] == symbol);
        let reads = copy.uses_inside(symbol).filter(|&used| copy.file.kind(used) == Kind::Var(symbol));
        let own = if is_output { Escape::Result } else { Escape::Nowhere };
        own.max(self.uses(&Vec::from_iter(reads)))
    }
}
