//! Whether the borrow checker accepts a call. In its own function, code may borrow the fields of a value one by one,
//! and each only for a moment. A call borrows all of each argument, and all arguments at once.

use super::drops;
use super::passed::{Passed, Source};
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::Usage;
use crate::ir::{ExprId, Kind, SymbolId, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Pass};

/// `passed` has one for each input, and then for each hole.
pub fn check(design: &Design, site: &Site, passed: &[Passed]) -> Result<(), Blocker> {
    check_order(design, site, passed)?;
    check_overlaps(site, passed)?;
    passed.iter().try_for_each(|passed| check_whole(site, passed))?;
    passed.iter().filter(|_| design.awaits).try_for_each(|passed| check_sent(site, passed))
}

/// An argument that is computed may not touch a variable that the call has taken by then, or change one that it has copied.
fn check_order(design: &Design, site: &Site, all: &[Passed]) -> Result<(), Blocker> {
    let Site { copy, index: position, .. } = *site;
    let file = copy.file;
    let holes = design.holes.iter().zip(&all[design.inputs.len()..]);
    for (hole, argument) in holes.filter(|(_, passed)| passed.source == Source::Expression) {
        for used in file.descendants(hole.places[0][position].node) {
            let conflicts = |passed: &Passed| {
                // A receiver is borrowed only once the arguments are ready.
                let is_late = passed.name == "self"
                    && passed.ty.is_mutable_reference()
                    && site.crates.lifetimes(&argument.ty).left_out == 0;
                passed.root(position).map(Kind::Var) == Some(file.kind(used))
                    && ((passed.is_taken(site) && !is_late) || site.usage(used) > Usage::Read)
            };
            if all.iter().any(conflicts) {
                let what = "which the helper needs too; compute it before the copy";
                let message = format!("what differs uses `{}`, {what}", copy.source(used));
                return Err(copy.blocker_at(BlockerKind::Variable, file.span(used), message));
            }
        }
    }
    Ok(())
}

fn refusal(site: &Site, root: SymbolId) -> Blocker {
    let what = "while a part of it is borrowed or moved; make a helper that takes only the fields";
    let message = format!("the helper would borrow all of `{}` {what}", site.copy.name(root));
    site.copy.blocker(BlockerKind::Variable, message)
}

/// What the helper may change or move must be no part of another argument.
fn check_overlaps(site: &Site, all: &[Passed]) -> Result<(), Blocker> {
    let position = site.index;
    for (index, passed) in all.iter().enumerate() {
        let Some(root) = passed.root(position).filter(|_| passed.is_taken(site) || passed.is_mutable) else {
            continue;
        };
        // A guard or another pointer lends all that it points to.
        let has_fields = matches!(site.variable(root).without_references().head, Head::Item(_) | Head::Tuple);
        let overlaps = |(other_index, other): (usize, &Passed)| {
            let mut steps =
                other.source_text(position).split('.').zip(passed.source_text(position).split('.'));
            other_index != index
                && other.root(position) == Some(root)
                && (!has_fields || steps.all(|(one, other)| one.trim() == other.trim()))
        };
        if all.iter().enumerate().any(overlaps) {
            return Err(refusal(site, root));
        }
    }
    Ok(())
}

/// Fails if the call takes more of a variable than the copy did, and the rest is in use.
fn check_whole(site: &Site, passed: &Passed) -> Result<(), Blocker> {
    let copy = site.copy;
    let Some(root) = passed.root(site.index).filter(|_| passed.source != Source::Field) else {
        return Ok(());
    };
    let is_taken = passed.is_taken(site);
    let is_moved = is_taken && !passed.ty.is_reference();
    let least = if is_moved {
        Usage::MayMove
    } else if is_taken {
        Usage::Change
    } else {
        Usage::Read
    };
    let is_whole = |used: ExprId| {
        // A use on one path only leaves the others free to go on with a borrow.
        let is_conditional = copy.is_under(used, |kind| matches!(kind, Kind::Block { .. }));
        !matches!(copy.parent_kind(used), Some(Kind::Field(_) | Kind::Index))
            && site.usage(used) >= least
            && !(is_taken && is_conditional)
    };
    let ty = site.variable(root);
    if ty.reference() == Some(false) || copy.uses_inside(root).any(is_whole) {
        return Ok(());
    }
    // A closure captures only the fields that it uses.
    let is_captured = copy.surroundings().any(|(around, _)| {
        matches!(copy.file.kind(around), Kind::Lambda { .. } | Kind::Region { .. })
            && !copy.file.span(around).contains(copy.file.symbol(root).declaration)
            && copy.uses_inside(root).any(|used| matches!(copy.parent_kind(used), Some(Kind::Field(_))))
    });
    let parts = Parts { site, root, is_taken };
    let is_in_use =
        is_captured || parts.are_held_around() || parts.are_held_by_variable() || parts.are_moved();
    if is_in_use { Err(refusal(site, root)) } else { Ok(()) }
}

/// The parts of a variable, where a copy starts.
struct Parts<'a> {
    site: &'a Site<'a>,
    root: SymbolId,
    /// The call needs it for itself alone, so a shared borrow is in the way too.
    is_taken: bool,
}

impl Parts<'_> {
    fn may_borrow(&self, ty: &Ty) -> bool {
        let lifetimes = self.site.crates.lifetimes(ty);
        // A lifetime with a name is longer than any borrow of the root, unless the root has one too.
        let is_named = matches!(&self.site.variable(self.root).head, Head::Reference { lifetime, .. } if !lifetime.is_empty());
        !ty.is_known()
            || lifetimes.left_out > 0
            || (is_named && lifetimes.named > 0)
            || ty.any(&Ty::is_opaque)
    }

    /// Whether an expression borrows from the root, or from one of some variables, in a way that the call conflicts with.
    fn conflict_in(&self, source: ExprId, holders: &[SymbolId]) -> bool {
        let file = self.site.copy.file;
        file.descendants(source).any(|node| match file.kind(node) {
            Kind::Var(symbol) if symbol == self.root => self.is_taken || self.site.usage(node) > Usage::Read,
            Kind::Var(symbol) => holders.contains(&symbol),
            _ => false,
        })
    }

    /// By an expression that has been begun, such as a loop's iterator or an earlier argument.
    fn are_held_around(&self) -> bool {
        use Kind::*;
        let copy = self.site.copy;
        let file = copy.file;
        let holders = self.holders();
        copy.surroundings().any(|(around, child)| {
            let earlier = file.children(around).iter().copied().take_while(|&other| other != child);
            let mut held = earlier
                .map(|other| if let (Each { .. }, &[source, _]) = file.view(other) { source } else { other });
            held.any(|other| {
                let is_evaluated = match (file.kind(around), file.kind(other)) {
                    (For { .. }, kind) => !matches!(kind, Range { .. }),
                    (Match { .. } | If | While { .. }, _) => drops::has_guard(self.site, other),
                    (Method(_), _) => true,
                    (Call | Construct(_) | Tuple | Collect(_), _) => self.may_borrow(&self.site.value(other)),
                    _ => false,
                };
                is_evaluated && self.conflict_in(other, &holders)
            })
        })
    }

    /// The variables from before the copy that may hold such a borrow.
    fn holders(&self) -> Vec<SymbolId> {
        let copy = self.site.copy;
        let file = copy.file;
        let mut holders = Vec::new();
        for symbol in (0..file.symbols.len()).map(SymbolId::new) {
            let own = file.symbol(symbol);
            let is_earlier = symbol != self.root
                && own.kind == SymbolKind::Local
                && copy.function.span.contains(own.declaration)
                && own.declaration.start < copy.span.start;
            // It may get a value where it is declared, by an assignment, or as the receiver of a call.
            let source = |used: ExprId| {
                let fills = matches!(copy.led_by(used), Some(Kind::Assign | Kind::Method(_))) && own.mutable;
                copy.parent(used).filter(|_| fills)
            };
            let sources = || {
                self.site.initialiser(symbol).into_iter().chain(copy.uses_outside(symbol).filter_map(source))
            };
            let is_mutable_borrow = || own.by_reference && own.mutable;
            if is_earlier
                && sources().any(|source| self.conflict_in(source, &holders) || is_mutable_borrow())
                && self.may_borrow(&self.site.variable(symbol))
            {
                holders.push(symbol);
            }
        }
        holders
    }

    fn are_held_by_variable(&self) -> bool {
        let copy = self.site.copy;
        self.holders().into_iter().filter(|&symbol| copy.is_outer(symbol)).any(|symbol| {
            // A value that acts when it is dropped is in use until then.
            copy.uses_inside(symbol).next().is_some()
                || self.site.is_used_after(symbol)
                || drops::has_visible_lifetime(self.site, symbol)
        })
    }

    fn are_moved(&self) -> bool {
        let copy = self.site.copy;
        copy.uses_outside(self.root).any(|used| {
            let is_partial = matches!(
                copy.parent_kind(used),
                Some(Kind::Field(_) | Kind::Match { .. } | Kind::Matches | Kind::Assign | Kind::LetElse)
            );
            copy.file.span(used).end <= copy.span.start
                && copy.file.kind(used) == Kind::Var(self.root)
                && is_partial
                && self.site.usage(used) >= Usage::MayMove
        })
    }
}

/// An `async` helper holds its arguments for as long as it waits. That can keep the caller's future from being `Send`.
fn check_sent(site: &Site, passed: &Passed) -> Result<(), Blocker> {
    let crates = site.crates;
    // The caller's future holds its own parameters already, and a shared reference lets it hold all behind that.
    let is_held = |root: SymbolId| {
        let is_shared = site.variable(root).reference() == Some(false);
        site.is_parameter(root) && (passed.pass != Pass::Shared || is_shared)
    };
    let is_shareable =
        crates.is_deeply_plain(&passed.ty) && !passed.ty.any(&|part| part.foreign() == Some("Rc"));
    if is_shareable || passed.root(site.index).is_some_and(is_held) {
        return Ok(());
    }
    let what = "would be held across an `await`, and may not be safe to send to another thread";
    let message = format!("`{}` {what}; merge the copies by hand", passed.source_text(site.index));
    Err(site.copy.blocker(BlockerKind::Type, message))
}
