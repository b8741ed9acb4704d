//! Whether a helper's signature says enough about lifetimes.
//!
//! Inside a function the compiler works lifetimes out, and across a call it goes by the signature. A helper has only
//! the lifetimes that the copies' functions name, and those that the rules of elision give it. A merge that needs
//! another is refused.

use super::escapes::{self, Escape};
use super::passed::{Passed, Source};
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::Usage;
use super::values::is_temporary;
use crate::ir::{ExprId, Kind, Span};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, HoleForm, Pass, excerpt};

const POINTER_MAKERS: [&str; 8] =
    ["as_ptr", "as_mut_ptr", "*const", "*mut", "&raw", "addr_of", "addr_of_mut", "NonNull"];

/// `site` is the model. `receiver` is the one of `passed` that the helper takes as `self`.
pub fn check(
    design: &Design,
    sites: &[Site],
    site: &Site,
    passed: &[Passed],
    receiver: Option<usize>,
    result: &Ty,
) -> Result<(), Blocker> {
    check_pointers(site, passed, result)?;
    check_stores(site, passed)?;
    check_owned(design, site, passed, result)?;
    let crates = site.crates;
    let lifetimes = crates.lifetimes(result);
    let refusal = |what: &str| {
        let cure = "with a lifetime that the code does not state; merge the copies by hand";
        Err(site.copy.blocker(BlockerKind::Type, format!("{what}, {cure}")))
    };
    let lender = match lifetimes.left_out {
        0 => None,
        _ => match elided_from(design, sites, site, passed, receiver, result) {
            None => return refusal("the helper's result would borrow from its arguments"),
            found => found,
        },
    };
    let is_unstated = |&(_, passed): &(usize, &Passed)| {
        passed.source != Source::Parameter && crates.lifetimes(&passed.ty).left_out > 0
    };
    for (position, passed) in passed.iter().enumerate().filter(is_unstated) {
        match escapes::of_uses(design, site, &passed.uses) {
            Escape::Stored => {
                return refusal(&format!(
                    "the copy may keep a borrow of `{}`",
                    passed.source_text(site.index)
                ));
            }
            Escape::Result
                if (lifetimes.all > 0 || result.any(&Ty::is_opaque)) && lender != Some(position) =>
            {
                return refusal(&format!(
                    "the helper's result would borrow from `{}`",
                    passed.source_text(site.index)
                ));
            }
            _ => {}
        }
    }
    // What `impl Trait` captures depends on where it is written, and each function has only one such type.
    let is_impl = |ty: &Ty| matches!(&ty.head, Head::Verbatim(text) if text.starts_with("impl"));
    let can_hand_on =
        |site: &Site| site.copy.is_whole_function() && (site.owner.is_none() || site.is_in_inherent_impl());
    if result.any(&is_impl) && !sites.iter().all(can_hand_on) {
        let message = "the helper would return an `impl` type of its own; merge the copies by hand";
        return Err(site.copy.blocker(BlockerKind::Type, message));
    }
    Ok(())
}

/// The argument whose lifetime the compiler gives to a result that leaves its own out, if all calls can live with that.
fn elided_from(
    design: &Design,
    sites: &[Site],
    site: &Site,
    passed: &[Passed],
    receiver: Option<usize>,
    result: &Ty,
) -> Option<usize> {
    let count = |passed: &Passed| site.crates.lifetimes(&passed.ty).all;
    let only =
        passed.iter().position(|own| count(own) > 0).filter(|_| passed.iter().map(count).sum::<usize>() == 1);
    let receiver = receiver.filter(|&own| passed[own].ty.is_reference() && design.ending == Ending::Returns);
    let position = receiver.or(only)?;
    let lender = &passed[position];
    let suits = |site: &Site| {
        let copy = site.copy;
        let Some(root) = lender.root(site.index) else { return false };
        let ty = site.variable(root);
        let first = copy.first_parameter().filter(|&first| copy.name(first) == "self");
        let own_receiver = first.filter(|&first| site.variable(first).is_reference());
        let can_be_returned = site.is_parameter(root)
            && own_receiver.is_none_or(|own| own == root)
            && (ty.is_reference() || lender.source == Source::Parameter);
        // An output keeps all of the argument borrowed, where the copy may have borrowed only a part.
        let is_left_alone = || {
            let is_earlier =
                |used| copy.file.span(used).end <= copy.span.start && copy.enclosing_loop().is_none();
            ty.reference() == Some(false)
                || copy.uses_outside(root).all(|used| is_earlier(used) || site.usage(used) == Usage::Read)
        };
        let may_return = design.ending == Ending::MayReturn || design.fails();
        match design.ending {
            Ending::Returns => can_be_returned,
            _ if may_return && site.crates.lifetimes(&site.result()).all > 0 && !can_be_returned => false,
            _ => !lender.ty.is_mutable_reference() && is_left_alone(),
        }
    };
    let is_used =
        design.ending == Ending::Returns || escapes::of_uses(design, site, &lender.uses) == Escape::Result;
    // The compiler warns of a lifetime that is named or hidden in one place, and left out in the other.
    let hides = |ty: &Ty| ty.any(&|part| site.crates.hides_lifetime(part));
    let is_confusing = design.ending != Ending::Returns
        && (site.crates.lifetimes(&lender.ty).named > 0 || hides(&lender.ty) || hides(result));
    (is_used && !is_confusing && sites.iter().all(suits)).then_some(position)
}

/// Fails if the helper could put one argument into another whose lifetimes are left out.
fn check_stores(site: &Site, passed: &[Passed]) -> Result<(), Blocker> {
    let lifetimes = |ty: &Ty| site.crates.lifetimes(ty);
    let is_store = |passed: &&Passed| {
        let stored = match passed.ty.reference() {
            _ if passed.is_mutable => passed.ty.clone(),
            Some(true) => passed.ty.argument(0),
            // Only a cell can be changed through a shared reference.
            _ if passed.ty.any(&|part| matches!(part.foreign(), Some("Cell" | "RefCell" | "Mutex"))) => {
                passed.ty.without_references().clone()
            }
            _ => return false,
        };
        passed.source != Source::Parameter && lifetimes(&stored).left_out > 0
    };
    match passed.iter().find(is_store) {
        Some(store) if passed.iter().filter(|passed| lifetimes(&passed.ty).all > 0).count() > 1 => {
            let what = "may keep a borrow of another argument, with a lifetime that the code does not state";
            let message = format!("`{}` {what}; merge the copies by hand", store.name);
            Err(site.copy.blocker(BlockerKind::Type, message))
        }
        _ => Ok(()),
    }
}

/// Fails if a borrow may outlive a value that was the function's, and that would be the helper's.
fn check_owned(design: &Design, site: &Site, passed: &[Passed], result: &Ty) -> Result<(), Blocker> {
    let Site { copy, crates, index: model, .. } = *site;
    let file = copy.file;
    let can_borrow = crates.lifetimes(result).all > 0 || result.any(&Ty::is_opaque);
    let outlives = |escape: Escape| escape == Escape::Stored || (escape == Escape::Result && can_borrow);
    let refusal = |span: Span| {
        let what = "would end with the helper, and may be borrowed for longer; make it before the copy";
        Err(copy.blocker_at(BlockerKind::Variable, span, format!("`{}` {what}", excerpt(span.of(copy.text)))))
    };
    // The compiler has seen to it that no borrow of a variable outlives the function.
    let goes_on = design.ending != Ending::Returns;
    let is_words = |used: ExprId| {
        design.holes.iter().any(|hole| hole.form == HoleForm::Words && hole.places[0][model].node == used)
    };
    let given = passed.iter().filter(|passed| {
        passed.pass == Pass::Value
            && !passed.ty.is_reference()
            && (goes_on || matches!(passed.source, Source::Field | Source::Expression))
    });
    let own = design.variables.iter().map(|row| row[model]).filter(|&symbol| {
        let ty = site.variable(symbol);
        goes_on
            && !copy.is_outer(symbol)
            && !(ty.is_reference() || (crates.is_copied(&ty) && crates.lifetimes(&ty).all > 0))
            && file.symbol(symbol).scope.end >= copy.span.end
    });
    let reads = |symbol| {
        Vec::from_iter(copy.uses_inside(symbol).filter(|&used| file.kind(used) == Kind::Var(symbol)))
    };
    for uses in given.map(|passed| passed.uses.clone()).chain(own.map(reads)) {
        if uses.first().is_some_and(|&used| !is_words(used))
            && outlives(escapes::of_uses(design, site, &uses))
        {
            return refusal(file.span(uses[0]));
        }
    }
    // `let text = &make();` keeps its temporary as long as a variable.
    let is_extended = |&&node: &&ExprId| goes_on && is_temporary(site, node) && site.is_borrowed(node);
    let mut extended = copy.nodes.iter().filter(is_extended);
    match extended.find(|&&node| outlives(escapes::of_value(design, site, node))) {
        Some(&node) => refusal(file.span(node)),
        None => Ok(()),
    }
}

/// The compiler does not follow raw pointers at all.
fn check_pointers(site: &Site, passed: &[Passed], result: &Ty) -> Result<(), Blocker> {
    let Site { crates, copy, .. } = *site;
    let changed = passed.iter().map(|passed| &passed.ty).filter(|ty| ty.is_mutable_reference());
    if !copy.ends_its_function()
        && POINTER_MAKERS.iter().any(|maker| copy.mentions(maker))
        && changed.chain([result]).any(|ty| !crates.is_deeply_plain(ty))
    {
        let message = "a raw pointer may outlive the helper's variables; make it after the copy";
        return Err(copy.blocker(BlockerKind::Variable, message));
    }
    Ok(())
}
