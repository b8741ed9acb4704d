//! Which side of a call needs a variable to be `mut`. One too few does not compile, and one too many is a warning.

use super::site::Site;
use super::ty::Ty;
use super::usage::Usage;
use crate::ir::{ExprId, Kind, Span, SymbolId};
use crate::refactor::interface::{Blocker, BlockerKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    No,
    Maybe,
    Yes,
}

/// Whether some uses of a variable that is declared `mut`, or of a field of it, need that.
pub fn need(site: &Site, uses: impl IntoIterator<Item = ExprId>) -> Need {
    let copy = site.copy;
    let of_use = |used: ExprId| {
        let is_declaration = matches!(copy.file.kind(used), Kind::Bind(symbol) if copy.file.symbol(symbol).declaration == copy.file.span(used));
        match site.usage(used) {
            _ if is_declaration => Need::No,
            _ if site.value(used).is_reference() => need_of_reference(site, used),
            Usage::Change => Need::Yes,
            Usage::MayChange => Need::Maybe,
            Usage::MayMove if site.is_in_macro(used) => Need::Maybe,
            Usage::Read | Usage::MayMove | Usage::Move => Need::No,
        }
    };
    uses.into_iter().map(of_use).max().unwrap_or(Need::No)
}

/// A reference needs `mut` only to be set, or for a trait that is implemented for the reference itself.
fn need_of_reference(site: &Site, used: ExprId) -> Need {
    let is_receiver = matches!(site.copy.led_by(used), Some(Kind::Method(_)));
    let may_need = site.value(used).any(&Ty::is_opaque) || site.usage(used) == Usage::MayChange;
    if site.may_set(used) {
        Need::Yes
    } else if is_receiver && may_need {
        Need::Maybe
    } else {
        Need::No
    }
}

/// Where a variable that goes into a helper by value, or comes out of it, is `mut`.
#[derive(Clone, Copy)]
pub struct Mutability {
    pub in_helper: bool,
    pub in_caller: bool,
}

pub fn of(site: &Site, symbol: SymbolId) -> Result<Mutability, Blocker> {
    let copy = site.copy;
    if !copy.file.symbol(symbol).mutable {
        return Ok(Mutability { in_helper: false, in_caller: false });
    }
    // The compiler wanted the `mut`, so if one side surely does not need it, the other does.
    match (need(site, copy.uses_inside(symbol)), need(site, copy.uses_outside(symbol))) {
        (Need::No, Need::No) if copy.uses_outside(symbol).count() <= usize::from(copy.is_outer(symbol)) => {
            Ok(Mutability { in_helper: true, in_caller: false })
        }
        (Need::No, _) => Ok(Mutability { in_helper: false, in_caller: true }),
        (_, Need::No) => Ok(Mutability { in_helper: true, in_caller: false }),
        (Need::Yes, Need::Yes) => Ok(Mutability { in_helper: true, in_caller: true }),
        _ => {
            let what = "is `mut`, and whether the helper or its caller needs that is not known";
            let message = format!("`{}` {what}; merge the copies by hand", copy.name(symbol));
            Err(copy.blocker_at(BlockerKind::Variable, copy.file.symbol(symbol).declaration, message))
        }
    }
}

/// The `mut` in a variable's declaration, with the space after it.
pub fn keyword(site: &Site, symbol: SymbolId) -> Option<Span> {
    let contents = site.contents;
    let name = contents.within(site.copy.file.symbol(symbol).declaration).start;
    let is_own = contents.before(name) == "mut" && !matches!(contents.before(name - 1), "ref" | "&");
    is_own
        .then(|| Span { start: contents.tokens[name - 1].span.start, end: contents.tokens[name].span.start })
}
